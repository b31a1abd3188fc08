"""The tasks of a `frame` job. Each family of task names has a module of the same name."""

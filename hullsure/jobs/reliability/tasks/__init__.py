"""The tasks of a `reliability` job. Each family of task names has a module of the same name."""

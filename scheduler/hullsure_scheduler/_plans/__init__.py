"""How each kind of job is split into tasks, and how their results are put together."""

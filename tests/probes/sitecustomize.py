"""With this folder on PYTHONPATH, every worker process knows the tests' own tasks."""

import probe_tasks  # noqa: F401

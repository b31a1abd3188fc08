"""With this folder on PYTHONPATH, every worker process knows the tests' own tasks and faults."""

import os

import probe_tasks  # noqa: F401

if "PROBE_FOLDER" in os.environ:
    import probe_faults  # noqa: F401

"""The task functions. A task called `frames.expand_branches` lives in `frames.py`."""

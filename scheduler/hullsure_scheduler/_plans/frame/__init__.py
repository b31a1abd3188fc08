"""The plans of a `frame` job."""

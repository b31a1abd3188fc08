"""The plans of a `reliability` job."""

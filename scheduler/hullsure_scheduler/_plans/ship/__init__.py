"""The plan of a `ship` job."""

"""The plan of an `optimise` job."""

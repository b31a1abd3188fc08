"""The `optimise` job: the best design of a job of another kind."""

"""The parts of the plan of an `optimise` job."""

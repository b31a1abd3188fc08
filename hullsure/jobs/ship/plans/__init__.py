"""The parts of the plan of a `ship` job."""

"""The parts of the plan of a `route` job."""

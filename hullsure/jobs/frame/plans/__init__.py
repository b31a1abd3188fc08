"""The parts of the plan of a `frame` job."""

"""The parts of the plan of a `section` job."""

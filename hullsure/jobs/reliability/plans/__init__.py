"""The parts of the plan of a `reliability` job."""

"""The parts of the plan of a `long_term` job."""

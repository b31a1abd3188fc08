"""The parts of the plan of a `sea_state` job."""

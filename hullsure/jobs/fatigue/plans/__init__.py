"""The parts of the plan of a `fatigue` job."""

"""The `fatigue` job: the probability that a structural detail cracks."""

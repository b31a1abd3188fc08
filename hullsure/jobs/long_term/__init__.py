"""The `long_term` job: the greatest wave load in a ship's life."""

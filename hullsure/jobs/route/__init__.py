"""The `route` job: the storms that a ship meets in its life."""

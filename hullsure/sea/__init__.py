"""Wave climates and the storms that a route meets."""

"""The waves, routes and transfer functions that a job may describe."""

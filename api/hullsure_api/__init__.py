"""Hullsure's command line. Its modules are private; the commands and their flags are the interface."""

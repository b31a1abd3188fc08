"""Users' own models: how they are registered, and run in a process of their own."""

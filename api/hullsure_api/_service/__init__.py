"""The long-running processes: their settings, their logs and how each is started."""

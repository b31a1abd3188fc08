"""The scheduler that runs queued jobs until it is stopped."""

"""The ways to get a bundle run. An engine only submits, polls and cancels; the driver does the rest."""

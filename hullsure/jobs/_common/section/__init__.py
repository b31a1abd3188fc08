"""The midship section that a job may describe."""

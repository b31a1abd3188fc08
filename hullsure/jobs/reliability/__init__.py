"""The `reliability` job: limit states in random variables."""

"""The `calibration` job: a formula against a table of tests."""

"""Plane frames: elastic response, plastic hinges and the steps of β-unzipping."""

"""FORM, Monte Carlo and series systems."""

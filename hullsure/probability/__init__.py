"""Distributions, their joint law, normal integrals and safe expressions."""

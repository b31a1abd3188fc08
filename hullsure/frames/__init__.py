"""Plane frames and trusses: statics, β-unzipping, limit analysis and redundancy."""

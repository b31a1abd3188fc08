"""Plane frames and trusses: statics, β-unzipping, limit analysis and redundancy.

This package exports nothing to users. The analysis of a frame is iterative, so it is `hullsure.solve` of a
`frame` job, whose plan calls the steps that are here.
"""

__all__: list[str] = []

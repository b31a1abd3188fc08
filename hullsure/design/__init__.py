"""The steps of a search for a design: experiments, quadratic programming, and the choice among the best.

This package exports nothing to users. They search for a design with an `optimise` job.
"""

__all__: list[str] = []

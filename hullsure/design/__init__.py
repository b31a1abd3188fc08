"""The steps of a search for a design: experiments, quadratic programming, and the choice among the best."""

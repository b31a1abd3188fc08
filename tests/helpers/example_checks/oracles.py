"""Distributions and the first-order index, by the textbook. Nothing here is Hullsure's."""

import numpy as np
from scipy import optimize, special


def value_at(variable, u):
    """The value of a job's variable whose standard normal score is u."""
    mean = variable["mean"]
    std = variable.get("std") or abs(variable["cov"] * mean)
    if variable["dist"] == "normal":
        return mean + std * u
    if variable["dist"] == "lognormal":
        variance = np.log1p((std / mean) ** 2)
        return mean * np.exp(np.sqrt(variance) * u - variance / 2)
    scale = std * np.sqrt(6) / np.pi
    mode, reduced = mean - np.euler_gamma * scale, -np.log(-special.log_ndtr(u))
    if variable["dist"] == "gumbel":
        return mode + scale * reduced
    # SSC-398, Table 5.1.1.
    assert variable["dist"] == "rayleigh_extreme"
    return np.sqrt(np.maximum(mode**2 + 2 * scale * mode * reduced, 0))


def first_order_beta(margin, variables, correlations=None):
    """The distance to the nearest failure. `correlations` is the matrix of the normal scores."""
    factor = np.eye(len(variables)) if correlations is None else np.linalg.cholesky(correlations)

    def margin_at(u):
        return margin(
            {name: value_at(variables[name], z) for name, z in zip(variables, factor @ u, strict=True)}
        )

    origin = np.zeros(len(variables))
    at_medians = margin_at(origin)
    on_the_limit = {"type": "eq", "fun": lambda u: 10 * margin_at(u) / at_medians}
    nearest = optimize.minimize(
        lambda u: u @ u / 2, origin, jac=lambda u: u, constraints=on_the_limit, tol=1e-7
    )
    assert nearest.success
    return np.sign(at_medians) * np.linalg.norm(nearest.x)


def beta_of(pf):
    return -special.ndtri(pf)


def results_of(sweep):
    return [case["result"] for case in sweep["cases"]]

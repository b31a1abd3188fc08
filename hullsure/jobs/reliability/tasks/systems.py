"""Systems of linear margins, and the Daniels bundle."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.planning.task import task
from hullsure.probability.joint import LawData, law_from_data
from hullsure.probability.multinormal import both_fail_precisely, safety_index
from hullsure.reliability.daniels import bundle_probability
from hullsure.reliability.dunnett_sobel import fit_loadings, one_factor_probability
from hullsure.reliability.series import series_system
from hullsure.reliability.structure import Structure
from hullsure.reliability.systems import LinearSystem, Margin

# Beyond this the pairs would fill the report.
_MOST_PAIRED_MODES = 50
# Enough for a comparison with sampling, which should not wait long for it.
_ROUGH: dict[str, Any] = {"tolerance": 2e-3, "most_outcomes": 200}


@task("systems.integrate_system", version=1)
def integrate_system(
    *,
    system: dict[str, Any],
    modes: dict[str, tuple[float, list[float]]],
    variables: list[str],
    rough: bool,
) -> dict[str, Any]:
    """`modes` has each one's β and α. The keys of the result are those of the job's."""

    def described(margin: Margin) -> dict[str, Any]:
        alpha = dict(zip(variables, margin.alpha.tolist(), strict=True))
        return {
            "pf": margin.probability,
            "beta": margin.beta,
            "alpha": alpha,
            "integration_error": margin.error,
        }

    betas, alphas = (np.array(part) for part in zip(*modes.values(), strict=True))
    structure, correlations = Structure.from_data(len(modes), system), (alphas @ alphas.T).clip(-1, 1)
    linear = LinearSystem(structure, betas, alphas, **(_ROUGH if rough else {}))
    whole, bounds = linear.equivalent_margin(), linear.bounds()
    result: dict[str, Any] = {"pf": whole.probability, "beta": whole.beta}
    if bounds:
        # The bounds are exact, so they can only improve on the integral.
        if (within := float(np.clip(whole.probability, *bounds.narrow))) != whole.probability:
            result = {"pf": within, "beta": safety_index(within) if 1e-300 < within < 0.5 else whole.beta}
        result |= {
            key: {"lower": lower, "upper": upper}
            for key, (lower, upper) in zip(("bounds", "simple_bounds"), bounds, strict=True)
        }
        result["bounds_by"] = "murotsu" if structure.is_parallel else "ditlevsen"
    loadings, misfit = fit_loadings(correlations)
    one_factor = one_factor_probability(structure, betas, loadings)
    result["dunnett_sobel"] = {"pf": one_factor, "beta": safety_index(one_factor), "misfit": misfit}
    result["equivalent_margin"] = described(whole) | {key: result[key] for key in ("pf", "beta")}
    if structure.cuts:
        result["cut_sets"] = list(map(described, linear.cut_margins()))
    if len(modes) <= _MOST_PAIRED_MODES:
        result["mode_pairs"] = list(_pairs(list(modes), betas, correlations))
    return result


def _pairs(names: list[str], betas: Floats, correlations: Floats) -> Iterator[dict[str, Any]]:
    first, second = np.triu_indices(len(names), 1)
    joint = both_fail_precisely(betas[first], betas[second], correlations[first, second])
    for i, j, probability in zip(first.tolist(), second.tolist(), joint.tolist(), strict=True):
        yield {"modes": (names[i], names[j]), "correlation": correlations[i, j], "joint_pf": probability}


@task("systems.unite_modes", version=1)
def unite_modes(*, betas: list[float], alphas: list[list[float]]) -> list[float]:
    """The probability of a series system, and Ditlevsen's bounds."""
    system = series_system(np.array(betas), np.array(alphas))
    return [system.probability, *system.ditlevsen]


@task("systems.break_bundle", version=1)
def break_bundle(*, bars: int, strength: LawData, load: LawData) -> float:
    return bundle_probability(bars, law_from_data(strength), law_from_data(load))

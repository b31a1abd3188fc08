"""Systems of linear margins, and the Daniels bundle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hullsure.arrays import Floats
from hullsure.jobs.reliability.solution import MarginData, ModePairData, Solution
from hullsure.planning.task import task
from hullsure.probability.joint import LawData, law_from_data
from hullsure.probability.multinormal import both_fail_precisely, safety_index
from hullsure.reliability.daniels import bundle_probability
from hullsure.reliability.dunnett_sobel import fit_loadings, one_factor_probability
from hullsure.reliability.series import series_system
from hullsure.reliability.structure import Structure, StructureData
from hullsure.reliability.systems import LinearSystem, Margin

# Beyond this the pairs would fill the report.
_MOST_PAIRED_MODES = 50
# Enough for a comparison with sampling, which should not wait long for it.
_ROUGH_TOLERANCE, _ROUGH_OUTCOMES = 2e-3, 200


@task("systems.integrate_system", version=1)
def integrate_system(
    *, system: StructureData, modes: dict[str, tuple[float, list[float]]], variables: list[str], rough: bool
) -> Solution:
    """The probability and the bounds of a system of planes. `modes` has the β and α of each."""
    betas, alphas = (np.array(part) for part in zip(*modes.values(), strict=True))
    structure, correlations = Structure.from_data(len(modes), system), (alphas @ alphas.T).clip(-1, 1)
    linear = LinearSystem(structure, betas, alphas)
    if rough:
        linear = replace(linear, tolerance=_ROUGH_TOLERANCE, most_outcomes=_ROUGH_OUTCOMES)
    whole, bounds = linear.equivalent_margin(), linear.bounds()
    pf, beta = whole.held_within(bounds.narrow) if bounds else (whole.probability, whole.beta)
    result: Solution = {"pf": pf, "beta": beta}
    if bounds:
        result["bounds"] = {"lower": bounds.narrow[0], "upper": bounds.narrow[1]}
        result["simple_bounds"] = {"lower": bounds.simple[0], "upper": bounds.simple[1]}
        result["bounds_by"] = "murotsu" if structure.is_parallel else "ditlevsen"
    loadings, misfit = fit_loadings(correlations)
    one_factor = one_factor_probability(structure, betas, loadings)
    result["dunnett_sobel"] = {"pf": one_factor, "beta": safety_index(one_factor), "misfit": misfit}
    result["equivalent_margin"] = _margin_data(whole, variables) | {"pf": pf, "beta": beta}
    if structure.cuts:
        result["cut_sets"] = [_margin_data(margin, variables) for margin in linear.cut_margins()]
    if len(modes) <= _MOST_PAIRED_MODES:
        result["mode_pairs"] = list(_pairs(list(modes), betas, correlations))
    return result


def _margin_data(margin: Margin, variables: list[str]) -> MarginData:
    alpha = dict(zip(variables, margin.alpha.tolist(), strict=True))
    return {"pf": margin.probability, "beta": margin.beta, "alpha": alpha, "integration_error": margin.error}


def _pairs(names: list[str], betas: Floats, correlations: Floats) -> Iterator[ModePairData]:
    first, second = np.triu_indices(len(names), 1)
    joint = both_fail_precisely(betas[first], betas[second], correlations[first, second])
    for i, j, probability in zip(first.tolist(), second.tolist(), joint.tolist(), strict=True):
        yield {"modes": [names[i], names[j]], "correlation": correlations[i, j], "joint_pf": probability}


@task("systems.unite_modes", version=1)
def unite_modes(*, betas: list[float], alphas: list[list[float]]) -> list[float]:
    """The probability of a series system, followed by Ditlevsen's lower and upper bounds."""
    system = series_system(np.array(betas), np.array(alphas))
    return [system.probability, *system.ditlevsen]


@task("systems.break_bundle", version=1)
def break_bundle(*, bars: int, strength: LawData, load: LawData) -> float:
    """The exact probability that a Daniels bundle of brittle bars breaks."""
    return bundle_probability(bars, law_from_data(strength), law_from_data(load))

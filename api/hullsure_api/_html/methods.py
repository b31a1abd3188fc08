"""The methods behind a result, and where they are published."""

from collections.abc import Iterator
from typing import NamedTuple

from hullsure import jobs


class Method(NamedTuple):
    what: str
    source: str


_SSC_398 = "A. Mansour, P. Wirsching et al., Assessment of Reliability of Ship Structures, SSC-398, 1997"
_DITLEVSEN = Method(
    "Bounds on a series system",
    "O. Ditlevsen, Narrow reliability bounds for structural systems, J. Struct. Mech. 7, 1979",
)
_FORM = Method(
    "The first-order reliability method",
    "A. M. Hasofer and N. C. Lind, Exact and invariant second-moment code format, J. Eng. Mech. Div. 100, "
    "1974",
)
_SORM = Method(
    "The second-order reliability method",
    "K. Breitung, J. Eng. Mech. 110, 1984; M. Hohenbichler and R. Rackwitz, J. Eng. Mech. 114, 1988; for "
    "point fitting, A. Der Kiureghian, H.-Z. Lin and S.-J. Hwang, J. Eng. Mech. 113, 1987",
)
_TEXTBOOK = "R. E. Melchers and A. T. Beck, Structural Reliability Analysis and Prediction, 3rd ed., 2018"
_ESTIMATORS = {
    "form": _FORM,
    "sorm": _SORM,
    "fosm": Method("The mean-value second-moment index", f"{_SSC_398}, section 2.3.4"),
    "exact": Method("The strength of a bundle", "H. E. Daniels, Proc. R. Soc. A 183, 1945"),
    "monte_carlo": Method("Monte Carlo sampling", _TEXTBOOK),
    "importance_sampling": Method("Importance sampling", _TEXTBOOK),
    "subset": Method("Subset simulation", "S.-K. Au and J. L. Beck, Probab. Eng. Mech. 16, 2001"),
    "line_sampling": Method(
        "Line sampling",
        "P. S. Koutsourelakis, H. J. Pradlwarter and G. I. Schuëller, Probab. Eng. Mech. 19, 2004",
    ),
    "conditional_expectation": Method(
        "Conditional expectation with antithetic variates",
        "B. M. Ayyub and A. Haldar, J. Struct. Eng. 110, 1984",
    ),
}
_ENCOUNTER = Method("Encounter probability along a route", f"{_SSC_398}, section 2.3.2")
_EXTREMES = Method(
    "Short-term extremes",
    f"M. K. Ochi, On prediction of extreme values, J. Ship Res. 17, 1973; {_SSC_398}, section 2.1",
)
_UPCROSSINGS = Method("The sum of upcrossings over a life", f"{_SSC_398}, section 2.3.3")
_BY_KIND: dict[type[jobs.Result], list[Method]] = {
    jobs.ShipResult: [
        Method("Limit states, uncertainties and targets", f"{_SSC_398}, chapters 5 and 8"),
        Method("The strength of panels and plates", f"{_SSC_398}, eq. 2.2.19-21"),
        _FORM,
        _SORM,
        _DITLEVSEN,
    ],
    jobs.FrameResult: [
        Method(
            "β-unzipping",
            "P. Thoft-Christensen and Y. Murotsu, Application of Structural Systems Reliability Theory, "
            "1986; extended in Y. Pu's thesis, University of Glasgow, 1995",
        ),
        _DITLEVSEN,
    ],
    jobs.RouteResult: [_ENCOUNTER],
    jobs.SeaStateResult: [_EXTREMES],
    jobs.LongTermResult: [_UPCROSSINGS],
    jobs.FatigueResult: [
        Method("Fatigue reliability from S-N curves and Miner's sum", f"{_SSC_398}, chapter 7")
    ],
    jobs.SectionResult: [
        Method(
            "The incremental-iterative ultimate moment",
            "IACS, Common Structural Rules for Bulk Carriers and Oil Tankers, Part 1, Chapter 5, Appendix 2",
        )
    ],
    jobs.CalibrationResult: [Method("Model uncertainty as test over prediction", _TEXTBOOK)],
}
_SQP = Method("Sequential quadratic programming", "D. Kraft, DFVLR-FB 88-28, 1988, as in SciPy")
_ARRAYS = Method(
    "Orthogonal arrays", "A. S. Hedayat, N. J. A. Sloane and J. Stufken, Orthogonal Arrays, 1999"
)
_SEARCHES = {
    "sqp": [_SQP],
    "pu": [
        Method(
            "Design by targets for components", "Y. Pu's thesis, University of Glasgow, 1995, section 6.4"
        ),
        _SQP,
    ],
    "genetic": [Method("The genetic search", "J. Blank and K. Deb, pymoo, IEEE Access 8, 2020")],
    "orthogonal_array": [_ARRAYS],
    "fractional_factorial": [_ARRAYS],
}
_SAATY = Method("Weights from pairwise comparisons", "T. L. Saaty, The Analytic Hierarchy Process, 1980")
_TAGUCHI = Method("The signal-to-noise ratio", "G. Taguchi, Introduction to Quality Engineering, 1986")
# By words of the assumption that says it was used.
_BY_ASSUMPTION = {
    "Nataf": Method("Correlated variables", "P.-L. Liu and A. Der Kiureghian, Probab. Eng. Mech. 1, 1986"),
    "Jensen": Method(
        "The closed-form bending moment", "J. J. Jensen, A. E. Mansour and A. S. Olsen, Ocean Eng. 31, 2004"
    ),
    "DNV-RP-C205": Method("The wave climate of the nautical zones", "DNV-RP-C205, 2014, Table C-1"),
    "IACS Recommendation 34": Method("The North Atlantic wave climate", "IACS Recommendation 34"),
}


def methods_of(result: jobs.Result) -> list[Method]:
    return list(dict.fromkeys(_methods(result)))


def _methods(result: jobs.Result) -> Iterator[Method]:
    yield from _BY_KIND.get(type(result), ())
    if isinstance(result, jobs.ReliabilityResult):
        used = [result.estimator or result.method, "form" if result.form else None]
        yield from (_ESTIMATORS[name] for name in used if name in _ESTIMATORS)
        yield from [_DITLEVSEN] * ((result.form or result).bounds_by == "ditlevsen")
    if isinstance(result, jobs.FrameResult) and result.redundancy:
        yield Method(
            "Reserve, residual and redundancy indices",
            "Structural Redundancy for Discrete and Continuous Systems, SSC-354",
        )
    if isinstance(result, jobs.OptimiseResult):
        yield from _SEARCHES.get(result.method, ())
        yield from [_SAATY] * bool(result.preference and result.preference.consistency_ratio is not None)
        yield from [_TAGUCHI] * ("signal_to_noise" in result.measures)
    for part in _parts(result):
        yield from _methods(part)
    assumed = " ".join(getattr(result, "assumptions", ()))
    yield from (method for words, method in _BY_ASSUMPTION.items() if words in assumed)


def _parts(result: jobs.Result) -> Iterator[jobs.Result]:
    if isinstance(result, jobs.ReliabilityResult):
        yield from (result.conditions or {}).values()
    elif isinstance(result, jobs.SweepResult):
        yield from (case.result for case in result.cases if case.result)
    elif isinstance(result, jobs.OptimiseResult) and result.analysis:
        yield result.analysis
    elif isinstance(result, jobs.ShipResult):
        for part in vars(result.parts).values():
            yield from part.values() if isinstance(part, dict) else [part] * bool(part)

"""What the result of a `ship` job must say about its own method."""

from collections.abc import Iterator

from hullsure.jobs.ship.plans.findings import Findings
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.schema import ShipJob
from hullsure.jobs.ship.uncertainty import changed_quantities
from hullsure.ship.hull import HullReliability
from hullsure.ship.terms import HULL_MODES, SENSES

# The factor on Pf by which the approximation may lie outside the sampled interval unremarked.
_AGREEMENT = 1.25
# A ship's moments, over its lifetime wave moment, lie between these unless a unit is wrong.
_LEAST_ULTIMATE, _MOST_ULTIMATE = 0.5, 50
_LEAST_STILL_WATER, _MOST_STILL_WATER = 0.02, 20


def assumptions(ship: PreparedShip, findings: Findings) -> Iterator[str]:
    """What the assessment takes for granted, apart from what its parts do."""
    yield from _assumed_of_uncertainties(ship.job, findings)
    yield from _assumed_of_loads(ship, findings)
    yield from _assumed_of_strengths(ship, findings)
    yield from _assumed_of_frame_and_details(ship.job)


def _assumed_of_uncertainties(job: ShipJob, findings: Findings) -> Iterator[str]:
    uncertainties, changed = findings.uncertainties, changed_quantities(job.uncertainty)
    exceptions = f", except for {', '.join(changed)}" if changed else ""
    yield f"The uncertainties are SSC-398's for a {job.service} ship{exceptions}."
    yield (
        f"The mean still-water moment is {uncertainties['still_water'].bias:g} times the one given, and the "
        f"mean ultimate moment {uncertainties['hull_collapse'].bias:g} times the nominal one."
    )
    if slamming := uncertainties["slamming"].bias:
        yield f"Slamming adds to sagging only, and its mean is {slamming:g} times the wave moment's."


def _assumed_of_loads(ship: PreparedShip, findings: Findings) -> Iterator[str]:
    conditions = ship.conditions.values()
    all_nonlinear = ship.job.nonlinear or all(condition.nonlinear for condition in conditions)
    if findings.parts.long_term and not all_nonlinear:
        yield "Without `nonlinear`, the wave moment is as large in hogging as in sagging."
    if len(conditions) > 1:
        yield (
            "A lifetime Pf is the mean of the loading conditions', by their shares; the storm meets the "
            "worst."
        )
        all_shares = sum(condition.share for condition in conditions)
        if abs(all_shares - 1) > 0.01:
            yield f"The shares of the loading conditions add up to {all_shares:g}, and are scaled to 1."


def _assumed_of_strengths(ship: PreparedShip, findings: Findings) -> Iterator[str]:
    if ship.age_years is not None:
        yield "At each age, the scantlings of that age meet the extreme loads of the whole life."
        if ship.job.strengths:
            yield "The strengths that are given fall with age in step with the section's."
    absent = [
        f"{mode} in {sense}ging"
        for mode in HULL_MODES
        for sense in SENSES
        if (mode, sense) not in findings.strengths
    ]
    if absent:
        yield f"No strength is known, and so nothing is assessed, for {', '.join(absent)}."


def _assumed_of_frame_and_details(job: ShipJob) -> Iterator[str]:
    if job.frame:
        yield "The frame's loads are its own job's, and are lifetime extremes. It does not corrode."
        if job.targets is None or job.targets.frame is None:
            yield "SSC-398 has no target for a frame, so it takes that of the hull's collapse."
    if job.frame or job.fatigue:
        yield "The frame and fatigue details fail independently of the hull. The bounds do not rest on that."
    for name, detail in (job.fatigue or {}).items():
        if detail.category is None and detail.target_beta is None:
            yield f"A crack in {name} is of category 2: no immediate danger, but costly to repair."


def warnings(job: ShipJob, findings: Findings) -> Iterator[str]:
    """Reasons to doubt the assessment, apart from those of its limit states and its parts."""
    hull = findings.lifetime.reliability
    yield from _on_the_approximation(job, findings)
    yield from _on_the_failure_chain(hull)
    yield from _on_a_frame_before_the_chain(findings)
    yield from _on_keys_without_a_mode(job, hull)
    yield from _on_units(findings)


def _on_the_approximation(job: ShipJob, findings: Findings) -> Iterator[str]:
    method, check = job.method.name.upper(), findings.check
    if not check.sampled:
        cause = "`check` is off" if check.failure is None else f"Sampling failed: {check.failure}"
        yield f"The error of {method} is not known. {cause}."
        return
    low, high = check.sampled["interval"]
    approximated = findings.lifetime.reliability.collapse.pf
    if not low / _AGREEMENT <= approximated <= high * _AGREEMENT:
        yield (
            f"{method} gives {approximated:.3g} for the hull's collapse, but sampling gives {low:.3g} to "
            f"{high:.3g}. The other modes may be as far off."
        )


def _on_the_failure_chain(hull: HullReliability) -> Iterator[str]:
    """A plate that buckles in sagging gives no warning of a collapse in hogging."""
    sense = hull.critical_sense("hull_collapse")
    if hull.failure_chain_holds() and not hull.failure_chain_holds(sense):
        indices = ", ".join(
            f"{mode.replace('_', ' ')} {beta:.2f}"
            for mode, beta in hull.betas(sense).items()
            if mode != "first_yield"
        )
        yield (
            "The failure chain holds only if hogging and sagging are taken together. It does not in "
            f"{sense}ging, in which the hull is likeliest to collapse: there β is {indices}."
        )


def _on_a_frame_before_the_chain(findings: Findings) -> Iterator[str]:
    """The chain is the hull girder's alone, and gives no warning of a frame that collapses sooner."""
    hull, frame = findings.lifetime.reliability, findings.frame
    if frame and hull.failure_chain_holds() and frame.beta < (panel_beta := hull.betas()["panel"]):
        yield (
            "The failure chain holds for the hull girder alone. The frame is likelier to collapse than a "
            f"panel is to fail: its β is {frame.beta:.2f}, against {panel_beta:.2f}."
        )


def _on_keys_without_a_mode(job: ShipJob, hull: HullReliability) -> Iterator[str]:
    """A target or an uncertainty of a mode that has no strength does nothing."""
    tables = {"targets": job.targets, "uncertainty": job.uncertainty}
    for mode in HULL_MODES:
        keys = [
            f"{key}.{mode}" for key, table in tables.items() if table and getattr(table, mode) is not None
        ]
        if keys and mode not in hull.modes:
            unused = " and ".join(keys)
            yield f"No strength is known for {mode.replace('_', ' ')}, so nothing is held to {unused}."


def _on_units(findings: Findings) -> Iterator[str]:
    conditions = findings.loads.values()
    wave_knm = max(condition.wave_knm["lifetime"][sense] for condition in conditions for sense in SENSES)
    ultimate = min(findings.strengths["hull_collapse", sense].moment_knm for sense in SENSES) / wave_knm
    if not _LEAST_ULTIMATE < ultimate < _MOST_ULTIMATE:
        yield f"The ultimate moment is {ultimate:.3g} times the lifetime wave moment. Check the units."
    still_water = max(abs(condition.still_water_knm) for condition in conditions) / wave_knm
    if still_water and not _LEAST_STILL_WATER < still_water < _MOST_STILL_WATER:
        yield f"The still-water moment is {still_water:.2g} times the wave moment. Check that it is in kN·m."

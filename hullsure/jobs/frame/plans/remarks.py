"""What a frame's result rests on, and where it is in doubt."""

from collections.abc import Iterator

from hullsure.frames.data import loaded_spans
from hullsure.jobs._common.variables import law_assumptions, unused_warnings
from hullsure.jobs.frame.answer import BoundsEntry
from hullsure.jobs.frame.plans.collapse import CollapseAnalysis
from hullsure.jobs.frame.plans.idle_keys import idle_key_warnings
from hullsure.jobs.frame.plans.model_remarks import mode_assumptions
from hullsure.jobs.frame.plans.modelling import Modelled
from hullsure.jobs.frame.plans.sampling import USUAL_COV, CheckGoal, widened_cov
from hullsure.jobs.frame.plans.work import Work
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.sections import STRENGTHS, Strength
from hullsure.probability.laws import all_normal
from hullsure.reliability.scores import FEW_FAILURES

# Unzipping's bounds stand for Pf if its mechanisms explain this share of it.
_WELL_EXPLAINED = 0.9
# One sample decides an estimate if it is this share of it.
_DOMINANT = 0.2


def assumptions(job: FrameJob, modelled: Modelled) -> Iterator[str]:
    """What the result takes for granted about the frame, its loads and its strengths."""
    work = modelled.work
    layout, members = work.layout, work.layout.members
    yield "Displacements are small, joints are rigid unless released, and nothing moves out of the plane."
    yield from mode_assumptions(job, modelled)
    if work.ductile:
        yield "Members are ductile: they keep their strength, however far they deform."
    else:
        yield "Members break one at a time, the most overloaded first, with no dynamic overshoot."
        if any(work.data["members"][row]["residual"] == 0 for row in loaded_spans(work.data)):
            yield "The frame has collapsed when a brittle beam breaks under a spread load, which then falls."
    if len(work.cases) > 1:
        yield "Each load case meets the frame intact, and all share one draw of the variables."
    yield (
        "Load factors multiply every load, at the means of the variables unless `nominal` gives other values."
    )
    if layout.random:
        yield from law_assumptions(
            layout.laws, correlated=bool(layout.data["pairs"] or layout.data["groups"])
        )
    drawn = dict.fromkeys(draw.source for member in members for draw in member.draws if draw.source)
    for section, key in sorted(drawn, key=lambda source: (source[0], STRENGTHS.index(source[1]))):
        strength: Strength = getattr(job.sections[section], key)
        if strength.dist != "constant" and strength.per is None:
            yield f"Each member of section {section} has its own {key.replace('_', ' ')} (per: member)."


def input_warnings(job: FrameJob, modelled: Modelled) -> Iterator[str]:
    """Warnings on what the job gives and the analysis does not use."""
    work = modelled.work
    unused = [name for name, section in job.sections.items() if section.buckling_stress]
    unused += [model.name for model in work.layout.members if model.member.buckling_length]
    if unused and not modelled.chosen["complete"]:
        yield (
            f"Buckling is not checked, although it is described for {', '.join(unused[:10])}; set hinges: "
            "bending_axial_buckling."
        )
    yield from idle_key_warnings(job, work.layout)
    yield from unused_warnings(job.variables, work.layout.used)


def collapse_warnings(
    job: FrameJob, work: Work, analysis: CollapseAnalysis, goal: CheckGoal | None
) -> Iterator[str]:
    """Warnings on the probability of collapse, from the search and from its check."""
    result, check = analysis.figures, analysis.check
    if not (goal and check.tally and "check" in result):
        yield from _unchecked_warnings(job, work, analysis)
        return
    if result["explained"] < _WELL_EXPLAINED:
        yield (
            f"Unzipping explains only {result['explained']:.0%} of Pf, so its bounds are not those of Pf. "
            "Use pf and interval."
        )
    elif _apart(result["interval"], result["bounds"]):
        yield (
            "Unzipping's bounds lie outside the interval, since they are of linearised margins and of "
            "what it found. Use pf and interval."
        )
    scores = check.tally.scores
    if scores.hits < FEW_FAILURES or (
        scores.dominance > _DOMINANT and widened_cov(scores) > max(goal.cov, USUAL_COV)
    ):
        yield "A few samples decide this estimate, so even its interval is uncertain. Draw more."
    target = goal.target_cov or (None if goal.samples else USUAL_COV)
    if target and scores.cov > target and not check.spent:
        yield (
            f"The target COV of {target:g} was not reached in {scores.count:,} samples; raise check.samples."
        )
    if check.unexplored:
        yield (
            f"The frame is too large to explore towards every hinge: the {check.unexplored:,} least likely "
            "directions were explored only locally, and the samples could miss a rare collapse there."
        )
    for name, of_case in zip(work.layout.cases, analysis.checks_by_case, strict=True):
        if not (of_case.estimate() or of_case.spent):
            yield f"Load case {name} has no Pf: it brings about no mechanism with β below 20."
    if analysis.rough:
        yield (
            "FORM did not converge on some margins, so their β and the bounds are rough. pf does not "
            "rest on them."
        )


def _apart(interval: tuple[float, float], bounds: BoundsEntry) -> bool:
    return interval[1] < _WELL_EXPLAINED * bounds["lower"] or bounds["upper"] < _WELL_EXPLAINED * interval[0]


def _unchecked_warnings(job: FrameJob, work: Work, analysis: CollapseAnalysis) -> Iterator[str]:
    """Warnings on a probability that comes from the search alone."""
    if (level := job.search.level) != "mechanism":
        failures = (
            "a first hinge or failed member" if level == 1 else f"{level} hinges or failed members in a row"
        )
        yield f"No check applies at level {level}: pf is that of {failures}, and not of collapse."
    if analysis.search.out_of_time or analysis.check.spent:
        yield (
            "There was no check, and mechanisms may be missing. Take pf as a lower limit: the truth may "
            "lie far above the bounds."
        )
    elif analysis.search.truncated:
        yield (
            "The search was cut short by its budget, and nothing checked what it missed. Take pf as a lower "
            "limit: the true value may lie far above the upper bound."
        )
    elif level == "mechanism":
        yield (
            "There was no check. The bounds cover the mechanisms found, and one that was pruned would "
            "add to Pf."
        )
    if not all_normal(work.layout.laws.values()):
        yield (
            "Some variables are not normal, so each margin's probability is FORM's approximation. The "
            "bounds do not cover its error."
        )
    if analysis.rough:
        yield "FORM did not converge on some margins, whose tangents at the medians stand in: pf is rough."

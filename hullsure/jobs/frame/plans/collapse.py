"""The probability of collapse: unzip the frame, bound what was found, and check it."""

import math
from dataclasses import dataclass, field

from scipy import special

from hullsure.errors import AnalysisError
from hullsure.frames.unzipping import Ending, Pruned, likeliest_first
from hullsure.jobs.frame.plans import naming
from hullsure.jobs.frame.plans.checks import Unzipped, checks_plan
from hullsure.jobs.frame.plans.paths import ILLUSTRATION, SYSTEM, Paths, paths_plan
from hullsure.jobs.frame.plans.sampling import Checked, Goal
from hullsure.jobs.frame.plans.screening import mechanisms_of, screening_plan
from hullsure.jobs.frame.plans.unzipping import Findings, unzipping_plan
from hullsure.jobs.frame.plans.work import Reply, Span, Work, part_of, ranked
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.tasks.frames import bound_mechanisms, describe_mechanisms
from hullsure.planning.steps import UNFINISHED, OutOfTime, Plan, Round
from hullsure.probability.laws import all_normal
from hullsure.probability.multinormal import safety_index

_CONSIDERED, _WITH_PATHS = 4000, 16
NOTHING_FAILS = (
    "no mechanism was found that the loads can bring about (β below 20). They may be too small, or be "
    "carried by supports or axial forces alone, which bending hinges do not check"
)


@dataclass
class Outcome:
    findings: Findings
    result: Reply = field(default_factory=dict)
    # Whether FORM failed on some margin, and a tangent at the medians stands for it.
    rough: bool = False
    checked: Checked = field(default_factory=Checked)
    by_case: list[Checked] = field(default_factory=list)


def series_figures(system: Reply | None, left_out: float) -> Reply:
    """`left_out` is the most that further modes can add, which raises only the upper bounds."""

    def bounds(key: str) -> dict[str, float]:
        lower, upper = system[key] if system else (0.0, 0.0)
        return {"lower": lower, "upper": min(upper + left_out, 1.0)}

    pf = system["probability"] if system else 0.0
    return {
        "pf": pf,
        "beta": safety_index(pf),
        "bounds": bounds("ditlevsen"),
        "simple_bounds": bounds("simple"),
    }


def level_record(level: int, figures: Reply, paths: int) -> Reply:
    return {"level": level, "paths": paths} | {key: figures[key] for key in ("pf", "beta", "bounds")}


def collapse_plan(work: Work, job: FrameJob, first: Reply, goal: Goal | None, span: Span) -> Plan[Outcome]:
    """`first` is the system of first hinges. Without a `goal` there is no check."""
    searched = 0.3 if goal else 0.9
    findings = yield from unzipping_plan(work, job.search, part_of(span, 0, searched))
    outcome, at = Outcome(findings, rough=first["rough"]), part_of(span, searched, searched)
    level_one = series_figures(first["system"], first["left_out"])
    outcome.result = {
        "first_hinge_beta": first["beta"],
        "levels": [level_record(1, level_one, first["count"])],
    }
    if job.search.level != "mechanism":
        paths = yield from _levels_plan(work, outcome, level_one, at)
    elif work.ductile:
        paths = yield from _mechanisms_plan(work, outcome, goal, part_of(span, searched, 1))
    else:
        paths = yield from paths_plan(work, findings.endings, SYSTEM, at)
        _note_left(findings, paths)
        outcome.result |= series_figures(paths.system, 0.0)
        if goal:
            yield from _check_plan(
                work, outcome, goal, part_of(span, searched, 1), Unzipped(paths=paths.integrated)
            )
        outcome.result["mechanisms"] = naming.merged_mechanisms(work.layout, paths.groups)
    if not outcome.result["pf"]:
        cut_short = findings.out_of_time or outcome.checked.spent == "seconds"
        raise AnalysisError(UNFINISHED.reason if cut_short else _no_answer(outcome, goal))
    outcome.rough |= any(path["rough"] for _, path in paths.integrated)
    collapses = {(each.case, *each.hinges) for each in findings.endings}
    outcome.result |= {
        "paths": naming.failure_paths(work.layout, paths.groups),
        "failure_tree": naming.failure_tree(work.layout, paths.integrated, collapses),
        "search": _search_record(
            findings,
            most=level_one["bounds"]["upper"],
            exact=work.ductile and job.search.level == "mechanism",
        ),
    }
    outcome.result.setdefault("members", naming.listed_members(outcome.result.get("mechanisms", [])))
    return outcome


def _no_answer(outcome: Outcome, goal: Goal | None) -> str:
    if outcome.checked.samples or outcome.checked.spent:
        return f"too few of {outcome.checked.samples:,} samples collapsed for an estimate; draw more"
    if outcome.findings.truncated and not goal:
        return (
            "the search reached its budget before any mechanism; raise search.branches_per_level, or "
            "turn the check on"
        )
    return NOTHING_FAILS


def _note_left(findings: Findings, paths: Paths) -> None:
    chances = [each.probability for each in paths.left]
    findings.pruned["budget"].merge(Pruned(len(chances), math.fsum(chances), max(chances, default=0.0)))


def _levels_plan(work: Work, outcome: Outcome, level_one: Reply, at: Span) -> Plan[Paths]:
    """A level's system has the paths of that length, and the shorter ones that ended in collapse."""
    findings, figures = outcome.findings, level_one
    for level in range(1, max(len(findings.open_paths), 1) + 1):
        if findings.out_of_time and level >= findings.levels:
            raise AnalysisError(UNFINISHED.reason)
        endings = findings.open_paths[level - 1] + [
            each for each in findings.endings if len(each.hinges) <= level
        ]
        endings.sort(key=likeliest_first)
        paths = yield from paths_plan(work, endings, SYSTEM if level > 1 else ILLUSTRATION, at)
        if level > 1:
            figures = series_figures(paths.system, 0.0)
            outcome.result["levels"].append(level_record(level, figures, len(paths.integrated)))
    if len(findings.open_paths) > 1:
        _note_left(findings, paths)
    outcome.result |= figures
    return paths


def _mechanisms_plan(work: Work, outcome: Outcome, goal: Goal | None, span: Span) -> Plan[Paths]:
    findings, start, end = outcome.findings, (span[0], span[0]), (span[1], span[1])
    system, remainder = None, 0.0
    if findings.collapses:
        held, remainder, unscreened = yield from screening_plan(work, findings.collapses, at=span[0])
        findings.out_of_time |= unscreened
        task = work.task(bound_mechanisms, 0.02 + 1e-3 * len(held), mechanisms=mechanisms_of(held))
        [bounded] = yield Round([task], start, out_of_time=OutOfTime.FINISH, estimate=findings.so_far)
        system, outcome.rough = bounded["system"], outcome.rough or bounded["rough"]
    outcome.result |= (unzipped := series_figures(system, remainder))
    if goal:
        yield from _check_plan(work, outcome, goal, span, Unzipped(findings.collapses))
        if system and all_normal(work.layout.laws.values()) and _confirms(outcome, system, remainder):
            low, high = outcome.result["interval"]
            outcome.result |= unzipped | {"interval": (min(low, unzipped["pf"]), max(high, unzipped["pf"]))}
    return (yield from _listing_plan(work, outcome, end))


def _confirms(outcome: Outcome, system: Reply, remainder: float) -> bool:
    """Whether the samples show nothing but unzipping's mechanisms, whose integral is then more precise."""
    if not ((tally := outcome.checked.tally) and "interval" in outcome.result):
        return False
    cov, sampled = tally.scores.cov, outcome.result["pf"]
    precise = system["error"] + remainder / system["probability"] < cov / 2
    return bool(
        precise
        and outcome.result["explained"] > 1 - cov / 10
        and abs(system["probability"] / sampled - 1) < 4 * cov
    )


def _check_plan(work: Work, outcome: Outcome, goal: Goal, span: Span, unzipped: Unzipped) -> Plan[None]:
    checked, outcome.by_case = yield from checks_plan(work, goal, span, unzipped)
    outcome.checked = checked
    if (tally := checked.tally) and (estimate := checked.estimate()):
        known = {each.mechanism.key for each in unzipped.collapses}
        outcome.result |= estimate | {
            "evaluations": checked.samples,
            "explained": min(round(tally.explained / tally.scores.total, 12), 1.0),
            "members": naming.sampled_members(work.layout, tally, ductile=work.ductile),
            "check": {
                "method": "limit_analysis" if work.ductile else "failure_sequence",
                "samples": tally.scores.count,
                "cov": tally.scores.cov,
                "analyses": checked.analyses,
                "mechanisms_added": sum(each.mechanism.key not in known for each in checked.added),
                "convergence": checked.convergence,
            },
        }


def _listing_plan(work: Work, outcome: Outcome, at: Span) -> Plan[Paths]:
    """The dominant mechanisms, and paths: the search's, and those of the first mechanisms' own hinges."""
    unzipped = outcome.findings.collapses
    known = {each.mechanism.key for each in unzipped}
    added = [each for each in outcome.checked.added if each.mechanism.key not in known]
    if not (work.illustrated and (found := ranked(unzipped[:_CONSIDERED] + added)[:_CONSIDERED])):
        return Paths([], [], None, [])
    seconds = 10 * naming.LISTED * work.rating_seconds
    task = work.task(describe_mechanisms, seconds, mechanisms=mechanisms_of(found), most=naming.LISTED)
    [described] = yield Round([task], at, out_of_time=OutOfTime.FINISH)
    outcome.result["mechanisms"] = [
        naming.ductile_mechanism(work.layout, found[row], shape, added=found[row].mechanism.key not in known)
        for row, shape in described
    ]
    own = [
        Ending(
            float(special.ndtr(-found[row].beta)), found[row].mechanism.case, shape["order"], shape["order"]
        )
        for row, shape in described[:_WITH_PATHS]
    ]
    endings = {(each.case, *each.hinges): each for each in own + outcome.findings.endings}
    outcome.findings.endings = sorted(endings.values(), key=likeliest_first)
    return (yield from paths_plan(work, outcome.findings.endings, ILLUSTRATION, at))


def _search_record(findings: Findings, *, most: float, exact: bool) -> Reply:
    """`most` is the probability of a first hinge, which no set of branches can exceed.

    If the system is not one of `exact` mechanisms, the ends of paths are counted.
    """

    def record(pruned: Pruned) -> Reply:
        return vars(pruned) | {"probability": min(pruned.probability, max(most, pruned.likeliest))}

    total = Pruned()
    for pruned in findings.pruned.values():
        total.merge(pruned)
    ends = {(each.case, frozenset(each.moving)) for each in findings.endings}
    return {
        "levels": findings.levels,
        "branches": findings.branches,
        "mechanisms": len(findings.collapses if exact else ends),
        "truncated": findings.truncated,
        "branches_per_level": findings.width,
        "pruned": record(total),
        "pruned_by": {cause: record(pruned) for cause, pruned in findings.pruned.items()},
    }

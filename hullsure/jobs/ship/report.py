"""What the report of a `ship` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator

from hullsure.jobs._common.citations import DITLEVSEN, FORM, SORM, SSC_398, Method
from hullsure.jobs._common.drawing import seas
from hullsure.jobs._common.drawing.canvas import BLUE, COLOURS, RED, Picture, chart, legend, picture, short
from hullsure.jobs._common.drawing.charts import convergence, importance
from hullsure.jobs._common.trust import interval_text, trust_in_seas
from hullsure.jobs._registry import report_of
from hullsure.jobs.frame import report as frame_report
from hullsure.jobs.long_term.report import exceedance
from hullsure.jobs.route import report as route_report
from hullsure.jobs.section import report as section_report
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.result import ShipResult

_MOST_BARS = 14
# A picture says these better, or another table repeats them.
TABLES_LEFT_TO_CSV = ("importance",)


def pictures(result: ShipResult, ship: PreparedShip | None) -> Iterator[Picture]:
    """The verdicts first, and then the pictures of the parts."""
    parts = result.parts
    yield _against_targets(result)
    if result.by_age:
        yield _against_age(result)
    factors = {name.replace("_", " "): share for name, share in result.importance.items()}
    yield importance(factors, "For collapse in the life: each mode's α², weighted by its probability.")
    if result.check:
        yield from convergence(result.check.convergence, " of the hull's collapse")
    if parts.route:
        yield from route_report.pictures(parts.route, ship.route if ship else None)
    if parts.long_term:
        yield exceedance(parts.long_term)
        name, life = max(parts.long_term.items(), key=lambda pair: pair[1].most_probable_extreme)
        yield seas.contributions(life.contributions, f"the lifetime extreme ({name})")
    if parts.section:
        yield from reversed(list(section_report.pictures(parts.section, None)))
    if parts.frame:
        yield from frame_report.pictures(parts.frame, ship.frame if ship else None)


def _against_targets(result: ShipResult) -> Picture:
    worst = sorted(result.targets, key=lambda verdict: verdict.beta - verdict.target)[:_MOST_BARS]
    shown = [verdict for verdict in result.targets if verdict in worst]
    axes, rows = chart("lifetime β", ""), range(len(shown))
    colours = [BLUE if verdict.met else RED for verdict in shown]
    axes.barh(rows, [verdict.beta for verdict in shown], height=0.55, color=colours)
    targets = [verdict.target for verdict in shown]
    axes.plot(targets, rows, "|", color="black", markersize=16, markeredgewidth=2)
    for row, verdict in enumerate(shown):
        place = max(verdict.beta, verdict.target, 0), row
        axes.annotate(f"{verdict.beta:.2f}", place, (5, 0), textcoords="offset points", va="center")
    axes.set_yticks(rows, [short(verdict.title, 27) for verdict in shown])
    axes.set_ylim(max(len(shown), 4) - 0.4, -0.6)
    axes.margins(x=0.14)
    axes.grid(visible=False, axis="y")
    return picture(axes, "β against the targets", "A black mark is the target, and an orange bar misses it.")


def _against_age(result: ShipResult) -> Picture:
    axes, ages = chart("age, years", "lifetime β"), [aged.age_years for aged in result.by_age]
    targets = {verdict.mode: verdict.target for verdict in result.targets}
    for mode, colour in zip(result.lifetime.modes, COLOURS, strict=False):
        betas = [aged.modes[mode] for aged in result.by_age]
        axes.plot(ages, betas, "o-", color=colour, markersize=3, label=mode.replace("_", " "))
        axes.axhline(targets[mode], color=colour, linestyle=":", linewidth=1)
    legend(axes, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, columnspacing=1, handlelength=1.2)
    return picture(
        axes, "β against age", "The scantlings of each age under the life's loads. Dotted lines are targets."
    )


def trust(result: ShipResult) -> Iterator[str]:
    """Sentences on how far the probabilities can be trusted."""
    if check := result.check:
        yield (
            f"For the hull's collapse the approximation gives {check.approximated_pf:.3g}; sampling gives "
            f"{check.pf:.3g}, with {interval_text(check.interval)}."
        )
    else:
        yield "The approximation of the hull's limit states was not checked by sampling."
    if (frame := result.parts.frame) and frame.interval:
        interval = interval_text(frame.interval)
        yield f"The frame's Pf of {frame.pf:.3g} was checked by sampling, and has {interval}."
    if lives := result.parts.long_term.values():
        yield from trust_in_seas(
            max(lives, key=lambda life: life.most_probable_extreme).contributions, "the wave moment"
        )
    yield (
        "The probabilities are notional. They rest on the uncertainties that are listed, leave out accidents "
        "and gross errors, and are for comparing with targets and with other ships assessed alike."
    )
    if result.storm:
        yield (
            "Those in the storm are conditional on meeting it, and cannot be compared with lifetime targets."
        )


def methods(result: ShipResult) -> Iterator[Method]:
    """The methods of the assessment and of its parts, with their sources."""
    yield Method("Limit states, uncertainties and targets", f"{SSC_398}, chapters 5 and 8")
    yield Method("The strength of panels and plates", f"{SSC_398}, eq. 2.2.19-21")
    yield from (FORM, SORM, DITLEVSEN)
    for part in vars(result.parts).values():
        for part_result in part.values() if isinstance(part, dict) else [part]:
            if part_result:
                yield from report_of(part_result).methods(part_result)

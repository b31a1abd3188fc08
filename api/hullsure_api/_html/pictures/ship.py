"""A ship's indices against their targets and against age, and then the pictures of its parts."""

from collections.abc import Iterator

from hullsure.jobs import ShipJob, ShipResult
from hullsure_api._html.pictures import frames, seas, sections
from hullsure_api._html.pictures.canvas import BLUE, COLOURS, RED, Picture, chart, legend, picture, short
from hullsure_api._html.pictures.reliability import convergence, importance

_MOST_BARS = 14


def of_ship(result: ShipResult, job: object) -> Iterator[Picture]:
    parts, ship = result.parts, job if isinstance(job, ShipJob) else None
    yield _against_targets(result)
    if result.by_age:
        yield _against_age(result)
    factors = {name.replace("_", " "): share for name, share in result.importance.items()}
    yield importance(factors, "For collapse in the life: each mode's α², weighted by its probability.")
    if result.check:
        yield from convergence(result.check.convergence, " of the hull's collapse")
    if parts.route:
        yield from seas.of_route(parts.route, ship and ship._subjobs.route)
    if parts.long_term:
        yield seas.exceedance(parts.long_term)
        name, life = max(parts.long_term.items(), key=lambda pair: pair[1].most_probable_extreme)
        yield seas.contributions(life.contributions, f"the lifetime extreme ({name})")
    if parts.section:
        yield from reversed(list(sections.of_section(parts.section, None)))
    if parts.frame:
        yield from frames.of_frame(parts.frame, ship and ship.frame)


def _against_targets(result: ShipResult) -> Picture:
    worst = sorted(result.targets, key=lambda each: each.beta - each.target)[:_MOST_BARS]
    shown = [each for each in result.targets if each in worst]
    axes, rows = chart("lifetime β", ""), range(len(shown))
    axes.barh(rows, [each.beta for each in shown], height=0.55, color=[BLUE if e.met else RED for e in shown])
    axes.plot([each.target for each in shown], rows, "|", color="black", markersize=16, markeredgewidth=2)
    for row, each in enumerate(shown):
        place = max(each.beta, each.target, 0), row
        axes.annotate(f"{each.beta:.2f}", place, (5, 0), textcoords="offset points", va="center")
    axes.set_yticks(rows, [short(each.title, 27) for each in shown])
    axes.set_ylim(max(len(shown), 4) - 0.4, -0.6)
    axes.margins(x=0.14)
    axes.grid(visible=False, axis="y")
    return picture(axes, "β against the targets", "A black mark is the target, and an orange bar misses it.")


def _against_age(result: ShipResult) -> Picture:
    axes, ages = chart("age, years", "lifetime β"), [each.age_years for each in result.by_age]
    targets = {each.mode: each.target for each in result.targets}
    for mode, colour in zip(result.lifetime.modes, COLOURS, strict=False):
        betas = [each.modes[mode] for each in result.by_age]
        axes.plot(ages, betas, "o-", color=colour, markersize=3, label=mode.replace("_", " "))
        axes.axhline(targets[mode], color=colour, linestyle=":", linewidth=1)
    legend(axes, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, columnspacing=1, handlelength=1.2)
    return picture(
        axes, "β against age", "The scantlings of each age under the life's loads. Dotted lines are targets."
    )

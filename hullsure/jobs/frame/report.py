"""What the report of a `frame` job shows: its pictures, its words on trust and its citations."""

import itertools
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from hullsure.jobs._common.citations import DITLEVSEN, Method
from hullsure.jobs._common.drawing.canvas import BLUE, GREY, RED, Picture, picture, share_bars, sheet, short
from hullsure.jobs._common.drawing.charts import convergence
from hullsure.jobs._common.trust import OF_THE_MODEL, interval_text
from hullsure.jobs.frame.findings import Mechanism, Site, TreeNode
from hullsure.jobs.frame.layout import Parts
from hullsure.jobs.frame.prepare import PreparedFrame
from hullsure.jobs.frame.result import FrameResult
from hullsure.jobs.frame.schema import FrameJob

_MECHANISMS, _NAMED_NODES = 3, 16
_TREE_LEVELS, _TREE_PATHS = 5, 12
# A hinge is drawn this share of its member from the node, so that it is seen whose it is.
_INSET = 0.09
_MARKERS = {None: "o", "shear": "s", "buckling": "D"}
# A picture says these better, or another table repeats them.
TABLES_LEFT_TO_CSV = ("failure_tree", "hinges", "damage")


def pictures(result: FrameResult, prepared: PreparedFrame | None) -> Iterator[Picture]:
    """The likeliest mechanisms, the failure tree, the check's convergence, and members and damage ranked."""
    if prepared:
        yield _mechanisms(result.mechanisms[:_MECHANISMS], prepared.job, prepared.parts)
    if result.failure_tree:
        yield _tree(result.failure_tree)
    if result.check:
        yield from convergence({"": result.check.convergence}, " of the frame's collapse")
    if result.members:
        shares = {share.member: share.involvement for share in result.members[:11]}
        yield picture(share_bars(shares, "share of collapses in which it fails"), "Members that matter most")
    damage = result.redundancy.damage if result.redundancy else []
    if left := {case.name: case.residual_strength_index or 0 for case in damage[:11]}:
        caption = "The worst cases, as a share of the intact frame's collapse load."
        yield picture(share_bars(left, "residual strength"), "Strength after damage", caption)


def _mechanisms(mechanisms: list[Mechanism], job: FrameJob, parts: Parts) -> Picture:
    width, height = np.ptp(list(parts.nodes.values()), axis=0)
    columns = max(len(mechanisms), 1)
    figure = sheet(wide=True, height=float(np.clip(9 / columns * height / (width or height), 1.2, 4.2)) + 0.7)
    for number, mechanism in enumerate(mechanisms or [None], 1):
        axes = figure.add_subplot(1, columns, number, aspect="equal")
        _draw_frame(axes, job, parts)
        if mechanism:
            case = f", {short(mechanism.load_case, 16)}" if mechanism.load_case else ""
            beta = "" if mechanism.beta is None else f"β {mechanism.beta:.2f}, "
            axes.set_title(f"{number}: {beta}Pf {mechanism.pf:.2e}{case}")
            for hinge in mechanism.hinges:
                _draw_failure(axes, hinge, parts)
    caption = "A ring is a plastic hinge, an orange line a bar that fails, and a triangle a support."
    if any(hinge.mode for mechanism in mechanisms for hinge in mechanism.hinges):
        caption += " A square is a failure in shear, and a diamond one in which buckling has a part."
    return picture(figure, "The likeliest mechanisms" if mechanisms else "The frame", caption)


def _draw_frame(axes: Axes, job: FrameJob, parts: Parts) -> None:
    lines = [(parts.nodes[member.from_], parts.nodes[member.to]) for member in parts.members.values()]
    axes.add_collection(LineCollection(lines, colors="#33475b", linewidths=1.6 if len(lines) < 100 else 0.6))
    axes.plot(*np.array([parts.nodes[node] for node in job.supports]).T, "^", color=GREY, markersize=8)
    if len(parts.nodes) <= _NAMED_NODES:
        for name, place in parts.nodes.items():
            axes.annotate(
                short(name, 12), place, (3, 4), textcoords="offset points", fontsize=6, color="#667"
            )
    (left, low), (right, high) = np.percentile(list(parts.nodes.values()), (0, 100), axis=0)
    margin = 0.1 * max(right - left, high - low)
    axes.set(xlim=(left - margin, right + 1.5 * margin), ylim=(low - margin, high + margin))
    axes.set_axis_off()


def _draw_failure(axes: Axes, site: Site, parts: Parts) -> None:
    member = parts.members[site.member]
    start, end = np.array([parts.nodes[member.from_], parts.nodes[member.to]])
    if site.node is None and site.position is None:
        axes.plot(*np.array([start, end]).T, color=RED, linewidth=3)
        return
    share = site.position
    if share is None:
        share = _INSET if site.node == member.from_ else 1 - _INSET
    size = 7 if len(parts.members) < 100 else 3.5
    axes.plot(
        *(start + share * (end - start)),
        _MARKERS[site.mode],
        color=RED,
        markerfacecolor="white",
        markersize=size,
        mew=size / 4,
    )


def _tree(nodes: list[TreeNode]) -> Picture:
    children: dict[int | None, list[int]] = {}
    for number, node in enumerate(nodes):
        if node.level <= _TREE_LEVELS:
            children.setdefault(node.parent, []).append(number)
    # The likeliest ends, with all that leads to them.
    ends = [number for some in children.values() for number in some if number not in children]
    ends.sort(key=lambda number: (not nodes[number].collapse, -(nodes[number].path_pf or 0)))
    shown: set[int | None] = set()
    for end in ends[:_TREE_PATHS]:
        step: int | None = end
        while step is not None:
            shown.add(step)
            step = nodes[step].parent
    rows = itertools.count()
    axes = sheet(wide=True, height=0.5 + 0.42 * min(len(ends), _TREE_PATHS)).add_subplot()

    def place(number: int | None, level: int) -> float:
        """Draw a step with all that follows it, and return its row."""
        below = [place(child, level + 1) for child in children.get(number, ()) if child in shown]
        row = (below[0] + below[-1]) / 2 if below else next(rows)
        for other in below:
            axes.plot(
                [level, level + 0.5, level + 0.5, level + 1], [row, row, other, other], color=GREY, lw=0.8
            )
        falls = number is not None and nodes[number].collapse
        box = {
            "boxstyle": "round,pad=0.25",
            "fc": "#fdebe0" if falls else "white",
            "ec": RED if falls else BLUE,
        }
        text = "intact" if number is None else _step_text(nodes[number])
        axes.text(level, row, text, ha="center", va="center", fontsize=6.5, bbox=box)
        return row

    place(None, 0)
    deepest = max(nodes[number].level for number in shown if number is not None)
    axes.set(xlim=(-0.3, max(deepest, 3) + 0.5), ylim=(next(rows) - 0.4, -0.6))
    axes.set_axis_off()
    caption = (
        "The likeliest sequences. Each box has the β of that failure alone, and the probability of getting "
        "that far. An orange box is a collapse."
    )
    if any(node.level > _TREE_LEVELS for node in nodes):
        caption += f" Only the first {_TREE_LEVELS} failures are drawn."
    return picture(axes, "Failure tree", caption)


def _step_text(node: TreeNode) -> str:
    where = f"at {short(node.node, 11)}" if node.node is not None else f"in {node.axial}"
    where = where if node.position is None else f"at {node.position:.0%}"
    where += f" ({node.mode})" if node.mode else ""
    figures = [f"β {node.beta:.2f}"] if node.beta is not None else []
    figures += [f"P {node.path_pf:.1e}"] if node.path_pf is not None else []
    return f"{short(node.member, 12)} {where}\n{', '.join(figures)}"


def trust(result: FrameResult) -> Iterator[str]:
    """Sentences on how far the frame's probability can be trusted."""
    if result.pf is None:
        yield "Nothing is random, so there are load factors and no probability."
        return
    if result.interval and result.explained is not None:
        yield f"The frame's Pf was checked by sampling, and has {interval_text(result.interval)}."
        yield f"The mechanisms that β-unzipping found explain {result.explained:.0%} of it."
    else:
        yield "The search was not checked, so it may have missed mechanisms, and Pf may be too low."
    yield OF_THE_MODEL


def methods(result: FrameResult) -> Iterator[Method]:
    """The published methods behind the result."""
    yield Method(
        "β-unzipping",
        "P. Thoft-Christensen and Y. Murotsu, Application of Structural Systems Reliability Theory, "
        "1986; extended in Y. Pu's thesis, University of Glasgow, 1995",
    )
    yield DITLEVSEN
    if result.redundancy:
        yield Method(
            "Reserve, residual and redundancy indices",
            "Structural Redundancy for Discrete and Continuous Systems, SSC-354",
        )

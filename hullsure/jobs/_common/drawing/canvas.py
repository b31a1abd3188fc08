"""Draw with matplotlib, in one style, to an image that the page can hold."""

import base64
import io
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
BLUE, RED, GREEN, *_, GREY = COLOURS
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hullsure",
    # A name with dollar signs in it is no formula.
    "text.parse_math": False,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}
_HALF, _WHOLE, _HEIGHT = 4.6, 9.4, 3.1
_LONGEST_NAME, _MOST_BARS = 32, 12
# The style is one for the whole process.
_DRAWING = threading.RLock()


class Picture(NamedTuple):
    title: str
    caption: str
    address: str
    wide: bool


@contextmanager
def styled() -> Iterator[None]:
    with _DRAWING, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # The browser sets the text, and has the letters that matplotlib's font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def sheet(*, wide: bool = False, height: float = _HEIGHT) -> Figure:
    return Figure((_WHOLE if wide else _HALF, height))


def chart(x: str, y: str, *, wide: bool = False, height: float = _HEIGHT) -> Axes:
    return sheet(wide=wide, height=height).add_subplot(xlabel=short(x, 60), ylabel=short(y, 44))


def picture(drawn: Axes | Figure, title: str, caption: str = "") -> Picture:
    figure = drawn if isinstance(drawn, Figure) else drawn.figure
    assert isinstance(figure, Figure)
    image = io.BytesIO()
    figure.savefig(image, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    address = "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
    return Picture(title, caption, address, figure.get_figwidth() > _HALF)


def short(name: object, most: int = _LONGEST_NAME) -> str:
    """XML cannot hold a control character."""
    text = "".join(mark if mark.isprintable() else " " for mark in str(name))
    return text if len(text) <= most else text[: most - 1] + "…"


def logarithmic(axes: Axes, side: str) -> None:
    """matplotlib's own labels for this scale are formulas."""
    axes.set(**{f"{side}scale": "log"})
    axis = getattr(axes, f"{side}axis")
    low, high = axis.get_view_interval()
    if high < 30 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 4 * low else "all"))
    axis.set_major_formatter(FuncFormatter(lambda value, _: power_text(value)))
    axis.set_minor_formatter(NullFormatter())


def power_text(value: float) -> str:
    """
    >>> power_text(2e-5), power_text(100.0), power_text(1e8)
    ('2e-5', '100', '1e8')
    """
    if 0.01 <= value < 1e4:
        return f"{value:g}"
    digits, _, power = f"{value:.2e}".partition("e")
    return f"{float(digits):g}e{int(power)}"


def legend(axes: Axes, **options: Any) -> None:
    # Given outright, since matplotlib passes over a label that starts with an underscore.
    lines = [line for line in axes.get_lines() if not str(line.get_label()).startswith("_child")]
    axes.legend(lines, [" " + short(line.get_label()) for line in lines], fontsize=7.5, **options)


def share_bars(shares: Mapping[str, float], label: str) -> Axes:
    """The greatest few, and the rest as one."""
    ranked = sorted(shares.items(), key=lambda pair: -pair[1])
    if len(ranked) > _MOST_BARS:
        rest = ranked[_MOST_BARS - 1 :]
        ranked[_MOST_BARS - 1 :] = [(f"{len(rest)} others", sum(share for _, share in rest))]
    axes = chart(label, "")
    bars = axes.barh(range(len(ranked)), [share for _, share in ranked], height=0.6)
    axes.bar_label(bars, [f"{share:.1%}" for _, share in ranked], padding=3)
    axes.set_yticks(range(len(ranked)), [short(name, 24) for name, _ in ranked])
    axes.set_ylim(max(len(ranked), 4) - 0.4, -0.6)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.margins(x=0.17)
    axes.grid(visible=False, axis="y")
    return axes


def moment_unit(greatest_knm: float) -> tuple[float, str]:
    """A divisor and its unit, so that an axis has few digits."""
    return (1e6, "GN·m") if greatest_knm >= 3e6 else (1e3, "MN·m") if greatest_knm >= 3e3 else (1, "kN·m")

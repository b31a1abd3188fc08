"""Routes on a map, with the zones that they pass through."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from hullsure.arrays import Floats
from hullsure.jobs._common.drawing.canvas import COLOURS, Picture, legend, picture, sheet, short
from hullsure.jobs._common.sea.voyage_result import Sailing
from hullsure.jobs._common.sea.zone_reading import OwnZones
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.places import coasts

_TURNS = (-360, 0, 360)
_LINES = (COLOURS[1], COLOURS[6], *COLOURS[2:5])
_NAMED_ROUTES = len(_LINES)


def _outlines(zone: str, own_zones: OwnZones | None) -> list[Floats]:
    if own_zones and zone in own_zones.outlines:
        return [np.array(polygon[0], float)[:, :2] for polygon in own_zones.outlines[zone]]
    return [np.array(nautical_zones()[zone].outline)] if zone in nautical_zones() else []


def route_map(
    sailings: Mapping[str, Sailing | None], years: Mapping[str, float], own_zones: OwnZones | None
) -> Iterator[Picture]:
    """`years` are by zone. There is no map if neither a track nor a zone has a place."""
    tracks = {
        name: [np.array(passage.track)[:, ::-1] for passage in sailing.passages]
        for name, sailing in sailings.items()
        if sailing
    }
    zones = [(zone, outline) for zone in years for outline in _outlines(zone, own_zones)]
    lines = [line for some in tracks.values() for line in some]
    for line in lines:
        line[:, 0] = np.unwrap(line[:, 0], period=360)
    if not (shapes := [*lines, *(outline for _, outline in zones)]):
        return
    middle = _middle(np.concatenate([each[:, 0] for each in shapes]))
    for each in shapes:
        each[:, 0] -= 360 * round((each[:, 0].mean() - middle) / 360)
    (west, south), (east, north) = np.percentile(np.concatenate(shapes), (0, 100), axis=0)
    south, north = max(south - 5, -85), min(north + 5, 88)
    stretch = 1 / max(np.cos(np.radians((south + north) / 2)), 0.4)
    half = min(max((east - west) / 2 + 6, (north - south) * stretch), 185)
    west, east = (west + east) / 2 - half, (west + east) / 2 + half

    figure = sheet(
        wide=True, height=float(np.clip(8.2 * (north - south) * stretch / (east - west), 2, 4.2)) + 0.4
    )
    axes = figure.add_subplot(aspect=stretch, xlim=(west, east), ylim=(south, north), facecolor="#f7fbfe")
    most = max(years.values())
    areas = PolyCollection(
        [outline for _, outline in zones], cmap="Blues", edgecolors="#7aa5c8", linewidths=0.5
    )
    areas.set(array=np.array([years[zone] for zone, _ in zones]), norm=Normalize(-0.15 * most, 1.35 * most))
    axes.add_collection(areas)
    lands = (coast + np.array([turn, 0]) for turn in _TURNS for coast in coasts())
    seen = [each for each in lands if each[:, 0].max() > west and each[:, 0].min() < east]
    axes.add_collection(PolyCollection(seen, facecolors="#e9e5da", edgecolors="#b9b4a5", linewidths=0.4))
    for zone, outline in zones:
        centre = (outline.min(axis=0) + outline.max(axis=0)) / 2
        axes.annotate(short(zone, 14), centre, ha="center", va="center", fontsize=7, color="#123", zorder=5)
    for number, (name, own) in enumerate(tracks.items()):
        for passage, line in enumerate(own):
            label = name if not passage and 1 < len(tracks) <= _NAMED_ROUTES else None
            colour = _LINES[number % _NAMED_ROUTES]
            axes.plot(
                *line.T, "o-", color=colour, markevery=[0, -1], markersize=4, linewidth=1.4, label=label
            )
    if 1 < len(tracks) <= _NAMED_ROUTES:
        legend(axes, loc="lower left")
    axes.xaxis.set_major_formatter(lambda lon, _: _degrees((lon + 180) % 360 - 180, "WE"))
    axes.yaxis.set_major_formatter(lambda lat, _: _degrees(lat, "SN"))
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    label = "most years on a route" if len(sailings) > 1 else "years in the zone"
    figure.colorbar(areas, ax=axes, shrink=0.8, label=label).ax.set_ylim(0, most)
    caption = "The outlines of the nautical zones are approximate. Coasts are Natural Earth's."
    yield picture(figure, "Routes and zones" if len(sailings) > 1 else "The route and its zones", caption)


def _middle(longitudes: Floats) -> float:
    """The meridian opposite the widest gap, so that a route over the date line is in one piece."""
    ordered = np.unique(longitudes % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float((ordered[gaps.argmax()] + gaps.max() / 2) % 360 - 180)


def _degrees(value: float, sides: str) -> str:
    return f"{abs(value):g}°{sides[int(value > 0)] if value % 180 else ''}"

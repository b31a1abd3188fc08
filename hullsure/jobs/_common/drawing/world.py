"""Routes on a map, with the zones that they pass through."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from hullsure.arrays import Floats
from hullsure.jobs._common.drawing.canvas import COLOURS, Picture, legend, picture, sheet, short
from hullsure.jobs._common.sea.voyage_result import Sailing
from hullsure.jobs._common.sea.zone_reading import OwnZones
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.places import coasts

_TURNS = (-360, 0, 360)
_ROUTE_COLOURS = (COLOURS[1], COLOURS[6], *COLOURS[2:5])


def route_map(
    sailings: Mapping[str, Sailing | None], years: Mapping[str, float], own_zones: OwnZones | None
) -> Iterator[Picture]:
    """A map of the named routes, with each zone shaded by its `years`.

    There is no map if neither a track nor a zone has a place.
    """
    tracks = {
        name: [_line_of(passage.track) for passage in sailing.passages]
        for name, sailing in sailings.items()
        if sailing
    }
    zones = [(zone, outline) for zone in years for outline in _outlines(zone, own_zones)]
    shapes = [line for lines in tracks.values() for line in lines] + [outline for _, outline in zones]
    if not shapes:
        return
    _bring_together(shapes)
    figure, axes = _map_around(np.concatenate(shapes))
    areas = _draw_zones(axes, zones, years)
    _draw_land(axes)
    _draw_tracks(axes, tracks)
    label = "most years on a route" if len(sailings) > 1 else "years in the zone"
    figure.colorbar(areas, ax=axes, shrink=0.8, label=label).ax.set_ylim(0, max(years.values()))
    caption = "The outlines of the nautical zones are approximate. Coasts are Natural Earth's."
    yield picture(figure, "Routes and zones" if len(sailings) > 1 else "The route and its zones", caption)


def _line_of(track: list[tuple[float, float]]) -> Floats:
    """A track as rows of longitude and latitude, with no jump at the date line."""
    line = np.array(track)[:, ::-1]
    line[:, 0] = np.unwrap(line[:, 0], period=360)
    return line


def _outlines(zone: str, own_zones: OwnZones | None) -> list[Floats]:
    """The outer edges of a zone, as rows of longitude and latitude. A zone may have no area."""
    if own_zones and zone in own_zones.outlines:
        return [np.array(polygon[0], float)[:, :2] for polygon in own_zones.outlines[zone]]
    return [np.array(nautical_zones()[zone].outline)] if zone in nautical_zones() else []


def _bring_together(shapes: list[Floats]) -> None:
    """Shift the shapes, in place, by whole turns of longitude until they lie next to each other."""
    middle = _middle(np.concatenate([shape[:, 0] for shape in shapes]))
    for shape in shapes:
        shape[:, 0] -= 360 * round((shape[:, 0].mean() - middle) / 360)


def _map_around(points: Floats) -> tuple[Figure, Axes]:
    """An empty map that takes in these points, and is true to scale at its middle latitude."""
    (west, south), (east, north) = np.percentile(points, (0, 100), axis=0)
    south, north = max(south - 5, -85), min(north + 5, 88)
    stretch = 1 / max(np.cos(np.radians((south + north) / 2)), 0.4)
    half_width = min(max((east - west) / 2 + 6, (north - south) * stretch), 185)
    west, east = (west + east) / 2 - half_width, (west + east) / 2 + half_width

    figure = sheet(
        wide=True, height=float(np.clip(8.2 * (north - south) * stretch / (east - west), 2, 4.2)) + 0.4
    )
    axes = figure.add_subplot(aspect=stretch, xlim=(west, east), ylim=(south, north), facecolor="#f7fbfe")
    axes.xaxis.set_major_formatter(lambda lon, _: _degrees((lon + 180) % 360 - 180, "W", "E"))
    axes.yaxis.set_major_formatter(lambda lat, _: _degrees(lat, "S", "N"))
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    return figure, axes


def _draw_zones(axes: Axes, zones: list[tuple[str, Floats]], years: Mapping[str, float]) -> PolyCollection:
    most = max(years.values())
    areas = PolyCollection(
        [outline for _, outline in zones], cmap="Blues", edgecolors="#7aa5c8", linewidths=0.5
    )
    areas.set(array=np.array([years[zone] for zone, _ in zones]), norm=Normalize(-0.15 * most, 1.35 * most))
    axes.add_collection(areas)
    for zone, outline in zones:
        centre = (outline.min(axis=0) + outline.max(axis=0)) / 2
        axes.annotate(short(zone, 14), centre, ha="center", va="center", fontsize=7, color="#123", zorder=5)
    return areas


def _draw_land(axes: Axes) -> None:
    west, east = axes.get_xlim()
    lands = (coast + np.array([turn, 0]) for turn in _TURNS for coast in coasts())
    in_view = [land for land in lands if land[:, 0].max() > west and land[:, 0].min() < east]
    axes.add_collection(PolyCollection(in_view, facecolors="#e9e5da", edgecolors="#b9b4a5", linewidths=0.4))


def _draw_tracks(axes: Axes, tracks: Mapping[str, list[Floats]]) -> None:
    """Draw each route's passages in its colour. The routes are named if each has a colour to itself."""
    has_legend = 1 < len(tracks) <= len(_ROUTE_COLOURS)
    for (name, lines), colour in zip(tracks.items(), itertools.cycle(_ROUTE_COLOURS)):
        for number, line in enumerate(lines):
            label = name if has_legend and number == 0 else None
            axes.plot(
                *line.T, "o-", color=colour, markevery=[0, -1], markersize=4, linewidth=1.4, label=label
            )
    if has_legend:
        legend(axes, loc="lower left")


def _middle(longitudes: Floats) -> float:
    """The meridian opposite the widest gap, so that a route over the date line is in one piece."""
    ordered = np.unique(longitudes % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float((ordered[gaps.argmax()] + gaps.max() / 2) % 360 - 180)


def _degrees(angle: float, negative_side: str, positive_side: str) -> str:
    """A latitude or a longitude as the label of an axis. Those of 0° and 180° have no side."""
    side = positive_side if angle > 0 else negative_side
    return f"{abs(angle):g}°{side if angle % 180 else ''}"

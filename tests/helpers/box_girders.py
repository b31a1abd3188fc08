"""Five steel box girders that were bent to collapse by Nishihara (1984) and by Dowling and others (1973).

Their depths, areas, yield stresses and moments are those of SSC-398's Tables 2.2.1 and 2.2.2. The papers and
their drawings were not seen: the spans, and the division of each area into plating and stiffeners, are
recalled, and were then checked against the tables' areas. The compressed flange is the deck of each.
"""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hulls import bars, box, moments_of

ANGLE = "angle", 50.8, 4.7625, 15.875, 4.7625
with (Path(__file__).parents[1] / "published" / "ssc_398_hulls.csv").open(encoding="utf-8") as table:
    TABLES = {row["model"]: row for row in csv.DictReader(table)}


class BoxGirder(NamedTuple):
    row: dict
    section: dict

    @property
    def measured_knm(self):
        return float(self.row["test"]) * float(self.row["plastic_tm"]) * 9.8

    @property
    def printed_area_mm2(self):
        return (
            float(self.row["deck_area"]) + float(self.row["bottom_area"]) + 2 * float(self.row["side_area"])
        )

    def predicted_over_measured(self, tension_zone=None):
        plates = [plate | {"tension_zone": tension_zone} for plate in self.section["plates"]]
        return moments_of(self.section | {"plates": plates})[1] / self.measured_knm


def girder(model, breadth_m, span_m, thicknesses_mm, yields_mpa, stiffeners):
    """The thicknesses and the yield stresses are those of the bottom, the sides and the deck."""
    section = box(breadth_m, float(TABLES[model]["depth"]) / 1000, span_m=span_m, stiffeners=stiffeners)
    for plate, part in zip(section["plates"], (0, 1, 2, 1), strict=True):
        plate |= {"t_mm": thicknesses_mm[part], "yield_mpa": yields_mpa[part]}
    return BoxGirder(TABLES[model], section)


def nishihara(model, t_mm, yield_mpa):
    flats = [bars(name, 3, "flat", 50, t_mm) for name in ("bottom", "port", "deck", "starboard")]
    return girder(model, 0.72, 0.54, [t_mm] * 3, [yield_mpa] * 3, flats)


def on_dowlings_sides(*heights_m):
    sides = {"port": 0.6096, "starboard": -0.6096}
    return [bars(side, None, *ANGLE, y_m=y, z_m=z) for side, y in sides.items() for z in heights_m]


GIRDERS = {
    "MST-3": nishihara("nishihara-mst-3-sag", 3.05, 287.1),
    "MST-4": nishihara("nishihara-mst-4-sag", 4.35, 263.6),
    "Dowling 2": girder(
        "dowling-2-hog",
        1.2192,
        0.7874,
        (4.877, 3.378, 4.877),
        (293.2, 208.1, 293.2),
        [bars("deck", 4, *ANGLE), bars("bottom", 4, *ANGLE), *on_dowlings_sides(0.27305, 0.64135)],
    ),
    "Dowling 4": girder(
        "dowling-4-hog",
        1.2192,
        0.7874,
        (4.953, 4.978, 5.029),
        (217.3, 276.5, 217.3),
        [
            bars("deck", 9, *ANGLE),
            bars("bottom", 9, "flat", 50.8, 6.35),
            *on_dowlings_sides(0.8001, 0.6858, 0.5715, 0.4572),
        ],
    ),
    "Dowling 10": girder(
        "dowling-10-hog",
        2.4384,
        1.3208,
        (6.147, 12.7, 4.928),
        (329.6, 273.4, 334.2),
        [bars("deck", 9, "flat", 69.85, 7.9375)],
    ),
}


def ratios(tension_zone=None):
    """Predicted over measured moment for each girder, and the mean and coefficient of variation of those."""
    by_girder = np.array([each.predicted_over_measured(tension_zone) for each in GIRDERS.values()])
    return by_girder, by_girder.mean(), by_girder.std(ddof=1) / by_girder.mean()

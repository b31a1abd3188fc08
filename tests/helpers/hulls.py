"""Sections for the tests and the benchmarks."""

import itertools

import numpy as np

from hullsure.formats.data_files import DataFiles
from hullsure.formats.validation import validate
from hullsure.jobs._common.section.mesh import mesh_section
from hullsure.jobs._common.section.schema import Section


def plate(name, start, end, t_mm, **keys):
    return (
        dict(zip(("id", "y1_m", "z1_m", "y2_m", "z2_m", "t_mm"), (name, *start, *end, t_mm), strict=True))
        | keys
    )


def bars(plate_id, count, kind, *sizes, **keys):
    return (
        {"plate_id": plate_id, "count": count, "type": kind}
        | dict(zip(("hw_mm", "tw_mm", "bf_mm", "tf_mm"), sizes, strict=False))
        | keys
    )


def box(breadth=0.72, depth=0.72, t_mm=3, count=3, profile=("flat", 50, 3), **keys):
    """By default, the 720 mm box."""
    corners = [(-breadth / 2, 0), (breadth / 2, 0), (breadth / 2, depth), (-breadth / 2, depth)]
    names = ("bottom", "port", "deck", "starboard")
    return {
        "plates": [plate(name, corners[i], corners[(i + 1) % 4], t_mm) for i, name in enumerate(names)],
        "stiffeners": [bars(name, count, *profile) for name in names if count],
        "yield_mpa": 245,
        "span_m": 0.9,
        "youngs_modulus_mpa": 207_000,
    } | keys


def random_hull(seed, stiffeners=40):
    """A whole hull with two to four decks, whose parts may be anything from stocky to very slender."""
    rng = np.random.default_rng(seed)
    breadth, depth = rng.uniform(0.2, 0.5) * stiffeners / 2, rng.uniform(0.1, 0.3) * stiffeners / 2
    levels = [0, *np.sort(rng.choice([0.15, 0.4, 0.6, 0.8], rng.integers(3), replace=False)) * depth, depth]
    lines = {f"deck {i}": ((-breadth / 2, z), (breadth / 2, z)) for i, z in enumerate(levels)}
    lines |= {f"side {i}": ((y, 0), (y, depth)) for i, y in enumerate((-breadth / 2, breadth / 2))}
    plates, stiffened = [], []
    for name, ends in lines.items():
        if name != "side 1":
            t_mm, height, kind = (
                rng.uniform(5, 25),
                rng.uniform(80, 400),
                rng.choice(["flat", "tee", "angle"]).item(),
            )
            sizes = (height, height / rng.uniform(8, 45), *((height / 3, height / 20) * (kind != "flat")))
            steel = {"yield_mpa": rng.choice([235, 315, 390]).item(), "span_m": rng.uniform(1.5, 5)}
            count = int(np.hypot(*np.subtract(*ends)) / rng.uniform(0.5, 0.9)) * (rng.random() > 0.15)
        plates.append(plate(name, *ends, t_mm, **steel))
        stiffened += [bars(name, count, kind, *sizes)] * bool(count)
    return {"plates": plates, "stiffeners": stiffened}


def girder_of(section, folder=None):
    return mesh_section(validate(Section, section), DataFiles(folder or {})).girder


def moments_of(section):
    """The ultimate moments in hogging and in sagging."""
    girder = girder_of(section)
    return np.array([girder.collapse(angle, {}).moments[0] for angle in (0, 180)])


def barge(t_mm=14, span_m=4, extra=(), stiffeners=(), **keys):
    """A box 20 m broad and 8 m deep, with more plates."""
    hull = box(20, 8, t_mm, 0, yield_mpa=315, span_m=span_m, youngs_modulus_mpa=206_000)
    return hull | {"plates": [*hull["plates"], *extra], "stiffeners": list(stiffeners)} | keys


def polyline(name, points, t_mm, **keys):
    """Plates through points y + iz."""
    return [
        plate(f"{name} {number}", (a.real, a.imag), (b.real, b.imag), t_mm, **keys)
        for number, (a, b) in enumerate(itertools.pairwise(map(complex, points)))
    ]

"""Seeded properties: the same steel has the same strength, and less steel has no more."""

import cmath
import math

import numpy as np
import pytest

from hulls import barge, bars, girder_of, moments_of, plate, polyline
from support import report_of, warned

SEEDS = range(6)


def ends_of(row):
    return complex(row["y1_m"], row["z1_m"]), complex(row["y2_m"], row["z2_m"])


def moved(row, start, end, **keys):
    return row | {"y1_m": start.real, "z1_m": start.imag, "y2_m": end.real, "z2_m": end.imag} | keys


def ship(seed, *, chords=0):
    """Half of an ordinary hull with a double bottom, whose stiffeners are given one by one."""
    rng = np.random.default_rng(seed)
    half, depth, radius, floor, t_mm = rng.uniform((7, 7, 0.8, 1.7, 11), (12, 11, 1.5, 2.2, 18)).tolist()
    lines = {
        "bottom": (0, half - radius, 1j),
        "side": (half + 1j * radius, half + 1j * depth, -1),
        "deck": (half + 1j * depth, 1j * depth, -1j),
        "inner": (1j * floor, half + 1j * floor, -1j),
    }
    plates, stiffeners = [], []
    for name, (start, end, inwards) in lines.items():
        plates.append(polyline(name, [start, end], t_mm)[0] | {"id": name})
        height, kind = rng.uniform(150, 300), rng.choice(["flat", "tee", "angle"]).item()
        sizes = {"hw_mm": height, "tw_mm": height / (13 if kind == "flat" else 25)}
        sizes |= {} if kind == "flat" else {"bf_mm": height / 2.5, "tf_mm": height / 16}
        count = int(abs(end - start) / rng.uniform(0.6, 0.9))
        for root in np.linspace(complex(start), complex(end), count + 2)[1:-1].tolist():
            place = {"y_m": root.real, "z_m": root.imag, "web_dir_y": inwards.real, "web_dir_z": inwards.imag}
            stiffeners.append({"type": kind, "group": f"on {name}"} | sizes | place)
    for share in (0.313, 0.687):
        plates.append(plate(f"girder {share}", (share * half, 0), (share * half, floor), 12, group="girders"))
    if chords:
        turns = np.exp(0.5j * np.pi * np.arange(chords + 1) / chords)
        plates += polyline("bilge", half - radius + 1j * radius * (1 - turns), t_mm)
    else:
        plates.append(plate("bilge", (half - radius, 0), (half, radius), t_mm, arc_radius_m=radius))
    steel = {"yield_mpa": 315, "span_m": rng.uniform(2, 4)}
    return {"plates": plates, "stiffeners": stiffeners, "mirror": True} | steel


def written_out(half):
    images = [
        moved(row, *(-end.conjugate() for end in ends_of(row)), id=f"{row['id']}'") for row in half["plates"]
    ]
    bars = [row | {"y_m": -row["y_m"], "web_dir_y": -row["web_dir_y"]} for row in half["stiffeners"]]
    return half | {
        "plates": half["plates"] + images,
        "stiffeners": half["stiffeners"] + bars,
        "mirror": False,
    }


def drawn(section):
    """With each stiffener as plates, whose middle lines run where the typed one's steel is."""
    plates, t_mm = list(section["plates"]), section["plates"][0]["t_mm"]
    for number, row in enumerate(section["stiffeners"]):
        root, up = complex(row["y_m"], row["z_m"]), complex(row["web_dir_y"], row["web_dir_z"])
        tip = root + up * (t_mm / 2 + row["hw_mm"] + row.get("tf_mm", 0) / 2) / 1000
        plates += polyline(f"web {number}", [root, tip], row["tw_mm"], group="webs")
        if row["type"] != "flat":
            across = 1j * up * row["bf_mm"] / 1000
            first = tip - across / 2 * (row["type"] == "tee")
            plates += polyline(f"flange {number}", [first, first + across], row["tf_mm"], group="flanges")
    return section | {"plates": plates, "stiffeners": []}


@pytest.mark.parametrize("seed", SEEDS)
def test_plates_split_reversed_shuffled_and_written_out(seed):
    rng, section = np.random.default_rng(seed), ship(seed)
    whole, plates = written_out(section), []
    for row in whole["plates"]:
        start, end = ends_of(row)[:: rng.choice([-1, 1])]
        first = rng.uniform(0.1, 0.8)
        # One of the pieces is shorter than the gap across which plates meet.
        cuts = [0, first, first + 0.02 / abs(end - start), 1] if "arc_radius_m" not in row else [0, 1]
        points = [start + share * (end - start) for share in cuts]
        plates += [moved(row, *points[n : n + 2], id=f"{row['id']} {n}") for n in range(len(points) - 1)]
    split = whole | {"plates": [plates[n] for n in rng.permutation(len(plates))]}
    assert moments_of(whole) == pytest.approx(moments_of(section), rel=1e-5)
    assert moments_of(split) == pytest.approx(moments_of(section), rel=2e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_shifted_axes_and_a_scale_model(seed):
    section, scale, shift = written_out(drawn(ship(seed, chords=6))), 0.25, 3 - 2j
    plates = [
        moved(row, *(scale * end + shift for end in ends_of(row)), t_mm=scale * row["t_mm"])
        for row in section["plates"]
    ]
    model = section | {"plates": plates, "span_m": scale * section["span_m"]}
    assert moments_of(model) == pytest.approx(scale**3 * moments_of(section), rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_stiffeners_drawn_as_plates(seed):
    # Middle lines count the steel twice where they meet, which is about 1% of the area.
    assert moments_of(drawn(ship(seed))) == pytest.approx(1.01 * moments_of(ship(seed)), rel=0.01)


@pytest.mark.parametrize(
    ("key", "group", "column"),
    [("t_factor", "webs", "t_mm"), ("t_factor", "flanges", "t_mm"), ("yield_factor", "flanges", "yield_mpa")],
)
def test_a_random_plate_of_a_drawn_stiffener_is_the_same_as_changing_its_row(key, group, column):
    section = drawn(ship(1))
    plates = [
        row | {column: 0.8 * row.get(column, 315)} if row.get("group") == group else row
        for row in section["plates"]
    ]
    girder = girder_of(section | {"vary": {f"{group}.{key}": "x"}})
    sampled = girder.collapse(180, {f"{group}.{key}": np.array([0.8])}).moments[0]
    assert sampled == pytest.approx(moments_of(section | {"plates": plates})[1], rel=1e-5)
    assert sampled < 0.995 * moments_of(section)[1]


@pytest.mark.parametrize(("key", "value"), [("hats.tw_mm", 5), ("all.span_m", 4.6)])
def test_random_hats_are_nearly_the_same_as_changing_their_rows(key, value):
    def hatted(tw_mm=6, span_m=4):
        return barge(10, span_m, [], [bars("deck", 24, "hat", 100, tw_mm, 100, group="hats")])

    sampled = girder_of(hatted() | {"vary": {key: "x"}}).collapse(180, {key: np.array([value])}).moments[0]
    # A sample scales the column's inertia as the hat's thickness, and the true one changes a little less.
    assert sampled == pytest.approx(moments_of(hatted(**{key.split(".")[1]: value}))[1], rel=0.03)


def framed_hull(bilge, stiffeners=()):
    """Half of a transversely framed hull, whose bilge has a radius of 2 m."""
    flats = [*polyline("bottom", [0, 8], 14), *polyline("side", [10 + 2j, 10 + 8j, 8j], 14)]
    steel = {"yield_mpa": 315, "span_m": 0.7}
    return {"plates": flats + bilge, "stiffeners": list(stiffeners), "mirror": True} | steel


ARC = [plate("bilge", (8, 0), (10, 2), 14, arc_radius_m=2)]


def bilge_points(count):
    """Rounded to a millimetre."""
    return np.round([8 + 2j - 2j * cmath.exp(0.5j * math.pi * n / count) for n in range(count + 1)], 3)


@pytest.mark.parametrize(
    ("count", "tolerance"), [(2, 0.05), (3, 0.025), (4, 0.015), (8, 0.005), (33, 0.02), (150, 0.02)]
)
def test_a_bilge_as_chords_is_the_arc(count, tolerance):
    # Few chords cut the corner, and so have less steel at a shorter lever.
    chords = framed_hull(polyline("chord", bilge_points(count), 14))
    assert moments_of(chords) == pytest.approx(moments_of(framed_hull(ARC)), rel=tolerance)


def test_a_bilge_as_short_arcs_is_the_arc():
    arcs = framed_hull(polyline("arc", bilge_points(5), 14, arc_radius_m=2))
    assert moments_of(arcs) == pytest.approx(moments_of(framed_hull(ARC)), rel=2e-3)


def test_broad_chords_are_warned_of_and_can_be_declared_flat():
    chords = polyline("chord", bilge_points(2), 14)
    assert warned(report_of({"kind": "section", "section": framed_hull(chords)}), "would buckle if flat")
    flat = [row | {"arc_radius_m": 10_000} for row in chords]
    assert moments_of(framed_hull(flat))[0] < 0.9 * moments_of(framed_hull(chords))[0]


def test_a_thinning_bilge_loses_its_strength_by_degrees():
    # At 10.2 mm, 0.3·E·t/R is the yield stress.
    arcs = [
        moments_of(framed_hull([ARC[0] | {"t_mm": t_mm}]))[0] for t_mm in np.arange(10.6, 7, -0.2).tolist()
    ]
    steps = np.divide(arcs[1:], arcs[:-1])
    assert ((steps > 0.93) & (steps < 1)).all()
    chords = framed_hull(polyline("chord", bilge_points(8), 9))
    assert moments_of(chords)[0] == pytest.approx(arcs[8], rel=0.01)


def test_a_bilge_that_is_thinner_at_the_medians_than_in_the_tables_is_warned_of():
    def sampled(t_mm):
        variables = {"t": {"dist": "normal", "mean": t_mm, "std": 0.1}}
        section = framed_hull(ARC) | {"vary": {"bilge.t_mm": "t"}}
        return report_of({"kind": "section", "section": section, "variables": variables, "samples": 10})

    assert warned(sampled(8), "would no longer be hard corners")
    assert not sampled(12).warnings


def test_a_bilge_keel_does_not_weaken_its_bilge():
    keeled = framed_hull(ARC, [bars("bilge", 1, "flat", 200, 14)])
    assert 1 < moments_of(keeled)[0] / moments_of(framed_hull(ARC))[0] < 1.04


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wreck_typed_in(seed):
    import shapely

    rng, section = np.random.default_rng(seed), written_out(ship(seed, chords=6))
    y, z = sorted(rng.uniform(-13, 13, 2) + np.array([-1, 1])), [-1, rng.uniform(0.3, 3)]
    hole, plates = shapely.box(y[0], z[0], y[1], z[1]), []
    for row in section["plates"]:
        line = shapely.LineString([(end.real, end.imag) for end in ends_of(row)])
        for number, part in enumerate(shapely.get_parts(line.difference(hole))):
            if part.length > row["t_mm"] / 1000:
                plates.append(moved(row, *(complex(*end) for end in part.coords), id=f"{row['id']} {number}"))
    standing = []
    for number, row in enumerate(section["stiffeners"]):
        root, up = complex(row["y_m"], row["z_m"]), complex(row["web_dir_y"], row["web_dir_z"])
        tip = root + up * (plates[0]["t_mm"] / 2 + row["hw_mm"] + row.get("tf_mm", 0) / 2) / 1000
        web = shapely.LineString([(root.real, root.imag), (tip.real, tip.imag)])
        if not hole.intersects(web):
            standing.append(row)
        elif stub_m := min(hole.distance(shapely.Point(root.real, root.imag)), row["hw_mm"] / 1000):
            plates += polyline(f"stub {number}", [root, root + up * stub_m], row["tw_mm"])
    damaged = moments_of(section | {"damage": {"boxes": {"y_m": [*map(float, y)], "z_m": z}}})
    assert damaged == pytest.approx(
        moments_of(section | {"plates": plates, "stiffeners": standing}), rel=1e-4
    )
    assert (damaged < moments_of(section)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_grounding_cuts_typed_webs_as_it_cuts_drawn_ones(seed):
    section = ship(seed)
    floor_m = next(row["z1_m"] for row in section["plates"] if row["id"] == "inner")
    clear, cutting = (
        {"damage": {"grounding": {"breadth_m": 12, "height_m": floor_m - gap_m}}} for gap_m in (0.4, 0.08)
    )
    # Middle lines count the steel twice where they meet, which is about 1% of the area.
    assert moments_of(drawn(section) | cutting) == pytest.approx(
        1.01 * moments_of(section | cutting), rel=0.015
    )
    assert moments_of(section | cutting)[0] < 0.9 * moments_of(section | clear)[0]


@pytest.mark.parametrize("damage", [{"remove": "bottom"}, {"grounding": {"breadth_m": 21, "height_m": 0.02}}])
def test_bars_that_lose_their_plating_are_lost_however_they_are_typed(damage):
    tween_deck = plate("tween", (-10, 2), (10, 2), 14)
    tee = {
        "type": "tee",
        "hw_mm": 250,
        "tw_mm": 10,
        "bf_mm": 100,
        "tf_mm": 15,
        "web_dir_y": 0,
        "web_dir_z": 1,
    }
    tees = barge(14, 3, [tween_deck], [tee | {"y_m": y, "z_m": 0} for y in range(-9, 10)], damage=damage)
    hats = tees | {"stiffeners": [bars("bottom", 19, "hat", 150, 8, 100)]}
    for section in (tees, drawn(tees), hats):
        assert moments_of(section) == pytest.approx(moments_of(tees | {"stiffeners": []}), rel=1e-3)


@pytest.mark.parametrize(("hw_mm", "tw_mm"), [(40, 4), (50, 5), (60, 6), (80, 6)])
def test_very_slight_bars_drawn_as_plates(hw_mm, tw_mm):
    bar = {"type": "flat", "hw_mm": hw_mm, "tw_mm": tw_mm, "z_m": 8, "web_dir_y": 0, "web_dir_z": -1}
    typed = barge(12, 3, [], [bar | {"y_m": 0.8 * number - 9.2} for number in range(24)])
    assert moments_of(drawn(typed)) == pytest.approx(moments_of(typed), rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_removed_groups_are_as_if_never_typed(seed):
    section = ship(seed)
    kept = {
        key: [row for row in section[key] if row.get("group") not in ("girders", "on deck")]
        for key in ("plates", "stiffeners")
    }
    removed = section | {"damage": {"remove": ["girders", "on deck"]}}
    assert moments_of(removed) == pytest.approx(moments_of(section | kept), rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_corroded_is_thinner(seed):
    section = drawn(ship(seed, chords=5)) if seed % 2 else ship(seed)
    thinner = {
        table: [
            row | {key: row[key] - 3 for key in ("t_mm", "tw_mm", "tf_mm") if key in row}
            for row in section[table]
        ]
        for table in ("plates", "stiffeners")
    }
    corroded = section | {"corrosion": {"age_years": 30, "rate_mm_per_year": 0.1}}
    assert moments_of(corroded) == pytest.approx(moments_of(section | thinner), rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("name", "sense"), [("bottom", 0), ("deck", 1)])
def test_less_steel_in_the_compressed_flange_is_never_stronger(seed, name, sense):
    rng, section = np.random.default_rng(seed), ship(seed)
    rows, group = section["stiffeners"], f"on {name}"
    changes = [
        {"span_m": section["span_m"] * rng.uniform(1.05, 2)},
        {"stiffeners": [row | {"sniped": row["group"] == group} for row in rows]},
        {"stiffeners": [row for row in rows if row["group"] != group or rng.random() > 0.4]},
        {"corrosion": {"age_years": rng.uniform(5, 50), "rate_mm_per_year": {name: 0.1}}},
        {"damage": {"remove": [group]}},
        {"damage": {"remove": [name], "side": "port"}},
        {"damage": {"collision": {"penetration_m": rng.uniform(0.1, 4), "height_m": 12}}},
    ]
    whole = moments_of(section)[sense]
    assert all(moments_of(section | change)[sense] < whole for change in changes)


@pytest.mark.parametrize("seed", SEEDS)
def test_losing_a_plate_gains_no_more_than_a_longer_lever(seed):
    # Without an inner bottom, the tension that balances a buckled deck has a longer lever. So the method
    # can gain a few per cent in sagging.
    section = ship(seed)
    whole = moments_of(section)
    for name in ("side", "inner", "girders", "bilge"):
        wreck = section | {"damage": {"remove": name}}
        hog, sag = moments_of(wreck) / whole
        assert hog < 1
        assert sag < (1.05 if name == "inner" else 1)


HATS = bars("bottom", 24, "hat", 100, 6, 100)
TEES = bars("deck", 24, "tee", 300, 8, 60, 10)
CORRUGATED = {"corrugation_depth_mm": 200, "corrugation_pitch_mm": 800, "corrugation_flange_mm": 250}
MATERIAL = [{"yield_mpa": 235}, {"youngs_modulus_mpa": 190_000}, {"span_m": 5}]


def mixed(of_plate=(), of_wall=(), of_tees=(), of_hats=(), **keys):
    section = barge(12, 4, [], [TEES | dict(of_tees), HATS | dict(of_hats)])
    bottom, port, deck, starboard = section["plates"]
    return (
        section
        | {"plates": [bottom, port | CORRUGATED | dict(of_wall), deck | dict(of_plate), starboard]}
        | keys
    )


@pytest.mark.parametrize(
    "change",
    [
        *MATERIAL,
        {"poisson": 0.1},
        {"mesh": 2},
        {"buckling": False},
        {"neutral_axis": "level"},
        {"curves": {"deck": [[0.3, 0.3]]}},
        *({"of_plate": keys} for keys in (*MATERIAL, {"tension_zone": 3}, {"arc_radius_m": 80})),
        *({"of_wall": {key: 0.8 * value}} for key, value in CORRUGATED.items()),
        *({"of_tees": keys} for keys in (*MATERIAL, {"sniped": True}, {"tripping_span_m": 1})),
        {"of_tees": {"web_dir_y": 0.6, "web_dir_z": -0.8}},
        *({"of_hats": keys} for keys in (*MATERIAL, {"base_mm": 200}, {"bf_mm": 150})),
    ],
    ids=str,
)
def test_each_key_changes_the_answer(change):
    assert moments_of(mixed(**change)) != pytest.approx(moments_of(mixed()), rel=1e-5)


@pytest.mark.parametrize(
    ("section", "keys", "warning"),
    [
        (mixed(), {"model_bias": 0.9}, "model_bias has no effect"),
        (mixed(of_tees={"sniped": True, "tripping_span_m": 1}), {}, "tripping_span_m has no effect"),
        (mixed(of_wall={"corrugation_pitch_mm": 3000}), {}, "a pitch of 3200 mm"),
        (mixed(damage={"remove": "port", "side": "starboard"}), {}, "removes nothing of port"),
        (framed_hull(ARC) | {"curves": {"bilge": [[0.3, 0.3]]}}, {}, "No element takes the curve of bilge"),
    ],
)
def test_a_key_that_cannot_be_followed_is_warned_of(section, keys, warning):
    assert warned(report_of({"kind": "section", "section": section} | keys), warning)

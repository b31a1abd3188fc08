"""The first failures of a section's flanges, against hand calculations."""

import math

import pytest

from support import solve


def box(deck_mm=12, stiffeners=None, **more):
    corners = {
        "bottom": (0, 0, 4, 0, 16, 235),
        "side": (4, 0, 4, 6, 30, 355),
        "deck": (4, 6, 0, 6, deck_mm, 315),
    }
    keys = ("y1_m", "z1_m", "y2_m", "z2_m", "t_mm", "yield_mpa")
    plates = [{"id": name, **dict(zip(keys, row, strict=True))} for name, row in corners.items()]
    section = {"plates": plates, "stiffeners": stiffeners, "mirror": True, "span_m": 2.4} | more
    return solve({"kind": "section", "section": section})


def tees(plate, count, **sizes):
    return {
        "plate_id": plate,
        "count": count,
        "type": "tee",
        "hw_mm": 200,
        "tw_mm": 10,
        "bf_mm": 100,
        "tf_mm": 12,
    } | sizes


def test_each_flange_yields_in_tension_at_its_own_stress():
    found = box()
    assert found.flanges["hog"].tension_yield_knm == pytest.approx(315e3 * found.modulus_m3.deck)
    assert found.flanges["sag"].tension_yield_knm == pytest.approx(235e3 * found.modulus_m3.keel)
    assert found.flanges["sag"].panel is None


def test_an_unstiffened_deck_is_a_wide_plate():
    slenderness = 2400 / 12 * math.sqrt(315 / 206000)
    # SSC-398, eq. 2.2.21, for a plate 2.4 m long and 8 m broad.
    share = 0.3 * math.sqrt(3.612) / slenderness + 0.08 * 0.7 * (1 + slenderness**-2) ** 2
    found = box()
    assert found.flanges["sag"].plate.stress_mpa == pytest.approx(315 * share)
    assert found.flanges["sag"].plate.modulus_m3 == pytest.approx(found.modulus_m3.deck)


def test_a_stiffened_deck_follows_frankland_and_paik_and_lee():
    # At 800 mm, on both sides of the centreline.
    deck = [tees("deck", None, y_m=y, z_m=6) for y in (0.4, 1.2, 2.0, 2.8)] + [
        tees("deck", None, y_m=3.4, z_m=6)
    ]
    found = box(stiffeners=[*deck, tees("bottom", 5), tees("side", 7)]).flanges["sag"]
    plate = 800 / 12 * math.sqrt(315 / 206000)
    assert found.plate.stress_mpa == pytest.approx(315 * (2.25 / plate - 1.25 / plate**2))
    parts = [(800 * 12, 6, 12), (2000, 112, 200), (1200, 218, 12)]
    area = sum(a for a, _, _ in parts)
    centre = sum(a * z for a, z, _ in parts) / area
    column = (
        315
        / 206000
        * (2400 / math.pi) ** 2
        * area
        / sum(a * ((z - centre) ** 2 + h**2 / 12) for a, z, h in parts)
    )
    fitted = 0.995 + 0.936 * column + 0.170 * plate**2 + 0.188 * column * plate**2 - 0.067 * column**2
    assert found.panel.stress_mpa == pytest.approx(315 / math.sqrt(fitted))
    assert found.panel.moment_knm == pytest.approx(1e3 * found.panel.stress_mpa * found.panel.modulus_m3)


def test_a_flat_bar_that_buckles_first_lowers_its_panel():
    bars = {"plate_id": "deck", "count": 5, "type": "flat", "hw_mm": 600, "tw_mm": 10}
    # The stocky plating yields, and the bar buckles elastically as the rule's outstand.
    plating, bar = 4000 / 6 * 25, 600 * 10
    expected = (315 * plating + 160_000 * (10 / 600) ** 2 * bar) / (plating + bar)
    assert box(25, [bars]).flanges["sag"].panel.stress_mpa == pytest.approx(expected)

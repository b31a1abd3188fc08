"""Motions at speed, slams and whipping, against records of them in time."""

import math

import numpy as np
import pytest

from support import report_of, solve, warned
from waves import FREQUENCIES, KNOT, G, _jonswap, heave, pitch, roll, wave_moment, write_rao

KNOTS, BOW_M = 18, 30
SEA = {"kind": "sea_state", "wave_height_m": 5, "tp_s": 9}
SLAMS = {"relative_motion": {"x_m": BOW_M}, "slamming": {"draught_m": 1, "threshold_m_s": 0.6}}
GIVEN = {"kind": "sea_state", "std": 30, "upcrossings_per_s": 0.1}


def sway(frequency, heading):
    """In long waves the ship goes round with the water."""
    return -1j * np.sin(np.radians(heading)) * np.exp(-(frequency**4))


def motions_in(folder, frequencies=FREQUENCIES, knots=KNOTS, **functions):
    return {
        name: write_rao(
            folder / f"{name}-{len(frequencies)}",
            function,
            frequencies,
            range(0, 360, 30),
            unit="rad" if name in ("roll", "pitch") else "m",
            speed_knots=knots,
        )
        for name, function in functions.items()
    }


@pytest.mark.parametrize("heading", [180, 120, 30, 0])
def test_acceleration_and_slams_at_the_bow_against_a_simulated_record(tmp_path, heading):
    """In following seas the ship overtakes the short waves. Rates of change are by differences in time."""
    rng, step_s = np.random.default_rng(heading), 0.1
    frequencies = np.linspace(0.3, FREQUENCIES[-1], 300)
    energy = 25 / 16 * _jonswap(frequencies, 9, 1) / wave_moment(0, 9, 1) * np.diff(frequencies)[0]
    waves = np.sqrt(2 * energy)[:, None] * np.exp(2j * np.pi * rng.random((300, 400)))
    times = np.arange(0, 150, step_s)[:, None]
    along = frequencies**2 / G * math.cos(math.radians(heading))
    amidships = np.exp(1j * (frequencies * times - along * KNOTS * KNOT * times))
    bow = (amidships * (heave(frequencies, heading) - BOW_M * pitch(frequencies, heading)) @ waves).real
    clearance = bow - (amidships * np.exp(-1j * along * BOW_M) @ waves).real
    slams = (clearance[:-1] > 1) & (clearance[1:] <= 1) & (np.diff(clearance, axis=0) < -0.6 * step_s)

    responses = {"slams": SLAMS, "acceleration": {"acceleration": {"x_m": BOW_M}}}
    keys = {"motions": motions_in(tmp_path, heave=heave, pitch=pitch), "heading_deg": heading}
    relative, acceleration = (
        r.worst for r in solve(SEA | keys | {"responses": responses}).responses.values()
    )
    hours = slams.size * step_s / 3600
    assert acceleration.std == pytest.approx(np.diff(bow, 2, axis=0).std() / step_s**2, rel=0.03)
    assert relative.std == pytest.approx(clearance.std(), rel=0.03)
    crossings = ((clearance[:-1] < 0) & (clearance[1:] >= 0)).sum()
    assert relative.upcrossings / 3 == pytest.approx(crossings / hours, rel=0.04)
    assert relative.slams_per_hour * hours == pytest.approx(slams.sum(), abs=5 * math.sqrt(slams.sum() + 1))


def test_motions_that_end_at_long_waves_are_warned_of_with_the_slams_that_they_miss(tmp_path):
    job = SEA | SLAMS | {"heading_deg": 180, "slamming": {"draught_m": 4, "threshold_m_s": 4}}
    short, whole = (
        report_of(
            job | {"motions": motions_in(tmp_path, np.arange(10, last + 1) / 100, heave=heave, pitch=pitch)}
        )
        for last in (150, 250)
    )
    missed, rate = (report.result.responses["response"].worst.slams_per_hour for report in (short, whole))
    assert missed < 0.8 * rate
    [warning] = [text for text in short.warnings if "slams an hour" in text]
    assert float(warning.split("would be up to ")[1].split()[0]) == pytest.approx(rate, rel=0.01)
    assert not warned(whole, "slams an hour")


def test_the_most_slams_are_found_though_the_motion_is_greater_in_another_sea(tmp_path):
    job = SEA | SLAMS | {"motions": motions_in(tmp_path, heave=heave, pitch=pitch)}
    job |= {"heading_deg": [0, 180], "tp_s": [6, 8, 10, 12]}
    rows = solve(job).responses["response"].conditions
    result = solve(job | {"listed": 1})
    response = result.responses["response"]
    assert response.greatest["slams_per_hour"].slams_per_hour == pytest.approx(
        max(r.slams_per_hour for r in rows)
    )
    assert response.worst.slams_per_hour < 0.9 * response.greatest["slams_per_hour"].slams_per_hour
    assert "response, slams an hour" in dict(result.summary())


def test_a_raft_that_follows_the_waves_feels_no_lateral_acceleration(tmp_path):
    """The water's surface is square to the apparent gravity."""
    job = SEA | {"heading_deg": 90, "motions": motions_in(tmp_path, knots=0, sway=sway, roll=roll)}
    swaying, felt = (
        solve(job | {"acceleration": {"direction": "lateral", "gravity": gravity}}).design_extreme
        for gravity in (False, True)
    )
    assert felt < 1e-9 * swaying


def test_a_lateral_acceleration_without_gravity_is_warned_of_with_its_figure(tmp_path):
    def resonant(frequency, heading):
        return roll(frequency, heading) / (1 - (frequency / 0.6) ** 2 + 0.2j * frequency / 0.6)

    job = SEA | {"heading_deg": 90, "motions": motions_in(tmp_path, knots=0, sway=sway, roll=resonant)}
    lateral = {"direction": "lateral", "z_m": 10}
    plain, felt = (report_of(job | {"acceleration": lateral | keys}) for keys in ({}, {"gravity": True}))
    assert felt.result.design_extreme > 2 * plain.result.design_extreme
    assert warned(plain, f"the worst design extreme is {felt.result.design_extreme:.3g} m/s²")
    assert not warned(felt, "gravity")
    no_roll = job | {"motions": {"sway": job["motions"]["sway"]}, "acceleration": {"direction": "lateral"}}
    assert warned(report_of(no_roll), "needs the roll in `motions`")


@pytest.mark.parametrize(
    ("initial", "period_s", "decrement", "phase_deg"),
    [(60, 0.8, 0.1, 36), (150, 0.5, 0.5, 50), (300, 1, 0.2, 0), (600, 0.4, 0.15, 20)],
)
def test_whipping_against_a_decaying_vibration_on_the_wave(initial, period_s, decrement, phase_deg):
    whipping = {"initial": initial, "period_s": period_s, "log_decrement": decrement, "phase_deg": phase_deg}
    row = solve(GIVEN | {"whipping": whipping}).responses["response"].worst
    times = np.linspace(0, 12, 20_001)
    cycles = np.maximum(times - phase_deg / 36, 0) / period_s
    amplitudes = initial * np.exp(-decrement * np.maximum(cycles - 0.75, 0))
    hogging = row.design * np.cos(2 * np.pi * times / 10) - amplitudes * np.sin(2 * np.pi * cycles)
    assert (row.whipping_hog, row.whipping_sag) == pytest.approx((hogging.max(), -hogging.min()), rel=0.025)


def test_a_combination_has_its_loads_still_water_and_warns_of_their_whipping():
    statistics = {"upcrossings_per_s": 0.1, "unit": "MPa"}
    responses = {
        "vertical": statistics | {"std": 30, "still_water": -80, "whipping": {"share": 0.2, "factor": 1}},
        "horizontal": statistics | {"std": 40, "still_water": 10},
    }
    combine = {"loads": list(responses), "correlations": [["vertical", "horizontal", 0]]}
    report = report_of({"kind": "sea_state", "responses": responses, "combine": combine})
    level = math.sqrt(2 * math.log(1080 / -math.log(0.99)))
    row = report.result.combination.greatest["total_sag"]
    assert (row.total_hog, row.total_sag) == pytest.approx((50 * level - 70, 50 * level + 70))
    assert warned(report, f"the whipping of vertical, which adds {6 * level:.5g} MPa")


@pytest.mark.parametrize("keys", [{"still_water": -2e6}, {"whipping": {"extreme": 0.05}}])
def test_a_load_in_another_unit_than_the_response_is_warned_of(keys):
    assert warned(report_of(GIVEN | {"unit": "MPa"} | keys), "Check that it is in the response's unit, MPa")


@pytest.mark.parametrize(("ship_draught_m", "too_deep"), [(0.9, False), (0.5, True)])
def test_a_slamming_section_far_deeper_than_the_ship_is_warned_of(tmp_path, ship_draught_m, too_deep):
    ship = {"length_m": 60, "breadth_m": 8, "draught_m": ship_draught_m, "block_coefficient": 0.6}
    keys = {"motions": motions_in(tmp_path, heave=heave, pitch=pitch), "heading_deg": 180, "ship": ship}
    report = report_of(SEA | SLAMS | keys | {"slamming": {"draught_m": 1}})
    assert warned(report, "`slamming.draught_m` is 1 m") == too_deep

"""Short-term statistics against direct integration of a transfer function that is known everywhere."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, optimize

from support import refusal, report_of, solve, warned
from waves import (
    FREQUENCIES,
    HEADINGS,
    KNOT,
    SHIP,
    G,
    bending,
    heave,
    moments,
    peak_period,
    pitch,
    roll,
    write_rao,
)

CONDITION = {"kind": "sea_state", "wave_height_m": 6, "tp_s": 10, "heading_deg": 150}


@pytest.fixture(scope="module")
def storm(tmp_path_factory):
    return CONDITION | {"rao": write_rao(tmp_path_factory.mktemp("rao") / "bending.csv")}


def rows(job, name="response"):
    return solve(job).responses[name].conditions


def constant(value):
    return lambda frequency, heading: value + 0 * frequency


@pytest.mark.parametrize(
    ("keys", "sea"),
    [
        ({}, {}),
        ({"spectrum": "bretschneider", "spreading": "cos2"}, {"n": 2}),
        ({"spectrum": "jonswap", "spreading": "cos3", "depth_m": 25}, {"gamma": 3.3, "n": 3, "depth": 25}),
        ({"spectrum": {"name": "jonswap", "gamma": 7}, "spreading": {"s": 10}}, {"gamma": 7, "s": 10}),
        ({"spreading": {"s": 1}, "interpolation": "square"}, {"s": 1}),
    ],
)
def test_moments_with_speed_spreading_and_depth(storm, keys, sea):
    sweep = {"tp_s": [6, 13.3], "heading_deg": [0, 42.5, 90, 180, 270], "speed_knots": [0, 22]}
    found = rows(storm | sweep | keys)
    assert len(found) == 20
    for row in found:
        exact = moments(6, row.tp_s, row.heading_deg, knots=row.speed_knots, **sea)
        assert (row.m0, row.m2) == pytest.approx(exact[:2], rel=4e-3), row
        assert row.m4 == pytest.approx(exact.m4, rel=1e-2), row


def test_many_different_sea_states_are_looked_up_as_accurately(storm, tmp_path):
    rng = np.random.default_rng(1)
    record = np.column_stack([rng.uniform(1, 3, 3000), rng.uniform(6, 18, 3000), rng.uniform(0, 360, 3000)])
    np.savetxt(tmp_path / "record.csv", record, delimiter=",", header="hs,tp,waves from", comments="")
    job = {"kind": "sea_state", "rao": storm["rao"], "sea_states": str(tmp_path / "record.csv")}
    found = rows(job | {"course_deg": 30, "spreading": "cos2", "spectrum": "jonswap", "listed": 3000})
    for (hs, tp, bearing), row in zip(record[::150], found[::150], strict=True):
        assert row.m0 == pytest.approx(moments(hs, tp, 210 - bearing, gamma=3.3, n=2).m0, rel=3e-3)


@pytest.mark.parametrize("gamma", [1, 3.3])
@pytest.mark.parametrize(("key", "order"), [("tz_s", 2), ("t01_s", 1), ("t0m1_s", -1)])
def test_each_period_is_converted_through_the_spectrum(storm, key, order, gamma):
    [row] = rows(storm | {"tp_s": None, key: 9, "spectrum": {"name": "jonswap", "gamma": gamma}})
    assert row.tp_s == pytest.approx(peak_period(9, order, gamma), rel=1e-5)


def test_the_waves_themselves(tmp_path):
    rao = write_rao(tmp_path / "wave.csv", constant(1), np.geomspace(0.1, 50, 200), [180], unit="m")
    job = CONDITION | {"rao": rao, "tp_s": None, "heading_deg": 180}
    [row] = rows(job | {"tz_s": 9, "duration_hours": 5, "risk": 0.05})
    assert (4 * row.std, row.period_s, row.upcrossings) == pytest.approx((6, 9, 2000), rel=3e-4)
    assert row.most_probable == pytest.approx(1.5 * math.sqrt(2 * math.log(2000)), rel=1e-4)
    assert 1 - (1 - math.exp(-((row.design / 1.5) ** 2) / 2)) ** 2000 == pytest.approx(0.05, rel=2e-3)
    [windy] = rows(job | {"wave_height_m": None, "wind_speed_knots": 31})
    assert windy.wave_height_m == pytest.approx(5.425, abs=1e-3)


def test_the_design_extreme_is_exceeded_as_often_as_the_risk_in_simulated_seas(storm):
    [row] = rows(storm | {"duration_hours": 0.5, "risk": 0.1})
    count, step = 2**13, 1800 / 2**13
    frequency = 2 * np.pi * np.fft.rfftfreq(count, step)[1:]
    spectrum = 5 / 16 * 36 * 0.2**4 * np.pi**4 / frequency**5 * np.exp(-1.25 * (0.2 * np.pi / frequency) ** 4)
    sizes = np.sqrt(spectrum * frequency[0]) * np.abs(bending(frequency, 150)) * count / 2
    noise = np.random.default_rng(2).standard_normal((2000, len(sizes), 2)) @ [1, 1j]
    greatest = np.fft.irfft(np.pad(sizes * noise, ((0, 0), (1, 0)))).max(axis=1)
    assert np.mean(greatest > row.design) == pytest.approx(0.1, abs=0.02)


def test_following_seas_at_and_beyond_zero_encounter_frequency(storm):
    # At 15.1 m/s the ship keeps pace with the waves at the response's peak, and at 50 knots overtakes most.
    report = report_of(storm | {"heading_deg": 0, "speed_knots": [G / 0.65 / KNOT, 50]})
    for row in report.result.responses["response"].conditions:
        exact = moments(6, 10, 0, knots=row.speed_knots)
        assert (row.m0, 1 / row.period_s) == pytest.approx((exact.m0, exact.rate), rel=2e-3)
    assert not warned(report, "spike")


def test_a_spike_at_zero_encounter_frequency_is_reported(tmp_path):
    def spiked(frequency, heading):
        return bending(frequency, heading) * (1 + 30 * (heading == 0) * np.isclose(frequency, 0.98))

    rao = write_rao(tmp_path / "spiked.csv", spiked, speed_knots=10 / KNOT)
    report = report_of(CONDITION | {"rao": rao, "heading_deg": [0, 180]})
    following, head = report.result.responses["response"].conditions
    assert warned(report, "at 0.98 rad/s and a heading of 0°")
    assert (following.spike_share, head.spike_share) == (
        pytest.approx(1 - moments(6, 10, 0).m0 / following.m0, abs=0.01),
        0,
    )


@pytest.mark.parametrize(
    ("written", "to_ours", "keys"),
    [
        (range(-180, 181, 5), lambda angle: angle, {}),
        (range(360, -1, -5), lambda angle: angle, {}),
        (HEADINGS, lambda angle: angle + 180, {"head_sea_deg": 0, "starboard_sea_deg": 270}),
        (HEADINGS, lambda angle: 180 - angle, {"head_sea_deg": 0, "starboard_sea_deg": 90}),
    ],
)
def test_headings_that_wrap_or_run_the_other_way(tmp_path, written, to_ours, keys):
    rao = write_rao(tmp_path / "rao.csv", lambda w, a: bending(w, to_ours(a)), headings=written, **keys)
    headings = [-178, -2.5, 0, 60, 357.5, 360]
    found = rows(CONDITION | {"rao": rao, "heading_deg": headings, "spreading": "cos2"})
    assert [row.m0 for row in found] == pytest.approx([moments(6, 10, a, n=2).m0 for a in headings], rel=3e-3)


def test_uneven_and_falling_frequencies_and_headings(tmp_path):
    frequencies = 2 * np.pi / np.linspace(3, 40, 260)
    headings = np.unique(np.random.default_rng(3).integers(0, 360, 200))
    rao = write_rao(tmp_path / "rao.csv", bending, frequencies, headings)
    [row] = rows(CONDITION | {"rao": rao, "spreading": "cos2"})
    assert row.m0 == pytest.approx(moments(6, 10, 150, n=2).m0, rel=3e-3)


def test_a_coarse_grid_says_what_interpolation_cuts(tmp_path):
    rao = write_rao(tmp_path / "rao.csv", headings=range(0, 360, 60))
    job = CONDITION | {"rao": rao, "heading_deg": 150}
    report, [square] = report_of(job), rows(job | {"interpolation": "square"})
    row = report.result.responses["response"].worst
    assert square.m0 == pytest.approx((moments(6, 10, 120).m0 + moments(6, 10, 180).m0) / 2, rel=1e-3)
    assert row.m0 * (1 + row.interpolation_loss) == pytest.approx(square.m0)
    assert warned(report, "60° apart")
    assert warned(report, "grid is so coarse")


def test_waves_coming_from_and_going_to(storm):
    sailing = storm | {"heading_deg": None, "course_deg": 350}
    [coming], [going] = rows(sailing | {"waves_from_deg": 50}), rows(sailing | {"waves_towards_deg": 230})
    # They come from 60° on the starboard bow.
    assert coming == going
    assert (coming.heading_deg, coming.m0) == (120, pytest.approx(moments(6, 10, 120).m0, rel=1e-3))
    assert "needs one of waves_from_deg, waves_towards_deg" in refusal(sailing)


def test_energy_outside_the_transfer_function_is_reported(storm, tmp_path):
    rao = write_rao(tmp_path / "short.csv", bending, FREQUENCIES[FREQUENCIES <= 0.8])
    report = report_of(storm | {"rao": rao})
    outside = 1 - math.exp(-1.25 * (0.2 * math.pi / 0.8) ** 4)
    assert report.result.responses["response"].worst.energy_outside == pytest.approx(outside, rel=5e-3)
    assert warned(report, "outside the transfer function's frequencies")
    assert not report_of(storm).warnings


def test_the_worst_conditions_of_a_large_sweep_are_listed(storm):
    grid = {
        "tp_s": {"start": 6, "stop": 16, "count": 1001},
        "heading_deg": {"start": 0, "stop": 359, "count": 360},
    }
    result = solve(storm | grid | {"listed": 5})
    part = result.responses["response"]

    def design(x):
        exact = moments(6, *x)
        return math.sqrt(2 * exact.m0 * math.log(exact.rate * 10800 / -math.log(0.99)))

    best = optimize.minimize(lambda x: -design(x), [10, 170], method="Nelder-Mead")
    assert (result.condition_count, len(part.conditions), len(part.headings)) == (360_360, 5, 360)
    assert result.design_extreme == pytest.approx(-best.fun, rel=1e-3)
    assert part.equivalent_wave.frequency_rad_s == 0.65
    assert part.equivalent_wave.amplitude_m == pytest.approx(
        -best.fun / abs(bending(0.65, best.x[1])), rel=2e-3
    )


def lateral(frequency, heading):
    return 700 * np.sin(np.radians(heading)) * np.exp(-(((frequency - 0.8) / 0.3) ** 2) + 0.7j)


def twisting(frequency, heading):
    return 300 * np.exp(-(((frequency - 0.5) / 0.2) ** 2) - 2j * frequency + 0 * heading)


@pytest.mark.parametrize("count", [2, 3])
def test_combined_loads_are_those_of_the_summed_transfer_functions(tmp_path, count):
    loads = dict(zip("abc", (bending, lateral, twisting)[:count], strict=False))
    responses = {name: {"rao": write_rao(tmp_path / f"{name}.csv", each)} for name, each in loads.items()}
    job = CONDITION | {"responses": responses, "combine": list(loads), "spreading": "cos2", "speed_knots": 12}
    result, sea = solve(job), {"n": 2, "knots": 12}
    row = result.combination.worst
    exact = moments(6, 10, 150, function=lambda *at: sum(each(*at) for each in loads.values()), **sea)
    assert (row.std**2, row.upcrossings) == pytest.approx((exact.m0, 10800 * exact.rate), rel=3e-3)
    for a, b, rho in row.correlations:
        ab, aa, bb = (
            moments(6, 10, 150, function=loads[p], other=loads[q], **sea).m0 for p, q in (a + b, a + a, b + b)
        )
        assert rho == pytest.approx(ab / math.sqrt(aa * bb), abs=3e-3)
    factored = sum(row.load_factors[name] * result.responses[name].worst.design for name in loads)
    assert factored == pytest.approx(row.design)


@pytest.fixture(scope="module")
def moving(tmp_path_factory):
    folder = tmp_path_factory.mktemp("motions")
    given = {"heave": (heave, "m"), "pitch": (pitch, "rad"), "roll": (roll, "rad")}
    motions = {
        name: write_rao(folder / name, each, unit=unit, speed_knots=10)
        for name, (each, unit) in given.items()
    }
    return CONDITION | {"motions": motions}


def test_an_acceleration_is_the_complex_sum_of_motions(moving):
    [row] = rows(moving | {"acceleration": {"x_m": 40, "y_m": -9}})
    point = moments(6, 10, 150, knots=10, function=lambda *at: heave(*at) - 9 * roll(*at) - 40 * pitch(*at))
    assert row.m0 == pytest.approx(point.m4, rel=3e-3)


def test_the_slam_rate_follows_from_the_motion_relative_to_the_wave(moving):
    def relative(frequency, heading):
        wave = np.exp(-1j * frequency**2 / G * 30 * np.cos(np.radians(heading)))
        return heave(frequency, heading) - 30 * pitch(frequency, heading) - wave

    report = report_of(
        moving | {"relative_motion": {"x_m": 30}, "slamming": {"draught_m": 1.5}, "ship": SHIP}
    )
    row, exact = report.result.responses["response"].worst, moments(6, 10, 150, knots=10, function=relative)
    threshold = 12 * 0.3048 * math.sqrt(238 / 0.3048 / 520)
    chance = math.exp(-(1.5**2) / (2 * exact.m0) - threshold**2 / (2 * exact.m2))
    assert (row.slam_probability, row.slams_per_hour) == pytest.approx(
        (chance, 3600 * exact.rate * chance), rel=0.01
    )


def test_swath_loads_on_the_centreline(moving, tmp_path):
    hulls = {"port": write_rao(tmp_path / "port", lateral, speed_knots=10)}
    hulls["starboard"] = write_rao(tmp_path / "starboard", twisting, speed_knots=10)
    [row] = rows(moving | {"swath": hulls | {"load": "prying_moment", "mass_t": 200, "offset_m": 5}})

    def prying(frequency, heading):
        met = frequency - frequency**2 / G * 10 * KNOT * np.cos(np.radians(heading))
        return (twisting(frequency, heading) - lateral(frequency, heading)) / 2 - 500 * met**2 * heave(
            frequency, heading
        )

    assert row.m0 == pytest.approx(moments(6, 10, 150, function=prying).m0, rel=3e-3)


GIVEN = {"kind": "sea_state", "std": 30, "upcrossings_per_s": 0.1}


def test_whipping_and_still_water():
    [plain] = rows(GIVEN)
    [shared] = rows(GIVEN | {"whipping": {"share": 0.4, "factor": 0.7}, "still_water": 50})
    assert (shared.total_hog, shared.total_sag) == pytest.approx(
        (plain.design + 50, 1.28 * plain.design - 50)
    )
    [apart] = rows(GIVEN | {"whipping": {"extreme": 80}})
    assert apart.whipping_sag == pytest.approx(math.hypot(plain.design, 80))
    [phased] = rows(
        GIVEN | {"whipping": {"initial": 60, "period_s": 0.8, "log_decrement": 0.1, "phase_deg": 36}}
    )
    # The slam's first peak comes 1.6 s after the hog, and the vibration decays at 0.125 a second.
    assert phased.whipping_sag == pytest.approx(plain.design + 60 * math.exp(-0.125 * 3.4))
    assert phased.whipping_hog == pytest.approx(plain.design + 60 * math.exp(-0.125 * 8.4))


def test_jensens_formula_is_the_moment_of_a_floating_box():
    box = {"length_m": 100, "breadth_m": 10, "draught_m": 4, "block_coefficient": 1}

    @np.vectorize
    def moment(frequency, heading):
        k = frequency**2 / G
        # The wave's pressure, less the even load that heave balances it with.
        mean = np.sinc(50 * k / np.pi)
        lever = integrate.quad(lambda x: (math.cos(k * x) - mean) * x, 0, 50, limit=200)[0]
        return 1.025 * G * 10 * math.exp(-4 * k) * (1 - 4 * k) * lever

    [row] = rows(CONDITION | {"rao": "jensen", "ship": box, "heading_deg": 180})
    assert row.m0 == pytest.approx(moments(6, 10, 180, function=moment).m0, rel=2e-3)


def test_every_combination_comes_in_order(storm):
    lists = {"wave_height_m": [2, 4], "tp_s": [8, 9], "heading_deg": [0, 90], "speed_knots": [0, 5]}
    found = [tuple(getattr(row, key) for key in lists) for row in rows(storm | lists)]
    assert found == list(itertools.product(*lists.values()))

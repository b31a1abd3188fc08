"""Lifetime extremes against Rice's sum written plainly, and against simulated lives."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats

from hullsure_scheduler import run
from support import ROOT, example, reliability, report_of, solve, warned
from waves import SHIP, YEAR, Life, bending, moments, peak_period, write_rao

TABLE = {
    "wave_heights_m": [2, 5, 8, 11],
    "periods_s": [8, 11, 14],
    "period": "tp",
    "occurrences": [[500, 300, 50], [40, 70, 20], [0, 12, 6], [0, 1, 1]],
}
CELLS = [
    (hs, tp, count / 1000)
    for hs, row in zip(TABLE["wave_heights_m"], TABLE["occurrences"], strict=True)
    for tp, count in zip(TABLE["periods_s"], row, strict=True)
]
HEADINGS = {0: 0.2, 100: 0.3, 180: 0.5}


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    rao = write_rao(tmp_path_factory.mktemp("rao") / "bending.csv")
    keys = {"climate": TABLE, "years_at_sea": 20, "headings": HEADINGS, "spreading": "none"}
    return {"kind": "long_term", "rao": rao, **keys}


def conditions(share=1, speeds=lambda hs: {0: 1}, cells=CELLS, **sea):
    return [
        (20 * YEAR * share * p * q * r, moments(hs, tp, heading, knots=knots, **sea))
        for (hs, tp, p), (heading, q) in itertools.product(cells, HEADINGS.items())
        for knots, r in speeds(hs).items()
    ]


def test_the_curve_return_values_and_contributions(job):
    result = solve(job | {"return_periods_years": [1e-9, 0.01, 0.5, 100], "probabilities_per_cycle": 1e-8})
    life = Life(conditions())
    level = life.level(1)
    assert (result.most_probable_extreme, result.cycles) == pytest.approx(
        (level, life.cycles.sum()), rel=5e-4
    )
    assert [row.level for row in result.extreme.return_values] == [
        None,
        *(pytest.approx(life.level(20 / years), rel=5e-4) for years in (0.01, 0.5, 100)),
    ]
    assert result.extreme.per_cycle[0].level == pytest.approx(life.level(1e-8 * life.cycles.sum()), rel=5e-4)
    for row in result.exceedance:
        assert row.probability == pytest.approx(-math.expm1(-life.each(row.level).sum()), rel=0.02)
    shares = life.each(level).reshape(len(CELLS), 3)
    leading = result.contributions.sea_states[0]
    assert (leading.wave_height_m, leading.tp_s) == CELLS[shares.sum(axis=1).argmax()][:2]
    assert leading.share == pytest.approx(shares.sum(axis=1).max(), abs=1e-3)
    assert result.contributions.headings[-1].share == pytest.approx(shares[:, 2].sum(), abs=1e-3)


def test_speed_reduction_and_loading_conditions(job, tmp_path):
    def light(frequency, heading):
        return 0.9 * bending(0.8 * frequency, heading)

    keys = {
        "speed_knots": 18,
        "spreading": "cos2",
        "speed_reduction": [
            {"above_m": 7, "speed_knots": 4},
            {"above_m": 4, "speed_knots": 10, "share": 0.75},
        ],
        "conditions": {
            "laden": {"share": 3},
            "ballast": {"share": 1, "rao": write_rao(tmp_path / "b", light)},
        },
    }

    def speeds(hs):
        return {4: 1} if hs > 7 else {10: 0.75, 18: 0.25} if hs > 4 else {18: 1}

    result = solve(job | keys)
    life = Life(conditions(0.75, speeds, n=2) + conditions(0.25, speeds, n=2, function=light))
    assert (result.most_probable_extreme, result.cycles) == pytest.approx(
        (life.level(1), life.cycles.sum()), rel=1e-3
    )
    laden = life.each(life.level(1))[: len(life.stds) // 2].sum()
    assert result.contributions.conditions["laden"] == pytest.approx(laden, abs=5e-3)


def test_tp_read_as_tz_is_another_answer(job):
    as_tz = solve(job | {"climate": TABLE | {"period": "tz"}}).most_probable_extreme
    cells = [(hs, peak_period(tz, 2), p) for hs, tz, p in CELLS]
    assert as_tz == pytest.approx(Life(conditions(cells=cells)).level(1), rel=5e-4)
    assert as_tz < 0.9 * solve(job).most_probable_extreme


@pytest.mark.parametrize(("sense", "sign"), [("hog", -1), ("sag", 1)])
def test_hogging_and_sagging_grow_apart_with_the_wave_height(job, sense, sign):
    def transformed(u, hs):
        skewness, excess = sign * 0.3 * hs / 10, 0.3 * (hs / 10) ** 2
        gamma = math.sqrt(1 + 1.5 * excess) - 1
        k = math.sqrt(1 + (skewness / (gamma + 3)) ** 2 / 2 + gamma**2 / 54)
        return k * (u + skewness / (5.8 + 2 * gamma) * (u * u - 1) + gamma / 30 * (u**3 - 3 * u))

    result = solve(job | {"nonlinear": {"skewness": 0.3, "kurtosis": 3.3, "at_wave_height_m": 10}})
    life, level = Life(conditions()), getattr(result, sense).most_probable
    us = np.linspace(0, 12, 2000)
    heights = np.repeat([hs for hs, _, _ in CELLS], 3)
    reached = np.array(
        [np.interp(level / std, transformed(us, hs), us) for std, hs in zip(life.stds, heights, strict=True)]
    )
    assert life.cycles @ np.exp(-(reached**2) / 2) == pytest.approx(1, rel=0.02)
    assert sign * (level - result.most_probable_extreme) > 0


def test_the_lifetime_extreme_is_a_variable_of_a_reliability_job(job):
    extreme, life = solve(job).extreme, Life(conditions())
    quantiles = [life.level(-math.log(p)) for p in (np.arange(400) + 0.5) / 400]
    assert extreme.mean == pytest.approx(np.mean(quantiles), rel=1e-3)
    assert extreme.std == pytest.approx(np.std(quantiles), rel=0.02)
    strength = life.level(1e-3)
    load = extreme.distribution.model_dump()
    assert solve(reliability(f"{strength} - load", load=load)).beta == pytest.approx(3.09, abs=0.08)


def test_voyage_pulses_against_simulated_lives(job):
    loadings = {"laden": (0.75, -3000, 1500), "ballast": (0.25, 2000, 500)}
    given = {name: {"share": p, "still_water": {"mean": m, "std": s}} for name, (p, m, s) in loadings.items()}
    pulses = job | {"conditions": given, "voyages": 20 * 365.25 / 400}
    result, life, rng = solve(pulses), Life(conditions()), np.random.default_rng(4)
    levels = np.linspace(8000, 40000, 500)
    of_a_voyage = np.exp([-life.each(level).sum() / 400 for level in levels])
    waves = np.interp(rng.random((5000, 400)), of_a_voyage, levels)
    still = np.hstack([rng.normal(m, s, (5000, round(400 * p))) for p, m, s in loadings.values()])
    for found, greatest in ((result.total_hog, waves + still), (result.total_sag, waves - still)):
        assert found.mean == pytest.approx(greatest.max(axis=1).mean(), rel=3e-3)
        assert found.std == pytest.approx(greatest.max(axis=1).std(), rel=0.05)
    weighted = solve(pulses | {"voyages": {"days": 20 * 365.25 / 400, "rule": "weighted"}}).total_sag
    each = (waves - still)[:, :300].max(axis=1).mean(), (waves - still)[:, 300:].max(axis=1).mean()
    assert weighted.mean == pytest.approx(0.75 * each[0] + 0.25 * each[1], rel=3e-3)


@pytest.mark.parametrize("days", [20 * 365.25, 1e5])
def test_a_life_shorter_than_one_voyage_has_one_whole_still_water_load(job, days):
    """It is independent of the waves, so their means and their variances add."""
    result = solve(job | {"still_water": {"mean": 8000, "std": 3000}, "voyages": days})
    assert result.total_hog.mean == pytest.approx(result.extreme.mean + 8000, rel=1e-3)
    assert result.total_hog.std == pytest.approx(math.hypot(result.extreme.std, 3000), rel=0.01)


@pytest.mark.parametrize(
    ("limit", "steepest"),
    [
        ("none", lambda tz: np.inf),
        (None, lambda tz: 1 / 10),
        ("dnv", lambda tz: np.clip(1 / 10 - (tz - 6) / 180, 1 / 15, 1 / 10)),
    ],
)
def test_zones_by_their_weibull_and_lognormal_laws(job, limit, steepest):
    # Zones 9 and 4 of DNV-RP-C205's Table C-1, from the product's own copy.
    lines = (ROOT / "hullsure/sea/data/climates/nautical-zones.csv").read_text().splitlines()
    table = {line.split(",")[0]: list(map(float, line.split(",")[1:7])) for line in lines[4:]}
    unit = {tz: moments(1, peak_period(tz, 2), 180) for tz in np.arange(3, 25, 0.2)}
    periods = np.array(list(unit))
    rows = []
    for (zone, years), hs in itertools.product({"9": 5, "4": 12}.items(), np.arange(0.05, 30, 0.1)):
        scale, shape, a1, a2, b1, b2 = table[zone]
        of_height = 0.1 * stats.weibull_min.pdf(hs, shape, scale=scale)
        of_period = 0.2 * stats.lognorm.pdf(
            list(unit), 0.07 + b1 * math.exp(b2 * hs), scale=math.exp(0.7 + a1 * hs**a2)
        )
        of_period *= 2 * np.pi * hs / (9.81 * periods**2) <= steepest(periods)
        of_period /= of_period.sum()
        rows += [
            (years * YEAR * of_height * p, each._replace(m0=each.m0 * hs**2, m2=each.m2 * hs**2))
            for p, each in zip(of_period, unit.values(), strict=True)
        ]
    life = Life(rows)
    route = {"climate": None, "years_at_sea": None, "route": {"zones": {9: 5, 4: 12}}}
    result = solve(job | route | {"headings": 180, "steepness_limit": limit})
    assert result.most_probable_extreme == pytest.approx(life.level(1), rel=1e-3)
    assert result.contributions.zones["9"] == pytest.approx(
        life.each(life.level(1))[: len(rows) // 2].sum(), abs=3e-3
    )


@pytest.mark.parametrize(
    ("header", "turn", "keys"), [("MWD", 0, {}), ("direction", 180, {"direction": "towards"})]
)
def test_courses_through_a_record_with_directions(job, tmp_path, header, turn, keys):
    record = [(4, 10, 10), (7, 12, 100), (3, 8, 300)]
    path = tmp_path / "record.csv"
    path.write_text(f"Hs,Tp,{header}\n" + "".join(f"{hs},{tp},{(a + turn) % 360}\n" for hs, tp, a in record))
    result = solve(job | {"climate": {"file": str(path)} | keys, "headings": None, "courses": [70, 250]})
    rows = [
        (20 * YEAR / 6, moments(hs, tp, 180 + course - a)) for hs, tp, a in record for course in (70, 250)
    ]
    assert result.most_probable_extreme == pytest.approx(Life(rows).level(1), rel=5e-4)


def test_a_short_record_is_flagged_and_can_be_given_a_tail(job, tmp_path):
    heights = stats.weibull_min.ppf((np.arange(3000) + 0.5) / 3000, 1.5, 0.5, 2.5)
    path = tmp_path / "record.csv"
    path.write_text("Hs,Tp\n" + "".join(f"{hs},{4 * math.sqrt(hs) + 1e-9}\n" for hs in heights))
    head_seas = job | {
        "headings": 180,
        "rao": write_rao(tmp_path / "flat", lambda w, a: 1 + 0 * w, headings=[180]),
    }
    cut, extended = (
        report_of(head_seas | {"climate": {"file": str(path), "tail": tail}})
        for tail in ("observed", "weibull")
    )
    grid = np.arange(0.55, 30, 0.1)
    shares = 0.1 * stats.weibull_min.pdf(grid, 1.5, 0.5, 2.5)
    rows = [
        (20 * YEAR * p, moments(hs, 4 * math.sqrt(hs), 180, function=lambda w, a: 1 + 0 * w))
        for hs, p in zip(grid, shares, strict=True)
    ]
    assert extended.result.most_probable_extreme == pytest.approx(Life(rows).level(1), rel=0.01)
    assert cut.result.most_probable_extreme < 0.95 * extended.result.most_probable_extreme
    assert warned(cut, "probably too low")
    assert warned(extended, "extrapolated")


def test_a_life_cut_into_parts_adds_up(job):
    whole = job | {"climate": 9, "spreading": "cos2"}
    coarse, fine = (solve(whole | {"headings": list(range(0, 360, step))}) for step in (15, 2))
    assert fine.condition_count > 500_000
    assert fine.most_probable_extreme == pytest.approx(coarse.most_probable_extreme, rel=1e-4)


def test_rule_moments(job):
    ship = SHIP | {"length_m": 237.805, "waterplane_coefficient": 0.9, "bow_flare": 1}
    found = {row.rule: (row.hog_knm, row.sag_knm) for row in solve(job | {"ship": ship}).rule_moments}
    assert found["IACS UR S11"] == pytest.approx((4.182e6, 4.431e6), rel=2e-4)
    # By hand: C = 0.96181, and the factors are 1.1 (capped) and 1.2659.
    linear = 1.275 * 237.805**3 * 0.96181 * 0.9 * (45 / 237.805) ** 0.8
    assert found["IACS UR S11A"] == pytest.approx((1.1 * linear, 1.2659 * linear), rel=2e-4)
    small = solve(job | {"ship": SHIP | {"length_m": 60, "breadth_m": 10}})
    assert [row.rule[:6] for row in small.rule_moments] == ["Sikora"] * 2


@pytest.mark.slow
def test_twenty_trades_are_ranked():
    result = run(ROOT / "configs" / "twenty-trades.yaml", store=":memory:", workers=2).result
    extremes = [case.result.most_probable_extreme for case in result.cases]
    assert len(extremes) == 80
    ranked = [row.case - 1 for row in result.ranking]
    assert ranked == sorted(range(80), key=lambda case: -extremes[case])
    assert result.cases[ranked[-1]].parameters["route"]["from"] == "Jebel Ali"
    worst = result.cases[ranked[0]]
    assert solve(example("twenty-trades", sweep=None, rank=None) | worst.parameters) == worst.result


def test_the_extreme_of_one_sea_state_is_the_short_term_one(job):
    one = {"wave_heights_m": [6], "periods_s": [10], "period": "tp"}
    found = solve(job | {"climate": one, "headings": 150, "years_at_sea": 3 / 24 / 365.25}).extreme
    exact = moments(6, 10, 150)
    level = optimize.brentq(
        lambda x: 10800 * exact.rate * math.exp(-x * x / 2 / exact.m0) - math.log(2), 0, 1e5
    )
    assert (found.median, found.peaks.shape) == pytest.approx((level, 2), rel=1e-3)

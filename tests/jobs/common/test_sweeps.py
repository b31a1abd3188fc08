import math

import pytest

from hullsure.jobs._common import sweep as sweep_module
from hullsure_scheduler import JobFailedError
from support import STANDARD, example, normal, reliability, report_of, samples, solve


def margin(sweep):
    return reliability("R - S", extra={"sweep": sweep}, R=normal(10, 3), S=normal(0, 4))


def test_cases_are_the_product_with_the_last_key_fastest():
    cases = solve(margin({"variables.R.mean": [10, 20], "variables.S.mean": [0, 5, 15]})).cases
    expected = [(r, s) for r in (10, 20) for s in (0, 5, 15)]
    assert [tuple(case.parameters.values()) for case in cases] == expected
    assert [case.result.beta for case in cases] == pytest.approx([(r - s) / 5 for r, s in expected], abs=1e-9)


def test_thousands_of_cases_travel_in_a_few_bundles(monkeypatch):
    # Most of the cases are then made a second time, as those of a very large sweep are.
    monkeypatch.setattr(sweep_module, "_KEPT_CHARACTERS", 100_000)
    report = report_of(margin({"variables.R.mean": {"start": 0, "stop": 49.99, "count": 5000}}))
    assert [case.parameters["variables.R.mean"] for case in report.result.cases] == [
        i / 100 for i in range(5000)
    ]
    assert [case.result.beta for case in report.result.cases] == pytest.approx(
        [i / 500 for i in range(5000)], abs=1e-9
    )
    assert report.run.tasks < 10


def set_field(job, path, value):
    for part in path[:-1]:
        job = job.setdefault(part, {}) if isinstance(job, dict) else job[part]
    job[path[-1]] = value


LOGNORMAL = {"dist": "lognormal", "mean": 134, "cov": 0.2}


@pytest.mark.parametrize(
    ("name", "changes", "key", "path", "values"),
    [
        ("hull-margin", {"method": "form"}, "variables.Mw.cov", ("variables", "Mw", "cov"), [0.05, 0.1, 0.3]),
        ("hull-margin", {"method": "form"}, "variables.Mw.upper", ("variables", "Mw", "upper"), [3500, 4000]),
        ("hull-margin", {"method": "form"}, "variables.kw", ("variables", "kw"), [1, 1.1, normal(1, 0.1)]),
        ("hull-margin", {"method": "form"}, "limit_state", ("limit_state",), ["Mu - Mw", "Mu - Mw - Msw"]),
        ("hull-margin", {"method": samples(50_000)}, "seed", ("seed",), [1, 2, 3]),
        ("hull-margin", {}, "method", ("method",), ["form", samples(1000), samples(2_000_000), "monte_carlo"]),
        ("correlated-modes", {}, "correlations[10][2]", ("correlations", 10, 2), [0.1, 0, -0.4]),
        ("correlated-modes", {}, "variables.x1", ("variables", "x1"), [LOGNORMAL, LOGNORMAL | {"cov": 0.1}]),
        ("portal-frame", {}, "loads.1.fy", ("loads", 1, "fy"), ["-P2", "-1.1*P2"]),
        ("portal-frame", {}, "search.delta_beta", ("search", "delta_beta"), [1, [3, 1]]),
        ("portal-frame", {}, "sections.beam.plastic_moment.mean", ("sections", "beam", "plastic_moment", "mean"), [90, 120]),
        ("portal-frame", {}, "members.left.from", ("members", "left", "from"), ["A", "A"]),
        ("ocean-routes", {}, "routes.atlantic-north.zones.8", ("routes", "atlantic-north", "zones", 8), [0, 9]),
        ("ocean-routes", {}, "correlation", ("correlation",), [0.2, [0.4, 0.8]]),
        ("ocean-routes", {}, "wave_heights_m.0", ("wave_heights_m", 0), [10, 12]),
    ],
)  # fmt: skip
@pytest.mark.slow
def test_a_case_has_the_very_bits_of_the_same_job_run_alone(name, changes, key, path, values):
    cases = solve(example(name, **changes, sweep={key: values})).cases
    for case, value in zip(cases, values, strict=True):
        job = example(name, **changes)
        set_field(job, path, value)
        alone = report_of(job)
        assert (case.result, case.warnings) == (alone.result, alone.warnings)


def test_a_name_may_hold_dots():
    routes = {"St. John": {"zones": {"8": 1}}, "St": {"zones": {"8": 1}}}
    [case] = solve(example("ocean-routes", routes=routes, sweep={"routes.St. John.zones.9": [2]})).cases
    assert [route.years_at_sea for route in case.result.routes.values()] == [3, 1]


@pytest.mark.parametrize("method", ["form", samples(10_000), samples(5_000_000)])
def test_a_failed_case_does_not_stop_the_others(method):
    report = report_of(
        reliability("log(k) - x", method, extra={"sweep": {"variables.k": [1, -1, math.e]}}, x=STANDARD, k=1)
    )
    first, failed, last = report.result.cases
    assert report.status == "partial"
    assert (failed.status, failed.result) == ("failed", None)
    assert "undefined" in failed.error
    assert report.warnings[0].startswith("Case 2: Failed")
    assert (first.result.beta, last.result.beta) == pytest.approx((0, 1), abs=0.06)


def test_a_sweep_fails_when_every_case_does():
    with pytest.raises(JobFailedError, match="every case failed") as failure:
        solve(reliability("log(-1 - x*x)", extra={"sweep": {"seed": [1, 2]}}, x=STANDARD))
    assert len(failure.value.report.result.cases) == 2

"""A sweep of 100,000 cases against one of 10,000, from submission to the end, through a service."""

import re
import statistics
from pathlib import Path

import common
import service
from hullsure_api import Client

SMALL, LARGE, PAIRS = 10_000, 100_000, 3
ROUTE = {
    "kind": "route",
    "routes": {"atlantic": {"zones": {8: 5.9, 9: 5.9, 10: 2.9, 11: 2.9}}},
    "wave_heights_m": [16],
    "sea_states_per_year": 1000,
    "correlation": 0.6,
}
SWEEPS = {
    "FORM": (common.HULL_MARGIN | {"method": "form"}, "variables.Mu.mean", 7000, 11000),
    "routes": (ROUTE, "wave_heights_m.0", 8, 20),
}


def _solve(client, sweep, cases):
    job, field, start, stop = sweep
    swept = job | {"sweep": {field: {"start": start, "stop": stop, "count": cases}}}
    status = client.wait(client.submit(swept))
    common.require((status.status, status.cases) == ("succeeded", cases), status.error)


def _peak_megabytes(process):
    """Linux's own high-water mark, which no sampling can miss."""
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) * 1024 / 1e6


def measure():
    for name, sweep in SWEEPS.items():
        with service.serving() as (url, api, _), Client(url) as client:
            _solve(client, sweep, SMALL)
            pairs = [
                [common.timed(_solve, client, sweep, cases)[0] for cases in (SMALL, LARGE)]
                for _ in range(PAIRS)
            ]
            [scheduler] = api.children()
            peak, api_peak = _peak_megabytes(scheduler), _peak_megabytes(api)
        small, large = zip(*pairs, strict=True)
        ratio, spread = common.median_ratio(
            [each / LARGE for each in large], [each / SMALL for each in small]
        )
        detail = f"{statistics.median(large):.1f} s against {statistics.median(small):.1f} s; {spread}"
        yield common.Figure(f"Time a case, 100,000 to 10,000, {name}", ratio, 1.1, detail, at_most=True)
        detail = f"the API's was {api_peak:.0f} MB"
        yield common.Figure(f"Scheduler's peak memory in MB, {name}", peak, 500, detail, at_most=True)

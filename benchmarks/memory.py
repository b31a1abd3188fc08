"""Peak resident memory of `hullsure run` and its workers together, at 1e9 samples against 1e8."""

import common


def _peak_megabytes(samples):
    return common.run_watched(common.with_samples(samples))[0]


def measure():
    # The first run on a new store also loads the migrations.
    _peak_megabytes(1000)
    small, large = _peak_megabytes(10**8), _peak_megabytes(10**9)
    detail = f"{large:.0f} MB against {small:.0f} MB"
    yield common.Figure("Peak memory, 1e9 samples to 1e8", large / small, 1.1, detail, at_most=True)

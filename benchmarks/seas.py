"""Spectral moments against Snoopy's, and the memory of ten million conditions."""

import tempfile
from pathlib import Path

import numpy as np

import common
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_files import read_rao
from hullsure.formats.rao_parts import Settings
from hullsure.sea.moments import Response, Sea
from hullsure.sea.spectra import Spectrum, Spreading
from waves import SHIP, bending

STATES, GAMMA, SPEED_M_S = 100_000, 1.5, 5.0


def _write_hydrostar(path):
    """On the grid of a usual analysis: 121 frequencies and 13 headings."""
    headings = np.arange(0.0, 181, 15)
    header = [
        "#     Reference length     :     1.0000",
        "#     Water density (rho)  :  1025.0000",
        "#     Gravity acceleration :     9.8100",
        "#     Waterdepth           :  Inf.",
        "#     Ref.pt incident wave : (      0.0000   0.0000)",
        f"#            Forward speed :   {SPEED_M_S:.4f}  m/s",
        "# Reference point of body 1: (    0.000    0.000    0.000)",
        "#   AMP/PHASE",
        "#RAOTYPE    :  INTERNALLOAD",
        "#COMPONENT  :  5",
        "#UNIT       :  N.m/m",
        "#NBHEADING  13",
        "#HEADING  " + " ".join(f"{heading:.2f}" for heading in headings),
        "#---w(r/s)---",
    ]
    rows = [
        f"{frequency:.4f} "
        + " ".join(f"{x:.6E}" for x in (*1000 * np.abs(values), *np.angle(values, deg=True)))
        for frequency in np.linspace(0.1, 2.5, 121)
        for values in [bending(frequency, headings)]
    ]
    path.write_text("\n".join([*header, *rows, "#ENDFILE\n"]))


def _moments():
    from Snoopy import Spectral

    with tempfile.TemporaryDirectory() as folder:
        _write_hydrostar(Path(folder, "bending.rao"))
        [function] = read_rao(DataFiles(Path(folder)), "bending.rao", Settings()).functions
        rao = Spectral.Rao(f"{folder}/bending.rao").getSymmetrized()
    rng = np.random.default_rng(0)
    heights, periods, headings = (rng.uniform(*ends, STATES) for ends in ((1, 12), (6, 18), (0, 360)))
    spreading = {"spreading_type": Spectral.SpreadingType.Cosn, "spreading_value": 2.0}
    states = [
        Spectral.SeaState(Spectral.Jonswap(hs=hs, tp=tp, gamma=GAMMA, heading=heading, **spreading))
        for hs, tp, heading in zip(heights, periods, np.radians(headings), strict=True)
    ]

    def theirs():
        found = Spectral.SpectralMoments(states, rao, num_threads=1)
        return np.array([found.getM0s().ravel(), found.getM2s().ravel()]) / 1e6

    def ours():
        response = Response(function, Sea(Spectrum(GAMMA), Spreading(2), np.inf), SPEED_M_S)
        return np.array(response.moments(heights, periods, headings)[:2])

    pairs = [(common.timed(theirs), common.timed(ours)) for _ in range(3)]
    error = np.abs(pairs[0][1][1] / pairs[0][0][1] - 1).max()
    slow, quick = ([pair[side][0] for pair in pairs] for side in (0, 1))
    ratio, spread = common.median_ratio(slow, quick)
    detail = f"{spread}; {STATES / np.median(quick):,.0f} against {STATES / np.median(slow):,.0f}"
    yield common.Figure("Sea states a second, to Snoopy", ratio, 100, detail)
    yield common.Figure(
        "Largest difference in m0 or m2, %", 100 * error, 0.5, "over all of them", at_most=True
    )


def _memory():
    job = {"kind": "sea_state", "rao": "jensen", "ship": SHIP, "spreading": "cos2", "speed_knots": [0, 10]}
    job |= {
        "tz_s": {"start": 6, "stop": 16, "count": 100},
        "heading_deg": {"start": 0, "stop": 180, "count": 100},
    }
    runs = [
        common.timed(common.run_watched, job | {"wave_height_m": {"start": 1, "stop": 8, "count": count}})
        for count in (50, 500)
    ]
    (_, (small, _)), (seconds, (large, report)) = runs
    common.require(report["result"]["condition_count"] == 10**7, "the job has another size")
    detail = f"{large:.0f} MB against {small:.0f} MB; {seconds:.1f} s on two workers"
    return common.Figure("Peak memory, 1e7 conditions to 1e6", large / small, 1.1, detail, at_most=True)


def measure():
    yield from _moments()
    yield _memory()

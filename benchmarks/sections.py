"""One ultimate moment against the rule's procedure written plainly; and the frigate's 50,000 cycles."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from ruamel.yaml import YAML

import common
import rule_collapse
from hulls import bars, girder_of, plate
from hullsure.sections import layout as at

SAMPLES = 2000
FRIGATE = Path(__file__).parents[1] / "configs" / "frigate.yaml"


def _tanker():
    """Of 400 elements. No use is made of its symmetry."""
    lines = {
        "bottom": ((0, 0), (24, 0), 20, 27, ("tee", 500, 12, 150, 24)),
        "inner bottom": ((0, 2.4), (21.6, 2.4), 18, 25, ("tee", 450, 12, 150, 22)),
        "side": ((24, 0), (24, 23), 18, 26, ("angle", 400, 11.5, 100, 18)),
        "inner side": ((21.6, 0), (21.6, 23), 16, 26, ("angle", 350, 11, 100, 17)),
        "bulkhead": ((8, 2.4), (8, 23), 15, 26, ("tee", 350, 11, 125, 18)),
        "deck": ((0, 23), (24, 23), 18, 27, ("flat", 300, 22)),
        "stringer": ((21.6, 12), (24, 12), 13, 2, ("flat", 180, 14)),
        "lower stringer": ((21.6, 6), (24, 6), 13, 2, ("flat", 180, 14)),
        "upper stringer": ((21.6, 18), (24, 18), 13, 2, ("flat", 180, 14)),
    }
    return {
        "plates": [plate(name, *line[:3]) for name, line in lines.items()],
        "stiffeners": [bars(name, count, *profile) for name, (*_, count, profile) in lines.items()],
        "mirror": True,
        "yield_mpa": 315,
        "span_m": 4.2,
        "vary": {"all.t_factor": "t", "all.yield_factor": "y"},
    }


def _ultimate(sense, angle):
    girder = girder_of(_tanker())
    common.require(girder.size >= 400, f"the section has only {girder.size} elements")
    factors = np.random.default_rng(0).normal(1, [[0.04], [0.07]], (2, SAMPLES))
    inputs = dict(zip(girder.keys, factors, strict=True))
    girder.collapse(angle, {})

    def plainly(sample):
        members = girder.mesh.members.copy()
        members[members[:, at.SHAPE] < 0, at.THICKNESS] *= factors[0, sample]
        members[:, at.YIELD] *= factors[1, sample]
        groups, _, z = rule_collapse.of_girder(replace(girder, mesh=girder.mesh._replace(members=members)))
        return rule_collapse.moments(groups, -z if angle else z).max()

    pairs = [(common.timed(plainly, n), common.timed(girder.collapse, angle, inputs)) for n in range(7)]
    errors = [abs(ours.moments[n] / plain - 1) for n, ((_, plain), (_, ours)) in enumerate(pairs)]
    slow, quick = [pair[0][0] for pair in pairs], [pair[1][0] / SAMPLES for pair in pairs]
    ratio, spread = common.median_ratio(slow, quick)
    detail = (
        f"{spread}; {1e3 * np.median(slow):.0f} ms against {1e6 * np.median(quick):.0f} µs; "
        f"{girder.size} elements"
    )
    yield common.Figure(f"One ultimate moment in {sense}, the plain procedure to ours", ratio, 1000, detail)
    yield common.Figure(
        "Their largest difference, %", 100 * max(errors), 0.1, "over those pairs", at_most=True
    )


def _frigate():
    job = YAML(typ="safe").load(FRIGATE)
    for key in ("plates", "stiffeners"):
        job["section"][key] = str(FRIGATE.parent / job["section"][key])
    runs = [
        common.timed(
            common.run_watched, job | {"method": {"name": "conditional_expectation", "samples": cycles}}
        )
        for cycles in (50_000, 500_000)
    ]
    (seconds, (small, report)), (_, (large, _)) = runs
    common.require(report["result"]["samples"] == 50_000, "the job has another size")
    detail = (
        f"{large:.0f} MB against {small:.0f} MB; 50,000 antithetic cycles took {seconds:.1f} s on two workers"
    )
    return common.Figure("Peak memory, 500,000 cycles to 50,000", large / small, 1.1, detail, at_most=True)


def measure():
    yield from _ultimate("hogging", 0)
    yield from _ultimate("sagging", 180)
    yield _frigate()

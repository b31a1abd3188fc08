"""A six-deck web frame in racking, against the textbook ways to analyse it; and a frame of 600 members."""

import numpy as np
from scipy import linalg

import common
from direct_frames import DirectFrame
from frame_jobs import web_frame
from hullsure.formats.data_files import DataFiles
from hullsure.frames._stages import Stages
from hullsure.frames.branches import Branch, Window
from hullsure.frames.frame import Frame
from hullsure.frames.unzipping import expand
from hullsure.jobs import FrameJob
from hullsure.jobs.frame.prepare import prepare_frame
from hullsure_scheduler import run
from rigid_plastic import draw

RACKING = web_frame(6, 3)
# The job's own width on this frame, and the bundles into which it cuts a level.
DEPTHS, WIDTH, BUNDLES, SHORT_RUN = range(2, 54, 4), 115, 8, 400


class Reassembly:
    """Pu's own step, in whole arrays: condense the hinges out of the elements, assemble, factorise, solve."""

    def __init__(self, layout, frame):
        direct, self.frame = DirectFrame(RACKING), frame
        elements = {each.member: each for each in direct.elements}
        ordered = [elements[member.name] for member in layout.members]
        # The product runs each member from the node whose name comes first.
        turns = [[0, 2, 1] if each.member.to < each.member.from_ else [0, 1, 2] for each in layout.members]
        self.strains = np.array([each.strains[turn] for each, turn in zip(ordered, turns, strict=True)])
        self.stiffness = np.array([each.stiffness for each in ordered])
        self.freedoms = np.array([each.freedoms for each in ordered])
        self.entries = (direct.size * self.freedoms[:, :, None] + self.freedoms[:, None, :]).ravel()
        self.free, self.size = np.flatnonzero(direct.springs == 0), direct.size
        names = list(layout.laws)[: frame.loading]
        self.loads = np.column_stack([direct.loads({each: each == name for each in names}) for name in names])

    def margins(self, hinges, further):
        facets, loading = self.frame.facets, self.frame.loading
        members, forces = facets.member[hinges], 1 + facets.place[hinges] // 2
        stiffness, held = self.stiffness.copy(), np.zeros((len(self.stiffness), 3, loading + len(hinges)))
        for force in (1, 2):
            own = np.flatnonzero(forces == force)
            at = members[own]
            carried = stiffness[at, :, force] / stiffness[at, force, force, None]
            held[at, force, loading + own] -= np.sign(facets.rotation[hinges[own]])
            change = -held[at, force]
            held[at, force, loading + own] = 0
            held[at] += carried[:, :, None] * change[:, None]
            stiffness[at] -= carried[:, :, None] * stiffness[at, force][:, None]
        spread = self.strains.transpose(0, 2, 1)
        matrix = np.bincount(self.entries, (spread @ stiffness @ self.strains).ravel(), self.size**2)
        loads = np.zeros((self.size, held.shape[2]))
        loads[:, :loading] = self.loads
        hinged = np.unique(members)
        np.subtract.at(loads, self.freedoms[hinged], spread[hinged] @ held[hinged])
        factor = linalg.cho_factor(
            matrix.reshape(self.size, -1)[np.ix_(self.free, self.free)], check_finite=False
        )
        movements = np.zeros_like(loads)
        movements[self.free] = linalg.cho_solve(factor, loads[self.free], check_finite=False)
        moments = stiffness @ self.strains @ movements[self.freedoms] + held
        usage = (
            moments[facets.member[further], 1 + facets.place[further] // 2] * facets.rotation[further, None]
        )
        margins = np.zeros((len(further), self.frame.variables))
        margins[:, :loading] = -usage[:, :loading]
        np.subtract.at(margins.T, facets.variable[hinges], usage[:, loading:].T)
        margins[np.arange(len(further)), facets.variable[further]] += facets.unit[further]
        return margins


def _bundles(frame):
    """Branches that the search really meets, from shallow to deep."""
    branches = [Branch((), ())]
    for depth in range(1, max(DEPTHS) + 1):
        found = expand(frame, 0, branches, Window(3, 1e-30, 4 * WIDTH, 1))
        branches = [
            Branch((*branches[o.parent].hinges, o.hinge), found.points[o.parent]) for o in found.children
        ]
        distinct = {}
        for branch in branches:
            distinct.setdefault(frozenset(branch.hinges), branch)
        branches = list(distinct.values())[:WIDTH]
        if depth in DEPTHS:
            yield from np.array_split(sorted(branch.hinges for branch in branches), BUNDLES)


def _update():
    layout = prepare_frame(FrameJob(**RACKING), DataFiles({})).layout
    frame = Frame(layout.data)
    reassembly, bundles = Reassembly(layout, frame), list(_bundles(frame))
    sections = np.arange(0, frame.facets.count, 2)

    def updated(bundle):
        return Stages(frame, 0, bundle).margins(np.tile(sections, (len(bundle), 1)))

    def reassembled(bundle):
        return [reassembly.margins(hinges, sections) for hinges in bundle]

    for bundle in bundles:
        scaled = [method(bundle) * frame.typical for method in (reassembled, updated)]
        common.require(np.allclose(*scaled, rtol=1e-4, atol=1e-4), "the margins differ")
    pairs = [
        [sum(common.timed(method, each)[0] for each in bundles) for method in (reassembled, updated)]
        for _ in range(7)
    ]
    slow, quick = zip(*pairs, strict=True)
    ratio, spread = common.median_ratio(slow, quick)
    each = [1e6 * np.median(side) / sum(map(len, bundles)) for side in (quick, slow)]
    detail = f"{spread}; {each[0]:.0f} µs against {each[1]:.0f} µs"
    return common.Figure("A branch's margins, reassembly to low-rank update", ratio, 10, detail)


def _crude(rng):
    """The time of one sample, with the matrices built beforehand, and the load factors."""
    direct = DirectFrame(RACKING)
    conditions, members = direct.yield_conditions()
    owners = np.unique(members, return_inverse=True)[1]
    values = {name: draw(law, rng, SHORT_RUN) for name, law in RACKING["variables"].items()}
    loads = [direct.loads({name: each[i] for name, each in values.items()}) for i in range(SHORT_RUN)]
    strengths = draw({"dist": "lognormal", "mean": 1, "cov": 0.08}, rng, (SHORT_RUN, owners.max() + 1))[
        :, owners
    ]
    samples = list(zip(loads, strengths, strict=True))
    seconds, factors = common.timed(lambda: [direct.collapse_factor(p, conditions, r) for p, r in samples])
    common.require(1.2 < np.median(factors) < 1.6, "the linear programmes are not those of the frame")
    return seconds / SHORT_RUN


def _whole_job():
    crude, ours = [], []
    for seed in range(3):
        seconds, report = common.timed(run, RACKING | {"seed": seed, "check": {"target_cov": 0.01}}, "inline")
        result = report.result
        common.require(abs(result.pf / 3.85e-3 - 1) < 0.03 and result.check.cov <= 0.01, f"Pf is {result.pf}")
        ours.append(seconds)
        crude.append(_crude(np.random.default_rng(seed)) * (1 - result.pf) / result.pf / 0.01**2)
    ratio, spread = common.median_ratio(crude, ours)
    detail = f"{spread}; {np.median(ours):.1f} s against {np.median(crude):,.0f} s"
    return common.Figure("Time to a COV of 1%, crude sampling with linprog to the job", ratio, 100, detail)


def _large():
    job = web_frame(15, 13, racking=300)
    common.require(len(job["members"]) == 600, "the frame has another size")
    seconds, (megabytes, report) = common.timed(common.run_watched, job)
    result = report["result"]
    common.require(
        report["status"] == "succeeded" and result["check"]["cov"] <= 0.01, "it did not reach its target"
    )
    detail = f"{seconds:.0f} s on two workers; Pf {result['pf']:.3e}, COV {result['check']['cov']:.2%}"
    return common.Figure("Peak MB for 600 members", megabytes, 2000, detail, at_most=True)


def measure():
    yield _update()
    yield _whole_job()
    yield _large()

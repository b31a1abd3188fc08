"""The IACS incremental-iterative method as the rule writes it, in N and mm. Nothing here is Hullsure's."""

import numpy as np
from scipy.optimize import brentq

E, POISSON = 206_000, 0.3


def effective(beta):
    return np.where(beta > 1.25, 2.25 / beta - 1.25 / beta**2, 1)


def johnson(elastic, strength, e):
    return np.where(elastic <= strength * e / 2, elastic / e, strength * (1 - strength * e / (4 * elastic)))


class Stiffeners:
    """Arrays, with an entry for each element."""

    def __init__(self, *, s, t, hw, tw, bf, tf, span, rp, rs, tee):
        vars(self).update(s=s, t=t, hw=hw, tw=tw, bf=bf, tf=tf, span=span, rp=rp, rs=rs)
        aw, af, arm = hw * tw, bf * tf, hw + tf / 2
        self.bar, self.area = aw + af, aw + af + s * t
        self.strength = (rp * s * t + rs * self.bar) / self.area
        self.first_moment = aw * (t + hw) / 2 + af * (t / 2 + arm)
        self.own_inertia = aw * (hw**2 / 12 + (t + hw) ** 2 / 4) + af * (tf**2 / 12 + (t / 2 + arm) ** 2)
        torsion = hw * tw**3 / 3 * (1 - 0.63 * tw / hw) + bf * tf**3 / 3 - 0.21 * tf**4
        angle = arm**2 * ((af * bf**2 + aw * tw**2) / 3 - (af * bf + aw * tw) ** 2 / (4 * (af + aw)))
        warping = np.where(tee, bf**3 * tf * arm**2 / 12, (af**3 + aw**3) / 36 + (af > 0) * angle)
        spring = np.where(af > 0, 1 / (3 * s / t**3 + 2 * hw / tw**3), t**3 / (3 * s))
        waves = (np.arange(1, 100)[:, None] * np.pi / span) ** 2
        stiffness = (waves * warping + torsion / (2 + 2 * POISSON) + spring / waves).min(axis=0)
        self.tripping = E / (aw * hw**2 / 3 + af * arm**2) * stiffness

    def modes(self, e):
        """Beam-column, torsional and web."""
        s, t, hw, tw, bar, rp, rs = self.s, self.t, self.hw, self.tw, self.bar, self.rp, self.rs
        beta = s / t * np.sqrt(e * rp / E)
        carrying, stiffening = s * t * effective(beta), s * t / np.maximum(beta, 1)
        axis = self.first_moment / (bar + stiffening)
        inertia = self.own_inertia + stiffening * t**2 / 12 - (bar + stiffening) * axis**2
        below, above = stiffening * (axis + t / 2), bar * (t / 2 + hw + self.tf - axis)
        euler = np.pi**2 * E * inertia / ((bar + carrying) * self.span**2)
        column = johnson(euler, (rp * below + rs * above) / (below + above), e) * (bar + carrying)
        torsional = bar * johnson(self.tripping, rs, e) + carrying * rp
        flanged = (effective(hw / tw * np.sqrt(e * rs / E)) * hw * tw + self.bf * self.tf) * rs
        web = carrying * rp + np.where(self.tf > 0, flanged, bar * johnson(160_000 * (tw / hw) ** 2, rs, e))
        return np.minimum(e, 1) * np.array([column, torsional, web]) / self.area

    def stress(self, e):
        return self.modes(e).min(axis=0)


class Plates:
    def __init__(self, *, s, length, t, rp, area):
        vars(self).update(s=s, length=length, t=t, strength=rp, area=area)

    def stress(self, e):
        beta, aspect = self.s / self.t * np.sqrt(e * self.strength / E), self.s / self.length
        share = aspect * effective(beta) + 0.1 * (1 - aspect) * (1 + 1 / beta**2) ** 2
        return np.minimum(e, 1) * self.strength * np.minimum(1, share)


class Corners:
    def __init__(self, *, rp, area):
        self.strength, self.area = rp + 0 * area, area

    def stress(self, e):
        return np.minimum(e, 1) * self.strength


def forces(groups, shortening):
    found, first = [], 0
    for group in groups:
        e = shortening[first : first + len(group.area)] * E / group.strength
        stress = np.where(e > 0, group.stress(np.maximum(e, 1e-12)), np.maximum(e, -1) * group.strength)
        found.append(stress * group.area)
        first += len(group.area)
    return np.concatenate(found)


def moments(groups, z, steps=300, end=3):
    """In kN·m, with the greatest z in tension, to three times the first-yield curvature."""
    area, strength = (np.concatenate([getattr(g, key) for g in groups]) for key in ("area", "strength"))
    first_yield = (strength / E / np.abs(z - area @ z / area.sum())).min()
    found = []
    for curvature in np.linspace(0, end * first_yield, steps + 1)[1:]:
        axis = brentq(lambda axis, k=curvature: forces(groups, k * (axis - z)).sum(), z.min(), z.max())
        found.append(forces(groups, curvature * (axis - z)) @ (axis - z) / 1e6)
    return np.array(found)


def of_girder(girder):
    """The groups, y and z of the product's mesh, from its pieces and the scantlings alone."""
    mesh = girder.mesh
    plate, element, strip = mesh.piece_owners.T
    t, rp, span = mesh.members[plate, 0], mesh.members[plate, 1], 1000 * mesh.members[plate, 3]
    width = 1000 * np.hypot(*mesh.pieces[:, 2:].T)
    kept = element >= 0

    def by_element(values):
        return np.bincount(element[kept], values[kept])

    area = by_element(width * t)
    centres = np.array([by_element(1000 * width * t * axis) / area for axis in mesh.pieces[:, :2].T])
    own = mesh.element_owners[: mesh.ends[0], 0]
    s, plating, squash = (
        np.bincount(strip + 1, each)[own + 1] for each in (width, width * t, width * t * rp)
    )
    bars = mesh.members[mesh.strip_members[own]].T
    sizes = dict(zip(("tw", "rs", "span", "hw", "bf", "tf"), bars[[0, 1, 3, 6, 7, 8]], strict=True))
    stiffeners = Stiffeners(
        s=s, t=plating / s, rp=squash / plating, tee=bars[10] == 1, **sizes | {"span": 1000 * bars[3]}
    )
    centres[:, : mesh.ends[0]] += mesh.web_directions[own].T * stiffeners.first_moment / stiffeners.area
    # An element may be only a share of its strip.
    whole = Share(stiffeners, area[: mesh.ends[0]] / plating)
    some, rest = slice(mesh.ends[0], mesh.ends[1]), slice(mesh.ends[1], None)
    panel, yields = (by_element(width) * mesh.panel_ratios)[some], by_element(width * t * rp) / area
    plates = Plates(
        s=np.minimum(panel, by_element(span)[some]),
        length=panel,
        t=by_element(t)[some],
        rp=yields[some],
        area=area[some],
    )
    return [whole, plates, Corners(rp=yields[rest], area=area[rest])], *centres


class Share:
    def __init__(self, group, share):
        self.area, self.strength, self.stress = share * group.area, group.strength, group.stress

"""From scantlings to the constants of each element's load-shortening curve, in m, MN and MPa."""

import math

import numpy as np

from hullsure._compiled import compiled
from hullsure.arrays import Floats, Indices
from hullsure.sections import layout as at
from hullsure.sections import profiles

# Rows of the constants. A name that ends in OVER is the inverse of the one before, or of its own first part.
Y, Z, SQUASH, YIELD_STRAIN_OVER, YIELD_STRESS, SLENDERNESS_OVER, ASPECT = range(7)
PLATE_AREA, PLATE_YIELD, HALF_THICKNESS, BAR_AREA, BAR_YIELD, BAR_CENTRE, BAR_TOP, BAR_INERTIA = range(7, 15)
EULER, TRIPPING, TRIPPING_OVER, OUTSTAND, OUTSTAND_OVER, WEB_SLENDERNESS_OVER, WEB_SHARE = range(15, 22)
# The bar's area, or 0 if it is sniped.
LOADED_AREA, ROWS = 22, 23
# A plate element's Euler load over its squash load takes two rows that only stiffeners use otherwise.
COLUMN, COLUMN_OVER = TRIPPING, TRIPPING_OVER
_NEVER = 1e9


profile, levers = compiled(profiles.profile), compiled(profiles.levers)
varied = compiled(profiles.varied)


@compiled
def _is_real(member: Floats) -> bool:
    """Whether a member's sizes and strengths are possible."""
    height, web, breadth, flange = profile(member)
    real = web > 0 and member[at.YIELD] > 0 and member[at.MODULUS] > 0 and member[at.SPAN] > 0
    real = real and member[at.TRIPPING_SPAN] >= 0 and member[at.TENSION_ZONE] >= 0
    if 0 <= member[at.SHAPE] < at.HAT:
        real = real and height > 0 and (member[at.SHAPE] == at.FLAT or (breadth > 0 and flange > 0))
    return bool(real and np.isfinite(member.sum()))


@compiled
def tripping_stress(member: Floats, spacing: float, thickness: float, poisson: float) -> float:
    """A stiffener's elastic tripping stress in MPa, in the likeliest number of half-waves."""
    height, web, breadth, flange = profile(member)
    web_area, flange_area, arm = height * web, breadth * flange, height + flange / 2
    polar = web_area * height**2 / 3 + flange_area * arm**2
    torsion = (web**3 * (height - 0.63 * web) + flange**3 * (breadth - 0.63 * flange)) / 3
    warping = (web_area**3 + flange_area**3) / 36
    spring = 1 / (3 * spacing / thickness**3 + (2 * height / web**3 if flange else 0.0))
    if member[at.SHAPE] == at.TEE:
        warping = breadth**3 * flange * arm**2 / 12
    elif flange:
        first = flange_area * breadth + web_area * web
        second = (flange_area * breadth**2 + web_area * web**2) / 3
        warping += arm**2 * (second - first**2 / (4 * (flange_area + web_area)))
    number = math.pi / (member[at.TRIPPING_SPAN] or member[at.SPAN])
    waves = max(np.floor(math.sqrt(math.sqrt(spring / warping)) / number), 1.0)
    fewer, more = (waves * number) ** 2, ((waves + 1) * number) ** 2
    least = min(fewer * warping + spring / fewer, more * warping + spring / more)
    return float(member[at.MODULUS] / polar * (least + torsion / (2 + 2 * poisson)))


@compiled
def _slenderness(breadth: float, thickness: float, yield_strain: float, tension_zone: float) -> float:
    """A plate's slenderness; with a tension zone, that at which the rule gives it Faulkner's strength."""
    slenderness = breadth / thickness * math.sqrt(yield_strain)
    if not tension_zone:
        return slenderness
    beyond = max(slenderness, 1.0)
    tangent = (3.62 * slenderness**2 / (13.1 + 0.25 * slenderness**4)) ** 2 if slenderness < 2.69 else 1.0
    residual = min(2 * tension_zone / max(breadth / thickness - 2 * tension_zone, 1e-9), 1.0)
    strength = max(2 / beyond - 1 / beyond**2 - residual * tangent, 0.05)
    return (2.25 + math.sqrt(5.0625 - 5 * strength)) / (2 * strength)


@compiled
def _fill_stiffener(
    out: Floats, bar: Floats, plating: Floats, factors: Floats, share: float, poisson: float
) -> float:
    """Fill in a stiffener element's constants, and return how far its centre is from the plating's."""
    width, area = plating[0], plating[1]
    thickness, plate_yield, plate_modulus = area / width, plating[2] / area, plating[3] / area
    height, web, breadth, flange = profile(bar)
    web_area, flange_area = height * web, breadth * flange
    bar_area, bar_yield = web_area + flange_area, bar[at.YIELD]
    web_centre, flange_centre = levers(bar, height, flange, thickness)
    upright, spacing = factors[0], factors[1] * width
    loaded = 0.0 if bar[at.SNIPED] else bar_area
    first_moment = web_area * web_centre + flange_area * flange_centre
    inertia = web_area * (height**2 / 12 + web_centre**2) + flange_area * (flange**2 / 12 + flange_centre**2)
    squash, stiffness = area * plate_yield + loaded * bar_yield, plating[3] + loaded * bar[at.MODULUS]
    out[SQUASH], out[YIELD_STRAIN_OVER] = share * squash, stiffness / squash
    out[YIELD_STRESS] = squash / (area + loaded)
    out[LOADED_AREA] = share * loaded
    out[SLENDERNESS_OVER] = 1 / _slenderness(
        spacing, thickness, plate_yield / plate_modulus, plating[4] / area
    )
    out[PLATE_AREA], out[PLATE_YIELD], out[HALF_THICKNESS] = share * area, plate_yield, thickness / 2
    out[BAR_AREA], out[BAR_YIELD], out[BAR_INERTIA] = (
        share * bar_area,
        bar_yield,
        share * inertia * upright**2,
    )
    out[BAR_CENTRE], out[BAR_TOP] = upright * first_moment / bar_area, upright * (flange_centre + flange / 2)
    out[EULER] = (math.pi / bar[at.SPAN]) ** 2 * (plating[3] + bar_area * bar[at.MODULUS]) / (area + bar_area)
    out[TRIPPING] = bar_yield / tripping_stress(bar, spacing, thickness, poisson)
    # A flat bar buckles as an outstand. The rule's 160,000 MPa is for steel.
    outstand = bar_yield * (height / web) ** 2 / (160_000 / 206_000 * bar[at.MODULUS])
    out[OUTSTAND] = 1 / _NEVER if flange else outstand
    out[TRIPPING_OVER], out[OUTSTAND_OVER] = 1 / out[TRIPPING], 1 / out[OUTSTAND]
    out[WEB_SLENDERNESS_OVER] = web / height * math.sqrt(bar[at.MODULUS] / bar_yield) if flange else _NEVER
    out[WEB_SHARE] = web_area / bar_area
    return float(first_moment / bar_area * loaded / (area + loaded))


@compiled
def _fill(out: Floats, mesh: at.Mesh, members: Floats, breadth: float, depth: float) -> None:
    """Fill in the constants of all elements. `breadth` and `depth` are the factors that stretch them."""
    # Each strip's width, its area, and that times the yield stress, the modulus and the tension zone.
    strips = np.zeros((len(mesh.strip_members), 5))
    # Each element's width, its area of plating, and the first moments of that.
    plating = np.zeros((out.shape[1], 4))
    for piece in range(len(mesh.pieces)):
        member, element, strip = mesh.piece_owners[piece]
        y, z, across, up = mesh.pieces[piece]
        width = math.sqrt((breadth * across) ** 2 + (depth * up) ** 2)
        area = width * (members[member, at.THICKNESS] - members[member, at.LOSS]) / 1e3
        if strip >= 0:
            strips[strip, 0] += width
            strips[strip, 1] += area
            strips[strip, 2] += area * members[member, at.YIELD]
            strips[strip, 3] += area * members[member, at.MODULUS]
            strips[strip, 4] += area * members[member, at.TENSION_ZONE]
        plating[element, 0] += width
        plating[element, 1] += area
        plating[element, 2] += area * y * breadth
        plating[element, 3] += area * z * depth
    for element in range(out.shape[1]):
        (strip, member), (width, area, y, z) = mesh.element_owners[element], plating[element]
        out[Y, element], out[Z, element] = y / area, z / area
        if strip >= 0:
            bar = members[mesh.strip_members[strip]]
            share, factors = area / strips[strip, 1], mesh.strip_factors[strip]
            offset = _fill_stiffener(out[:, element], bar, strips[strip], factors, share, mesh.poisson)
            out[Y, element] += offset * mesh.web_directions[strip, 0]
            out[Z, element] += offset * mesh.web_directions[strip, 1]
            continue
        stress, modulus = members[member, at.YIELD], members[member, at.MODULUS]
        out[SQUASH, element], out[YIELD_STRESS, element] = area * stress, stress
        out[YIELD_STRAIN_OVER, element] = modulus / stress
        panel = width * mesh.panel_ratios[element]
        shorter, zone = min(panel, members[member, at.SPAN]), members[member, at.TENSION_ZONE]
        out[SLENDERNESS_OVER, element] = 1 / _slenderness(shorter, area / width, stress / modulus, zone)
        out[ASPECT, element] = shorter / panel
        out[COLUMN, element], out[COLUMN_OVER, element] = _NEVER, 0.0
        if mesh.column_webs[element] >= 0:
            web = members[mesh.column_webs[element]]
            stiffness = web[at.MODULUS] * (web[at.THICKNESS] - web[at.LOSS]) / web[at.SPAN] ** 2
            out[COLUMN, element] = mesh.column_factors[element] * width * stiffness / (area * stress)
            out[COLUMN_OVER, element] = 1 / out[COLUMN, element]


@compiled
def _update_drawn(members: Floats, mesh: at.Mesh) -> None:
    """Give each stiffener that is drawn as plates the mean thicknesses and materials of those plates."""
    # The areas of its web and its flange, their products with yield stress and modulus, and its span.
    sums = np.zeros((len(members), 5))
    for part in range(len(mesh.drawn_parts)):
        stiffener, plate, in_flange = mesh.drawn_parts[part]
        area = mesh.drawn_lengths[part] * (members[plate, at.THICKNESS] - members[plate, at.LOSS])
        sums[stiffener, in_flange] += area
        sums[stiffener, 2] += area * members[plate, at.YIELD]
        sums[stiffener, 3] += area * members[plate, at.MODULUS]
        sums[stiffener, 4] = max(sums[stiffener, 4], members[plate, at.SPAN])
    for stiffener in mesh.drawn_parts[:, 0]:
        bar, (web, flange, squash, stiffness, span) = members[stiffener], sums[stiffener]
        bar[at.THICKNESS], bar[at.SPAN] = 1e3 * web / bar[at.WEB], span
        bar[at.FLANGE_THICKNESS] = 1e3 * flange / bar[at.FLANGE] if flange else 0.0
        bar[at.YIELD], bar[at.MODULUS] = squash / (web + flange), stiffness / (web + flange)


@compiled
def derive(out: Floats, mesh: at.Mesh, changes: Indices, inputs: Floats) -> Indices:
    """Fill `out` with the constants for each row of inputs, whose last two stretch the breadth and depth.

    Returns, for each, a member that is left with a size or a strength of zero or less, or −1.
    """
    faults = np.full(len(inputs), -1)
    for sample in range(len(inputs)):
        members = varied(mesh.members, changes, inputs[sample])
        if len(mesh.drawn_parts):
            _update_drawn(members, mesh)
        for member in range(len(members)):
            if not _is_real(members[member]):
                faults[sample] = member
        if faults[sample] < 0:
            _fill(out[sample], mesh, members, inputs[sample, -2], inputs[sample, -1])
        else:
            out[sample] = np.nan
    return faults

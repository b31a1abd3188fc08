"""From scantlings to the constants of each element's load-shortening curve, in m, MN and MPa."""

import math

import numpy as np

from hullsure._arrays import Floats, Indices
from hullsure._compiled import compiled
from hullsure.sections import _layout as at

# Rows of the constants. A name that ends in OVER is the inverse of the one before, or of its own first part.
Y, Z, SQUASH, YIELD_STRAIN_OVER, YIELD_STRESS, SLENDERNESS_OVER, ASPECT = range(7)
PLATE_AREA, PLATE_YIELD, HALF_THICKNESS, BAR_AREA, BAR_YIELD, BAR_CENTRE, BAR_TOP, BAR_INERTIA = range(7, 15)
EULER, TRIPPING, TRIPPING_OVER, OUTSTAND, OUTSTAND_OVER, WEB_SLENDERNESS_OVER, WEB_SHARE = range(15, 22)
ROWS = 22
_NEVER = 1e9


@compiled
def profile(member: Floats) -> tuple[float, float, float, float]:
    """The web's height and thickness and the flange's, after corrosion. A bulb is its equivalent angle."""
    height, web = member[at.WEB], member[at.THICKNESS]
    breadth, flange = member[at.FLANGE], member[at.FLANGE_THICKNESS]
    if member[at.SHAPE] == at.BULB:
        factor = 1.0 if height > 120 else 1.1 + (120 - height) ** 2 / 3000
        breadth, flange = factor * (web + height / 6.7 - 2), height / 9.2 - 2
        height -= flange
    flange = 0.0 if member[at.SHAPE] == at.FLAT else flange - member[at.LOSS]
    return height / 1e3, (web - member[at.LOSS]) / 1e3, breadth / 1e3, flange / 1e3


@compiled
def _is_real(member: Floats) -> bool:
    height, web, breadth, flange = profile(member)
    real = web > 0 and member[at.YIELD] > 0 and member[at.MODULUS] > 0 and member[at.SPAN] > 0
    real = real and member[at.TRIPPING_SPAN] >= 0 and member[at.TENSION_ZONE] >= 0
    if member[at.SHAPE] >= 0:
        real = real and height > 0 and (member[at.SHAPE] == at.FLAT or (breadth > 0 and flange > 0))
    return bool(real and np.isfinite(member.sum()))


@compiled
def tripping_stress(member: Floats, spacing: float, thickness: float, poisson: float) -> float:
    """Elastic, in the likeliest number of half-waves."""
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
    """With a tension zone, that at which the rule's plating is as strong as Faulkner's welded plating."""
    slenderness = breadth / thickness * math.sqrt(yield_strain)
    if not tension_zone:
        return slenderness
    beyond = max(slenderness, 1.0)
    tangent = (3.62 * slenderness**2 / (13.1 + 0.25 * slenderness**4)) ** 2 if slenderness < 2.69 else 1.0
    residual = min(2 * tension_zone / max(breadth / thickness - 2 * tension_zone, 1e-9), 1.0)
    strength = max(2 / beyond - 1 / beyond**2 - residual * tangent, 0.05)
    return (2.25 + math.sqrt(5.0625 - 5 * strength)) / (2 * strength)


@compiled
def _fill_stiffener(out: Floats, bar: Floats, plating: Floats, share: float, poisson: float) -> float:
    """Returns how far the element's centre is from the plating's."""
    width, area = plating[0], plating[1]
    thickness, plate_yield, plate_modulus = area / width, plating[2] / area, plating[3] / area
    height, web, breadth, flange = profile(bar)
    web_area, flange_area = height * web, breadth * flange
    bar_area, bar_yield = web_area + flange_area, bar[at.YIELD]
    web_centre, flange_centre = (thickness + height) / 2, (thickness + flange) / 2 + height
    first_moment = web_area * web_centre + flange_area * flange_centre
    inertia = web_area * (height**2 / 12 + web_centre**2) + flange_area * (flange**2 / 12 + flange_centre**2)
    squash, stiffness = area * plate_yield + bar_area * bar_yield, plating[3] + bar_area * bar[at.MODULUS]
    out[SQUASH], out[YIELD_STRAIN_OVER] = share * squash, stiffness / squash
    out[YIELD_STRESS] = squash / (area + bar_area)
    out[SLENDERNESS_OVER] = 1 / _slenderness(width, thickness, plate_yield / plate_modulus, plating[4] / area)
    out[PLATE_AREA], out[PLATE_YIELD], out[HALF_THICKNESS] = share * area, plate_yield, thickness / 2
    out[BAR_AREA], out[BAR_YIELD], out[BAR_INERTIA] = share * bar_area, bar_yield, share * inertia
    out[BAR_CENTRE], out[BAR_TOP] = first_moment / bar_area, thickness / 2 + height + flange
    out[EULER] = (math.pi / bar[at.SPAN]) ** 2 * stiffness / (area + bar_area)
    out[TRIPPING] = bar_yield / tripping_stress(bar, width, thickness, poisson)
    # A flat bar buckles as an outstand. The rule's 160,000 MPa is for steel.
    outstand = bar_yield * (height / web) ** 2 / (160_000 / 206_000 * bar[at.MODULUS])
    out[OUTSTAND] = 1 / _NEVER if flange else outstand
    out[TRIPPING_OVER], out[OUTSTAND_OVER] = 1 / out[TRIPPING], 1 / out[OUTSTAND]
    out[WEB_SLENDERNESS_OVER] = web / height * math.sqrt(bar[at.MODULUS] / bar_yield) if flange else _NEVER
    out[WEB_SHARE] = web_area / bar_area
    return float(first_moment / (area + bar_area))


@compiled
def _fill(out: Floats, mesh: at.Mesh, members: Floats, breadth: float, depth: float) -> None:
    # Each strip's width, its area, and that times the yield stress, the modulus and the tension zone.
    strips = np.zeros((len(mesh.strip_members), 5))
    # Each element's width, its area of plating, and the first moments of that.
    own = np.zeros((out.shape[1], 4))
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
        if element >= 0:
            own[element, 0] += width
            own[element, 1] += area
            own[element, 2] += area * y * breadth
            own[element, 3] += area * z * depth
    for element in range(out.shape[1]):
        (strip, member), (width, area, y, z) = mesh.element_owners[element], own[element]
        out[Y, element], out[Z, element] = y / area, z / area
        if strip >= 0:
            bar = members[mesh.strip_members[strip]]
            offset = _fill_stiffener(
                out[:, element], bar, strips[strip], area / strips[strip, 1], mesh.poisson
            )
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


@compiled
def vary(members: Floats, changes: Indices, inputs: Floats) -> Floats:
    """`changes` has rows of the input's number, how it is applied, the member and the column."""
    changed = members.copy()
    for row in range(len(changes)):
        number, how, member, column = changes[row]
        if how == at.SET:
            changed[member, column] = inputs[number]
        elif how == at.SCALE:
            changed[member, column] *= inputs[number]
        else:
            changed[member, column] += inputs[number]
    return changed


@compiled
def derive(out: Floats, mesh: at.Mesh, changes: Indices, inputs: Floats) -> Indices:
    """For each row of inputs, whose last two stretch the breadth and the depth.

    Returns, for each, a member that is left with a size or a strength of zero or less, or −1.
    """
    faults = np.full(len(inputs), -1)
    for sample in range(len(inputs)):
        members = vary(mesh.members, changes, inputs[sample])
        for member in range(len(members)):
            if not _is_real(members[member]):
                faults[sample] = member
        if faults[sample] < 0:
            _fill(out[sample], mesh, members, inputs[sample, -2], inputs[sample, -1])
        else:
            out[sample] = np.nan
    return faults

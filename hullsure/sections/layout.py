"""The columns of the arrays that describe a section.

A member is a row of the user's tables: a plate or a stiffener, with its mirror image. A piece is a short,
straight length of one plate. A strip is a stiffener with its plating. An element has one strain, and is a
piece or a whole strip.
"""

from typing import NamedTuple

from hullsure.arrays import Floats, Indices

# Of members, in mm, MPa and m as the user gives them. THICKNESS is the web's for a stiffener. A
# TRIPPING_SPAN or a TENSION_ZONE of 0 is not given, and LOSS is what corrosion takes from each thickness.
THICKNESS, YIELD, MODULUS, SPAN, TRIPPING_SPAN, TENSION_ZONE, WEB, FLANGE, FLANGE_THICKNESS, LOSS = range(10)
# SHAPE is −1 for a plate. SNIPED, and DRAWN for a stiffener that was drawn as plates, are 0 or 1.
SHAPE, SNIPED, DRAWN, COLUMNS = range(10, 14)
SHAPES = ("flat", "tee", "angle", "bulb", "hat")
FLAT, TEE, ANGLE, BULB, HAT = range(5)

# Kinds of element, in the order in which they are kept.
KINDS = ("stiffener", "plate", "corner", "own_curve")
STIFFENER, PLATE, CORNER, OWN_CURVE = range(4)

# How an input changes a member's value, in the order in which they are applied.
SET, SCALE, ADD = range(3)


class Mesh(NamedTuple):
    """Lengths are in metres."""

    members: Floats
    # The middle (y, z) of each piece, and its extent (dy, dz).
    pieces: Floats
    # Its member, its element, and its strip or −1.
    piece_owners: Indices
    strip_members: Indices
    roots: Floats
    web_directions: Floats
    # Of each strip: the sine of its web's angle to the plating, and its buckling breadth over its own.
    strip_factors: Floats
    # Of each plate in a drawn stiffener: the stiffener's member, its own, 1 in the flange; and its length.
    drawn_parts: Indices
    drawn_lengths: Floats
    # Each element's strip or −1, and a member of its plating.
    element_owners: Indices
    # For a plate element, its panel's breadth over its own.
    panel_ratios: Floats
    # For a plate element whose joint can buckle as a column, the member that holds the joint, or else −1;
    # and the element's Euler load per breadth, over that member's modulus times thickness over span².
    column_webs: Indices
    column_factors: Floats
    # Where each kind of element ends.
    ends: Indices
    poisson: float


class Curves(NamedTuple):
    """Users' own curves, as stress over yield stress against shortening over yield strain."""

    # Of each element whose kind is OWN_CURVE, the span of its points.
    spans: Indices
    strains: Floats
    stresses: Floats
    # The elements that rupture in tension, and at what strain.
    brittle: Indices
    rupture_strains: Floats

"""The columns of the arrays that describe a section.

A member is a row of the user's tables: a plate or a stiffener, with its mirror image. A piece is a short,
straight length of one plate. A strip is a stiffener with its plating. An element has one strain, and is a
piece or a whole strip.
"""

from typing import NamedTuple

from hullsure._arrays import Floats, Indices

# Of members, in mm, MPa and m as the user gives them. THICKNESS is the web's for a stiffener. A
# TRIPPING_SPAN or a TENSION_ZONE of 0 is not given, and LOSS is what corrosion takes from each thickness.
THICKNESS, YIELD, MODULUS, SPAN, TRIPPING_SPAN, TENSION_ZONE, WEB, FLANGE, FLANGE_THICKNESS, LOSS = range(10)
SHAPE = 10
SHAPES = ("flat", "tee", "angle", "bulb")
FLAT, TEE, ANGLE, BULB = range(4)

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
    # Its member, its element, and its strip. The last two may be −1.
    piece_owners: Indices
    strip_members: Indices
    roots: Floats
    web_directions: Floats
    # Each element's strip or −1, and a member of its plating.
    element_owners: Indices
    # For a plate element, its panel's breadth over its own.
    panel_ratios: Floats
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

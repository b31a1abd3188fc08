"""The sizes of members, in metres. The mesh calls these functions as they are, and the kernels compiled."""

from hullsure.arrays import Floats, Indices
from hullsure.sections import layout as at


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


def levers(member: Floats, height: float, flange: float, plating: float) -> tuple[float, float]:
    """How far the middles of the web and of the flange are from that of plating of this thickness."""
    if member[at.DRAWN]:
        # Plates are drawn from middle line to middle line.
        return height / 2, height
    return (plating + height) / 2, (plating + flange) / 2 + height


def varied(members: Floats, changes: Indices, inputs: Floats) -> Floats:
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

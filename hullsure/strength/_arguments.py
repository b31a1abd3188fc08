"""What the arguments of the formulas mean, from which each formula's docstring is written."""

from collections.abc import Iterable

# A key of the form `family.argument` holds only for the formulas whose names begin with that family.
_MEANINGS = {
    "yield_stress": "Yield stress (stress).",
    "modulus": "Young's modulus (stress).",
    "poisson": "Poisson's ratio.",
    "thickness": "Thickness of the plating (length).",
    "breadth": "Breadth of the plating between stiffeners (length).",
    "length": "Length of the plate along the stiffeners (length).",
    "tension_zone": "Breadth of each weld's zone of yield, in thicknesses.",
    "deflection": "Initial bow of the plating, in thicknesses.",
    "clamped": "1 for clamped edges, or 0 for simply supported ones.",
    "span": "Span between supports (length).",
    "web_height": "Height of the stiffener's web (length).",
    "web_thickness": "Thickness of the stiffener's web (length).",
    "flange_breadth": "Breadth of the stiffener's flange, or 0 for a flat bar (length).",
    "flange_thickness": "Thickness of the stiffener's flange, or 0 for a flat bar (length).",
    "web_yield": "Yield stress of the stiffener, or 0 for that of the plating (stress).",
    "moment_ratio": "Moment of a lateral load over the plastic moment.",
    "end_ratio": "Ratio of the two end moments, from −1 to 1.",
    "bow": "Initial bow of the stiffener (length).",
    "axis_distance": "Distance to the hull girder's neutral axis, or 0 for a panel on its own (length).",
    "eccentricity": "Offset of the load from the centroid, positive towards the plating (length).",
    "megapascal": "1 MPa in the unit of the other stresses.",
    "effective.breadth": "Spacing of the frames (length).",
    "section_modulus": "Elastic section modulus at the compressed flange (length³).",
    "plastic_moment": "Fully plastic moment (force·length).",
    "flange_ratio": "Collapse stress of the compressed flange over its yield stress.",
    "side_ratio": "Collapse stress of the sides over their yield stress.",
    "inner_ratio": "Collapse stress of the inner bottom over its yield stress, or 0 for `flange_ratio`.",
    "reserve": "Share by which the moment rises after the flange has collapsed.",
    "hull.factor": "Ultimate moment over that at which the flange collapses.",
    "hogging": "1 for hogging, or 0 for sagging.",
    "depth": "Depth of the hull (length).",
    "deck_area": "Cross-sectional area of the deck (length²).",
    "bottom_area": "Cross-sectional area of the outer bottom (length²).",
    "side_area": "Half the cross-sectional area of all that is vertical (length²).",
    "inner_area": "Cross-sectional area of the inner bottom, or 0 for a single bottom (length²).",
    "inner_height": "Height of the inner bottom above the outer one (length).",
    "deck_yield": "Yield stress of the deck (stress).",
    "bottom_yield": "Yield stress of both bottoms (stress).",
    "side_yield": "Yield stress of the sides (stress).",
    "vertical": "Vertical moment over its ultimate.",
    "horizontal": "Horizontal moment over its ultimate.",
    "moment.factor": "Weight of the lesser moment's square; see `interaction_factor`.",
    "capacity": "Capacity, in any unit.",
    "demand": "Demand, in the unit of the capacity.",
    "safety_factor": "Factor on the demand.",
    "radius": "Radius of the shell (length).",
    "cylinder.length": "Spacing of the rings (length).",
    "stringers": "Number of stringers, which are flat bars.",
    "dent": "Depth of the dent (length).",
}
_UNITS_AND_SHAPES = (
    "Arguments are given by keyword, in any consistent units, as numbers or as arrays that broadcast\n"
    "together. The result has those units and that shape."
)


def docstring(name: str, description: str, source: str, arguments: Iterable[str]) -> str:
    """The docstring of the formula `name`, with the meaning and dimension of each of its arguments."""
    family = name.partition("_")[0]
    lines = [f"    {key}: {_MEANINGS.get(f'{family}.{key}') or _MEANINGS[key]}" for key in arguments]
    return "\n\n".join([description, f"Source: {source}.", _UNITS_AND_SHAPES, "\n".join(["Args:", *lines])])

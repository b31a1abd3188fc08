"""Compare a random section, at the medians of its variables, with the tables that it was meshed from."""

from collections.abc import Iterator

import numpy as np

from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.probability.parser import parse_expression
from hullsure.sections.variation import hard_corners_lost, ratios_to_the_tables

# A loss of hard corners that is warned of, as a share of all the plating.
_NOTABLE_LOSS = 0.02


def misfit_warnings(section: MeshedSection, medians: dict[str, float]) -> Iterator[str]:
    """Warn of a variable in the wrong unit, or one that takes a support away. Both give a wrong moment."""
    with np.errstate(all="ignore"):
        inputs = {
            key: float(parse_expression(text)(medians)) for key, text in (section.keys.vary or {}).items()
        }
    ratios = ratios_to_the_tables(section.girder, inputs)
    if misfits := {key: ratio for key, ratio in ratios.items() if not 0.5 <= ratio <= 2}:
        for key, ratio in misfits.items():
            yield (
                f"At the medians, {key} makes a value {ratio:.3g} times what the section gives. Check "
                "its unit."
            )
    elif section.keys.buckling and (lost := _hard_corners_lost(section, inputs)) > _NOTABLE_LOSS:
        yield (
            f"At the medians, {lost:.0%} of the plating would no longer be hard corners, but the samples "
            "keep the mesh of the tables, and so are too strong. Put the median scantlings in the tables or "
            "in `corrosion`, and let `vary` scatter about them."
        )


def _hard_corners_lost(section: MeshedSection, inputs: dict[str, float]) -> float:
    damage = section.keys.damage.extent() if section.keys.damage else None
    return hard_corners_lost(section.girder, section.hull, damage, inputs)

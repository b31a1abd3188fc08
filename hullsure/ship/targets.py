"""The lifetime safety indices that SSC-398 recommends (Tables 8.6.1-2)."""

from hullsure.ship.terms import CrackCategory, ShipService, check_service

_SSC_398 = {
    "first_yield": {"commercial": 5.0, "naval": 6.0},
    "hull_collapse": {"commercial": 3.5, "naval": 4.0},
    "panel": {"commercial": 2.5, "naval": 3.0},
    "plate": {"commercial": 2.0, "naval": 2.5},
    "fatigue_category_1": {"commercial": 1.0, "naval": 1.5},
    "fatigue_category_2": {"commercial": 2.5, "naval": 3.0},
    "fatigue_category_3": {"commercial": 3.0, "naval": 3.5},
}
# That of a detail whose category is not stated.
USUAL_CRACK_CATEGORY: CrackCategory = 2


def ssc398_targets(service: ShipService) -> dict[str, float]:
    """The safety indices β that SSC-398 recommends for a ship's whole life (Tables 8.6.1-2).

    They are not annual targets. They are notional, and hold only for indices that are computed with the
    report's own uncertainties, which `ssc398_uncertainties` gives.

    Args:
        service: `commercial` or `naval`.

    Returns:
        A new dict with the target for each of these ways to fail:

        - `first_yield`, `hull_collapse`: the tension flange yields, or the hull girder collapses.
        - `panel`, `plate`: a stiffened panel, or a plate between stiffeners, fails in compression.
        - `fatigue_category_1`, `fatigue_category_2`, `fatigue_category_3`: a fatigue crack that is harmless,
          costly to repair, or a danger to the ship.

    Raises:
        InvalidJobError: The service is neither of the two.

    >>> ssc398_targets("commercial")["hull_collapse"]
    3.5
    """
    check_service(service)
    return {mode: by_service[service] for mode, by_service in _SSC_398.items()}


def fatigue_target(service: ShipService, category: CrackCategory) -> float:
    """The lifetime target β of a detail whose crack would be of this category."""
    return ssc398_targets(service)[f"fatigue_category_{category}"]


def frame_target(service: ShipService) -> float:
    """The lifetime target β of a transverse frame. The report has none, so it is the hull girder's."""
    return ssc398_targets(service)["hull_collapse"]

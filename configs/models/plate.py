"""An example of a model in Python."""

import numpy as np


def ultimate_stress(breadth, thickness, yield_stress, modulus):
    """Faulkner's strength of a long, simply supported plate."""
    slenderness = np.maximum(breadth / thickness * np.sqrt(yield_stress / modulus), 1)
    return yield_stress * (2 / slenderness - 1 / slenderness**2)

"""Correlation matrices from physical models, after Zanic's slides with their misprints corrected."""

import numpy as np
from numpy.typing import NDArray

from hullsure.arrays import Floats


def wave_load_correlations(
    transfer_functions: NDArray[np.complex128], spectrum: Floats, *, frequencies: Floats
) -> Floats:
    """Re ∫ Hᵢ·conj(Hⱼ)·S dω / σᵢσⱼ, with a row of H for each load effect, by the trapezoidal rule."""
    gaps = np.diff(frequencies) / 2
    weights = spectrum * (np.append(gaps, 0) + np.insert(gaps, 0, 0))
    # Unlike a BLAS product, einsum gives the same bits with any number of threads.
    covariances = np.einsum("if,jf,f->ij", transfer_functions, transfer_functions.conj(), weights).real
    deviations = np.sqrt(covariances.diagonal())
    return covariances / np.outer(deviations, deviations)


def strength_correlations(positions: Floats, *, length: float, decay: float) -> Floats:
    """exp(−κ·Δx/L) between places along a member."""
    return np.exp(-decay * np.abs(positions[:, None] - positions) / length)


def corrosion_correlations(radii: Floats, *, largest_radius: float, exponent: float) -> Floats:
    """(1 − |dᵢ − dⱼ|/d_max)ⁿ, where d is an element's distance from the origin of the cross-section."""
    return (1 - np.abs(radii[:, None] - radii) / largest_radius) ** exponent

"""Dunnett and Sobel's approximation: modes that are independent but for one common variable."""

import math

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.laws import log_normal_density
from hullsure.probability.multinormal import FARTHEST_BETA
from hullsure.reliability.structure import Structure, disjoint_outcomes

# A loading of 1 would make the integrand a step.
_LARGEST_LOADING = 0.99995
_FITTING_STEPS = 300


def fit_loadings(correlations: Floats) -> tuple[Floats, float]:
    """The λ for which λᵢλⱼ is nearest to each ρᵢⱼ in least squares, and the largest difference left."""
    others = correlations - np.diag(correlations.diagonal())
    eigenvalues, eigenvectors = np.linalg.eigh(others)
    loadings = eigenvectors[:, -1] * math.sqrt(max(eigenvalues[-1], 0))
    for _ in range(_FITTING_STEPS):
        best = others @ loadings / np.maximum(loadings @ loadings - loadings**2, 1e-300)
        step = (best.clip(-_LARGEST_LOADING, _LARGEST_LOADING) - loadings) / 2
        loadings = loadings + step
        if np.abs(step).max() < 1e-12:
            break
    misfit = np.abs(others - np.outer(loadings, loadings) + np.diag(loadings**2)).max()
    return loadings.clip(-_LARGEST_LOADING, _LARGEST_LOADING), float(misfit)


def one_factor_probability(structure: Structure, betas: Floats, loadings: Floats) -> float:
    """The system's probability, which is exact if every correlation is the product of two loadings."""
    residuals = np.sqrt(1 - loadings**2)
    step = float(residuals.min()) / (2 + math.sqrt(math.log(len(betas)))) / 2
    betas = betas.clip(-2 * FARTHEST_BETA, 2 * FARTHEST_BETA)
    reach = min(FARTHEST_BETA, 9 + float(np.linalg.norm(betas.min() if structure.is_series else betas)))
    common = np.arange(-reach, reach, step)
    levels = (betas[:, None] - loadings[:, None] * common) / residuals[:, None]
    if structure.is_series:
        conditional = -np.expm1(special.log_ndtr(levels).sum(axis=0))
    else:
        probabilities = {True: special.ndtr(-levels), False: special.ndtr(levels)}
        failing = (cut for cut, failed in disjoint_outcomes(structure.cut_sets()) if failed)
        conditional = sum(
            np.prod([probabilities[failed][mode] for mode, failed in cut], axis=0) for cut in failing
        )
    return min(float(np.exp(log_normal_density(common)) @ conditional) * step, 1.0)

"""What a frame's buckling modes take from its members: strength in compression, and strength lost to sway."""

import math

import numpy as np

from hullsure.arrays import Floats
from hullsure.frames._buckling import Buckling
from hullsure.frames._member_forces import over_lines
from hullsure.frames.data import Strut, Sway, SwayMode
from hullsure.frames.shapes import buckling_strength

# Sway below this share of the critical load, at collapse, is left out.
_SLIGHT_SWAY = 0.01


def struts_of(buckling: Buckling) -> list[Strut | None]:
    """Each member's strength in compression; None if buckling does not lower it."""
    bending = _bending_usage(buckling)
    struts: list[Strut | None] = []
    for row, (member, traits) in enumerate(zip(buckling.members, buckling.traits, strict=True)):
        if not (member["remaining"] and (strength := _strength(buckling, row, 1.0))):
            struts.append(None)
            continue
        low = traits["low_strength"]
        weaker = _strength(buckling, row, low) or low * (traits["squash"] or 0)
        axial_scatter = min((1 - weaker / strength) / (1 - low), 1.0) if low < 1 else 1.0
        struts.append(Strut(strength=strength, axial_scatter=axial_scatter, scatter=1.0))
    axial = _axial_usage(buckling, np.array([strut["strength"] if strut else math.inf for strut in struts]))
    for strut, share in zip(struts, _share_at_worst(axial, bending).tolist(), strict=True):
        if strut:
            scatter = 1 - share * (1 - strut["axial_scatter"])
            strut["scatter"] = 1.0 if scatter > 0.99 else scatter
    return struts


def _strength(buckling: Buckling, row: int, yield_ratio: float) -> float | None:
    """The buckling strength of an undamaged member at this multiple of its mean yield stress, if any."""
    member, traits = buckling.members[row], buckling.traits[row]
    squash = (traits["squash"] or math.inf) * yield_ratio
    in_frame = float(buckling.critical[row]) / member["remaining"]
    if traits["stated"] and traits["stated_critical"] is None:
        return None
    if member["bar"]:
        # A bar stays straight as the frame sways, so yielding does not soften it in that mode.
        alone = traits["stated_critical"] or float(buckling.pin_ended[row]) / member["remaining"]
        strength = min(buckling_strength(critical=alone, squash=squash), in_frame)
    else:
        strength = buckling_strength(critical=traits["stated_critical"] or in_frame, squash=squash)
    return strength if strength < squash else None


def _axial_usage(buckling: Buckling, strengths: Floats) -> Floats:
    """The greatest elastic compression in each line over each member's strength, by case and loads."""
    peaks = [
        buckling.peaks(unit @ loads) for unit in buckling.compression.values() for loads in buckling.near.T
    ]
    return np.asarray(np.array(peaks) / (strengths * np.where(buckling.remaining, buckling.remaining, 1)))


def _bending_usage(buckling: Buckling) -> Floats:
    """The greatest elastic M/Mp in each member's line, with a row for each case and set of loads."""
    frame, facets, rows = buckling.frame, buckling.frame.facets, []
    capacity = buckling.plastic_moments * np.maximum(buckling.remaining, 1e-9)
    for case in buckling.compression:
        for moments in np.abs(facets.moment @ (frame.under(case).response @ buckling.near)).T:
            greatest = np.zeros(frame.members)
            np.maximum.at(greatest, facets.member, moments)
            rows.append(over_lines(buckling.lines, greatest / capacity))
    return np.array(rows)


def sways_of(buckling: Buckling, collapse_factor: float) -> tuple[list[Sway | None], list[SwayMode]]:
    """The sway mode that each member resists, if one matters by the time that the frame collapses.

    `collapse_factor` is the multiple of the severe loads at which it would collapse without sway.
    """
    sways: list[Sway | None] = [None] * buckling.frame.members
    modes = [
        mode
        for mode in buckling.modes
        if mode.restraint.any() and mode.usage * collapse_factor > _SLIGHT_SWAY
    ]
    if not modes:
        return sways, []
    felt = np.array([mode.usage * mode.restraint for mode in modes])
    chosen, bending = (felt / felt.max()).round(9).argmax(axis=0), _bending_usage(buckling)
    axial = _axial_usage(buckling, buckling.squash)
    forces = np.hstack([unit[:, 0] @ buckling.near for unit in buckling.compression.values()]).T
    in_braces = bending + np.abs(forces) / (buckling.squash * np.maximum(buckling.remaining, 1e-9))
    kept: list[SwayMode] = []
    for number, mode in enumerate(modes):
        rows = np.flatnonzero((chosen == number) & (mode.restraint > 0.1) & (buckling.remaining > 0))
        if not rows.size:
            continue
        usage = np.concatenate([effects @ buckling.near for effects in mode.effects.values()]).clip(0)
        # Bowing multiplies a moment by 1 + b·s/(1 − s). The shares make 1/(1 − share·s) equal to that.
        shares, amplified = mode.restraint, np.where(mode.braces, in_braces, bending)
        for _ in range(4):
            n, s = _first_failure(axial * ~mode.braces, amplified, np.outer(usage, shares))
            whole = np.minimum(s * mode.restraint / np.maximum(shares * mode.bowing, 1e-300), 1)
            shares = mode.restraint / (1 - (1 - mode.bowing) * whole)
        forces = n * np.where(n > 0, buckling.squash, 0)
        for row in rows.tolist():
            sways[row] = Sway(
                mode=len(kept),
                share=float(shares[row]),
                axial_at_failure=float(forces[row] / buckling.plastic_moments[row]),
                sway_at_failure=float(s[row]),
                braces=bool(mode.braces[row]),
            )
        working = np.flatnonzero(mode.work[:, 0] > 1e-6 * mode.work[:, 0].max())
        kept.append([(row, mode.work[row].tolist()) for row in working.tolist()])
    return sways, kept


def _first_failure(axial: Floats, bending: Floats, sway: Floats) -> tuple[Floats, Floats]:
    """For each member, n and s when m = (1 − n)·(1 − s), under the loads that bring that soonest."""
    total = axial + bending + sway
    usage = (total + np.sqrt(np.maximum(total**2 - 4 * axial * sway, 0))) / 2
    worst = np.where(sway > 0, usage, 0).argmax(axis=0), np.arange(usage.shape[1])
    most = np.maximum(usage[worst], 1e-300)
    return axial[worst] / most, np.minimum(sway[worst] / most, 1)


def _share_at_worst(axial: Floats, bending: Floats) -> Floats:
    """For each member, the part of its usage that is not bending, under the loads that use it most.

    M ≤ Mp·(1 − N/Ncr) is not linear in Mp and N together. It is made linear at this point.
    """
    total = axial + bending
    worst, members = np.where(axial > 0, total, 0).argmax(axis=0), np.arange(total.shape[1])
    return np.asarray(axial[worst, members] / np.maximum(total[worst, members], 1e-300))

"""The strength formulas behind Pu's and SSC-354's reliability examples, as a user's vectorised models."""

import numpy as np


def _tangent_modulus(slenderness, limit):
    return np.where(slenderness <= limit, (3.62 * slenderness**2 / (13.1 + 0.25 * slenderness**4)) ** 2, 1.0)


def _perfect(slenderness):
    return np.where(slenderness >= 1, 2 / slenderness - 1 / slenderness**2, 1.0)


def _imperfections(slenderness, loss, eta, deflection):
    """Guedes Soares's three factors (Pu, eq. 4.21)."""
    residual = (1 - loss / (1.08 * _perfect(slenderness))) * (1 + 0.0078 * eta)
    both = 0.665 + 0.006 * eta + 0.36 * deflection + 0.14 * slenderness
    return residual * (1 - (0.626 - 0.121 * slenderness) * deflection) * both


def plate(b, t, sy, E, eta, deflection=None):
    """Faulkner's ratio, or with a deflection that of Guedes Soares."""
    slenderness = b / t * np.sqrt(sy / E)
    loss = 2 * eta / (b / t - 2 * eta) * _tangent_modulus(slenderness, 1.9 / 0.5**0.5)
    if deflection is None:
        return _perfect(slenderness) - loss
    return 1.08 * _perfect(slenderness) * _imperfections(slenderness, loss, eta, deflection)


def stiffened_plate(b, t, hw, tw, a, sy, sy_web, E, eta, deflection=None):
    """Faulkner's ratio for a flat bar (Pu, eqs. 4.32-4.40), or with a deflection Pu's own (4.58-4.66)."""
    web, residual = hw * tw, 2 * eta / (b / t - 2 * eta)
    sy = (sy * b * t + sy_web * web) / (b * t + web)
    at_yield, edge = b / t * np.sqrt(sy / E), sy
    for _ in range(25):
        slenderness = b / t * np.sqrt(edge / E)
        if deflection is None:
            shape = np.where(at_yield >= 1, at_yield**2 / (2 * at_yield - 1), 1.0)
            factor, gain = 1 - residual * _tangent_modulus(at_yield, 2.7) * shape, 1.0
        else:
            loss = residual * _tangent_modulus(slenderness, 2.7)
            factor, gain = _imperfections(slenderness, loss, eta, deflection), 1.08
        area = web + gain * b * factor * _perfect(slenderness) * t
        euler = np.pi**2 * E * _inertia(b * factor / np.maximum(slenderness, 1), t, hw, tw) / (area * a**2)
        edge = np.where(euler >= sy / 2, sy * (1 - sy / (4 * euler)), euler)
    return edge / sy * area / (web + b * t)


def _inertia(width, t, hw, tw):
    plating, web = width * t, hw * tw
    return (plating * t**2 + web * hw**2) / 12 + plating * web / (plating + web) * ((hw + t) / 2) ** 2


def flat_panel(L, b, t, sy, hw, tw, bf, tf, sy_web, E, offset, plate_mode):
    """SSC-354, Appendix A: the load that crushes the plate, or else the stiffener."""
    critical, q = np.pi**2 * E * (t / b) ** 2 / 2.73, (b / 200 / t) ** 2 * sy / 245

    def growth(stress):
        x = np.full_like(q, 10.0)
        for _ in range(60):
            x = np.abs(
                x
                - (0.7 * q * x**3 - (stress / critical + 0.7 * q - 1) * x - 1)
                / (2.1 * q * x**2 - (stress / critical + 0.7 * q - 1))
            )
        return x

    m, n, c = growth(sy), growth(0.1 * sy), 3 / 8 * 0.91 * q * critical
    mean_stress = critical * (1 - 1 / m) + c * (m**2 - 1) - 0.1 * sy
    effective = mean_stress / (critical * (1 - 1 / m) + c * (2 * m**2 - n**2 - 1) - 0.1 * sy)

    def section(width):
        areas = np.array([width * t, hw * tw, bf * tf])
        heights = np.array([0 * t, (t + hw) / 2, t / 2 + hw + tf / 2])
        centroid = (areas * heights).sum(axis=0) / areas.sum(axis=0)
        inertia = (areas * (np.array([t, hw, tf]) ** 2 / 12 + (heights - centroid) ** 2)).sum(axis=0)
        return areas.sum(axis=0), centroid, inertia

    area, centroid, inertia = section(effective * b)
    euler, shift = np.pi**2 * E * inertia / L**2, centroid - section(b)[1] + 1.2 * offset
    squash = np.where(plate_mode, mean_stress / effective, sy_web) * area
    lever = np.where(
        plate_mode, (shift + L / 750) * centroid, (L / 750 - shift) * (t / 2 + hw + tf - centroid)
    )
    middle = (squash + euler + lever * euler * area / inertia) / 2
    return middle - np.sqrt(middle**2 - squash * euler)


def stringer_cylinder(t, r, tw, dw, length, E, sy):
    """SSC-354, eqs. C.38-C.44, with twenty stringers."""
    stringer, spacing = dw * tw, 2 * np.pi * r / 20
    z, classical, slimness = spacing**2 * 0.91**0.5 / (r * t), 0.605 * E * t / r, 1 - r / (300 * t)
    flat = (4 + 3 * z**2 / np.pi**4) * np.pi**2 * E * (t / spacing) ** 2 / (12 * 0.91)
    imperfect = np.where(
        z <= 11.4,
        flat * (1 - 0.019 * z**1.25 + 0.0024 * z * slimness),
        classical * (0.27 + 1.5 / z + 27 / z**2 + 0.008 * z**0.5 * slimness),
    )
    slenderness = np.sqrt(sy / (1.15 * imperfect))
    width = spacing * np.minimum(1, 1.05 / slenderness - 0.28 / slenderness**2)
    share = (stringer + width * t) / (stringer + spacing * t)
    column = share * np.pi**2 * E * _inertia(width, t, dw, tw) / (stringer + width * t) / length**2
    shell = classical / (1 + stringer / (spacing * t))
    return (
        share * sy / np.sqrt(1 + (sy / (column + shell)) ** 2) * (2 * np.pi * (r + t / 2) * t + 20 * stringer)
    )

"""Reliability problems whose probabilities are known. The benchmarks use them too."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import integrate, special, stats

tail = stats.norm.sf


class Problem(NamedTuple):
    limit_state: str | dict
    variables: dict
    pf: float
    system: object = None

    def job(self, **more):
        key = "limit_states" if isinstance(self.limit_state, dict) else "limit_state"
        system = {"system": self.system} if self.system else {}
        return {"kind": "reliability", "variables": self.variables, key: self.limit_state} | system | more


def numbered(dist, *moments):
    return {f"x{i}": {"dist": dist, "mean": mean, "std": std} for i, (mean, std) in enumerate(moments, 1)}


def standard(count):
    return numbered("normal", *[(0, 1)] * count)


def uniform(count, lower, upper):
    return {f"x{i}": {"dist": "uniform", "lower": lower, "upper": upper} for i in range(1, count + 1)}


def joined(term, last, first=1, by=" + "):
    return "(" + by.join(term.replace("#", f"x{i}") for i in range(first, last + 1)) + ")"


def integral(function, low, high, *points):
    return integrate.quad(function, low, high, points=points or None, epsabs=0, epsrel=1e-9, limit=500)[0]


# From TNO's black-box reliability challenge (RPrepo) and the otbenchmark catalogue of Baudin, Jebroun,
# Fekhari and Chabridon. The probabilities were recomputed to 1e-4; the catalogue's are up to 5% off.
PUBLIC = {
    "R-S": Problem("x1 - x2", numbered("normal", (4, 1), (2, 1)), 7.8650e-2),
    "axial-beam": Problem(
        "x1 - x2/(100*3.141592653589793)",
        numbered("normal", (0, 1), (75000, 5000)) | numbered("lognormal", (300, 30)),
        2.9198e-2,
    ),
    "RP8": Problem(
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        numbered("lognormal", *[(120, 12)] * 4, (50, 10), (40, 8)),
        7.8979e-4,
    ),
    "RP22": Problem("2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)^2", standard(2), 4.2073e-3),
    "RP25": Problem("max(x1^2 - 8*x2 + 16, -16*x1 + x2 + 32)", standard(2), 4.1486e-5),
    "RP31": Problem("2 - x2 + 256*x1^4", standard(2), 3.2267e-3),
    "RP33": Problem("min(3*sqrt(3) - x1 - x2 - x3, 3 - x3)", standard(3), 2.5756e-3),
    "RP38": Problem(
        (
            "155900 - x1*x2^3/(2*x3^3)*(x4^2 - 4*x5*x6*x7^2 + x4*(x6 + 4*x5 + 2*x6*x7))/(x4*x5*(x4 + x6 + "
            "2*x6*x7))"
        ),
        numbered("normal", *[(mean, mean / 10) for mean in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036)]),
        8.0505e-3,
    ),
    "RP53": Problem(
        "sin(2.5*x1) + 2 - (x1^2 + 4)*(x2 - 1)/20", numbered("normal", (1.5, 1), (2.5, 1)), 3.1320e-2
    ),
    "RP54": Problem(joined("#", 20) + " - 8.951", numbered("exponential", *[(1, 1)] * 20), 9.9060e-4),
    "RP55": Problem(
        "min(0.2 + 0.6*(x1 - x2)^4 - (x1 - x2)/sqrt(2), 0.2 + 0.6*(x1 - x2)^4 + (x1 - x2)/sqrt(2),"
        " x1 - x2 + 5/sqrt(2) - 2.2, x2 - x1 + 5/sqrt(2) - 2.2)",
        uniform(2, -1, 1),
        5.6001e-1,
    ),
    "RP91": Problem(
        "min(0.847 + 0.96*x2 + 0.986*x3 - 0.216*x4 + 0.077*x2^2 + 0.11*x3^2 + 7/378*x4^2 - x2*x3 - "
        "0.106*x2*x4 - 0.11*x3*x4, 84000*x1/sqrt(x3^2 + x4^2 - x3*x4 + 3*x5^2) - 1, 84000*x1/abs(x4) - 1)",
        numbered("normal", (0.07433, 0.005), (0.1, 0.01), (13, 60), (4751, 48), (-684, 11)),
        7.0025e-4,
    ),
    "RP107": Problem("5*sqrt(10) - " + joined("#", 10), standard(10), 2.8665e-7),
    "RP110": Problem(
        "min(where(x1 <= 3.5, 0.85 - 0.1*x1, 4 - x1), where(x2 <= 2, 2.3 - x2, 0.5 - 0.1*x2))",
        standard(2),
        3.1958e-5,
    ),
    "RP111": Problem("12.5 - abs(x1*x2)", standard(2), 8.0351e-7),
    "four-branch": Problem(
        "min(3 + 0.1*(x1 - x2)^2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)^2 + (x1 + x2)/sqrt(2),"
        " x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))",
        standard(2),
        2.2228e-3,
    ),
}


def either(*probabilities):
    return -math.expm1(sum(math.log1p(-each) for each in probabilities))


def lognormal_sum_exceeds(level, count, log_std):
    """Asmussen and Kroese's estimator, to 0.1%: the largest term is integrated, and the others sampled."""
    others = np.exp(log_std * np.random.default_rng(0).standard_normal((count - 1, 400_000)))
    return count * tail(np.log(np.maximum(others.max(axis=0), level - others.sum(axis=0))) / log_std).mean()


@cache
def hard():
    """One for each kind of difficulty, with a closed form or an integral in one dimension."""
    density, modes = stats.norm.pdf, {f"g{i}": f"3 - x{i}" for i in range(1, 21)}
    return {
        "a plane in 100 variables at 1e-9": Problem("60 - " + joined("#", 100), standard(100), tail(6)),
        "a plane in 1,000 variables": Problem(
            "150 - " + joined("#", 1000), standard(1000), tail(150 / 1000**0.5)
        ),
        "a narrow paraboloid in 100 variables": Problem(
            "0.1*" + joined("#^2", 100, 2) + " - 4.5 - x1",
            standard(100),
            integral(lambda s: stats.chi2.pdf(s, 99) * tail(0.1 * s - 4.5), 0, 300, 70),
        ),
        "outside a sphere in 100 variables": Problem(
            "209 - " + joined("#^2", 100), standard(100), stats.chi2.sf(209, 100)
        ),
        "outside a circle": Problem("40 - x1^2 - x2^2", standard(2), math.exp(-20)),
        "outside a sphere in 8 variables": Problem(
            "50 - " + joined("#^2", 8), standard(8), stats.chi2.sf(50, 8)
        ),
        "100 exponentials, upper tail": Problem(
            "172 - " + joined("#", 100), numbered("exponential", *[(1, 1)] * 100), stats.gamma.sf(172, 100)
        ),
        "100 exponentials, lower tail": Problem(
            joined("#", 100) + " - 52", numbered("exponential", *[(1, 1)] * 100), stats.gamma.cdf(52, 100)
        ),
        "100 separate regions": Problem(
            "6.5 - max" + joined("#", 100, by=", "), standard(100), either(*[tail(6.5)] * 100)
        ),
        "one large term among 30 lognormals": Problem(
            "1500 - " + joined("exp(1.5*#)", 30), standard(30), lognormal_sum_exceeds(1500, 30, 1.5)
        ),
        "a bare jump": Problem("where(x1 + x2 > 8, -1, 1)", standard(2), tail(8 / 2**0.5)),
        "a bare jump in 100 variables": Problem(
            f"where({joined('#', 100)} > 60, -1, 1)", standard(100), tail(6)
        ),
        "jumps into 30 regions": Problem(
            "0.5 - " + joined("(# > 5)", 30), standard(30), either(*[tail(5)] * 30)
        ),
        "a staircase": Problem(
            "3.5 - " + joined("(# > 2.5)", 6), standard(6), stats.binom.sf(3, 6, tail(2.5))
        ),
        "a cliff behind a gentle slope, in 50 variables": Problem(
            f"5.5 - x1 - 100*({joined('#', 50, 2)} > 35)", standard(50), either(tail(5.5), tail(5))
        ),
        "a smooth region that the slopes lead away from": Problem(
            "(5 - x1)*(1 - exp(4*(x2 - 4.2)))",
            standard(2),
            tail(5) + tail(4.2) - 2 * tail(5) * tail(4.2),
        ),
        "a small ball beside a plane, in 10 variables": Problem(
            f"min(5.5 + x1, (x1 - 3)^2 + {joined('#^2', 10, 2)} - 1)",
            standard(10),
            tail(5.5) + stats.ncx2.cdf(1, 10, 9),
        ),
        "a small island beside a plane": Problem(
            "where((x1 + 3)^2 + x2^2 < 0.01, -1, 4 - x2)", standard(2), tail(4) + stats.ncx2.cdf(0.01, 2, 9)
        ),
        "a thin slab": Problem("max(abs(x1) - 0.001, 4 - x2)", standard(2), (1 - 2 * tail(0.001)) * tail(4)),
        "a thin band in one variable": Problem("abs(x1 - 4) - 0.001", standard(1), tail(3.999) - tail(4.001)),
        "two specks": Problem(
            "where(((x1 + 1.6)^2 + x2^2 < 0.0004) + ((x1 - 2.3)^2 + x2^2 < 0.0004), -1, 1)",
            standard(2),
            stats.ncx2.cdf(0.0004, 2, [1.6**2, 2.3**2]).sum(),
        ),
        "a corner of ten uniforms": Problem(
            joined("#", 10) + " - 0.5", uniform(10, 0, 1), 0.5**10 / math.factorial(10)
        ),
        "five modes in parallel": Problem(
            {f"g{i}": f"10^{i}*(2.2 - x{i})" for i in range(1, 6)}, standard(5), tail(2.2) ** 5, "parallel"
        ),
        "three modes of twenty": Problem(
            modes, standard(20), stats.binom.sf(2, 20, tail(3)), {"k_of_n": {"failed": 3}}
        ),
        "cut sets on different scales": Problem(
            {
                "a": "3 - x1",
                "b": "3.2 - x2",
                "c": "1000*(2 - x3)",
                "d": "1000*(2.2 - x4)",
                "e": "1000*(2.5 - x5)",
            },
            standard(5),
            either(tail(3) * tail(3.2), tail(2) * tail(2.2) * tail(2.5)),
            {"cut_sets": [["a", "b"], ["c", "d", "e"]]},
        ),
        "a saddle at the origin": Problem(
            "18 - x1*x2", standard(2), integral(lambda z: special.k0(z) / math.pi, 18, 80)
        ),
        "two design points of a product": Problem(
            "x1*x2 - 146.14",
            numbered("normal", (78064, 11710), (0.0104, 0.00156)),
            integral(
                lambda u: density(u) * tail((0.0104 - 146.14 / (78064 + 11710 * u)) / 0.00156), -6.666, 8, -5
            )
            + tail(6.666),
        ),
        "a parabola that bends round the origin": Problem(
            "6 - x2 - 0.3*x1^2",
            standard(2),
            integral(lambda u: density(u) * tail(6 - 0.3 * u * u), -12, 12, -4, 4),
        ),
        "a rippled surface": Problem(
            "4.5 - x1 + 0.3*sin(30*x2)",
            standard(2),
            integral(lambda t: tail(4.5 + 0.3 * math.sin(t)), 0, 2 * math.pi) / 2 / math.pi,
        ),
        "many stripes": Problem(
            "max(cos(5*x2) + 0.8, 4 - x1)",
            standard(2),
            tail(4)
            * sum(
                tail((2 * math.pi * k + math.acos(-0.8)) / 5)
                - tail((2 * math.pi * (k + 1) - math.acos(-0.8)) / 5)
                for k in range(-9, 9)
            ),
        ),
        "an origin that has failed": Problem(
            "x1 + 0.1*x2^2 - 1.5",
            standard(2),
            integral(lambda u: density(u) * tail(0.1 * u * u - 1.5), -12, 12),
        ),
        "an origin that has failed, far from safety": Problem(
            "x1 + x2 - 7", standard(2), 1 - tail(7 / 2**0.5)
        ),
        "a Gumbel load at a β of 12": Problem(
            f"{-math.log(tail(12))} - x1", {"x1": {"dist": "gumbel", "location": 0, "scale": 1}}, tail(12)
        ),
        "a β of 30": Problem("30*sqrt(2) - x1 - x2", standard(2), tail(30)),
    }

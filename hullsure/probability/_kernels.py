"""Compiled inverse distribution functions, in place on uniform numbers.

They have no branches where the numbers are common, so that the compiler works on several at once.
"""

import math

import numpy as np

from hullsure._compiled import compiled
from hullsure.arrays import Floats

# numpy's uniform numbers are multiples of 2⁻⁵³ in [0, 1). Half a step centres them, clear of both ends.
HALF_STEP = 2.0**-54

# Wichura (1988), algorithm AS 241, accurate to 1e-16. Numerator and denominator, highest power first.
# fmt: off
_CENTRAL = (
    (2509.0809287301227, 33430.575583588128, 67265.770927008701, 45921.953931549871,
     13731.693765509461, 1971.5909503065514, 133.14166789178438, 3.3871328727963666),
    (5226.4952788528546, 28729.085735721943, 39307.895800092711, 21213.794301586596,
     5394.1960214247511, 687.18700749205791, 42.313330701600911, 1.0),
)
_TAIL = (
    (7.7454501427834141e-4, 2.2723844989269185e-2, 0.24178072517745061, 1.2704582524523684,
     3.6478483247632046, 5.7694972214606914, 4.6303378461565453, 1.4234371107496836),
    (1.0507500716444168e-9, 5.4759380849953449e-4, 1.5198666563616457e-2, 0.14810397642748007,
     0.68976733498510000, 1.6763848301838038, 2.0531916266377588, 1.0),
)
_FAR_TAIL = (
    (2.0103343992922881e-7, 2.7115555687434876e-5, 1.2426609473880784e-3, 2.6532189526576123e-2,
     0.29656057182850489, 1.7848265399172913, 5.4637849111641144, 6.6579046435011038),
    (2.0442631033899398e-15, 1.4215117583164459e-7, 1.8463183175100547e-5, 7.8686913114561326e-4,
     1.4875361290850615e-2, 0.13692988092273581, 0.59983220655588794, 1.0),
)
# fmt: on
# ln m = 2·atanh s with s = (m − 1)/(m + 1). For m within a factor √2 of 1, ten terms reach rounding.
_ATANH = tuple(2 / power for power in range(19, 0, -2))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_TWO = math.log(2)
# Its first 32 bits, whose multiples are exact, and the rest.
_LOG_TWO_HEAD, _LOG_TWO_REST = 0.6931471803691238, 1.9082149292705877e-10
# Within ln √2 of zero, fourteen terms reach rounding.
_EXP = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
# Adding this rounds a number to a whole one, and leaves that in the lowest bits.
_ROUNDER = 1.5 * 2.0**52


@compiled
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = coefficients[0]
    for index in range(1, len(coefficients)):
        total = total * x + coefficients[index]
    return total


@compiled
def _rational(coefficients: tuple[tuple[float, ...], tuple[float, ...]], x: float) -> float:
    return _polynomial(coefficients[0], x) / _polynomial(coefficients[1], x)


@compiled
def _log(x: float) -> float:
    """For positive normal floats. A call to the C library's would stop the loop from being vectorised."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    return float(np.int32(exponent) * _LOG_TWO + s * _polynomial(_ATANH, s * s))


@compiled
def uniform_to_normal(values: Floats, mean: float, std: float) -> None:
    places, tails = np.empty(values.size, np.uint32), np.empty(values.size)
    count = np.uint32(0)
    for index in range(values.size):
        centred = values[index] - 0.5 + HALF_STEP
        places[count], tails[count] = index, centred
        count += np.uint32(abs(centred) > 0.425)
    for index in range(values.size):
        centred = values[index] - 0.5 + HALF_STEP
        values[index] = mean + std * centred * _rational(_CENTRAL, 0.180625 - centred * centred)
    for index in range(count):
        depth = math.sqrt(-_log(0.5 - abs(tails[index])))
        size = _rational(_TAIL, depth - 1.6) if depth <= 5 else _rational(_FAR_TAIL, depth - 5)
        tails[index] = mean + std * math.copysign(size, tails[index])
    for index in range(count):
        values[places[index]] = tails[index]


@compiled
def uniform_to_gumbel(values: Floats, location: float, scale: float) -> None:
    # Two short loops keep more of the processor busy than one long one.
    for index in range(values.size):
        values[index] = -_log(max(values[index], HALF_STEP))
    for index in range(values.size):
        values[index] = location - scale * _log(values[index])


@compiled
def exponentiate(values: Floats) -> None:
    """numpy's own is vectorised only with AVX-512."""
    extreme = False
    for index in range(values.size):
        extreme |= not abs(values[index]) < 700
    if extreme:
        np.exp(values, values)
        return
    for index in range(values.size):
        shifted = values[index] * (1 / _LOG_TWO) + _ROUNDER
        twos = shifted - _ROUNDER
        rest = values[index] - twos * _LOG_TWO_HEAD - twos * _LOG_TWO_REST
        bits = np.float64(_polynomial(_EXP, rest)).view(np.int64) + (np.float64(shifted).view(np.int64) << 52)
        values[index] = np.int64(bits).view(np.float64)

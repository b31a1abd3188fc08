"""The values that the library's arguments may have, which are those of the same keys in a job."""

from hullsure.arguments import Bounds

STRESS_MPA = Bounds(1e-6, 1e5)
SLOPE = Bounds(1, 25)
SHAPE = Bounds(0.2, 10)
COV = Bounds(0.01, 5)
CONSTANT = Bounds(1e3, 1e100)
CYCLES = Bounds(10, 1e15)
FACTOR = Bounds(1e-3, 1e3)
THICKNESS_MM = Bounds(1, 1000)
THICKNESS_EXPONENT = Bounds(0, 0.5)
# One sea state among many may have no stress, or hardly ever be met.
ANY_STRESS_MPA, ANY_CYCLES = Bounds(0, STRESS_MPA.high), Bounds(0, CYCLES.high)

"""The values that the library's arguments may have, which are those of the same keys in a job."""

from hullsure.arguments import Bounds

WAVE_HEIGHT_M = Bounds(0, 40, open_low=True)
WAVE_PERIOD_S = Bounds(0.1, 60)
GAMMA = Bounds(1, 20)
SPREADING_POWER = Bounds(0.5, 200)
DEPTH_M = Bounds(0.5, 1e6)
HEADING_DEG = Bounds(-360, 360)
SPEED_KNOTS = Bounds(0, 100)
LENGTH_M = Bounds(0.01, 1000)
COEFFICIENT = Bounds(0.1, 1)
MODULUS_M3 = Bounds(1e-9, 1e4)
DURATION_HOURS = Bounds(1e-3, 1e7)
RISK = Bounds(1e-12, 1, open_high=True)
ENCOUNTERS = Bounds(1, 1e9)
NOT_NEGATIVE = Bounds(0, float("inf"))

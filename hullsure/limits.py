"""Limits on the size of a job, which the operator sets through HULLSURE_MAX_* variables."""

import os
from enum import Enum

from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.notes import Note


class Limit(Enum):
    FILE_BYTES = ("bytes", 10_000_000)
    NESTING = ("levels of nesting", 40)
    VALUES = ("values once aliases are expanded", 1_000_000)
    EXPRESSION_LENGTH = ("characters", 100_000)
    VARIABLES = ("variables", 2_000)
    LIMIT_STATES = ("limit states", 1_000)
    CORRELATIONS = ("correlations from correlation models", 50_000)
    SENSITIVITIES = ("sensitivities to correlations", 1_000_000)
    SAMPLES = ("samples", 10**12)
    MEMBERS = ("members", 1_000)
    LOAD_CASES = ("load cases", 100)
    FACETS = ("conditions of yield", 500_000)
    DAMAGE_CASES = ("damage cases", 100_000)
    BRANCHES = ("branches a level", 100_000)
    ELEMENTS = ("plates, stiffeners or elements of a section", 20_000)
    ENCOUNTERS = ("combinations of zone, wave height and correlation", 5_000_000)
    CONDITIONS = ("combinations of sea state, heading, speed and loading", 1_000_000_000)
    RECORDS = ("values in a netCDF variable", 10_000_000)
    SWEEP_CASES = ("cases", 1_000_000)
    CANDIDATES = ("candidate designs", 100_000)
    BODY_BYTES = ("bytes in a request", 50_000_000)
    QUEUED_JOBS = ("unfinished jobs", 10_000)

    def __init__(self, unit: str, default: int) -> None:
        self.unit = unit
        self.default = default
        self.variable = f"HULLSURE_MAX_{self.name}"

    def allowed(self) -> int:
        setting = os.environ.get(self.variable)
        if setting is None:
            return self.default
        try:
            return int(float(setting))
        except (ValueError, OverflowError):
            raise InvalidJobError(f"must be a number, not {quoted(setting)}", field=self.variable) from None

    def refusal(self) -> str:
        return f"more than the limit of {self.allowed():,} {self.unit}; {self.variable} raises it"

    def check(self, amount: int, *path: str | int) -> None:
        if amount > self.allowed():
            raise FieldError(Note(f"{amount:,} is {self.refusal()}", "over_limit"), *path)

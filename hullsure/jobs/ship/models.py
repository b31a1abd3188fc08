"""SSC-398's models of uncertainty (section 5.2) and its lifetime targets (Tables 8.6.1-2)."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from hullsure.errors import below
from hullsure.formats.schema import ANY_CASE, Number, Schema
from hullsure.formats.validation import validate
from hullsure.jobs._common.variables import Variable

Service = Annotated[Literal["commercial", "naval"], ANY_CASE]
Category = Literal[1, 2, 3]
Index = Annotated[Number, Field(ge=-5, le=20)]
HULL_MODES = ("first_yield", "hull_collapse", "panel", "plate")

# The law, and then the bias and the COV of a commercial ship and of a naval one.
_MODELS = {
    "first_yield": ("lognormal", (1.15, 0.10), (1.15, 0.09)),
    "hull_collapse": ("lognormal", (1.15, 0.11), (1.15, 0.10)),
    "panel": ("lognormal", (1.15, 0.11), (1.15, 0.10)),
    "plate": ("lognormal", (1.15, 0.11), (1.15, 0.10)),
    "section_modulus": ("lognormal", (1.0, 0.04), (1.0, 0.04)),
    "still_water": ("normal", (0.6, 0.25), (0.8, 0.15)),
    "wave": ("rayleigh_extreme", (1.0, 0.10), (1.0, 0.10)),
    "slamming": ("rayleigh_extreme", (0.2, 0.30), (0.4, 0.30)),
    "wave_factor": ("normal", (1.0, 0.05), (1.0, 0.05)),
    "slamming_factor": ("normal", (0.7, 0.15), (0.7, 0.15)),
}
# For a commercial ship and a naval one. The report has none for a frame.
_TARGETS: dict[str | int, tuple[float, float]] = {
    "first_yield": (5.0, 6.0),
    "hull_collapse": (3.5, 4.0),
    "frame": (3.5, 4.0),
    "panel": (2.5, 3.0),
    "plate": (2.0, 2.5),
    1: (1.0, 1.5),
    2: (2.5, 3.0),
    3: (3.0, 3.5),
}


class Scatter(Schema):
    """The mean is `bias` times the nominal value. What is left out keeps its default."""

    dist: Literal["normal", "lognormal", "gumbel", "weibull", "gamma", "rayleigh_extreme"] | None = None
    bias: Annotated[Number, Field(ge=0, le=10)] | None = None
    cov: Annotated[Number, Field(ge=0, le=1)] | None = None


class Uncertainties(Schema):
    first_yield: Scatter | None = None
    hull_collapse: Scatter | None = None
    panel: Scatter | None = None
    plate: Scatter | None = None
    section_modulus: Scatter | None = None
    still_water: Scatter | None = None
    wave: Scatter | None = None
    slamming: Scatter | None = None
    wave_factor: Scatter | None = None
    slamming_factor: Scatter | None = None


class Targets(Schema):
    """Lifetime indices. The system has none unless it is given."""

    first_yield: Index | None = None
    hull_collapse: Index | None = None
    panel: Index | None = None
    plate: Index | None = None
    frame: Index | None = None
    system: Index | None = None


class ScatterModel(NamedTuple):
    dist: str
    bias: float
    cov: float
    given: bool

    def variable(self, nominal: float) -> dict[str, Any] | float:
        """As a `reliability` job states it."""
        mean = self.bias * nominal
        return {"dist": self.dist, "mean": mean, "cov": self.cov} if mean and self.cov else mean


def scatter_models(service: str, given: Uncertainties | None) -> dict[str, ScatterModel]:
    models = {}
    for name, (dist, commercial, naval) in _MODELS.items():
        own = getattr(given, name, None) or Scatter()
        changes = own.model_dump(exclude_none=True)
        models[name] = ScatterModel(dist, *(naval if service == "naval" else commercial), bool(changes))
        models[name] = models[name]._replace(**changes)
        if changes and isinstance(variable := models[name].variable(1), dict):
            with below("uncertainty", name):
                validate(Variable, variable)
    return models


def recommended_target(service: str, mode_or_category: str | int) -> float:
    return _TARGETS[mode_or_category][service == "naval"]

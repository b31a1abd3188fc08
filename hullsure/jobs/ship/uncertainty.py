"""The `uncertainty` of a `ship` job: its changes to SSC-398's table."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from hullsure.errors import FieldError, below
from hullsure.formats.schema import Number, Schema
from hullsure.formats.validation import validate
from hullsure.jobs._common.variables import Variable
from hullsure.ship.terms import HULL_MODES, ShipService
from hullsure.ship.uncertainties import Uncertainty, ssc398_uncertainties, variable_about

# A bias of zero leaves one of these out of the limit states.
_MAY_BE_LEFT_OUT = ("still_water", "slamming", "slamming_factor")


class Scatter(Schema):
    """The scatter of a quantity, whose mean is `bias` times its nominal value. Each key has a default."""

    dist: Literal["normal", "lognormal", "gumbel", "weibull", "gamma", "rayleigh_extreme"] | None = None
    bias: Annotated[Number, Field(ge=0, le=10)] | None = None
    cov: Annotated[Number, Field(ge=0, le=1)] | None = None


class Uncertainties(Schema):
    """Changes to SSC-398's uncertainties of the strengths and the loads."""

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


def changed_quantities(changes: Uncertainties | None) -> list[str]:
    """The quantities for which a job gives a distribution, a bias or a COV."""
    return [name for name, keys in (changes or Uncertainties()).model_dump(exclude_none=True).items() if keys]


def uncertainties_of(service: ShipService, changes: Uncertainties | None) -> dict[str, Uncertainty]:
    """SSC-398's uncertainties for the service, with a job's changes."""
    uncertainties = ssc398_uncertainties(service)
    for name, keys in (changes or Uncertainties()).model_dump(exclude_none=True).items():
        uncertainties[name] = replace(uncertainties[name], **keys)
    return uncertainties


def check_uncertainties(service: ShipService, changes: Uncertainties | None) -> None:
    """Raise FieldError if a job's changes leave a quantity with no distribution that can be used."""
    uncertainties = uncertainties_of(service, changes)
    for name in changed_quantities(changes):
        if isinstance(variable := variable_about(1, uncertainties[name]), dict):
            with below("uncertainty", name):
                validate(Variable, dict(variable))
    for name, uncertainty in uncertainties.items():
        if not uncertainty.bias and name not in _MAY_BE_LEFT_OUT:
            raise FieldError("must be above 0", "uncertainty", name, "bias")
        if not uncertainty.cov and name in HULL_MODES:
            raise FieldError("must be above 0 for a strength", "uncertainty", name, "cov")

"""The library's built-in scatter tables."""

from dataclasses import dataclass

from hullsure.errors import InvalidJobError, unknown
from hullsure.sea._wave_spectra import Jonswap, PiersonMoskowitz
from hullsure.sea.atlas import LONG_TERM_COSINE_POWER, OWN_SEAS, TABLES, scatter_table


@dataclass(frozen=True, kw_only=True, repr=False)
class WaveClimate:
    """The sea states of a scatter table, as `wave_climate` gives them.

    Attributes:
        description: Where the table is published.
        sea_states: The sea at the midpoint of each cell that is not empty, with the table's own spectrum.
        shares: The share of the time in each of the sea states. They sum to 1.
        spreading: The spreading that goes with the table in a `long_term` or a `fatigue` job, to be given to
            `short_term_response`.
    """

    description: str
    sea_states: tuple[Jonswap, ...]
    shares: tuple[float, ...]
    spreading: str

    def __repr__(self) -> str:
        return f"<WaveClimate: {len(self.sea_states)} sea states of {self.description}>"


def wave_climate(name: str) -> WaveClimate:
    """A built-in scatter table.

    Args:
        name: "iacs-rec34-rev1" or "iacs-rec34-rev2" for the North Atlantic, or "world-wide".

    Returns:
        Its sea states and their shares of the time.

    Raises:
        InvalidJobError: There is no table of that name.

    >>> climate = wave_climate("iacs-rec34-rev2")
    >>> climate.sea_states[0].gamma, climate.spreading
    (1.5, 'cos3')
    """
    if not (isinstance(name, str) and name in TABLES):
        raise InvalidJobError(unknown("climate", name, TABLES), field="name")
    states = scatter_table(name).sea_states()
    gamma, power = OWN_SEAS.get(name, (1, LONG_TERM_COSINE_POWER))
    cells = (
        {"hs_m": height_m, f"{states.period}_s": period_s}
        for height_m, period_s in zip(states.heights_m, states.periods_s, strict=True)
    )
    return WaveClimate(
        description=TABLES[name][1],
        sea_states=tuple(
            Jonswap(**cell, gamma=gamma) if gamma > 1 else PiersonMoskowitz(**cell) for cell in cells
        ),
        shares=tuple(states.shares.tolist()),
        spreading=f"cos{power:g}",
    )

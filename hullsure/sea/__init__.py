"""Routes, wave climates, and the loads that waves put on a ship.

A heading is in degrees: 180 in head seas, 0 in following seas, and 90 with the waves on the starboard beam.
Frequencies are those of the waves, in rad/s.
"""

from typing import TYPE_CHECKING

from hullsure._late import late_names

if TYPE_CHECKING:
    from hullsure.sea._response import ShortTermResponse, short_term_response
    from hullsure.sea._wave_climate import WaveClimate, wave_climate
    from hullsure.sea._wave_moments import WaveMoments, rule_wave_moments
    from hullsure.sea._wave_spectra import Jonswap, PiersonMoskowitz
    from hullsure.sea.rao import Rao

__all__ = [
    "Jonswap",
    "PiersonMoskowitz",
    "Rao",
    "ShortTermResponse",
    "WaveClimate",
    "WaveMoments",
    "rule_wave_moments",
    "short_term_response",
    "wave_climate",
]
__getattr__, __dir__ = late_names(
    __name__,
    {
        "ShortTermResponse": "hullsure.sea._response",
        "short_term_response": "hullsure.sea._response",
        "WaveClimate": "hullsure.sea._wave_climate",
        "wave_climate": "hullsure.sea._wave_climate",
        "WaveMoments": "hullsure.sea._wave_moments",
        "rule_wave_moments": "hullsure.sea._wave_moments",
        "Jonswap": "hullsure.sea._wave_spectra",
        "PiersonMoskowitz": "hullsure.sea._wave_spectra",
        "Rao": "hullsure.sea.rao",
    },
)

"""Responses in each combination of sea state, heading and speed. The speed varies fastest."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.sea.combination import load_factors, nonlinear_sum, std_of_sum
from hullsure.sea.extremes import SENSES, Nonlinearity, design_repeats, gaussian_level
from hullsure.sea.moments import COARSE, Moments, Response, Sea, ratio
from hullsure.sea.slamming import phased_peaks, slam_probability
from hullsure.sea.sources import Source
from hullsure.sea.waves import KNOT, heading_of, wave_number

Columns = dict[str, Floats]

# The formulas of extremes need this many.
FEWEST_CYCLES = 10
# The words for each cause for doubt.
DOUBTS = {
    "outside": (
        "over a tenth of the wave energy, or a twentieth of the response, lies outside the transfer "
        "function's frequencies and counts for nothing; see energy_outside"
    ),
    "spiked": "over 1% of the variance comes from such a spike; see spike_share",
    "coarse": (
        "the transfer function's grid is so coarse that interpolating it cuts over 4% of the variance; see "
        "interpolation_loss, and `interpolation: square`"
    ),
    "few_cycles": "there are under ten cycles, too few for the formulas of extremes",
    "unpublished": "skewness or kurtosis is beyond SSC-398's data: 0.49 and 3 to 3.45",
    "turned": (
        "the non-linear transform turns back, and is held at its peak; the kurtosis is too low for the "
        "skewness"
    ),
    "slamming": "over 3% of the waves slam, at which a master would slow down",
}


class Conditions(NamedTuple):
    heights_m: Floats
    peak_periods_s: Floats
    headings: Floats
    # Places in the job's lists.
    heading_numbers: Indices
    speed_numbers: Indices


class Findings(NamedTuple):
    columns: Columns
    # The conditions in which each cause for doubt holds.
    doubts: dict[str, Flags]

    @property
    def governing(self) -> Floats:
        return np.max(
            [self.columns.get(key, self.columns["design"]) for key in ("design_hog", "design_sag")], axis=0
        )


def trust_in(moments: Moments, heights_m: Floats) -> Findings:
    """The shares that say how well a transfer function's grid serves each sea, and where it does not."""
    shares = {
        "energy_outside": ratio(moments.waves_outside, heights_m**2 / 16),
        "spike_share": ratio(moments.spiked, moments.m0),
        "interpolation_loss": ratio(moments.cut, moments.m0),
    }
    doubts = {
        "outside": (shares["energy_outside"] > 0.1) | (moments.beyond > 0.05 * moments.m0),
        "coarse": shares["interpolation_loss"] > COARSE,
        "spiked": shares["spike_share"] > 0.01,
    }
    return Findings(shares, doubts)


class ShortTerm:
    def __init__(self, data: dict[str, Any]) -> None:
        self._data, self._sea = data, Sea.from_plain(data["sea"])
        self._lists = {
            key: np.array(data[key], dtype=float) for key in ("heights_m", "peak_periods_s", "headings")
        }
        self._waves_from = None if data["waves_from"] is None else np.array(data["waves_from"])
        self._speeds: list[float] = data["speeds_m_s"]
        self._given: dict[str, dict[str, Any]] = data["responses"]
        self._sources = {
            name: Source.from_plain(each["source"]) for name, each in self._given.items() if each["source"]
        }
        self._repeats = {"most_probable": 1, "design": design_repeats(data["risk"], data["encounters"])}
        self._responses: dict[tuple[str, str, float], Response] = {}

    def conditions(self, numbers: Indices) -> Conditions:
        heights, periods, headings = self._lists.values()
        rest, speed = np.divmod(numbers, len(self._speeds))
        state, heading = np.divmod(rest, len(headings))
        height, period = (state, state) if self._data["paired"] else np.divmod(state, len(periods))
        met = headings[heading]
        if self._waves_from is not None:
            met = heading_of(course=met, waves_from=self._waves_from[state])
        return Conditions(heights[height], periods[period], met, heading, speed)

    def labels(self, at: Conditions) -> Columns:
        if not self._sources:
            return {"wave_height_m": at.heights_m} if at.heights_m.any() else {}
        return {
            "wave_height_m": at.heights_m,
            "tz_s": (at.peak_periods_s / self._sea.spectrum.to_peak("tz")).round(10),
            "tp_s": at.peak_periods_s.round(10),
            "heading_deg": at.headings,
            "speed_knots": (np.array(self._speeds)[at.speed_numbers] / KNOT).round(10),
        }

    def _moments(self, name: str, other: str, at: Conditions) -> Moments:
        found = np.zeros((len(Moments._fields), len(at.heights_m)))
        if name not in self._sources:
            std, per_s = self._given[name]["statistics"]
            found[:3] = [[std**2], [(2 * np.pi * per_s * std) ** 2], [np.nan]]
            return Moments._make(found)
        for number in np.unique(at.speed_numbers):
            speed, own = self._speeds[number], at.speed_numbers == number
            if (name, other, speed) not in self._responses:
                first, second = (self._sources[each].at(speed, self._sea.depth_m) for each in (name, other))
                self._responses[name, other, speed] = Response(first, self._sea, speed, second)
            found[:, own] = self._responses[name, other, speed].moments(*(each[own] for each in at[:3]))
        return Moments._make(found)

    def response(self, name: str, at: Conditions) -> Findings:
        given, moments = self._given[name], self._moments(name, name, at)
        std, per_s = np.sqrt(moments.m0), moments.upcrossings_per_s
        count = per_s * self._data["seconds"]
        levels = self._levels(count)
        columns = {
            "std": std,
            "period_s": np.where(per_s > 0, ratio(np.ones(1), per_s), np.nan),
            "upcrossings": count,
        }
        columns |= {"mean_amplitude": np.sqrt(np.pi / 2) * std, "significant_amplitude": 2 * std}
        columns |= {key: std * level for key, level in levels.items()} | {"m0": moments.m0, "m2": moments.m2}
        doubts = {"few_cycles": (std > 0) & (count < FEWEST_CYCLES)}
        if name in self._sources:
            bandwidth = np.sqrt(
                np.maximum(1 - ratio(moments.m2, moments.m0) * ratio(moments.m2, moments.m4), 0)
            )
            columns |= {"m4": moments.m4, "bandwidth": bandwidth * (std > 0)}
            shares, spectral_doubts = trust_in(moments, at.heights_m)
            columns |= shares
            doubts |= spectral_doubts
        if given["nonlinearity"]:
            law = Nonlinearity(*given["nonlinearity"])
            doubts["unpublished"] = law.beyond_the_data(at.heights_m)
            doubts["turned"] = np.zeros(len(std), dtype=bool)
            for sense in SENSES:
                transform = law.transform(at.heights_m, sense)
                doubts["turned"] |= transform.turning_point() < levels["design"]
                for key, level in levels.items():
                    taken = levels["most_probable"] if given["factor_at"] == "most_probable" else level
                    columns[f"{key}_{sense}"] = std * level * transform(taken) / taken
        peaks = {sense: columns.get(f"design_{sense}", columns["design"]) for sense in SENSES}
        if given["slamming"]:
            columns["slam_probability"] = slam_probability(moments.m0, moments.m2, **given["slamming"])
            columns["slams_per_hour"] = 3600 * per_s * columns["slam_probability"]
            doubts["slamming"] = columns["slam_probability"] > 0.03
        if given["whipping"]:
            peaks = _whipped(peaks, np.nan_to_num(columns["period_s"], nan=np.inf), given["whipping"])
            columns |= {f"whipping_{sense}": peak for sense, peak in peaks.items()}
        if given["still_water"] is not None:
            columns |= {
                f"total_{sense}": peaks[sense] - SENSES[sense] * given["still_water"] for sense in SENSES
            }
        return Findings(columns, doubts)

    def _levels(self, upcrossings: Floats) -> Columns:
        return {key: gaussian_level(upcrossings * repeats) for key, repeats in self._repeats.items()}

    def combination(self, at: Conditions) -> Findings:
        """Its columns include `correlation i j` and `factor i`, by the loads' places."""
        names: Sequence[str] = self._data["combine"]["loads"]
        loads = [self.response(name, at).columns for name in names]
        stds, m2 = np.array([load["std"] for load in loads]), np.sum([load["m2"] for load in loads], axis=0)
        correlations, columns = np.ones((len(names), *stds.shape)), {}
        stated = self._data["combine"]["correlations"]
        for i, j in itertools.combinations(range(len(names)), 2):
            cross = None if stated else self._moments(names[i], names[j], at)
            rho = np.clip(ratio(cross.m0, stds[i] * stds[j]), -1, 1) if cross else stated[i][j]
            correlations[i, j] = correlations[j, i] = rho
            columns[f"correlation {i} {j}"] = correlations[i, j]
            m2 += 2 * cross.m2 if cross else 0
        std = std_of_sum(stds, correlations)
        # Without phases, eq. 2.1.42 gives the rate as if the loads were uncorrelated.
        per_s = np.sqrt(ratio(np.maximum(m2, 0), (stds**2).sum(axis=0) if stated else std**2)) / (2 * np.pi)
        levels = self._levels(count := per_s * self._data["seconds"])
        columns |= {"std": std, "upcrossings": count} | {key: std * level for key, level in levels.items()}
        laws, leading = [self._given[name]["nonlinearity"] for name in names], "design"
        if any(laws):
            skewness, kurtosis = np.stack(
                [Nonlinearity(*law or ()).moments(at.heights_m) for law in laws], axis=1
            )
            method, leading = self._data["combine"]["method"], "design_sag"
            for (sense, sign), (key, level) in itertools.product(SENSES.items(), levels.items()):
                columns[f"{key}_{sense}"] = nonlinear_sum(
                    method, stds, correlations, sign * skewness, kurtosis, level
                )
        still_waters = [load for name in names if (load := self._given[name]["still_water"]) is not None]
        for sense, sign in SENSES.items() if still_waters else ():
            columns[f"total_{sense}"] = columns.get(f"design_{sense}", columns["design"]) - sign * sum(
                still_waters
            )
        factors = load_factors(
            np.array([load.get(leading, load["design"]) for load in loads]), columns[leading]
        )
        return Findings(columns | {f"factor {i}": row for i, row in enumerate(factors)}, {})

    def equivalent_wave(self, name: str, number: int) -> dict[str, Any] | None:
        """The regular wave at the peak of the transfer function that gives the design load (Pu, 3.2.4)."""
        if name not in self._sources:
            return None
        at, depth_m = self.conditions(np.array([number])), self._sea.depth_m
        function = self._sources[name].at(self._speeds[at.speed_numbers[0]], depth_m)
        power = np.abs(function.values) ** 2 * ~function.spikes(depth_m)
        [sizes] = np.sqrt(function.between_headings(power, at.headings))
        if not sizes.any():
            return None
        frequency = function.frequencies[[sizes.argmax()]]
        load = self._given[name]["equivalent_load"] or float(self.response(name, at).columns["design"][0])
        return {
            "load": load,
            "heading_deg": at.headings.item(),
            "frequency_rad_s": frequency.item(),
            "period_s": 2 * np.pi / frequency.item(),
            "length_m": 2 * np.pi / wave_number(frequency, depth_m).item(),
            "amplitude_m": load / sizes.max().item(),
        }


def _whipped(peaks: Columns, wave_period_s: Floats, whipping: dict[str, float]) -> Columns:
    if "initial" in whipping:
        return dict(
            zip(SENSES, phased_peaks(peaks["hog"], peaks["sag"], wave_period_s, **whipping), strict=True)
        )
    if "extreme" in whipping:
        return {sense: np.hypot(peak, whipping["extreme"]) for sense, peak in peaks.items()}
    return peaks | {"sag": peaks["sag"] * (1 + whipping["share"] * whipping["factor"])}

"""Responses in each combination of sea state, heading and speed. The speed varies fastest."""

import itertools
from typing import NamedTuple, TypeAlias

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.sea.combination import load_factors, nonlinear_sum, std_of_sum
from hullsure.sea.equivalent_wave import regular_wave_for
from hullsure.sea.extremes import SENSES, Nonlinearity, design_repeats, gaussian_level
from hullsure.sea.moments import Moments, Response, Sea, ratio
from hullsure.sea.short_term_model import CombinationModel, ResponseModel, ShortTermModel
from hullsure.sea.short_term_warnings import FEWEST_CYCLES, grid_quality
from hullsure.sea.slamming import slam_probability, whipped_peaks
from hullsure.sea.sources import Source
from hullsure.sea.waves import KNOT, heading_of

# A table with a row for each condition. Its columns have the names that they have in a job's result.
Columns: TypeAlias = dict[str, Floats]


class Conditions(NamedTuple):
    """Some conditions of a study. Each array has an element for each."""

    heights_m: Floats
    peak_periods_s: Floats
    headings: Floats
    # Places in the study's lists.
    heading_numbers: Indices
    speed_numbers: Indices


class ResponseTable(NamedTuple):
    """The statistics and extremes of a response in some conditions."""

    columns: Columns
    # The conditions that deserve each of the `WARNING_TEXTS`, by its cause.
    flagged: dict[str, Flags]

    @property
    def governing(self) -> Floats:
        """The design extreme in hogging or in sagging, whichever is greater."""
        return np.max(list(_design_peaks(self.columns).values()), axis=0)


def correlation_column(first: int, second: int) -> str:
    """The name of the column with the correlation of the loads at these places in a combination."""
    return f"correlation {first} {second}"


def factor_column(place: int) -> str:
    """The name of the column with the factor on the load at this place in a combination."""
    return f"factor {place}"


class ShortTerm:
    """A short-term study, which gives the statistics of its responses in any of its numbered conditions."""

    def __init__(self, model: ShortTermModel) -> None:
        self._model, self._sea = model, Sea.from_plain(model["sea"])
        self._heights_m = np.array(model["heights_m"], dtype=float)
        self._peak_periods_s = np.array(model["peak_periods_s"], dtype=float)
        self._headings = np.array(model["headings"], dtype=float)
        self._waves_from = None if model["waves_from"] is None else np.array(model["waves_from"])
        self._speeds_m_s, self._responses = model["speeds_m_s"], model["responses"]
        self._sources = {
            name: Source.from_plain(response["source"])
            for name, response in self._responses.items()
            if response["source"]
        }
        self._repeats = {"most_probable": 1, "design": design_repeats(model["risk"], model["encounters"])}
        # By the names of two responses, and the speed.
        self._spread_functions: dict[tuple[str, str, float], Response] = {}

    def conditions(self, numbers: Indices) -> Conditions:
        """The conditions that have these numbers."""
        rest, speed = np.divmod(numbers, len(self._speeds_m_s))
        state, heading = np.divmod(rest, len(self._headings))
        if self._model["paired"]:
            height = period = state
        else:
            height, period = np.divmod(state, len(self._peak_periods_s))
        headings = self._headings[heading]
        if self._waves_from is not None:
            headings = heading_of(course=headings, waves_from=self._waves_from[state])
        return Conditions(self._heights_m[height], self._peak_periods_s[period], headings, heading, speed)

    def labels(self, at: Conditions) -> Columns:
        """The columns that tell conditions apart. With no transfer function, only the wave height can."""
        if not self._sources:
            return {"wave_height_m": at.heights_m} if at.heights_m.any() else {}
        return {
            "wave_height_m": at.heights_m,
            "tz_s": (at.peak_periods_s / self._sea.spectrum.to_peak("tz")).round(10),
            "tp_s": at.peak_periods_s.round(10),
            "heading_deg": at.headings,
            "speed_knots": (np.array(self._speeds_m_s)[at.speed_numbers] / KNOT).round(10),
        }

    def response(self, name: str, at: Conditions) -> ResponseTable:
        """The statistics and extremes of one response, with its slams, whipping and still water load."""
        response, moments = self._responses[name], self._moments(name, name, at)
        std, per_s = np.sqrt(moments.m0), moments.upcrossings_per_s
        upcrossings = per_s * self._model["seconds"]
        levels = self._levels(upcrossings)
        columns = {
            "std": std,
            "period_s": np.where(per_s > 0, ratio(np.ones(1), per_s), np.nan),
            "upcrossings": upcrossings,
            "mean_amplitude": np.sqrt(np.pi / 2) * std,
            "significant_amplitude": 2 * std,
            **{extreme: std * level for extreme, level in levels.items()},
            "m0": moments.m0,
            "m2": moments.m2,
        }
        table = ResponseTable(columns, {"few_cycles": (std > 0) & (upcrossings < FEWEST_CYCLES)})
        if name in self._sources:
            shares, flagged = grid_quality(moments, at.heights_m)
            table.columns.update(m4=moments.m4, bandwidth=moments.bandwidth, **shares)
            table.flagged.update(flagged)
        _add_nonlinear_extremes(table, response, at.heights_m, levels)
        _add_slams(table, response, moments)
        _add_whipping_and_still_water(table, response)
        return table

    def combination(self, at: Conditions) -> ResponseTable:
        """The extremes of the sum of loads, with each `correlation_column` and `factor_column`."""
        combine = self._model["combine"]
        assert combine
        responses = [self._responses[name] for name in combine["loads"]]
        loads = [self.response(name, at).columns for name in combine["loads"]]
        stds = np.array([load["std"] for load in loads])
        correlations, m2 = self._correlations_and_m2(combine, loads, at)
        std = std_of_sum(stds, correlations)
        # Without phases, eq. 2.1.42 gives the rate as if the loads were uncorrelated.
        m0 = (stds**2).sum(axis=0) if combine["correlations"] else std**2
        upcrossings = np.sqrt(ratio(np.maximum(m2, 0), m0)) / (2 * np.pi) * self._model["seconds"]
        levels = self._levels(upcrossings)
        pairs = itertools.combinations(range(len(loads)), 2)
        columns = {correlation_column(i, j): correlations[i, j] for i, j in pairs}
        columns |= {"std": std, "upcrossings": upcrossings}
        columns |= {extreme: std * level for extreme, level in levels.items()}

        factored = "design"
        if any(response["nonlinearity"] for response in responses):
            factored = "design_sag"
            skewness, kurtosis = np.stack(
                [_nonlinearity(response).moments(at.heights_m) for response in responses], axis=1
            )
            for (sense, sign), (extreme, level) in itertools.product(SENSES.items(), levels.items()):
                columns[f"{extreme}_{sense}"] = nonlinear_sum(
                    combine["method"], stds, correlations, sign * skewness, kurtosis, level
                )
        still_waters = [load for response in responses if (load := response["still_water"]) is not None]
        if still_waters:
            columns |= _totals(_design_peaks(columns), sum(still_waters))
        extremes = np.array([load.get(factored, load["design"]) for load in loads])
        for place, factors in enumerate(load_factors(extremes, columns[factored])):
            columns[factor_column(place)] = factors
        return ResponseTable(columns, {})

    def equivalent_wave(self, name: str, number: int) -> dict[str, float] | None:
        """The regular wave that gives a response's design load in one condition, if any wave does."""
        if name not in self._sources:
            return None
        at, depth_m = self.conditions(np.array([number])), self._sea.depth_m
        function = self._sources[name].at(self._speeds_m_s[at.speed_numbers[0]], depth_m)
        load = self._responses[name]["equivalent_load"] or float(self.response(name, at).columns["design"][0])
        return regular_wave_for(load, function, at.headings.item(), depth_m)

    def _moments(self, name: str, other: str, at: Conditions) -> Moments:
        """The spectral moments of a response; or, if the names differ, the covariances of two."""
        moments = np.zeros((len(Moments._fields), len(at.heights_m)))
        if statistics := self._responses[name]["statistics"]:
            std, per_s = statistics
            moments[:3] = [[std**2], [(2 * np.pi * per_s * std) ** 2], [np.nan]]
            return Moments._make(moments)
        for number in np.unique(at.speed_numbers):
            at_speed = at.speed_numbers == number
            moments[:, at_speed] = self._spread_function(name, other, self._speeds_m_s[number]).moments(
                at.heights_m[at_speed], at.peak_periods_s[at_speed], at.headings[at_speed]
            )
        return Moments._make(moments)

    def _spread_function(self, name: str, other: str, speed_m_s: float) -> Response:
        key = name, other, speed_m_s
        if key not in self._spread_functions:
            first = self._sources[name].at(speed_m_s, self._sea.depth_m)
            second = self._sources[other].at(speed_m_s, self._sea.depth_m)
            self._spread_functions[key] = Response(first, self._sea, speed_m_s, second)
        return self._spread_functions[key]

    def _levels(self, upcrossings: Floats) -> Columns:
        """The most probable and the design extreme of a Gaussian response, in standard deviations."""
        return {extreme: gaussian_level(upcrossings * repeats) for extreme, repeats in self._repeats.items()}

    def _correlations_and_m2(
        self, combine: CombinationModel, loads: list[Columns], at: Conditions
    ) -> tuple[Floats, Floats]:
        """The loads' correlations, by load, load and condition; and the second moment of their sum."""
        names, stated = combine["loads"], combine["correlations"]
        correlations = np.ones((len(names), len(names), len(at.heights_m)))
        m2 = np.sum([load["m2"] for load in loads], axis=0)
        for i, j in itertools.combinations(range(len(names)), 2):
            if stated:
                correlations[i, j] = stated[i][j]
            else:
                covariances = self._moments(names[i], names[j], at)
                correlations[i, j] = np.clip(ratio(covariances.m0, loads[i]["std"] * loads[j]["std"]), -1, 1)
                m2 += 2 * covariances.m2
            correlations[j, i] = correlations[i, j]
        return correlations, m2


def _nonlinearity(response: ResponseModel) -> Nonlinearity:
    return Nonlinearity(*response["nonlinearity"]) if response["nonlinearity"] else Nonlinearity()


def _design_peaks(columns: Columns) -> Columns:
    """The design extreme by sense. A linear response has the same in hogging and in sagging."""
    return {sense: columns.get(f"design_{sense}", columns["design"]) for sense in SENSES}


def _totals(peaks: Columns, still_water: float) -> Columns:
    """The peaks with the still water load, which is positive in hogging."""
    return {f"total_{sense}": peaks[sense] - sign * still_water for sense, sign in SENSES.items()}


def _add_nonlinear_extremes(
    table: ResponseTable, response: ResponseModel, heights_m: Floats, levels: Columns
) -> None:
    if not response["nonlinearity"]:
        return
    nonlinearity, std = _nonlinearity(response), table.columns["std"]
    table.flagged["unpublished"] = nonlinearity.beyond_the_data(heights_m)
    table.flagged["turned"] = np.zeros(len(std), dtype=bool)
    for sense in SENSES:
        transform = nonlinearity.transform(heights_m, sense)
        table.flagged["turned"] |= transform.turning_point() < levels["design"]
        for extreme, level in levels.items():
            factor_level = levels["most_probable"] if response["factor_at"] == "most_probable" else level
            table.columns[f"{extreme}_{sense}"] = std * level * transform(factor_level) / factor_level


def _add_slams(table: ResponseTable, response: ResponseModel, moments: Moments) -> None:
    if thresholds := response["slamming"]:
        probability = slam_probability(moments.m0, moments.m2, **thresholds)
        table.columns["slam_probability"] = probability
        table.columns["slams_per_hour"] = 3600 * moments.upcrossings_per_s * probability
        table.flagged["slamming"] = probability > 0.03


def _add_whipping_and_still_water(table: ResponseTable, response: ResponseModel) -> None:
    peaks = _design_peaks(table.columns)
    if whipping := response["whipping"]:
        peaks = whipped_peaks(peaks, np.nan_to_num(table.columns["period_s"], nan=np.inf), whipping)
        table.columns.update({f"whipping_{sense}": peak for sense, peak in peaks.items()})
    if response["still_water"] is not None:
        table.columns.update(_totals(peaks, response["still_water"]))

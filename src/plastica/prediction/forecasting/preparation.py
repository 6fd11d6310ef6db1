"""Taking growing spread, season and trend out of a series, so that a network sees what is left.

The training span decides what is taken out. The estimates themselves are renewed at every step from
that step's past, so a model needs nothing but a series' own history to forecast it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.storage import Storable
from plastica.kernels import decomposition
from plastica.kernels.decomposition import ADJUSTED, LEVEL, MEAN, NEXT, SLOPE, SLOW_LEVEL
from plastica.prediction.forecasting.series import (
    Series,
    filled,
    future,
    naive_error,
    season_before,
)

SIMPLE_FORECASTS = ("adjusted last value", "last value", "seasonal", "theta", "trend", "mean")

_MOST_LAGS = 200
_LARGEST_POOLED = 8.0
_LEAST_GAIN = 0.01
_FEWEST_CROSSINGS = 16
_JUDGED_SERIES = 200
_NOWHERE = np.empty(0, np.int64)


class Origins(NamedTuple):
    """What is known at some steps of a series. An *output* is ``(target - base) / scale``.

    Attributes:
        lags: The targets' past, free of the season and relative to the present, one row a step.
        base: Of shape (steps, horizons, targets), and in logarithms where those are taken.
        scale: Of shape (steps, 1, targets).
        simple: The outputs of each of ``SIMPLE_FORECASTS``, as (forecasts, steps, outputs).
    """

    lags: np.ndarray
    base: np.ndarray
    scale: np.ndarray
    simple: np.ndarray


@dataclass(frozen=True, eq=False)
class Preparation(Storable):
    """The choices that the training span made.

    Attributes:
        anchors: Each target's place among the inputs. Empty if the targets are not inputs.
        season: The steps in a season, as the data has it.
        pooled: Whether it serves many series. Each is then measured in its own changes so far.
        lags: How many past values of each target a readout sees.
        seasons: For each target, the season that is taken out, or 1.
        floors: For each target, the value above which logarithms are taken, or NaN.
        steady: For each input, whether it keeps returning to one level.
        centres: The mean of each target.
        scales: The unit of each target's outputs, unless it is pooled.
    """

    anchors: tuple[int, ...]
    horizons: tuple[int, ...]
    season: int
    pooled: bool
    lags: int
    seasons: np.ndarray
    floors: np.ndarray
    steady: np.ndarray
    centres: np.ndarray
    scales: np.ndarray

    @classmethod
    def fit(
        cls,
        training: Sequence[Series],
        anchors: Sequence[int],
        horizons: Sequence[int],
        season: int,
    ) -> "Preparation":
        """Choose for the training spans of one series or of many."""
        pooled, count = len(training) > 1, training[0].targets.shape[1]
        columns = [[filled(own.targets)[:, index] for own in training] for index in range(count)]
        chosen = [_choose(own, season) if anchors else (np.nan, 1) for own in columns]
        floors, seasons = map(np.array, zip(*chosen, strict=True))
        first = _logarithms(training[0].targets, floors)
        steady = np.full(training[0].values.shape[1], not anchors)
        if anchors:
            values = filled(training[0].values)
            for anchor, series, steps in zip(anchors, filled(first).T, seasons, strict=True):
                values[:, anchor] = _decompose(series, steps)[0][:, ADJUSTED]
            steady = keeps_level(values)
            steady[list(anchors)] &= not pooled
        everything = np.vstack([own.targets for own in training])
        scales = naive_error(first, 1) if anchors else np.nanstd(everything, axis=0)
        return cls(
            tuple(anchors),
            tuple(horizons),
            season,
            pooled and bool(anchors),
            lag_count([len(own.values) for own in training], season, count) if anchors else 0,
            seasons,
            floors,
            steady,
            np.nanmean(first if anchors and not pooled else everything, axis=0),
            np.where(scales > 0, scales, 1.0),
        )

    def describe(self, names: Sequence[str]) -> list[str]:
        """What is done to each target, in words."""
        lines = []
        for name, anchor, floor, season in zip(
            names, self.anchors, self.floors, self.seasons, strict=False
        ):
            steps = ["logarithms"] * (not np.isnan(floor))
            steps += [f"a season of {season} steps is taken out"] * int(season > 1)
            steps += ["keeps to one level" if self.steady[anchor] else "may drift"]
            lines.append(f"{name}: {', '.join(steps)}")
        return lines

    def channels(self, values: np.ndarray) -> np.ndarray:
        """What a network is fed, before scaling: each input, and then each target's last change.

        An input that does not keep to one level is fed as its change. Such a target is fed as its
        distance from its slowly smoothed level.
        """
        whole = filled(values)
        changes = np.diff(whole, axis=0, prepend=whole[:1])
        channels, more = np.where(self.steady, whole, changes), []
        for index, (anchor, series) in enumerate(
            zip(self.anchors, self._own(values).T, strict=False)
        ):
            estimates, scale = (
                _decompose(series, self.seasons[index])[0],
                self._scale(series, index),
            )
            level = self.centres[index] if self.steady[anchor] else estimates[:, SLOW_LEVEL]
            adjusted = estimates[:, ADJUSTED]
            channels[:, anchor] = self._bounded((adjusted - level) / scale)
            more.append(self._bounded(np.diff(adjusted, prepend=adjusted[0]) / scale))
        return np.column_stack([channels, *more])

    def at(self, values: np.ndarray, steps: np.ndarray) -> Origins:
        """What the past of ``values`` says at each of the rising ``steps``."""
        shape = len(steps), len(self.horizons), len(self.centres)
        if not self.anchors:
            base, scale = (np.broadcast_to(own, shape) for own in (self.centres, self.scales))
            nothing = np.zeros((1, len(steps), shape[1] * shape[2]))
            return Origins(np.empty((len(steps), 0)), base, scale[:, :1], nothing)
        each = [self._one_at(own, index, steps) for index, own in enumerate(self._own(values).T)]
        lags, *rest = zip(*each, strict=True)
        base, scale, simple = (np.stack(own, axis=-1) for own in rest)
        return Origins(np.hstack(lags), base, scale, simple.reshape(len(simple), len(steps), -1))

    def _one_at(self, series: np.ndarray, index: int, steps: np.ndarray) -> Origins:
        season, horizons = self.seasons[index], np.array(self.horizons)
        estimates, patterns = _decompose(series[: steps[-1] + 1], season, steps)
        now, scale = estimates[steps].T[..., None], self._scale(series, index)[steps, None]
        past = np.maximum(steps[:, None] - np.arange(1, self.lags + 1), 0)
        adjusted = series[past] - np.take_along_axis(patterns, past % season, axis=1)
        coming = np.take_along_axis(patterns, (steps[:, None] + horizons) % season, axis=1)

        levels = [adjusted, now[LEVEL], now[ADJUSTED] + self.season * now[SLOPE]]
        levels += [np.full_like(scale, self.centres[index])] * int(self.steady[self.anchors[index]])
        base = now[ADJUSTED] + coming
        simple = [
            base,
            series[steps, None] + 0 * base,
            series[season_before(steps, self.horizons, self.season)],
            now[LEVEL] + horizons * now[SLOPE] / 2 + coming,
            now[LEVEL] + horizons * now[SLOPE] + coming,
            now[MEAN] + coming,
        ]
        lags = self._bounded((np.hstack(levels) - now[ADJUSTED]) / scale)
        return Origins(lags, base, scale, (np.array(simple) - base) / scale)

    def outputs(self, targets: np.ndarray, steps: np.ndarray, origins: Origins) -> np.ndarray:
        """The right outputs at ``steps``, one row for each. NaN where a target is not known."""
        wanted = _logarithms(future(targets, steps, self.horizons), self.floors)
        return ((wanted - origins.base) / origins.scale).reshape(len(steps), -1)

    def forecasts(self, outputs: np.ndarray, origins: Origins) -> np.ndarray:
        """The inverse of :meth:`outputs`."""
        values = origins.base + origins.scale * outputs.reshape(origins.base.shape)
        floors = np.nan_to_num(self.floors, nan=1.0)
        with np.errstate(over="ignore"):
            plain = np.where(
                values > np.log(floors), np.exp(values), floors * (1 + values - np.log(floors))
            )
        return np.where(np.isnan(self.floors), values, plain).reshape(outputs.shape)

    def _bounded(self, scaled: np.ndarray) -> np.ndarray:
        """Among many series, some will have a tiny scale so far. They must not decide the fit."""
        return scaled.clip(-_LARGEST_POOLED, _LARGEST_POOLED) if self.pooled else scaled

    def _own(self, values: np.ndarray) -> np.ndarray:
        if not self.anchors:
            return values[:, :0]
        return _logarithms(filled(values[:, list(self.anchors)]), self.floors)

    def _scale(self, series: np.ndarray, index: int) -> np.ndarray:
        """At each step. For a pooled series it is the mean change over a season so far."""
        if not self.pooled:
            return np.full(len(series), self.scales[index])
        steps = np.arange(len(series))
        changes = np.abs(series - series[np.maximum(steps - self.season, 0)])
        return np.maximum(
            changes.cumsum() / np.maximum(steps, 1), 1e-9 * np.abs(series[0]) + 1e-100
        )


def lag_count(lengths: Sequence[int], season: int, columns: int) -> int:
    """Up to seven seasons, as far as there are rows to fit them, and one if at all possible."""
    length = int(np.median(lengths))
    affordable = min(sum(lengths) // (15 * columns), length // 3, _MOST_LAGS)
    covering = season + 1 if season < min(length // 3, _MOST_LAGS) else min(4, length // 4)
    return max(min(max(7 * season + 1, 30), affordable), covering, min(4, length // 4), 1)


def _logarithms(values: np.ndarray, floors: np.ndarray) -> np.ndarray:
    """Below a column's floor, the logarithm goes on as a straight line. A NaN floor takes none."""
    safe = np.nan_to_num(floors, nan=1.0)
    taken = np.log(np.maximum(values, safe)) + np.minimum(values / safe - 1, 0)
    return np.where(np.isnan(floors), values, taken)


def _decompose(
    series: np.ndarray, season: int, origins: np.ndarray = _NOWHERE
) -> tuple[np.ndarray, np.ndarray]:
    estimates, patterns = np.empty((len(series), 6)), np.empty((len(origins), season))
    decomposition.decompose(series - series[0], origins.astype(np.int64), estimates, patterns)
    estimates[:, [ADJUSTED, LEVEL, SLOW_LEVEL, MEAN, NEXT]] += series[0]
    return estimates, patterns


def _choose(training: Sequence[np.ndarray], season: int) -> tuple[float, int]:
    """The floor of the logarithms and the season, by the likelihood of the one-step errors.

    Each must gain something over doing without.
    """
    least = min(own.min() for own in training)
    judged = [
        own[-5000:] for own in training[:: 1 + len(training) // _JUDGED_SERIES] if len(own) > 3
    ]

    def cost(floor: float, steps: int) -> float:
        costs = [_LEAST_GAIN * ((steps > 1) + (floor > 0))] * max(len(judged), 1)
        for place, own in enumerate(judged):
            series, first = _logarithms(own, np.array(floor)), min(2 * season, len(own) // 2)
            errors = series[1:] - _decompose(series, steps)[0][:-1, NEXT]
            costs[place] += np.log(np.mean(errors[first:] ** 2) + 1e-200) / 2
            costs[place] += np.log(own[1 + first :]).mean() if floor > 0 else 0
        return float(np.mean(costs))

    floors = [np.nan, least / 2] if least > 0 else [np.nan]
    options = [(floor, steps) for floor in floors for steps in dict.fromkeys([1, season])]
    return min(options, key=lambda own: cost(*own)) if options[1:] else options[0]


def keeps_level(values: np.ndarray) -> np.ndarray:
    """For each column, whether it often crosses its mean, and has much the same in each quarter."""
    means = np.array([part.mean(axis=0) for part in np.array_split(values, min(4, len(values)))])
    crossings = np.count_nonzero(np.diff(values > values.mean(axis=0), axis=0), axis=0)
    often = crossings >= min(_FEWEST_CROSSINGS, len(values) // 4)
    return often & (np.ptp(means, axis=0) <= 1.5 * values.std(axis=0))

"""Taking growing spread, season and trend out of a series, so that a network sees what is left.

The training span decides what is taken out. The estimates themselves are renewed at every step from
that step's past, so a model needs nothing but a series' own history to forecast it.

A target goes through two changes of unit. It is first *transformed*, which takes its logarithm if
training chose so. An *output* is then ``(transformed - base) / scale``, where the base is the last
value with the season moved on, and the scale is a typical change.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.storage import Storable
from plastica.data.memory import NO_MEMORY, Memory
from plastica.kernels import decomposition
from plastica.kernels.decomposition import ADJUSTED, LEVEL, MEAN, NEXT, SLOPE, SLOW_LEVEL
from plastica.prediction.forecasting.levels import UsualLevel
from plastica.prediction.forecasting.series import (
    Series,
    as_unit,
    filled,
    future,
    is_amount,
    naive_error,
    season_before,
    steps_before,
)

SIMPLE_FORECASTS = ("adjusted last value", "last value", "seasonal", "theta", "trend", "mean")

_FEWEST_LAGS = 4
_USUAL_LAGS = 30
_MOST_LAGS = 200
_SEASONS_OF_LAGS = 7
_ROWS_FOR_A_LAG = 15

_LARGEST_POOLED = 8.0  # typical changes
_LEAST_GAIN = 0.01  # in log-likelihood for each step, over leaving a series as it is
_JUDGED_SERIES = 200
_JUDGED_STEPS = 5000
_FEWEST_CROSSINGS = 16
_MOST_DRIFT = 1.5  # standard deviations between the means of the quarters of a steady series
_NO_STEPS = np.empty(0, np.int64)


class Origins(NamedTuple):
    """What is known at some steps of a series.

    Attributes:
        lags: The targets' past, free of the season and relative to the present, one row a step.
        base: The transformed value that an output of 0 stands for, as (steps, horizons, targets).
        scale: What an output of 1 adds to it, of shape (steps, 1, targets).
        simple: The outputs of each of ``SIMPLE_FORECASTS``, as (forecasts, steps, outputs).
    """

    lags: np.ndarray
    base: np.ndarray
    scale: np.ndarray
    simple: np.ndarray

    def rows(self, rows: slice) -> "Origins":
        """Some of its steps."""
        return Origins(self.lags[rows], self.base[rows], self.scale[rows], self.simple[:, rows])

    def transformed(self, outputs: np.ndarray) -> np.ndarray:
        """What ``outputs`` of shape (steps, outputs) stand for, in the shape of ``base``."""
        return self.base + self.scale * outputs.reshape(self.base.shape)


@dataclass(frozen=True, eq=False)
class Preparation(Storable):
    """The choices that the training span made.

    Attributes:
        anchors: Each target's place among the inputs. Empty if the targets are not inputs.
        horizons: How many steps ahead it forecasts. The outputs are all targets at the first
            horizon, then all at the next.
        season: The steps in a season, as the data has it.
        pooled: Whether it serves many series. Each is then measured in its own changes so far.
        lags: How many past values of each target a readout sees.
        seasons: For each target, the season that is taken out, or 1.
        floors: For each target, the value above which logarithms are taken, or NaN.
        steady: For each input, whether it keeps returning to one level.
        centres: The mean of each target.
        scales: The unit of each target's outputs, unless it is pooled.
        amounts: For targets that are not inputs, whether each is a count or an amount. Otherwise
            None, since a target's own past tells.
        usual_levels: For each input, what shows that its level has shifted. Only a target or a
            known input has that, and only if it kept to one level in a lone series.
        shows_season: Whether a readout also sees the season's pattern. The effects of a known
            input end up in that pattern, and the readout can then take them out again.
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
    amounts: np.ndarray | None = None
    usual_levels: tuple[UsualLevel | None, ...] | None = None
    shows_season: bool | None = None

    @classmethod
    def fit(
        cls,
        training: Sequence[Series],
        anchors: Sequence[int],
        horizons: Sequence[int],
        season: int,
        known: Sequence[int] = (),
    ) -> "Preparation":
        """Choose for the training spans of one series or of many, with these ``known`` inputs."""
        if not anchors:
            return cls._without_anchors(training, horizons, season)

        targets = [filled(series.targets) for series in training]
        causes = [filled(series.values[:, list(known)]) for series in training]
        floors = np.empty(len(anchors))
        seasons = np.empty(len(anchors), int)
        for target in range(len(anchors)):
            spans = [_Span(span[:, target], its) for span, its in zip(targets, causes, strict=True)]
            floors[target], seasons[target] = _choose_floor_and_season(spans, season)

        # The first series speaks for the inputs of all.
        transformed = _logarithms(training[0].targets, floors)
        adjusted = filled(training[0].values)
        for anchor, series, steps in zip(anchors, filled(transformed).T, seasons, strict=True):
            adjusted[:, anchor] = _estimates(series, steps)[:, ADJUSTED]
        steady = keeps_level(adjusted)
        centres = np.nanmean(transformed, axis=0)

        pooled = len(training) > 1
        if pooled:  # the series share no level to return to
            steady[list(anchors)] = False
            centres = np.nanmean(np.vstack([series.targets for series in training]), axis=0)

        usual_levels: list[UsualLevel | None] = [None] * len(steady)
        for column in [*anchors, *known]:
            if steady[column] and not pooled:
                usual_levels[column] = UsualLevel.fit(adjusted[:, column])
        return cls(
            anchors=tuple(anchors),
            horizons=tuple(horizons),
            season=season,
            pooled=pooled,
            lags=lag_count([len(series.values) for series in training], season, len(anchors)),
            seasons=seasons,
            floors=floors,
            steady=steady,
            centres=centres,
            scales=as_unit(naive_error(transformed, 1)),
            usual_levels=tuple(usual_levels),
            shows_season=bool(known),
        )

    @classmethod
    def _without_anchors(
        cls, training: Sequence[Series], horizons: Sequence[int], season: int
    ) -> "Preparation":
        """Targets that are not inputs have no past to go by, and are only standardised."""
        targets = np.vstack([series.targets for series in training])
        return cls(
            anchors=(),
            horizons=tuple(horizons),
            season=season,
            pooled=False,
            lags=0,
            seasons=np.ones(targets.shape[1], int),
            floors=np.full(targets.shape[1], np.nan),
            steady=np.ones(training[0].values.shape[1], bool),
            centres=np.nanmean(targets, axis=0),
            scales=as_unit(np.nanstd(targets, axis=0)),
            amounts=is_amount(targets)[-1],
        )

    def describe(self, names: Sequence[str]) -> list[str]:
        """What is done to each of the targets with these ``names``, in words."""
        lines = []
        for target, anchor in enumerate(self.anchors):
            choices = []
            if not np.isnan(self.floors[target]):
                choices.append("logarithms")
            if self.seasons[target] > 1:
                choices.append(f"a season of {self.seasons[target]} steps is taken out")
            choices.append("keeps to one level" if self.steady[anchor] else "may drift")
            lines.append(f"{names[target]}: {', '.join(choices)}")
        return lines

    def transform(self, targets: np.ndarray) -> np.ndarray:
        """``targets``, of shape (..., targets), in logarithms where those are taken."""
        return _logarithms(targets, self.floors)

    def transform_back(self, transformed: np.ndarray) -> np.ndarray:
        """The inverse of :meth:`transform`."""
        floors = np.nan_to_num(self.floors, nan=1.0)
        with np.errstate(over="ignore"):
            above = np.exp(transformed)
            below = floors * (1 + transformed - np.log(floors))
        plain = np.where(transformed > np.log(floors), above, below)
        return np.where(np.isnan(self.floors), transformed, plain)

    @property
    def reach(self) -> int:
        """How many steps it looks back, other than through a running estimate."""
        windows = [usual.windows[-1] for usual in self.usual_levels or () if usual is not None]
        return int(max(self.lags, self.season, *windows))

    def channels(self, values: np.ndarray, memory: Memory = NO_MEMORY) -> np.ndarray:
        """What a network is fed, before scaling: each input, and then each target's last change.

        An input that does not keep to one level is fed as its change. Such a target is fed as its
        distance from its slowly smoothed level. ``values`` has the shape (time, inputs).
        """
        whole = filled(values)
        changes = np.diff(whole, axis=0, prepend=whole[:1])
        channels = np.where(self.steady, whole, changes)

        target_changes = []
        for target, anchor in enumerate(self.anchors):
            series = self._transformed_target(values, target)
            estimates = _estimates(series, self.seasons[target], memory, f"target {target}")
            adjusted = estimates[:, ADJUSTED]
            scale = self._scale(series, target, memory)
            level = estimates[:, SLOW_LEVEL]
            if self.steady[anchor]:
                level = self.centres[target] + self._shifts(values, target, adjusted, memory)
            channels[:, anchor] = self.bounded((adjusted - level) / scale)
            target_changes.append(self.bounded(np.diff(adjusted, prepend=adjusted[0]) / scale))
        return np.column_stack([channels, *target_changes])

    def at(self, values: np.ndarray, steps: np.ndarray, memory: Memory = NO_MEMORY) -> Origins:
        """What the past of ``values`` (time, inputs) says at each of the rising ``steps``."""
        if not self.anchors:  # the only simple forecast is the mean
            targets = len(self.centres)
            return Origins(
                lags=np.empty((len(steps), 0)),
                base=np.broadcast_to(self.centres, (len(steps), len(self.horizons), targets)),
                scale=np.broadcast_to(self.scales, (len(steps), 1, targets)),
                simple=np.zeros((1, len(steps), len(self.horizons) * targets)),
            )

        by_target = [
            self._target_at(values, target, steps, memory) for target in range(len(self.anchors))
        ]
        simple = np.stack([origins.simple for origins in by_target], axis=-1)
        return Origins(
            lags=np.hstack([origins.lags for origins in by_target]),
            base=np.stack([origins.base for origins in by_target], axis=-1),
            scale=np.stack([origins.scale for origins in by_target], axis=-1),
            simple=simple.reshape(len(simple), len(steps), -1),
        )

    def _target_at(
        self, values: np.ndarray, target: int, steps: np.ndarray, memory: Memory
    ) -> Origins:
        """:meth:`at` for one target, so without the last axis of ``base`` and ``scale``."""
        series = self._transformed_target(values, target)[: steps[-1] + 1]
        horizons = np.array(self.horizons)
        delays = np.arange(1, self.lags + 1)
        offsets = np.concatenate([-delays, horizons])
        name = f"target {target}"
        estimates, seasonal = _decompose(series, self.seasons[target], steps, offsets, memory, name)
        past_season, coming_season = np.split(seasonal, [self.lags], axis=1)

        adjusted = estimates[steps, ADJUSTED, None]
        level = estimates[steps, LEVEL, None]
        slope = estimates[steps, SLOPE, None]
        scale = self._scale(series, target, memory)[steps, None]

        # Beside the past, a readout sees the levels that the series may be heading for.
        past = series[steps_before(steps, delays)] - past_season
        columns = [past, level, adjusted + self.season * slope]
        mean = estimates[steps, MEAN, None]
        if self.steady[self.anchors[target]]:
            shifts = self._shifts(values, target, estimates[:, ADJUSTED], memory)[steps, None]
            columns.append(self.centres[target] + shifts)
            mean = np.where(shifts != 0, self.centres[target] + shifts, mean)
        lags = np.hstack(columns)
        lags -= adjusted
        if self.shows_season and self.seasons[target] > 1:
            lags = np.hstack([lags, past_season[:, : self.seasons[target]], coming_season])
        lags /= scale

        base = adjusted + coming_season
        forecasts = {
            "adjusted last value": base,
            "last value": np.broadcast_to(series[steps, None], base.shape),
            "seasonal": series[season_before(steps, self.horizons, self.season)],
            "theta": level + horizons * slope / 2 + coming_season,
            "trend": level + horizons * slope + coming_season,
            "mean": mean + coming_season,
        }
        simple = np.array([forecasts[name] for name in SIMPLE_FORECASTS])
        return Origins(self.bounded(lags), base, scale, (simple - base) / scale)

    def outputs(self, targets: np.ndarray, steps: np.ndarray, origins: Origins) -> np.ndarray:
        """The right outputs at ``steps``, as (steps, outputs). NaN where a target is not known."""
        wanted = self.transform(future(targets, steps, self.horizons))
        return ((wanted - origins.base) / origins.scale).reshape(len(steps), -1)

    def bounded(self, scaled: np.ndarray) -> np.ndarray:
        """Among many series, some will have a tiny scale so far. They must not decide the fit."""
        if self.pooled:
            return scaled.clip(-_LARGEST_POOLED, _LARGEST_POOLED)
        return scaled

    def _shifts(
        self, values: np.ndarray, target: int, adjusted: np.ndarray, memory: Memory
    ) -> np.ndarray:
        """How far a target's level has shifted, at each step of its ``adjusted`` series.

        While a known input has shifted too, that is taken for the cause, which the readouts see.
        """
        usual_levels = self.usual_levels or [None] * len(self.steady)
        of_target = usual_levels[self.anchors[target]]
        if of_target is None:
            return np.zeros(len(adjusted))
        shifts = of_target.shifts(adjusted, memory, f"shifts {self.anchors[target]}")
        for column, usual in enumerate(usual_levels):
            if usual is not None and column not in self.anchors:
                known = filled(values[: len(adjusted), [column]])[:, 0]
                shifts[usual.shifts(known, memory, f"shifts {column}") != 0] = 0
        return shifts

    def _transformed_target(self, values: np.ndarray, target: int) -> np.ndarray:
        """One target's column of ``values``, without gaps, of shape (time,)."""
        column = filled(values[:, [self.anchors[target]]])[:, 0]
        return _logarithms(column, self.floors[target])

    def _scale(self, series: np.ndarray, target: int, memory: Memory) -> np.ndarray:
        """The unit of the outputs at each step. If pooled, the mean change over a season so far."""
        if not self.pooled:
            return np.full(len(series), self.scales[target])
        steps = np.arange(len(series))
        changes = np.abs(series - series[np.maximum(steps - self.season, 0)])
        total_change = memory.accumulated(f"target {target} changes", np.add, changes)
        mean_change = total_change / np.maximum(memory.dropped + steps, 1)
        start = memory.first(f"target {target} start", series)
        next_to_nothing = 1e-9 * np.abs(start) + 1e-100  # for a series that has not yet moved
        return np.maximum(mean_change, next_to_nothing)


def lag_count(lengths: Sequence[int], season: int, targets: int) -> int:
    """How many past values of each target a readout sees, for training spans of these ``lengths``.

    That is up to seven seasons, as far as there are rows to fit them, and one if at all possible.
    """
    length = int(np.median(lengths))
    room = min(length // 3, _MOST_LAGS)
    wanted = max(_SEASONS_OF_LAGS * season + 1, _USUAL_LAGS)
    affordable = min(sum(lengths) // (_ROWS_FOR_A_LAG * targets), room)

    least = max(min(_FEWEST_LAGS, length // 4), 1)
    if season < room:
        least = max(least, season + 1)
    return max(min(wanted, affordable), least)


def keeps_level(values: np.ndarray) -> np.ndarray:
    """For each column, whether it often crosses its mean, and has much the same in each quarter."""
    above = values > values.mean(axis=0)
    crossings = np.count_nonzero(np.diff(above, axis=0), axis=0)
    crosses_often = crossings >= min(_FEWEST_CROSSINGS, len(values) // 4)

    quarters = np.array_split(values, min(4, len(values)))
    means = np.array([quarter.mean(axis=0) for quarter in quarters])
    stays = np.ptp(means, axis=0) <= _MOST_DRIFT * values.std(axis=0)
    return crosses_often & stays


def _logarithms(values: np.ndarray, floors: np.ndarray | float) -> np.ndarray:
    """Below a column's floor, the logarithm goes on as a straight line. A NaN floor takes none."""
    safe_floors = np.nan_to_num(floors, nan=1.0)
    above = np.log(np.maximum(values, safe_floors))
    below = np.minimum(values / safe_floors - 1, 0)
    return np.where(np.isnan(floors), values, above + below)


def _decompose(
    series: np.ndarray,
    season: int,
    origins: np.ndarray,
    offsets: np.ndarray,
    memory: Memory,
    name: str,
) -> tuple[np.ndarray, np.ndarray]:
    """The ``estimates`` and ``seasonal`` of :func:`plastica.kernels.decomposition.decompose`."""
    estimates = np.empty((len(series) - memory.first_new, decomposition.ESTIMATES))
    seasonal = np.empty((len(origins), len(offsets)))
    start = memory.first(f"{name} start", series)
    from_start = series - start  # the kernel's sums would lose the digits of a large level
    origins = origins.astype(np.int64)
    offsets = offsets.astype(np.int64)
    before = memory.recall(f"{name} sums", decomposition.Running.at_start(season))
    running = decomposition.Running(*(sums.copy() for sums in before))
    decomposition.decompose(
        from_start, memory.dropped, running, origins, offsets, estimates, seasonal
    )
    memory.keep(f"{name} sums", running)
    estimates[:, [ADJUSTED, LEVEL, SLOW_LEVEL, MEAN, NEXT]] += start
    return memory.joined(name, estimates), seasonal


def _estimates(
    series: np.ndarray, season: int, memory: Memory = NO_MEMORY, name: str = ""
) -> np.ndarray:
    estimates, _ = _decompose(series, season, _NO_STEPS, _NO_STEPS, memory, name)
    return estimates


class _Span(NamedTuple):
    """One target's training ``values`` (time,), beside the ``known`` inputs (time, inputs)."""

    values: np.ndarray
    known: np.ndarray

    def last(self, steps: int) -> "_Span":
        return _Span(self.values[-steps:], self.known[-steps:])


def _choose_floor_and_season(spans: Sequence[_Span], season: int) -> tuple[float, int]:
    """For one target's training ``spans``: the floor of its logarithms or NaN, and its season or 1.

    The choice is by the likelihood of the one-step errors. To take logarithms or a season, or both,
    must gain something over taking neither.
    """
    floors = [np.nan]
    least = min(span.values.min() for span in spans)
    if least > 0:
        floors.append(least / 2)
    options = [(floor, steps) for floor in floors for steps in sorted({1, season})]

    sample = spans[:: 1 + len(spans) // _JUDGED_SERIES]
    judged = [span.last(_JUDGED_STEPS) for span in sample if len(span.values) > 3]
    if len(options) == 1 or not judged:
        return options[0]

    costs = []
    for floor, steps in options:
        cost = np.mean([_cost(span, floor, steps, warm_up=2 * season) for span in judged])
        if floor > 0 or steps > 1:
            cost += _LEAST_GAIN
        costs.append(cost)
    return options[int(np.argmin(costs))]


def _cost(span: _Span, floor: float, season: int, warm_up: int) -> float:
    """The negative log-likelihood for each step of Gaussian one-step errors, less a constant."""
    first = min(warm_up, len(span.values) // 2)
    series = _logarithms(span.values, floor)
    if (
        span.known.size
    ):  # what those explain is no error, and large errors would call for logarithms
        effects, *_ = np.linalg.lstsq(np.diff(span.known, axis=0), np.diff(series), rcond=None)
        series = series - span.known @ effects
    errors = series[1:] - _estimates(series, season)[:-1, NEXT]
    cost = np.log(np.mean(errors[first:] ** 2) + 1e-200) / 2
    if floor > 0:  # the logarithm's Jacobian, so that the cost is in the series' own units
        cost += np.log(span.values[1 + first :]).mean()
    return cost

"""The linear rival of a forecaster: ridge regression on past values as they are."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from plastica.core.settings import InputError
from plastica.networks.running import BLOCK_STEPS
from plastica.prediction.forecasting import validation
from plastica.prediction.forecasting.series import (
    Series,
    as_unit,
    filled,
    future,
    known_leads,
    naive_error,
    steps_after,
    steps_before,
)
from plastica.readouts import Block, Learner, Readout, Ridge
from plastica.readouts.together import fit_in_time

_LONGEST_WINDOW = 400  # a year of days still fits
_WINDOW_BESIDE_A_LONG_SEASON = 200
_ROWS_FOR_AN_OTHER_COLUMN = 20


def target_delays(least: int, season: int, horizons: Sequence[int], length: int) -> np.ndarray:
    """How many steps before an origin lie the past values of a target that the model sees.

    They are a window of at ``least`` so many values that covers a season, as far as training spans
    of this ``length`` leave rows to fit. A very long season would make the rows too wide to hold.
    The window is then cut short, and joined by the steps that lie about one season before the
    origin and before each forecast.

    >>> target_delays(4, 1, [1], 100)
    array([1, 2, 3])
    >>> target_delays(24, 8760, [24], 30_000)[-7:]
    array([ 199, 8735, 8736, 8737, 8759, 8760, 8761])
    """
    window = min(max(least, season + 2), max(length // 3, 2))
    if window <= max(least, _LONGEST_WINDOW):
        return np.arange(1, window)
    recent = np.arange(1, max(least, _WINDOW_BESIDE_A_LONG_SEASON))
    a_season_before = np.append((-np.asarray(horizons)) % season, season)
    around = (a_season_before[:, None] + [-1, 0, 1]).ravel()
    return np.union1d(recent, around[(around > 0) & (around < length // 2)])


class Autoregression:
    """Ridge regression on the inputs' past values, with no clipping or logarithm.

    It predicts the change from the last value. Among many series, each is in units of its own
    changes, and its level is left out.

    Args:
        training: The training span of each series.
        anchors: Each target's place among the inputs. Empty if the targets are not inputs.
        horizons: How many steps ahead it forecasts.
        lags: How many past values of each input it should see. Those of the targets also cover a
            season, and those of other inputs are cut to what there are rows for.
        season: The steps in a season, or 1.
        readout: None is ridge regression that chooses its penalty.
        known: The inputs whose coming values it sees too, by their places.
    """

    def __init__(
        self,
        training: Sequence[Series],
        anchors: Sequence[int],
        horizons: Sequence[int],
        lags: int,
        season: int,
        readout: Readout | None = None,
        known: Sequence[int] = (),
    ) -> None:
        values = np.vstack([filled(series.values) for series in training])
        self._anchors = list(anchors)
        self._others = [column for column in range(values.shape[1]) if column not in anchors]
        self._known = list(known)
        self._horizons = horizons
        self._season = season
        self._pooled = len(training) > 1 and bool(anchors)
        self._centre = values.mean(axis=0)
        self._spread = as_unit(values.std(axis=0))

        length = int(np.median([len(series.values) for series in training]))
        affordable = len(values) // (_ROWS_FOR_AN_OTHER_COLUMN * max(len(self._others), 1))
        self._target_delays = target_delays(lags, season, horizons, length)
        self._other_delays = np.arange(min(lags, max(affordable, 1)))

        self.steps = self._training_steps(training)
        by_series = map(self._blocks, training, map(self._scale, training), self.steps)
        blocks = itertools.chain.from_iterable(by_series)
        rows = validation.gathered(blocks, sum(map(len, self.steps)))
        folds = validation.rolling_folds(self.steps, max(horizons))
        [(self.fitted, _)] = fit_in_time([readout or Ridge(alpha=None)], rows, folds)

    def forecast(
        self, series: Series, past: Series, origins: np.ndarray, learns_from: int | None = None
    ) -> np.ndarray:
        """The forecasts, as (origins, horizons, targets), for one series.

        Args:
            series: All of it.
            past: The steps that give it its unit, which as a rule are its training span.
            origins: The rising steps to forecast from.
            learns_from: An online readout goes on learning from this step on.
        """
        scale = self._scale(past)
        if learns_from is not None and isinstance(self.fitted, Learner):
            steps = np.arange(learns_from, origins[-1] + 1)
            blocks = self._blocks(series, scale, steps)
            outputs = np.vstack(list(self.fitted.follow(blocks, max(self._horizons))))
            outputs = outputs[origins - steps[0]]
        else:
            blocks = self._blocks(series, scale, origins)
            outputs = np.vstack([self.fitted.predict(block.states) for block in blocks])
        changes = outputs.reshape(len(origins), len(self._horizons), -1)
        return self._last(filled(series.values), origins) + scale * changes

    def _scale(self, training: Series) -> np.ndarray:
        """The unit of each target of one series."""
        if not self._anchors:
            return np.ones(training.targets.shape[1])
        return as_unit(naive_error(training.targets, self._season if self._pooled else 1))

    def _training_steps(self, training: Sequence[Series]) -> list[np.ndarray]:
        """The origins of each series that have all their targets, and as a rule all their past."""
        longest_delay = max(self._target_delays.max(initial=0), self._other_delays.max())
        firsts = [min(longest_delay, len(series.values) // 4) for series in training]
        steps = validation.training_steps(training, firsts, self._horizons)
        if not any(map(len, steps)):
            raise InputError(
                "too few targets are known to fit the linear baseline. Give task.linear_lags=0"
            )
        return steps

    def _last(self, values: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """What the outputs at ``steps`` are relative to, of shape (steps, 1, targets) or all 0."""
        if not self._anchors:
            return np.zeros((len(steps), 1, 1))
        return values[steps][:, None, self._anchors]

    def _blocks(self, series: Series, scale: np.ndarray, steps: np.ndarray) -> Iterator[Block]:
        """The rows at ``steps``, a few thousand at a time. Their features stand as the states."""
        values = filled(series.values)
        standard = (values - self._centre) / self._spread
        others = standard[:, self._others]
        known = standard[:, self._known]
        leads = known_leads(self._horizons)
        targets = values[:, self._anchors]

        for first in range(0, len(steps), BLOCK_STEPS):
            origins = steps[first : first + BLOCK_STEPS]
            last = self._last(values, origins)
            columns = [others[steps_before(origins, self._other_delays)]]
            columns.append(known[steps_after(origins, leads, len(known))])
            if self._anchors:
                columns.append((targets[steps_before(origins, self._target_delays)] - last) / scale)
                if not self._pooled:
                    columns.append((last - self._centre[self._anchors]) / scale)
            features = np.hstack([part.reshape(len(origins), -1) for part in columns])
            outputs = (future(series.targets, origins, self._horizons) - last) / scale
            yield Block(features, features[:, :0], outputs.reshape(len(origins), -1))

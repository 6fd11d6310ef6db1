"""Forecasts with no reservoir. Each gives (origins, horizons, targets) for one series."""

import warnings
from collections.abc import Sequence

import numpy as np

from plastica.prediction.forecasting import validation
from plastica.prediction.forecasting.series import (
    Series,
    filled,
    future,
    naive_error,
    season_before,
)
from plastica.readouts import Block, Readout, Ridge
from plastica.readouts.online import Learner

_MOST_FITTED_STEPS = 2000


def seasonal(
    targets: np.ndarray, origins: np.ndarray, horizons: Sequence[int], season: int
) -> np.ndarray:
    """The latest value of the same phase. With a season of 1, that is the last value."""
    return filled(targets)[season_before(origins, horizons, season)]


def theta(
    targets: np.ndarray, split: int, origins: np.ndarray, horizons: Sequence[int], season: int
) -> np.ndarray:
    """The Theta method as in statsmodels, fitted before ``split``. Its level follows the series.

    It is put together from that library's decomposition and smoothing, as its own ``ThetaModel``
    forecasts from one origin only.
    """
    columns = (_theta(own, split, origins, np.array(horizons), season) for own in filled(targets).T)
    return np.stack(list(columns), axis=-1)


def _theta(
    series: np.ndarray, split: int, origins: np.ndarray, horizons: np.ndarray, season: int
) -> np.ndarray:
    from scipy.signal import lfilter
    from statsmodels.tsa.holtwinters import SimpleExpSmoothing

    first = max(split - max(_MOST_FITTED_STEPS, 10 * season), 0)
    series, split, origins = series[first:], split - first, np.maximum(origins - first, 0)
    factors, offsets = _season(series[:split], season)
    phases = np.arange(len(series) + horizons.max()) % len(factors)
    adjusted = (series - offsets[phases[: len(series)]]) / factors[phases[: len(series)]]
    known, rate, slope = adjusted[:split], 1.0, 0.0
    if split > 3 and np.ptp(known) > 0:
        unit = (known - known[0]) / np.ptp(known)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about convergence, where the best rate is 0 or 1
            model = SimpleExpSmoothing(unit, initialization_method="known", initial_level=0.0)
            rate = max(model.fit(use_brute=False).params["smoothing_level"], 1e-4)
        slope = np.polyfit(np.arange(split), known, 1)[0]
    levels = adjusted[0] + lfilter([rate], [1, rate - 1], adjusted - adjusted[0])
    lag = (1 - (1 - rate) ** (origins[:, None] + 1)) / rate
    coming = phases[origins[:, None] + horizons]
    return (levels[origins, None] + slope / 2 * (horizons - 1 + lag)) * factors[coming] + offsets[
        coming
    ]


def _season(training: np.ndarray, season: int) -> tuple[np.ndarray, np.ndarray]:
    """A factor and an offset for each phase, if the autocorrelation shows a season at 90%."""
    from statsmodels.tsa.seasonal import seasonal_decompose
    from statsmodels.tsa.stattools import acf

    if season > 1 and len(training) >= 2 * season and np.ptp(training) > 0:
        *shorter, own = acf(training, nlags=season)
        if len(training) * own**2 / np.square(shorter).sum() > 2.705543454095404:
            kind = "multiplicative" if training.min() > 0 else "additive"
            pattern = seasonal_decompose(training, kind, period=season).seasonal[:season]
            return (pattern, 0 * pattern) if training.min() > 0 else (1 + 0 * pattern, pattern)
    return np.ones(1), np.zeros(1)


class Autoregression:
    """Ridge regression on the inputs' past values as they are, with no clipping or logarithm.

    It predicts the change from the last value. Among many series, each is in units of its own
    changes, and its level is left out.
    """

    def __init__(
        self,
        training: Sequence[Series],
        anchors: Sequence[int],
        horizons: Sequence[int],
        lags: tuple[int, int],
        season: int,
        readout: Readout | None = None,
    ) -> None:
        self._anchors, self._horizons, self._lags = list(anchors), horizons, lags
        self._pooled = len(training) > 1 and bool(anchors)
        self._others = [c for c in range(training[0].values.shape[1]) if c not in anchors]
        values = np.vstack([filled(own.values) for own in training])
        self._centre, self._spread = values.mean(axis=0), _positive(values.std(axis=0))
        self._scales = [self._scale(own, season) for own in training]

        reach, first = max(horizons), max(lags) - 1
        spans = [
            np.arange(min(first, len(own.values) // 4), len(own.values) - reach) for own in training
        ]
        blocks, self.steps = [], []
        for index, (own, steps) in enumerate(zip(training, validation.thinned(spans), strict=True)):
            block = self._block(index, own, steps)[0]
            known = ~np.isnan(block.targets).any(axis=1)
            blocks.append(Block(*(rows[known] for rows in block)))
            self.steps.append(steps[known])
        folds = validation.rolling_folds(self.steps, reach)
        self.fitted = validation.fit_validated(
            readout or Ridge(alpha=None), Block.join(blocks), folds
        )[0]

    def _scale(self, training: Series, season: int) -> np.ndarray:
        if self._anchors:
            return _positive(naive_error(training.targets, season if self._pooled else 1))
        return np.ones(training.targets.shape[1])

    def _block(self, index: int, series: Series, steps: np.ndarray) -> tuple[Block, np.ndarray]:
        """The rows at ``steps``, and the last values that their outputs are relative to."""
        values, scale = filled(series.values), self._scales[index]
        own, others = (np.maximum(steps[:, None] - np.arange(count), 0) for count in self._lags)
        standard = (values - self._centre) / self._spread
        last = (
            values[steps, None][..., self._anchors]
            if self._anchors
            else np.zeros((len(steps), 1, 1))
        )
        columns = [standard[:, self._others][others]]
        if self._anchors:
            columns.append((values[:, self._anchors][own[:, 1:]] - last) / scale)
            columns += [(last - self._centre[self._anchors]) / scale] * (not self._pooled)
        outputs = (future(series.targets, steps, self._horizons) - last) / scale
        flat = [
            part.reshape(len(steps), part.shape[1] * part.shape[2]) for part in (*columns, outputs)
        ]
        features = np.hstack(flat[:-1])
        return Block(features, features[:, :0], flat[-1]), last

    def forecast(
        self, index: int, series: Series, origins: np.ndarray, learn: bool = False
    ) -> np.ndarray:
        """For the series with that number in training. An online readout may ``learn`` too."""
        steps = np.arange(self.steps[index][-1] + 1, origins[-1] + 1) if learn else origins
        block, last = self._block(index, series, steps)
        if learn and isinstance(self.fitted, Learner):
            outputs = next(self.fitted.follow([block], max(self._horizons)))
        else:
            outputs = self.fitted.predict(block.states)
        outputs = outputs.reshape(len(steps), len(self._horizons), -1)
        return (last + self._scales[index] * outputs)[np.searchsorted(steps, origins)]


def _positive(scale: np.ndarray) -> np.ndarray:
    return np.where(scale > 0, scale, 1.0)

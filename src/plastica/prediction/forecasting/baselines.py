"""Simple rivals of a forecaster. Each gives (origins, horizons, targets) for one series."""

import warnings
from collections.abc import Sequence

import numpy as np

from plastica.prediction.forecasting.series import filled, season_before

_MOST_FITTED_STEPS = 2000
_FEWEST_FITTED_SEASONS = 10
_LEAST_RATE = 1e-4
_CHI_SQUARED_AT_90 = 2.705543454095404  # with one degree of freedom


def seasonal(
    targets: np.ndarray, origins: np.ndarray, horizons: Sequence[int], season: int
) -> np.ndarray:
    """The latest value of the same phase. With a season of 1, that is the last value."""
    return filled(targets)[season_before(origins, horizons, season)]


def mean(past: np.ndarray, origins: np.ndarray, horizons: Sequence[int]) -> np.ndarray:
    """The mean of the targets' ``past``, or 0 for a column that has no value there."""
    means = np.ma.masked_invalid(past).mean(axis=0).filled(0)
    return np.tile(means, (len(origins), len(horizons), 1))


def theta(
    targets: np.ndarray, split: int, origins: np.ndarray, horizons: Sequence[int], season: int
) -> np.ndarray:
    """The Theta method as in statsmodels, fitted before ``split``. Its level follows the series.

    It is put together from that library's decomposition and smoothing, as its own ``ThetaModel``
    forecasts from one origin only.
    """
    first = max(split - max(_MOST_FITTED_STEPS, _FEWEST_FITTED_SEASONS * season), 0)
    origins = np.maximum(origins - first, 0)
    columns = []
    for series in filled(targets)[first:].T:
        columns.append(_theta(series, split - first, origins, np.array(horizons), season))
    return np.stack(columns, axis=-1)


def _theta(
    series: np.ndarray, split: int, origins: np.ndarray, horizons: np.ndarray, season: int
) -> np.ndarray:
    """:func:`theta` for one column, of shape (origins, horizons)."""
    from scipy.signal import lfilter

    factors, offsets = _seasonal_pattern(series[:split], season)
    phases = np.arange(len(series)) % len(factors)
    adjusted = (series - offsets[phases]) / factors[phases]

    rate, slope = _rate_and_slope(adjusted[:split])
    levels = adjusted[0] + lfilter([rate], [1, rate - 1], adjusted - adjusted[0])
    lag = (1 - (1 - rate) ** (origins[:, None] + 1)) / rate
    forecasts = levels[origins, None] + slope / 2 * (horizons - 1 + lag)

    coming = (origins[:, None] + horizons) % len(factors)
    return forecasts * factors[coming] + offsets[coming]


def _rate_and_slope(training: np.ndarray) -> tuple[float, float]:
    """The rate of exponential smoothing that fits best, and the slope of the straight line."""
    from statsmodels.tsa.holtwinters import SimpleExpSmoothing

    if len(training) <= 3 or np.ptp(training) == 0:
        return 1.0, 0.0
    in_unit_range = (training - training[0]) / np.ptp(training)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about convergence, where the best rate is 0 or 1
        model = SimpleExpSmoothing(in_unit_range, initialization_method="known", initial_level=0.0)
        rate = model.fit(use_brute=False).params["smoothing_level"]
    slope, _ = np.polyfit(np.arange(len(training)), training, 1)
    return max(rate, _LEAST_RATE), slope


def _seasonal_pattern(training: np.ndarray, season: int) -> tuple[np.ndarray, np.ndarray]:
    """A factor and an offset for each phase. A series that shows no season has one phase."""
    from statsmodels.tsa.seasonal import seasonal_decompose

    if not _shows_season(training, season):
        return np.ones(1), np.zeros(1)
    if training.min() > 0:
        factors = seasonal_decompose(training, "multiplicative", period=season).seasonal
        return factors[:season], np.zeros(season)
    offsets = seasonal_decompose(training, "additive", period=season).seasonal
    return np.ones(season), offsets[:season]


def _shows_season(training: np.ndarray, season: int) -> bool:
    """Whether the autocorrelation at one season is significant at 90%, by Bartlett's formula."""
    from statsmodels.tsa.stattools import acf

    if season == 1 or len(training) < 2 * season or np.ptp(training) == 0:
        return False
    correlations = acf(training, nlags=season)
    statistic = len(training) * correlations[-1] ** 2 / np.square(correlations[:-1]).sum()
    return bool(statistic > _CHI_SQUARED_AT_90)

"""Scoring the forecasts of one series or of many.

Each score is given as its :mod:`~plastica.measures.shares`. The parts of one series are its steps,
and the parts of many series are the series.
"""

from collections.abc import Sequence

import numpy as np

from plastica.measures import shares
from plastica.measures.metrics import MASE, NRMSE, RMSE, Metric
from plastica.prediction.forecasting.series import Series, future, naive_error


def of_outputs(metric: Metric, horizons: Sequence[int], targets: Sequence[str]) -> list[Metric]:
    """``metric`` for each target at the first horizon, then at the next. A lone one is unnamed."""
    if len(targets) <= 1:
        return [metric.ahead(horizon) for horizon in horizons]
    return [metric.ahead(horizon, target) for horizon in horizons for target in targets]


class Scoring:
    """Judges rows of forecasts: those from one series' origins, then those from the next.

    MASE is the mean absolute error over that of the seasonal naive forecast on the training span.
    It is averaged within each series and then over them, leaving out any that never changed.
    For NRMSE over many series, each is first put in that same unit and centred on its own mean.

    Args:
        series: Each series, whole.
        pasts: For each, the steps that give it its unit, which as a rule are its training span.
        origins: The steps of each that are forecast from.
        horizons: How many steps ahead.
        season: The steps in a season, or 1.

    Attributes:
        wanted: The right forecasts, as (rows, horizons, targets). NaN where they are not known.
        owners: The number of each row's series.
        is_one_series: If so, the shares follow one another in time.
    """

    def __init__(
        self,
        series: Sequence[Series],
        pasts: Sequence[Series],
        origins: Sequence[np.ndarray],
        horizons: Sequence[int],
        season: int,
    ) -> None:
        self.horizons = horizons
        self.is_one_series = len(series) == 1
        self.owners = np.repeat(np.arange(len(series)), [len(steps) for steps in origins])

        wanted = []
        naive_errors = []
        for (_, targets), past, steps in zip(series, pasts, origins, strict=True):
            wanted.append(future(targets, steps, horizons))
            naive_errors.append(naive_error(past.targets, season))
        self.wanted = np.concatenate(wanted)

        units = np.array(naive_errors)
        if units.any():
            units[units == 0] = np.nan
        else:  # leaving out every series would leave no score
            units[:] = 1
        self._units = units[self.owners, None]

    @property
    def is_scored(self) -> np.ndarray:
        """Which of ``wanted`` count: those that are known, in a series that has a unit."""
        return ~np.isnan(self.wanted / self._units)

    def overall(self, forecasts: np.ndarray) -> dict[str, np.ndarray]:
        """The MASE over all horizons and targets together, of ``forecasts`` (rows, outputs)."""
        scaled = np.abs(self._errors(forecasts)) / self._units
        if self.is_one_series:
            by_part = scaled.reshape(-1, scaled.shape[2])
        else:
            by_series = self._mean_of_each_series(scaled)
            by_part = by_series.reshape(len(by_series), -1)
        means = np.ma.masked_where(np.isnan(by_part), by_part).mean(axis=1).filled(np.nan)
        return {MASE.name: shares.of_mean(means)}

    def by_horizon(self, forecasts: np.ndarray, targets: Sequence[str]) -> dict[str, np.ndarray]:
        """The scores of ``forecasts`` (rows, outputs) at each horizon, by the metrics' names.

        NRMSE and MASE are means over the targets. NRMSE and RMSE are also given for each of the
        ``targets``, which are named so.
        """
        errors = self._errors(forecasts)
        scaled = np.abs(errors) / self._units
        if not self.is_one_series:
            scaled = self._mean_of_each_series(scaled)
        relative = self._root_mean_squares(errors / self._spread())
        absolute = self._root_mean_squares(errors)

        scores = {}
        for place, horizon in enumerate(self.horizons):
            scores[NRMSE.ahead(horizon).name] = relative[place].mean(axis=0)
            by_target = [shares.of_mean(column) for column in scaled[:, place].T]
            scores[MASE.ahead(horizon).name] = np.mean(by_target, axis=0)
        for kind, values in ((NRMSE, relative), (RMSE, absolute)):
            names = [metric.name for metric in of_outputs(kind, self.horizons, targets)]
            scores.update(zip(names, values.reshape(len(names), -1), strict=True))
        return scores

    def coverage(self, lower: np.ndarray, upper: np.ndarray) -> float:
        """The share of the known targets between ``lower`` and ``upper``, each (rows, outputs)."""
        wanted = self.wanted.reshape(lower.shape)
        is_inside = (lower <= wanted) & (wanted <= upper)
        return float(is_inside[~np.isnan(wanted)].mean())

    def _errors(self, forecasts: np.ndarray) -> np.ndarray:
        """In the shape of ``wanted``. A NaN forecast errs infinitely, and is not passed over."""
        errors = forecasts.reshape(self.wanted.shape) - self.wanted
        errors[np.isnan(errors) & ~np.isnan(self.wanted)] = np.inf
        return errors

    def _root_mean_squares(self, errors: np.ndarray) -> np.ndarray:
        """Their shares, of shape (horizons, targets, parts)."""
        groups = None if self.is_one_series else self.owners
        columns = errors.reshape(len(errors), -1).T
        by_output = [shares.of_root_mean(column**2, groups) for column in columns]
        return np.reshape(by_output, (*errors.shape[1:], -1))

    def _mean_of_each_series(self, values: np.ndarray) -> np.ndarray:
        """Of the known ``values`` (rows, ...), as (scored series, ...). NaN where there is none."""
        first_rows = np.flatnonzero(np.diff(self.owners, prepend=-1))
        is_known = ~np.isnan(values)
        counts = np.add.reduceat(is_known, first_rows, dtype=int)
        totals = np.add.reduceat(np.where(is_known, values, 0), first_rows)
        return totals / np.where(counts, counts, np.nan)

    def _spread(self) -> np.ndarray:
        """What NRMSE divides an error by. It broadcasts against ``wanted``."""
        if self.is_one_series:
            return np.nanstd(self.wanted, axis=0)
        scaled = self.wanted / self._units
        _, series_of_row = np.unique(self.owners, return_inverse=True)
        centred = scaled - self._mean_of_each_series(scaled)[series_of_row]
        return self._units * np.sqrt(np.nanmean(centred**2, axis=0))

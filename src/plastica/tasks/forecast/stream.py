"""A forecast of one series as a plain stream of inputs and targets, for a scenario to change."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from plastica.evaluation.label_blend import affordable_lags
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import Supervised
from plastica.measures import shares
from plastica.prediction.forecasting.preparation import SIMPLE_FORECASTS
from plastica.prediction.forecasting.rows import SeriesRows
from plastica.prediction.forecasting.scoring import Scoring
from plastica.prediction.forecasting.series import floored, is_amount

if TYPE_CHECKING:
    from plastica.tasks.forecast.direct import DirectForecasting

_LAST_VALUE = SIMPLE_FORECASTS.index("last value")


@dataclass(frozen=True, kw_only=True, eq=False)
class ForecastStream(Supervised):
    """The inputs are what the network is fed, and the targets are the prepared outputs.

    There is no blend, and the readout does not see the targets' past, so the network stands alone.

    Attributes:
        problem: The forecast that it comes from.
        base: What an output of 0 stands for at each step, as (time, horizons, targets).
        scale: What an output of 1 adds to that, as (time, 1, targets).
    """

    problem: "DirectForecasting"
    base: np.ndarray
    scale: np.ndarray

    @classmethod
    def of(cls, problem: "DirectForecasting") -> "ForecastStream":
        """For a ``problem`` with one series, which is prepared as its training span advises."""
        (series,) = problem.series
        (split,) = problem.splits
        inputs = problem.fitter(problem.splits).inputs
        rows = SeriesRows(inputs, [series], [np.arange(len(series.values))])
        targets = []
        bases = []
        scales = []
        last_values = []
        for batch in rows.batches():
            targets.append(rows.wanted(batch))
            bases.append(batch.origins.base)
            scales.append(batch.origins.scale)
            last_values.append(batch.origins.simple[_LAST_VALUE if problem.schema.anchors else 0])
        return cls(
            inputs=rows.fed[0],
            targets=np.vstack(targets),
            adapt=np.arange(split),
            train=np.arange(inputs.washout, split - problem.reach),
            test=problem.origins[0],
            reach=problem.reach,
            trivial={"naive" if problem.schema.anchors else "mean": np.vstack(last_values)},
            linear_lags=affordable_lags(problem.linear_lags, split, rows.fed[0].shape[1]),
            problem=problem,
            base=np.concatenate(bases),
            scale=np.concatenate(scales),
        )

    @property
    def channel_sources(self) -> Sequence[int]:
        return self.problem.channel_sources

    def _forecasts(self, predictions: np.ndarray) -> np.ndarray:
        """In the data's own units, of shape (test steps, horizons, targets)."""
        problem = self.problem
        base = self.base[self.test]
        transformed = base + self.scale[self.test] * predictions.reshape(base.shape)
        preparation = problem.fitter(problem.splits).inputs.preparation
        amounts = is_amount(problem.series[0].targets)[self.test]
        return floored(preparation.transform_back(transformed), amounts)

    def _scoring(self) -> Scoring:
        problem = self.problem
        horizons = problem.schema.horizons
        return Scoring(
            problem.series, problem.pasts(problem.splits), [self.test], horizons, problem.season
        )

    def judge(self, predictions: np.ndarray) -> Outcome:
        forecasts = self._forecasts(predictions)
        scores = self._scoring().by_horizon(forecasts, self.problem.target_labels)
        return Outcome.of_shares(scores, in_time=True)

    def errors_in(self, windows: Sequence[np.ndarray], predictions: np.ndarray) -> np.ndarray:
        wanted = self._scoring().wanted
        squares = np.square((self._forecasts(predictions) - wanted) / np.nanstd(wanted, axis=0))
        return np.sqrt([shares.of_mean(squares[rows].ravel()).mean() for rows in windows])

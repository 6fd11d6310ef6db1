"""The regression benchmarks of Wang, Jin and Hao (2021)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.settings import Count, Positive, Several, Whole, at_most
from plastica.core.streams import Streams
from plastica.data.cache import Cache
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import require_distinct, spare_steps
from plastica.evaluation.supervised import Regression, ahead
from plastica.measures.metrics import NRMSE, Metric
from plastica.tasks.base import Data
from plastica.tasks.generated import GeneratedTask

_FEWEST_TEST_STEPS = 2


@dataclass(frozen=True, kw_only=True)
class Benchmark(GeneratedTask):
    """Predict one variable of a system from others, as in Wang et al. (2021).

    The series is cut into a washout, a training span and a test span, in that order. The rule
    adapts on the training span, and the score is ``nrmse``. The training mean and the target's last
    value are scored beside the network.

    Args:
        series: The system's variables, as columns.
        inputs: The columns that are fed, counted from 0.
        lags: Each input is fed as it was this many steps ago.
        input_factor: Multiplies the inputs.
        target: The column to predict.
        horizon: How many steps ahead. Its score is ``nrmse``. 0 is the present value.
        other_horizons: More horizons, scored as ``nrmse_h<horizon>`` from the same states.
        washout: Steps that are run but not used.
        train_steps: The length of the training span.
        test_steps: The number of predictions scored.
    """

    inputs: Sequence[Whole]
    lags: Sequence[Whole]
    input_factor: Positive
    target: Whole
    horizon: Whole
    other_horizons: Sequence[Count] | None
    washout: Whole
    train_steps: Several
    test_steps: Several

    figures = ("predictions",)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct(self.other_horizons or [], "other_horizons")

    @property
    def metrics(self) -> Sequence[Metric]:
        return [NRMSE, *map(NRMSE.ahead, self.other_horizons or [])]

    @property
    def headline(self) -> list[str]:
        return ["nrmse"]

    @property
    def is_forecast(self) -> bool:
        return self.target in self.inputs

    def load(self, cache: Cache) -> Data:
        return {"series": cache.get(self.series)}

    def pose(self, data: Data, streams: Streams) -> Regression:
        series = data["series"]
        other_horizons = list(self.other_horizons or [])
        horizons = [self.horizon, *other_horizons]
        self._require_room(series, horizons)

        # Step 0 is the first that has all its lagged inputs.
        past = max(self.lags)
        lagged = [series[past - lag : len(series) - lag, list(self.inputs)] for lag in self.lags]
        target = series[past:, [self.target]]
        last_seen = target if self.horizon else np.roll(target, 1, axis=0)
        split = self.washout + self.train_steps
        reach = max(horizons)
        return Regression(
            inputs=self.input_factor * np.hstack(lagged),
            targets=ahead(target, horizons),
            adapt=np.arange(self.washout, split),
            train=np.arange(self.washout, split - reach),  # no target lies in the test span
            test=np.arange(split, split + self.test_steps),
            reach=reach,
            metrics=[NRMSE.name, *(NRMSE.ahead(horizon).name for horizon in other_horizons)],
            trivial={"naive": last_seen, "mean": target[self.washout : split].mean(axis=0)},
        )

    def pose_fold(self, data: Data, streams: Streams, turn: int) -> Problem:
        """A random system is drawn anew, so that a search cannot fit the luck of one span."""
        training_only = replace(self, test_steps=_FEWEST_TEST_STEPS)
        reach = max(self.horizon, *(self.other_horizons or [0]))
        length = self.washout + self.train_steps + _FEWEST_TEST_STEPS + max(self.lags) + reach
        other_series = self.series.redrawn(streams("data"), length)
        if other_series is None:
            return super().pose_fold(data, streams, turn)
        other_data = {"series": other_series.generate(Cache(None))}
        return training_only.pose_validation(other_data, streams)

    def pose_shifted(self, data: Data, streams: Streams, size: float) -> Regression:
        first_tested = max(self.lags) + self.washout + self.train_steps
        return self.pose({"series": self.shifted_series(data, first_tested, size)}, streams)

    def _require_room(self, series: np.ndarray, horizons: Sequence[int]) -> None:
        for key in ("inputs", "target"):
            at_most(key, getattr(self, key), series.shape[1] - 1, "the series' last column")
        for key in ("horizon", "other_horizons"):
            steps = getattr(self, key) or 0
            at_most(key, steps, self.train_steps - 2, "to fit in the training span")
        spans = {key: getattr(self, key) for key in ("washout", "train_steps", "test_steps")}
        spare_steps(len(series), spans, max(self.lags) + max(horizons))

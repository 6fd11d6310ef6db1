"""Forecasting a chaotic system in closed loop, scored by how long the forecast stays valid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import Count, Positive, Several, Whole, at_most
from plastica.core.streams import Streams
from plastica.data.cache import Cache, Dataset
from plastica.data.scaling import Scaler
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import spare_steps
from plastica.evaluation.supervised import ClosedLoop, ahead
from plastica.measures.metrics import Metric
from plastica.tasks.base import Data, Outcome
from plastica.tasks.free_run import closed_loop_blueprint
from plastica.tasks.rate import RateTask

VALID_TIME = Metric("valid_time", "valid prediction time (Lyapunov times)", "higher")
_DRAWN_STEPS = 1500
_UNBOUNDED_ERROR = 10  # standard deviations


@dataclass(frozen=True, kw_only=True)
class ValidTime(RateTask):
    """Forecast a chaotic system in closed loop, and measure how long the forecast stays valid.

    All variables are fitted one step ahead, and the network then runs freely from many origins. The
    error is the root mean square over the variables, each in units of its standard deviation.
    ``valid_time`` is the mean time until it first exceeds the threshold. Its unit is the Lyapunov
    time, in which the system's own small errors grow by the factor e.

    Args:
        series: The system's variables, as columns.
        step: The time between its samples.
        lyapunov_exponent: The system's largest Lyapunov exponent, in that unit of time.
        washout: Steps that are run but not fitted.
        train_steps: The steps that fit the readout, and that the rule sees.
        origins: The number of free runs.
        spacing: The steps between two origins. The network follows the true series up to each.
        free_steps: The length of each free run, which limits the score.
        threshold: The largest error of a valid forecast.
        standardise: Give each variable mean 0 and standard deviation 1 on the training span.
        random_start: Start each trial at a random place in the series, not at its beginning.
    """

    series: Dataset
    step: Positive
    lyapunov_exponent: Positive
    washout: Whole
    train_steps: Several
    origins: Count
    spacing: Count
    free_steps: Count
    threshold: Positive
    standardise: bool
    random_start: bool

    figures = ("attractor", "scores")

    @property
    def metrics(self) -> Sequence[Metric]:
        return [VALID_TIME]

    def load(self, cache: Cache) -> Data:
        return {"series": cache.get(self.series)}

    def pose(self, data: Data, streams: Streams) -> Problem:
        # Tuning has the first half of the series to itself, so it sees no trial's test span.
        _, second_half = np.array_split(data["series"], 2)
        return self._free_runs(self._stretch_of(second_half, streams))

    def pose_validation(self, data: Data, streams: Streams) -> Problem:
        first_half, _ = np.array_split(data["series"], 2)
        return self._free_runs(self._stretch_of(first_half, streams))

    def _stretch_of(self, series: np.ndarray, streams: Streams) -> np.ndarray:
        """As much of ``series`` as one trial needs."""
        spans = {key: getattr(self, key) for key in ("washout", "train_steps", "free_steps")}
        spare = spare_steps(len(series), spans, 1)
        at_most("origins", self.origins, 1 + spare // self.spacing, "to fit in half of the series")
        spare -= (self.origins - 1) * self.spacing
        first = streams("data").integers(spare + 1) if self.random_start else 0
        return series[first : first + len(series) - spare]

    def _free_runs(self, series: np.ndarray) -> Problem:
        first_origin = self.washout + self.train_steps
        known = series[: first_origin + 1]
        standard = Scaler(known.mean(axis=0), known.std(axis=0))
        channels = series.shape[1]
        scaler = standard if self.standardise else Scaler.identity(channels)
        inputs = scaler.apply(series)
        train = np.arange(self.washout, first_origin)
        return _FreeRuns(
            inputs=inputs,
            targets=ahead(inputs, [1]),
            adapt=train,
            train=train,
            test=first_origin + self.spacing * np.arange(self.origins),
            free_steps=self.free_steps,
            blueprint=closed_loop_blueprint(scaler, channels),
            series=series,
            scaler=scaler,
            deviations=known.std(axis=0),
            task=self,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class _FreeRuns(ClosedLoop):
    """Free runs from many origins, judged against the ``series`` in its own units."""

    series: np.ndarray
    scaler: Scaler
    deviations: np.ndarray
    task: ValidTime

    def judge(self, predictions: np.ndarray) -> Outcome:
        horizons = np.arange(1, self.free_steps + 1)
        true_paths = self.series[self.test[:, None] + horizons]  # (origins, horizons, variables)
        paths = self.scaler.invert(predictions.reshape(true_paths.shape))
        errors = np.sqrt(np.mean(((paths - true_paths) / self.deviations) ** 2, axis=2))
        still_valid = np.logical_and.accumulate(errors <= self.task.threshold, axis=1)

        lyapunov_times_per_step = self.task.step * self.task.lyapunov_exponent
        valid_times = lyapunov_times_per_step * still_valid.sum(axis=1)
        metrics = {
            VALID_TIME.name: valid_times.mean(),
            "median_valid_time": np.median(valid_times),
            "never_invalid": still_valid[:, -1].mean(),
            "unbounded": np.mean(~(errors[:, -1] < _UNBOUNDED_ERROR)),
        }
        arrays = {
            "true_path": true_paths[0, :_DRAWN_STEPS].astype(np.float32),
            "generated_path": paths[0, :_DRAWN_STEPS].astype(np.float32),
            "lyapunov_times": lyapunov_times_per_step * horizons,
            "still_valid": still_valid.mean(axis=0),
        }
        return Outcome(metrics, arrays)

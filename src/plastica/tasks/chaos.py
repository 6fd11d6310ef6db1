"""Forecasting a chaotic system in closed loop, scored by how long the forecast stays valid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import Count, Positive, Several, Whole, at_most
from plastica.core.streams import Streams
from plastica.data.cache import Cache, Dataset
from plastica.data.features import Features
from plastica.data.scaling import Scaler
from plastica.evaluation.fitting import Stretch, fit_steps
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import spare_steps
from plastica.measures.metrics import Metric
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loop_at
from plastica.prediction.predictor import Blueprint, Schema
from plastica.readouts import Readout
from plastica.tasks.base import Data, Outcome
from plastica.tasks.rate import RateTask

VALID_TIME = Metric("valid_time", "valid prediction time (Lyapunov times)", "higher")
_DRAWN_STEPS = 1500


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

    def pose(self, data: Data, streams: Streams) -> "_FreeRuns":
        # Tuning has the first half of the series to itself, so it sees no trial's test span.
        return self._within(np.array_split(data["series"], 2)[1], streams)

    def pose_validation(self, data: Data, streams: Streams) -> "_FreeRuns":
        return self._within(np.array_split(data["series"], 2)[0], streams)

    def _within(self, series: np.ndarray, streams: Streams) -> "_FreeRuns":
        spans = {key: getattr(self, key) for key in ("washout", "train_steps", "free_steps")}
        spare = spare_steps(len(series), spans, 1)
        at_most("origins", self.origins, 1 + spare // self.spacing, "to fit in half of the series")
        spare -= (self.origins - 1) * self.spacing
        first = streams("data").integers(spare + 1) if self.random_start else 0
        return _FreeRuns(series[first : len(series) - spare + first], self)


@dataclass(frozen=True, eq=False)
class _FreeRuns(Problem):
    series: np.ndarray
    task: ValidTime

    @property
    def _split(self) -> int:
        """The last step that is known before the first free run."""
        return self.task.washout + self.task.train_steps

    @property
    def _standard(self) -> Scaler:
        known = self.series[: self._split + 1]
        return Scaler(known.mean(axis=0), known.std(axis=0))

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        names = [str(column + 1) for column in range(self.series.shape[1])]
        scaler = self._standard if self.task.standardise else Scaler.identity(len(names))
        schema = Schema(kind="closed_loop", inputs=names, outputs=names, horizons=[1])
        return Blueprint(schema, Features(scaler), scaler)

    @property
    def training_inputs(self) -> np.ndarray:
        return self.examples().inputs[self.task.washout :]

    def examples(self) -> Examples:
        scaled = self.blueprint.features.apply(self.series[: self._split + 1])
        return Examples(scaled[:-1], scaled[1:], np.arange(self.task.washout, self._split))

    def score(self, network: Network, readout: Readout) -> Outcome:
        task, scaler = self.task, self.blueprint.features.scaler
        run, (_, targets, steps) = Simulation(network, scaler.apply(self.series)), self.examples()
        fitted = fit_steps(readout.seeing_inputs(), [Stretch(run, targets, steps)])

        origins = self._split + task.spacing * np.arange(task.origins)
        horizons = np.arange(1, task.free_steps + 1)
        outputs = closed_loop_at(run, fitted, origins, horizons.tolist())
        paths = scaler.invert(outputs.reshape(task.origins, task.free_steps, -1))
        true = self.series[origins[:, None] + horizons]
        errors = np.sqrt(np.mean(((paths - true) / self._standard.scale) ** 2, axis=2))
        valid = np.logical_and.accumulate(errors <= task.threshold, axis=1)
        unit = task.step * task.lyapunov_exponent
        times = unit * valid.sum(axis=1)
        return Outcome(
            {
                VALID_TIME.name: times.mean(),
                "median_valid_time": np.median(times),
                "never_invalid": valid[:, -1].mean(),
                "unbounded": np.mean(~(errors[:, -1] < 10)),
            },
            {
                "true_path": true[0, :_DRAWN_STEPS].astype(np.float32),
                "generated_path": paths[0, :_DRAWN_STEPS].astype(np.float32),
                "lyapunov_times": unit * horizons,
                "still_valid": valid.mean(axis=0),
            },
            self.keep(network, fitted),
        )

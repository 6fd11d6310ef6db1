"""Closed-loop prediction: the network's own output is its next input."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.settings import Count, Positive, Several, Whole, at_most
from plastica.core.streams import Streams
from plastica.data.cache import Cache, Dataset
from plastica.data.features import Features
from plastica.data.scaling import Scaler
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import spare_steps
from plastica.evaluation.supervised import Regression, ahead, traces
from plastica.measures.errors import furthest_predicted_point, rmse
from plastica.measures.metrics import FPP, RMSE, Metric
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loop_at
from plastica.prediction.forecasting.closed_loop import blown_up
from plastica.prediction.predictor import Blueprint, Schema
from plastica.readouts import Readout
from plastica.tasks.base import Data, Outcome
from plastica.tasks.rate import RateTask


@dataclass(frozen=True, kw_only=True)
class SeriesStretch(RateTask):
    """Base of the tasks that train on a stretch of a series, scaled to [0, 1].

    Args:
        series: The series.
        train_steps: The length of the training span, which the rule sees too.
        washout: The first steps of that span, which are run but not used.
        test_steps: The length of the test span, which follows.
        random_start: Start each trial at a random place in the series, not at its beginning.
    """

    series: Dataset
    train_steps: Several
    washout: Whole
    test_steps: Count
    random_start: bool

    def load(self, cache: Cache) -> Data:
        return {"series": cache.get(self.series)}

    def stretch(self, data: Data, streams: Streams) -> tuple[np.ndarray, np.ndarray]:
        """The known samples, one more than ``train_steps``, and their continuation."""
        spans = {"train_steps": self.train_steps, "test_steps": self.test_steps}
        spare = spare_steps(len(data["series"]), spans, 1)
        at_most("washout", self.washout, self.train_steps - 2, "to leave steps to train on")
        first = streams("data").integers(spare + 1) if self.random_start else 0
        split = first + self.train_steps + 1
        return data["series"][first:split], data["series"][split : split + self.test_steps]


@dataclass(frozen=True, kw_only=True)
class FreeRun(SeriesStretch):
    """Learn to predict one step ahead, and then run in closed loop (Morales et al., 2021).

    In the test, each output becomes the next input. The readout also sees the input. The scores are
    ``rmse``, in the series' own units, and ``fpp``, the furthest predicted point. That is the
    number of steps before the error first passes the tolerance. A run that leaves the training
    range by ten times its width has diverged.

    Args:
        tolerance: The error at which the furthest predicted point is reached.
    """

    tolerance: Positive

    figures = ("predictions",)

    @property
    def metrics(self) -> Sequence[Metric]:
        return [RMSE, FPP]

    @property
    def objectives(self) -> list[str]:
        return ["rmse"]

    def pose(self, data: Data, streams: Streams) -> "_Continuation":
        return _Continuation(*self.stretch(data, streams), self.washout, self.tolerance)

    def pose_validation(self, data: Data, streams: Streams) -> Problem:
        # Only the beginning of the series comes before the test span of every trial.
        known, _ = replace(self, random_start=False).stretch(data, streams)
        at_most("test_steps", self.test_steps, (len(known) - self.washout) // 4, "for tuning")
        split = len(known) - self.test_steps - streams("data").integers(self.test_steps + 1)
        future = known[split : split + self.test_steps]
        return _Continuation(known[:split], future, self.washout, self.tolerance)


@dataclass(frozen=True, eq=False)
class _Continuation(Problem):
    known: np.ndarray
    future: np.ndarray
    washout: int
    tolerance: float

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        scaler = Scaler.unit_range(self.known)
        names = [str(column + 1) for column in range(self.known.shape[1])]
        schema = Schema(kind="closed_loop", inputs=names, outputs=names, horizons=[1])
        return Blueprint(schema, Features(scaler), scaler)

    @property
    def _one_step(self) -> Regression:
        scaled = Scaler.unit_range(self.known).apply(self.known)
        steps = np.arange(len(scaled) - 1)
        return Regression(
            inputs=scaled,
            targets=ahead(scaled, [1]),
            adapt=steps,
            train=steps[self.washout :],
            test=steps[:0],
            metrics=[],
        )

    @property
    def training_inputs(self) -> np.ndarray:
        return self._one_step.training_inputs

    def examples(self) -> Examples:
        return self._one_step.examples()

    def score(self, network: Network, readout: Readout) -> Outcome:
        one_step = self._one_step
        run = Simulation(network, one_step.inputs)
        fitted = one_step.fit(run, readout.seeing_inputs())
        last, horizons = np.array([len(self.known) - 1]), range(1, len(self.future) + 1)
        scaled = closed_loop_at(run, fitted, last, horizons).reshape(self.future.shape)

        bounded = ~blown_up(scaled)
        predictions = Scaler.unit_range(self.known).invert(np.where(bounded, scaled, np.nan))
        return Outcome(
            {
                "rmse": rmse(predictions, self.future).mean() if bounded.all() else np.inf,
                "fpp": furthest_predicted_point(predictions, self.future, self.tolerance),
            },
            traces(predictions[:, :1], self.future[:, :1], ["rmse"]),
            self.keep(network, fitted),
        )

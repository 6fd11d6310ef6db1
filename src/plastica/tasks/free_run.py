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
from plastica.evaluation.supervised import ClosedLoop, ahead, traces
from plastica.measures.errors import furthest_predicted_point, rmse
from plastica.measures.metrics import FPP, RMSE, Metric
from plastica.networks.running import blown_up
from plastica.prediction.predictor import Blueprint, Schema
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

    def pose(self, data: Data, streams: Streams) -> Problem:
        known, future = self.stretch(data, streams)
        return self._continuation(known, future)

    def pose_validation(self, data: Data, streams: Streams) -> Problem:
        # Only the beginning of the series comes before the test span of every trial.
        known, _ = replace(self, random_start=False).stretch(data, streams)
        at_most("test_steps", self.test_steps, (len(known) - self.washout) // 4, "for tuning")
        split = len(known) - self.test_steps - streams("data").integers(self.test_steps + 1)
        future = known[split : split + self.test_steps]
        return self._continuation(known[:split], future)

    def _continuation(self, known: np.ndarray, future: np.ndarray) -> Problem:
        scaler = Scaler.unit_range(known)
        scaled = scaler.apply(known)
        steps = np.arange(len(known) - 1)
        return _Continuation(
            inputs=scaled,
            targets=ahead(scaled, [1]),
            adapt=steps,
            train=steps[self.washout :],
            test=np.array([len(known) - 1]),
            free_steps=len(future),
            blueprint=closed_loop_blueprint(scaler, known.shape[1]),
            scaler=scaler,
            future=future,
            tolerance=self.tolerance,
        )


def closed_loop_blueprint(scaler: Scaler, channels: int) -> Blueprint:
    """For saving a model that continues a generated series. Its columns are named 1, 2, ..."""
    names = [str(column + 1) for column in range(channels)]
    schema = Schema(kind="closed_loop", inputs=names, outputs=names, horizons=[1])
    return Blueprint(schema, Features(scaler), scaler)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Continuation(ClosedLoop):
    """One free run from the last known sample, judged against the true ``future``."""

    scaler: Scaler
    future: np.ndarray
    tolerance: float

    def judge(self, predictions: np.ndarray) -> Outcome:
        scaled = predictions.reshape(self.future.shape)
        is_bounded = ~blown_up(scaled)
        path = self.scaler.invert(np.where(is_bounded, scaled, np.nan))
        metrics = {
            RMSE.name: rmse(path, self.future).mean() if is_bounded.all() else np.inf,
            FPP.name: furthest_predicted_point(path, self.future, self.tolerance),
        }
        return Outcome(metrics, traces(path[:, :1], self.future[:, :1], [RMSE.name]))

"""Free runs from many origins, which show how much a score owes to its place in the series."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.settings import Count, Positive, Several
from plastica.core.streams import Streams
from plastica.data.scaling import Scaler
from plastica.evaluation.problem import Problem
from plastica.evaluation.supervised import ClosedLoop, ahead
from plastica.measures.errors import furthest_predicted_point
from plastica.measures.metrics import FPP, Metric
from plastica.tasks.base import Data, Outcome
from plastica.tasks.free_run import SeriesStretch, closed_loop_blueprint

BY_ORIGIN = "fpp_by_origin"
"""The name of a trial's array of scores, shape (origins,)."""


@dataclass(frozen=True, kw_only=True)
class FreeRunsFromOrigins(SeriesStretch):
    """Train once to predict one step ahead, and then run in closed loop from many origins.

    The first origin is the end of the training span, and the network follows the true series up to
    each later one. Each run has ``test_steps`` steps. The score ``fpp`` is the mean over the
    origins of the furthest predicted point: the steps before the error first passes the tolerance.

    Args:
        tolerance: The error at which the furthest predicted point is reached.
        origins: The number of free runs.
        spacing: The steps between two origins.
    """

    tolerance: Positive
    origins: Several
    spacing: Count

    figures = ("scores",)

    @property
    def metrics(self) -> Sequence[Metric]:
        return [FPP]

    def pose(self, data: Data, streams: Streams) -> Problem:
        steps_after_training = (self.origins - 1) * self.spacing + self.test_steps
        known, future = replace(self, test_steps=steps_after_training).stretch(data, streams)
        scaler = Scaler.unit_range(known)
        series = np.vstack([known, future])
        scaled = scaler.apply(series)
        steps = np.arange(self.train_steps)
        return _Continuations(
            inputs=scaled,
            targets=ahead(scaled, [1]),
            adapt=steps,
            train=steps[self.washout :],
            test=self.train_steps + self.spacing * np.arange(self.origins),
            free_steps=self.test_steps,
            blueprint=closed_loop_blueprint(scaler, series.shape[1]),
            series=series,
            scaler=scaler,
            tolerance=self.tolerance,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class _Continuations(ClosedLoop):
    """A free run from each origin, judged against the ``series`` in its own units."""

    series: np.ndarray
    scaler: Scaler
    tolerance: float

    def judge(self, predictions: np.ndarray) -> Outcome:
        horizons = np.arange(1, self.free_steps + 1)
        true_paths = self.series[self.test[:, None] + horizons]  # (origins, horizons, variables)
        paths = self.scaler.invert(predictions.reshape(true_paths.shape))
        points = [
            furthest_predicted_point(path, true_path, self.tolerance)
            for path, true_path in zip(paths, true_paths, strict=True)
        ]
        return Outcome({FPP.name: float(np.mean(points))}, {BY_ORIGIN: np.array(points)})

"""Direct prediction of a generated series several steps ahead, from true inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.settings import Count, NonNegative, SettingError, Several, Whole, at_most
from plastica.core.streams import Streams
from plastica.data.bands import FilterBank, load_with_bands
from plastica.data.cache import Cache
from plastica.data.features import Features
from plastica.data.scaling import Scaler
from plastica.evaluation.splits import require_distinct, spare_steps
from plastica.evaluation.supervised import Regression, ahead
from plastica.measures.metrics import NRMSE, Metric
from plastica.prediction.predictor import Blueprint, Schema
from plastica.tasks.base import Data
from plastica.tasks.generated import GeneratedTask


@dataclass(frozen=True, kw_only=True)
class DirectPrediction(GeneratedTask):
    """Predict a series several steps ahead from its true past (Cazalets and Dambre, 2023).

    The series is cut into four spans, which serve in turn to adapt the network, to let it forget
    its start, to fit the readout, and to test. Each horizon h has an output of its own, and the
    score ``nrmse_h<h>``. A training pair is used only if its farthest target also lies in the
    training span.

    Args:
        series: The series to predict.
        bands: If given, the reservoir sees the series through these filters.
        horizons: How many steps ahead to predict.
        adapt_steps: The length of the span that the rule sees.
        washout: Steps that are run but not fitted.
        train_steps: The length of the span that fits the readout.
        test_steps: The number of predictions scored at each horizon.
        random_start: Start each trial at a random place in the series, not at its beginning.
        linear_lags: Also score the readout on this many past inputs, with no reservoir.
        standardise: Feed the series at mean 0 and variance 1, as measured before the test span.
        input_noise: Gaussian noise on what the network is fed, in standard deviations of that.
    """

    bands: FilterBank | None
    horizons: Sequence[Count]
    adapt_steps: Count
    washout: Whole
    train_steps: Several
    test_steps: Several
    random_start: bool
    linear_lags: Whole
    standardise: bool = False
    input_noise: NonNegative = 0.0

    figures = ("predictions",)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct(self.horizons)
        if self.standardise and self.bands:
            raise SettingError("standardise", "true", "is for a task without bands")

    @property
    def metrics(self) -> Sequence[Metric]:
        return [NRMSE.ahead(horizon) for horizon in self.horizons]

    @property
    def ranked_by(self) -> str:
        return self.headline[-1]

    @property
    def is_forecast(self) -> bool:
        return True

    def load(self, cache: Cache) -> Data:
        return load_with_bands(cache, self.series, self.bands)

    def _offset(self, data: Data, streams: Streams) -> int:
        """The row of the series at which a trial begins, given that its spans fit."""
        reach = max(self.horizons)
        at_most("horizons", self.horizons, self.train_steps - 2, "to fit in the training span")
        at_most("linear_lags", self.linear_lags, self.adapt_steps, "the steps before the washout")
        spans = {
            key: getattr(self, key)
            for key in ("adapt_steps", "washout", "train_steps", "test_steps")
        }
        spare = spare_steps(len(data["series"]), spans, reach)
        return int(streams("data").integers(spare + 1)) if self.random_start else 0

    def pose(self, data: Data, streams: Streams) -> Regression:
        offset = self._offset(data, streams)
        reach = max(self.horizons)
        first_fitted = self.adapt_steps + self.washout
        split = first_fitted + self.train_steps
        used = slice(offset, offset + split + self.test_steps + reach)
        series = data["series"][used, :1]
        scaler = Scaler.identity(1)
        if self.standardise:
            scaler = Scaler(series[:split].mean(axis=0), series[:split].std(axis=0))
        inputs = data["bands"][used] if "bands" in data else scaler.apply(series)
        if self.input_noise:
            spread = self.input_noise * inputs[:split].std(axis=0)
            inputs = inputs + spread * streams("input noise").standard_normal(inputs.shape)
        return Regression(
            inputs=inputs,
            targets=ahead(series, self.horizons),
            adapt=np.arange(self.adapt_steps),
            start=self.adapt_steps,
            train=np.arange(first_fitted, split - reach),  # no target lies in the test span
            test=np.arange(split, split + self.test_steps),
            reach=reach,
            metrics=self.headline,
            linear_lags=self.linear_lags,
            blueprint=self._blueprint(scaler),
        )

    def pose_shifted(self, data: Data, streams: Streams, size: float) -> Regression:
        first_tested = self.adapt_steps + self.washout + self.train_steps
        series = self.shifted_series(data, self._offset(data, streams) + first_tested, size)
        shifted = {"series": series}
        if self.bands:
            shifted["bands"] = self.bands.apply(series[:, 0])
        return self.pose(shifted, streams)

    def _blueprint(self, scaler: Scaler) -> Blueprint:
        names = [self.series.name]
        schema = Schema(kind="forecast", inputs=names, outputs=names, horizons=list(self.horizons))
        features = Features.of_bank(self.bands) if self.bands else Features(scaler)
        return Blueprint(schema, features)

    def pose_validation(self, data: Data, streams: Streams) -> Regression:
        # Only the beginning of the series comes before the test span of every trial.
        return replace(self, random_start=False).pose(data, streams).validation()

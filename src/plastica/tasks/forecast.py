"""Forecasting a column of the user's own file."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.data.cache import Cache
from plastica.data.tables import read_column
from plastica.settings import Count, OpenFraction, SettingError, Whole, at_most
from plastica.streams import Streams
from plastica.tasks.base import Data
from plastica.tasks.direct import require_distinct
from plastica.tasks.rate import RateTask
from plastica.tasks.supervised import Regression, ahead


@dataclass(frozen=True, kw_only=True)
class Forecast(RateTask):
    """Predict a column from its own past. The last-value forecast is scored beside it.

    Args:
        path: A CSV file with a header, oldest row first.
        target: The column to predict.
        horizons: How many steps ahead to predict.
        test_fraction: The share of rows, at the end, that is held out.
        washout: Steps that are run but not fitted.
    """

    path: str
    target: str
    horizons: Sequence[Count]
    test_fraction: OpenFraction
    washout: Whole

    figures = ("predictions",)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct(self.horizons)

    @property
    def headline(self) -> list[str]:
        return [f"nrmse_h{horizon}" for horizon in self.horizons]

    def load(self, cache: Cache) -> Data:
        return {"series": read_column(self.path, self.target)[:, None]}

    def pose(self, data: Data, streams: Streams) -> Regression:
        series, reach = data["series"], max(self.horizons)
        split = round(len(series) * (1 - self.test_fraction))
        at_most("horizons", self.horizons, min(split, len(series) - split) - 2, "to fit the spans")
        at_most("washout", self.washout, split - reach - 2, f"with {split} training rows")
        low, span = series[:split].min(), np.ptp(series[:split])
        if span == 0 or np.ptp(series[split + reach :]) == 0:
            raise SettingError("target", self.target, "must vary in the training and test spans")
        return Regression(
            inputs=(series - low) / span,
            targets=ahead(series, self.horizons),
            adapt=np.arange(split),
            train=np.arange(self.washout, split - reach),
            test=np.arange(split, len(series) - reach),
            metrics=self.headline,
            trivial={"naive": np.tile(series, len(self.horizons))},
        )

"""The problem of forecasting one series or many, each split in time."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation.forecast_scores import Scoring
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import VALIDATION_FRACTION, default_washout
from plastica.evaluation.subject import Outcome
from plastica.networks.contract import Network
from plastica.prediction.forecasting import baselines
from plastica.prediction.forecasting.series import Series
from plastica.prediction.predictor import Predictor, Schema
from plastica.readouts import Readout, linear_baseline
from plastica.readouts.online import OnlineReadout


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecasting(Problem):
    """Each series is fitted before its split, and forecast from origins after it.

    Attributes:
        splits: The length of each series' training span.
        times: The time of each step of each series, for the figures.
        names: The name of each series.
        holdout: Whether the end of the training span is the only origin.
        season: The steps in a season, or 1.
        washout: None leaves it to the length of the training spans.
        linear_lags: How many past values the linear baseline sees at least. 0 leaves it out.
        stages: The test span is cut into so many parts, and all before each is fitted anew.
        ends: The step at which each series' origins end, if that is before its own end.
        on_training: Score the training span in place of the test span.
    """

    series: Sequence[Series]
    splits: Sequence[int]
    times: Sequence[np.ndarray]
    names: Sequence[str]
    schema: Schema
    holdout: bool
    season: int
    washout: int | None
    linear_lags: int
    stages: int = 1
    ends: Sequence[int] | None = None
    on_training: bool = False
    _baselines: dict[str, Outcome] = field(default_factory=dict, init=False)

    @abstractmethod
    def fit(self, network: Network, readout: Readout) -> Predictor:
        """The model, trained on the training spans."""

    @abstractmethod
    def _forecast(self, network: Network, readout: Readout) -> tuple[np.ndarray, Outcome]:
        """The forecasts from all origins with both ends of their intervals, and the model."""

    @cached_property
    def _parts(self) -> list[Self]:
        """The problem of each stage."""
        if self.stages == 1 or self.on_training:
            return [self]
        lengths = np.array([len(own.values) for own in self.series])
        cuts = np.linspace(self.splits, lengths, self.stages + 1).round().astype(int).tolist()
        parts = (replace(self, splits=first, ends=end, stages=1) for first, end in pairwise(cuts))
        return [part for part in parts if any(map(len, part.origins))]

    def _joined(self, each: Sequence[np.ndarray]) -> np.ndarray:
        """The rows of all stages, series by series. They run along the axis before the last."""
        owners = np.concatenate(
            [
                np.repeat(range(len(self.series)), list(map(len, part.origins)))
                for part in self._parts
            ]
        )
        return np.concatenate(each, axis=-2)[..., np.argsort(owners, kind="stable"), :]

    @cached_property
    def training(self) -> list[Series]:
        """The training span of each series."""
        return [own.until(split) for own, split in zip(self.series, self.splits, strict=True)]

    @property
    def reach(self) -> int:
        """The longest horizon."""
        return max(self.schema.horizons)

    @property
    def unfitted(self) -> int:
        """The first steps of each series, which only warm the network up."""
        usual = default_washout(max(int(np.median(self.splits)) - self.reach, 0))
        return usual if self.washout is None else self.washout

    @cached_property
    def origins(self) -> list[np.ndarray]:
        """The steps of each series from which it is forecast and scored."""
        if self.on_training:
            return [np.arange(self.unfitted, split - self.reach) for split in self.splits]
        if self.stages > 1:
            return list(
                map(np.concatenate, zip(*(part.origins for part in self._parts), strict=True))
            )
        ends = np.array([len(own.values) - min(self.schema.horizons) for own in self.series])
        ends = ends if self.ends is None else np.minimum(ends, self.ends)
        pairs = zip(self.splits, ends, strict=True)
        return [np.arange(a - 1, min(a, b)) if self.holdout else np.arange(a, b) for a, b in pairs]

    @cached_property
    def scoring(self) -> Scoring:
        """What judges forecasts from the :attr:`origins`."""
        return Scoring(
            self.series, self.splits, self.origins, self.schema, self.season, self.holdout
        )

    def score(self, network: Network, readout: Readout) -> Outcome:
        each, models = zip(*(part._forecast(network, readout) for part in self._parts), strict=True)
        bounds, scoring = self._joined(each), self.scoring
        shown = Outcome({}, scoring.shown(bounds, self.times, self.names))
        return scoring.judge(bounds[0]) | scoring.coverage(bounds) | models[-1] | shown

    def baselines(self, readout: Readout) -> Outcome:
        key = repr(readout) if isinstance(readout, OnlineReadout) else ""
        if key not in self._baselines:
            self._baselines[key] = Outcome({})
            each = [dict(part._rivals(readout)) for part in self._parts]
            for name in each[0]:
                forecasts = self._joined([own[name] for own in each])
                self._baselines[key] |= self.scoring.judge(forecasts).named(name)
        return self._baselines[key]

    def _each(self, forecast: Callable[[int, Series, np.ndarray], np.ndarray]) -> np.ndarray:
        """The forecasts of all series, given how to make those of one."""
        pairs = enumerate(zip(self.series, self.origins, strict=True))
        made = np.concatenate([forecast(index, own, at) for index, (own, at) in pairs if len(at)])
        return made.reshape(len(made), -1)

    def _learns_on(self, readout: Readout) -> bool:
        return False

    def _rivals(self, readout: Readout) -> Iterator[tuple[str, np.ndarray]]:
        horizons, season, splits = self.schema.horizons, self.season, self.splits

        def mean(index: int, own: Series, at: np.ndarray) -> np.ndarray:
            known = np.ma.masked_invalid(self.training[index].targets).mean(axis=0).filled(0)
            return np.tile(known, (len(at), len(horizons), 1))

        yield (
            "naive",
            self._each(lambda _, own, at: baselines.seasonal(own.targets, at, horizons, 1)),
        )
        yield "mean", self._each(mean)
        if season > 1:
            yield (
                "seasonal",
                self._each(
                    lambda _, own, at: baselines.seasonal(own.targets, at, horizons, season)
                ),
            )
        yield (
            "theta",
            self._each(
                lambda i, own, at: baselines.theta(own.targets, splits[i], at, horizons, season)
            ),
        )
        if self.linear_lags:
            learns, anchors = self._learns_on(readout), self._anchors
            rival = linear_baseline(readout) if learns else None
            linear = baselines.Autoregression(
                self.training, anchors, horizons, self._lags, season, rival
            )
            yield "linear", self._each(lambda i, own, at: linear.forecast(i, own, at, learns))

    @property
    def _anchors(self) -> Sequence[int]:
        return self.schema.anchors

    @property
    def _lags(self) -> tuple[int, int]:
        """For the targets and for the other inputs. They cover a season, if that leaves rows."""
        length, rows = int(np.median(self.splits)), sum(self.splits)
        others = max(len(self.schema.inputs) - len(self._anchors), 1)
        own = min(max(self.linear_lags, self.season + 2), max(length // 3, 2))
        return own, min(self.linear_lags, max(rows // (20 * others), 1))

    def validation(self) -> Self:
        if self.holdout:
            splits = [
                split - self.reach if split > self.reach + 2 else split for split in self.splits
            ]
        else:
            splits = [
                split - max(round(split * VALIDATION_FRACTION), self.reach + 2)
                for split in self.splits
            ]
            splits = [new if new > 2 else old for new, old in zip(splits, self.splits, strict=True)]
        inner = replace(self, series=self.training, splits=splits, linear_lags=0, stages=1)
        if max(splits) - self.reach - inner.unfitted < 2 or not any(map(len, inner.origins)):
            raise InputError("the training span is too short to hold a validation span as well")
        return inner

    def on_training_span(self) -> Self:
        return replace(self, on_training=True)

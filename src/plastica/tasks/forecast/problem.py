"""The problem of forecasting one series or many, each split in time."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation import evidence
from plastica.evaluation.phases import Phase, adapting
from plastica.evaluation.problem import Attempt, Problem
from plastica.evaluation.splits import VALIDATION_FRACTION, folds_in_time
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import traces
from plastica.measures.metrics import NRMSE
from plastica.networks.running import default_washout
from plastica.prediction.blueprint import Schema
from plastica.prediction.forecasting import baselines
from plastica.prediction.forecasting.autoregression import Autoregression
from plastica.prediction.forecasting.scoring import Scoring, of_outputs
from plastica.prediction.forecasting.series import Series, floored, is_amount
from plastica.readouts import Readout, linear_baseline
from plastica.readouts.online import OnlineReadout
from plastica.tasks.forecast import panels

INTERVAL = 80
"""The percentage of the interval that a run checks and draws."""

_ROUNDING = 1e-14

Splits = tuple[int, ...]
"""The length of each series' training span."""


class Stage(NamedTuple):
    """One fit on the steps before the ``splits``, and each series' ``origins`` that it serves."""

    splits: Splits
    origins: list[np.ndarray]


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecasting(Problem):
    """Each series is fitted before its split, and forecast from origins after it.

    A subclass says how. The steps of its phases are a stage's ``splits`` while fitting, and the
    stage's ``origins`` while testing. It fits a ``Predictor``, and predicts *bounds*: an array of
    shape (3, origins, outputs) with the forecasts and both ends of their intervals.

    Attributes:
        series: Each series, whole.
        splits: The length of each one's first training span.
        times: The time of each step of each series, for the figures.
        names: The name of each series.
        schema: What the inputs and outputs mean.
        target_labels: What the metrics call the targets.
        holdout: Whether the end of a training span is the only origin.
        season: The steps in a season, or 1.
        washout: None leaves it to the length of the training spans.
        linear_lags: How many past values the linear baseline sees at least. 0 leaves it out.
        stage_count: The test span is cut into so many parts, and all before each is fitted anew.
        refits: Whether each fit is repeated without each part of its steps.
        on_training: Score the training span in place of the test span.
        trained_on: If the ``series`` are new records, the other series that are fitted, whole. The
            steps of a new record before its split then only warm the model up.
    """

    series: Sequence[Series]
    splits: Splits
    times: Sequence[np.ndarray]
    names: Sequence[str]
    schema: Schema
    target_labels: Sequence[str]
    holdout: bool
    season: int
    washout: int | None
    linear_lags: int
    stage_count: int = 1
    refits: bool = False
    on_training: bool = False
    trained_on: Sequence[Series] | None = None
    _baselines: dict[str, Outcome] = field(default_factory=dict, init=False)

    # How the series are split.

    @property
    def reach(self) -> int:
        """The longest horizon."""
        return max(self.schema.horizons)

    def training(self, splits: Splits) -> list[Series]:
        """The spans that are fitted: as a rule, that of each series before its split."""
        if self.trained_on is not None:
            return list(self.trained_on)
        return self._before(splits)

    def _before(self, splits: Splits) -> list[Series]:
        return [series.until(split) for series, split in zip(self.series, splits, strict=True)]

    def training_lengths(self, splits: Splits) -> list[int]:
        """The number of steps in each of the :meth:`training` spans."""
        return [len(span.values) for span in self.training(splits)]

    def pasts(self, splits: Splits) -> list[Series]:
        """For each series, the steps that say what its mean is, and how much it usually changes.

        For new records that is the training series, if there is only one.
        """
        if self.trained_on is not None and len(self.trained_on) == 1:
            return [self.trained_on[0]] * len(self.series)
        return self._before(splits)

    def _on_the_training_series(self) -> Self:
        """Without new records. The series that were fitted are all training span."""
        if self.trained_on is None:
            return self
        return replace(
            self,
            series=self.trained_on,
            splits=tuple(self.training_lengths(self.splits)),
            times=[1 + np.arange(len(series.values)) for series in self.trained_on],
            names=[""] * len(self.trained_on),
            trained_on=None,
        )

    def washout_for(self, splits: Splits) -> int:
        """How many of the first steps of such training spans only warm the network up."""
        if self.washout is not None:
            return self.washout
        return default_washout(max(int(np.median(self.training_lengths(splits))) - self.reach, 0))

    @property
    def first_span(self) -> int:
        """The steps after the washout, in the longest of the first training spans."""
        return max(self.training_lengths(self.splits)) - self.washout_for(self.splits)

    @cached_property
    def stages(self) -> list[Stage]:
        """The fits of one trial, in order."""
        if self.on_training:
            first = self.washout_for(self.splits)
            origins = [np.arange(first, split - self.reach) for split in self.splits]
            return [Stage(self.splits, origins)]

        lengths = [len(series.values) for series in self.series]
        cuts = np.linspace(self.splits, lengths, self.stage_count + 1).round().astype(int)
        stages = []
        for splits, ends in pairwise(cuts.tolist()):
            origins = list(map(self._origins_between, splits, ends, lengths))
            if any(map(len, origins)):
                stages.append(Stage(tuple(splits), origins))
        return stages

    def _origins_between(self, split: int, end: int, length: int) -> np.ndarray:
        """The origins of one stage, in a series of that ``length``."""
        end = min(end, length - min(self.schema.horizons))  # later ones have nothing to forecast
        if self.holdout:
            return np.arange(split - 1, min(split, end))
        return np.arange(split, end)

    @cached_property
    def origins(self) -> list[np.ndarray]:
        """The steps of each series from which it is forecast, in all stages together."""
        origins = [np.empty(0, int) for _ in self.series]
        for stage in self.stages:
            origins = list(map(np.append, origins, stage.origins))
        return origins

    def _in_order_of_series(self, by_stage: Sequence[np.ndarray]) -> np.ndarray:
        """Arrays of shape (..., origins, outputs) from all stages as one, series after series."""
        numbers = np.arange(len(self.series))
        owners = [np.repeat(numbers, list(map(len, stage.origins))) for stage in self.stages]
        order = np.argsort(np.concatenate(owners), kind="stable")
        return np.concatenate(by_stage, axis=-2)[..., order, :]

    def phases(self, readout: Readout) -> Sequence[Phase]:
        phases = [adapting()]
        for stage in self.stages:
            phases += self.stage_phases(stage, readout)
        return phases

    @abstractmethod
    def stage_phases(self, stage: Stage, readout: Readout) -> list[Phase]:
        """The fit and the test of one stage."""

    def validation(self) -> Self:
        if self.trained_on is not None:
            return self._on_the_training_series().validation()
        splits = tuple(map(self._validation_split, self.splits))
        training = self.training(self.splits)
        inner = replace(
            self, series=training, splits=splits, linear_lags=0, stage_count=1, refits=False
        )
        fitted_steps = max(splits) - self.reach - inner.washout_for(splits)
        if fitted_steps < 2 or not inner.stages:
            raise InputError("the training span is too short to hold a validation span as well")
        return inner

    def folds(self) -> Sequence[Self]:
        return folds_in_time(self, Forecasting._can_judge)

    def _can_judge(self) -> bool:
        """Whether gaps in the series leave something to fit, and something to score."""
        try:
            has_inputs = len(self.training_inputs) > 0
        except InputError:
            return False
        return has_inputs and self.unscorable_target() is None

    def _validation_split(self, split: int) -> int:
        """Where a training span is cut for tuning. One that is too short is all fitted."""
        held_out = max(round(split * VALIDATION_FRACTION), self.reach + 2)
        if self.holdout:
            held_out = self.reach
        return split - held_out if split - held_out > 2 else split

    def on_training_span(self) -> Self:
        return replace(self._on_the_training_series(), on_training=True, refits=False)

    # How forecasts are judged.

    @cached_property
    def scoring(self) -> Scoring:
        """What judges forecasts from the :attr:`origins`."""
        return Scoring(
            self.series, self.pasts(self.splits), self.origins, self.schema.horizons, self.season
        )

    def unscorable_target(self) -> str | None:
        """The first target with no score. MASE needs a known value, and NRMSE ones that vary."""
        for place, name in enumerate(self.schema.outputs):
            wanted = self.scoring.wanted[..., place]
            if np.isnan(wanted).all():
                return name
            if not self.holdout and not all(map(_varies, wanted.T)):
                return name
        return None

    def assess(self, attempt: Attempt) -> Outcome:
        bounds = self._in_order_of_series(attempt.predictions)
        forecasts, lower, upper = bounds
        outcome = self._judge(forecasts)
        if not np.isnan(lower).all():
            outcome |= Outcome({f"coverage_{INTERVAL}": self.scoring.coverage(lower, upper)})
        model = Outcome({}, self._figure_arrays(bounds), attempt.fitted)
        return outcome | self._check_evidence(forecasts) | model

    def scores_of(self, predictions: list[np.ndarray]) -> Mapping[str, float]:
        forecasts, _, _ = self._in_order_of_series(predictions)
        return self._judge(forecasts).metrics

    def _judge(self, forecasts: np.ndarray) -> Outcome:
        if self.holdout:
            scores = self.scoring.overall(forecasts)
        else:
            scores = self.scoring.by_horizon(forecasts, self.target_labels)
        return Outcome.of_shares(scores, in_time=self.scoring.is_one_series)

    def _check_evidence(self, forecasts: np.ndarray) -> Outcome:
        """Cautions if any score rests on too few targets, or if the forecasts never change."""
        wanted = self.scoring.wanted
        is_scored = self.scoring.is_scored
        if self.holdout:  # its one score takes all horizons together
            rows = wanted.shape[0] * wanted.shape[1]
            count = is_scored.any(axis=2).sum()
        else:
            rows = len(wanted)
            count = is_scored.sum(axis=0).min()
        varies = evidence.check_outputs_vary(forecasts.reshape(rows, -1), wanted.reshape(rows, -1))
        return evidence.check_test_size(int(count)) | varies

    def _figure_arrays(self, bounds: np.ndarray) -> dict[str, np.ndarray]:
        """What the figures ``forecast`` and ``predictions`` draw."""
        by_output = bounds.reshape(3, *self.scoring.wanted.shape)
        found = panels.panels(by_output, self.origins, self.names, self.schema, self.holdout)
        arrays = panels.as_arrays(found, self.series, self.times)
        if self.holdout:
            return arrays
        metrics = of_outputs(NRMSE, self.schema.horizons, self.target_labels)
        wanted = self.scoring.wanted.reshape(bounds[0].shape)
        return arrays | traces(bounds[0], wanted, [metric.name for metric in metrics])

    # The rivals that have no network.

    def baselines(self, readout: Readout) -> Outcome:
        # All readouts face the same rivals, but for one that learns online: then they do too.
        key = repr(readout) if isinstance(readout, OnlineReadout) else ""
        if key not in self._baselines:
            by_stage = [self.rivals(stage, readout) for stage in self.stages]
            outcome = Outcome({})
            for name in by_stage[0]:
                forecasts = self._in_order_of_series([rivals[name] for rivals in by_stage])
                scores = self._judge(forecasts) | self.refits_of_rival(name, readout)
                outcome |= scores.named(name)
            self._baselines[key] = outcome
        return self._baselines[key]

    def refits_of_rival(self, name: str, readout: Readout) -> Outcome:
        """The scores of that baseline's refits, if it has any."""
        return Outcome({})

    def learns_in_test(self, readout: Readout) -> bool:
        """Whether such a readout goes on learning through the test span."""
        return False

    def first_learnt(self, fitted: np.ndarray, origins: np.ndarray) -> int:
        """The step from which a readout learns on, given the origins that were ``fitted``."""
        if self.trained_on is not None:
            return int(origins[0])
        return int(fitted[-1]) + 1

    def rivals(self, stage: Stage, readout: Readout) -> dict[str, np.ndarray]:
        """Each baseline's forecasts in one stage, of shape (origins, outputs), by its prefix."""
        learns = self.learns_in_test(readout)
        linear = None
        if self.linear_lags:
            linear = self._autoregression(stage, linear_baseline(readout) if learns else None)

        pasts = self.pasts(stage.splits)
        by_name: dict[str, list[np.ndarray]] = {}
        for number, origins in enumerate(stage.origins):
            if not len(origins):
                continue
            series = self.series[number]
            past = pasts[number]
            forecasts = self._simple_forecasts(series.targets, past, stage.splits[number], origins)
            if linear is not None:
                learns_from = self.first_learnt(linear.steps[0], origins) if learns else None
                forecasts["linear"] = linear.forecast(series, past, origins, learns_from)
            # The forecasters never give a negative count, so their rivals must not lose by one.
            amounts = is_amount(series.targets)[origins]
            for name, values in forecasts.items():
                rows = floored(values, amounts).reshape(len(origins), -1)
                by_name.setdefault(name, []).append(rows)
        return {name: np.vstack(rows) for name, rows in by_name.items()}

    def _simple_forecasts(
        self, targets: np.ndarray, past: Series, split: int, origins: np.ndarray
    ) -> dict[str, np.ndarray]:
        horizons = self.schema.horizons
        forecasts = {
            "naive": baselines.seasonal(targets, origins, horizons, 1),
            "mean": baselines.mean(past.targets, origins, horizons),
        }
        if self.season > 1:
            forecasts["seasonal"] = baselines.seasonal(targets, origins, horizons, self.season)
        forecasts["theta"] = baselines.theta(targets, split, origins, horizons, self.season)
        return forecasts

    def _autoregression(self, stage: Stage, readout: Readout | None) -> Autoregression:
        schema = self.schema
        anchors = places_among(schema.inputs, schema.outputs)
        training = self.training(stage.splits)
        return Autoregression(
            training,
            anchors,
            schema.horizons,
            self.linear_lags,
            self.season,
            readout,
            schema.known_columns,
        )


def _varies(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 0 and np.ptp(known) > _ROUNDING * np.abs(known).max()


def places_among(inputs: Sequence[str], targets: Sequence[str]) -> list[int]:
    """Each target's place among the ``inputs``. Empty unless all of the targets are there."""
    if not set(targets) <= set(inputs):
        return []
    return [inputs.index(target) for target in targets]

"""Forecasting each horizon directly, with a blend."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from plastica.data.scaling import Scaling
from plastica.evaluation.phases import Phase, fitting, testing
from plastica.evaluation.problem import Attempt
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import Supervised
from plastica.measures.cautions import Caution
from plastica.measures.metrics import ONLINE
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.prediction.blueprint import Blueprint
from plastica.prediction.forecasting.blend import Blend, forecast_each
from plastica.prediction.forecasting.inputs import Inputs
from plastica.prediction.forecasting.predictors import BlendPredictor
from plastica.prediction.forecasting.preparation import Preparation
from plastica.prediction.forecasting.rows import KeptRows, SeriesRows
from plastica.prediction.forecasting.series import Series
from plastica.prediction.forecasting.training import BlendFitter
from plastica.prediction.forecasting.validation import MOST_ROWS
from plastica.readouts import Readout
from plastica.readouts.online import OnlineReadout
from plastica.tasks.forecast.problem import INTERVAL, Forecasting, Splits, Stage
from plastica.tasks.forecast.stream import ForecastStream

_MOST_POOLED_STEPS_FOR_RULES = 30_000
_LEAST_TRUST = 0.05
_LITTLE_TRUST = Caution(
    "network_has_little_weight",
    f"The blend gives the network less than {_LEAST_TRUST:.0%} of the weight, so the scores say "
    "next to nothing about the network or its rule. To judge the network itself, give "
    "task.blend=false.",
    hides_network=True,
)
_LEAST_SWAY = 0.05
_LITTLE_SWAY = Caution(
    "network_is_not_used",
    "The readout all but ignores the network, whose states move the forecasts by less than "
    f"{_LEAST_SWAY:.0%} of their error. Any two networks then score alike, so a tie between them "
    "does not show that a rule has no effect on a network.",
    hides_network=True,
)


@dataclass(frozen=True, kw_only=True, eq=False)
class DirectForecasting(Forecasting):
    """Each horizon has outputs of its own, in a :class:`Blend`.

    Attributes:
        scaling: How the network's inputs are scaled.
        bands: How many band-filtered copies of each target it is also fed.
        lags: How many delayed copies.
        blend: False gives the network's readout all the weight.
        is_fold: Whether it only ranks a search's candidates, which need no intervals or figures.
    """

    scaling: Scaling
    bands: int
    lags: int
    blend: bool
    is_fold: bool = False
    _fitters: dict[Splits, BlendFitter] = field(default_factory=dict, init=False)

    def fitter(self, splits: Splits) -> BlendFitter:
        """The training spans that end at ``splits``, prepared once for all networks."""
        if splits not in self._fitters:
            training = self.training(splits)
            schema = self.schema
            known = schema.known_columns
            inputs = Inputs.fit(
                training,
                Preparation.fit(training, schema.anchors, schema.horizons, self.season, known),
                scaling=self.scaling,
                bands=self.bands,
                lags=self.lags,
                washout=self.washout_for(splits),
                known=known,
            )
            self._fitters[splits] = BlendFitter(inputs, training)
        return self._fitters[splits]

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        return Blueprint(self.schema, self.fitter(self.splits).inputs.features)

    @property
    def channel_sources(self) -> Sequence[int]:
        return self.fitter(self.splits).inputs.sources.tolist()

    def as_stream(self) -> Supervised:
        if len(self.series) > 1 or self.holdout or self.trained_on is not None:
            return super().as_stream()
        return self._stream

    @cached_property
    def _stream(self) -> ForecastStream:
        return ForecastStream.of(self)

    def shifted(self, size: float) -> Self:
        """One series whose targets move by ``size`` training deviations as the test span begins."""
        ((values, targets),) = self.series
        (split,) = self.splits
        shifts = np.zeros_like(targets)
        shifts[split:] = size * np.nanstd(targets[:split], axis=0)
        values = values.copy()
        values[:, self.schema.anchors] += shifts
        return replace(self, series=[Series(values, targets + shifts)])

    @property
    def training_inputs(self) -> np.ndarray:
        """The series end to end. Of very many, only every so many are taken."""
        fed = self.fitter(self.splits).rows.fed
        stride = 1 + sum(map(len, fed)) // _MOST_POOLED_STEPS_FOR_RULES
        return np.vstack(fed[::stride])

    def examples(self) -> Examples:
        fitter = self.fitter(self.splits)
        fed = fitter.rows.fed
        starts = np.cumsum([0, *map(len, fed[:-1])])
        steps = np.concatenate(list(map(np.add, starts, fitter.rows.steps)))
        targets = np.full((steps[-1] + 1, fitter.targets.shape[1]), np.nan)
        targets[steps] = fitter.targets
        return Examples(np.vstack(fed)[: len(targets)], targets, steps)

    def learns_in_test(self, readout: Readout) -> bool:
        is_one_stream = len(self.series) == 1 and not self.holdout and not self.on_training
        return is_one_stream and isinstance(readout, OnlineReadout) and readout.keep_learning

    def stage_phases(self, stage: Stage, readout: Readout) -> list[Phase]:
        test = testing(stage.origins)
        if self.learns_in_test(readout):
            first = self.first_learnt(self.fitter(stage.splits).rows.steps[0], stage.origins[0])
            test = testing(stage.origins, readout="learning", learns_from=first)
        return [fitting(stage.splits, refits=self.refits), test]

    def fit_phase(
        self, features: Network, readouts: Sequence[Readout], phase: Phase
    ) -> list[BlendPredictor]:
        fitter = self.fitter(phase.steps)
        blueprint = Blueprint(self.schema, fitter.inputs.features)
        if self.is_fold and not self.blend and not self.learns_in_test(readouts[0]):
            blends = fitter.fit_candidates(features, readouts, self._fold_rows)
        else:
            blends = fitter.fit(features, readouts, alone=not self.blend)
        return [
            BlendPredictor(blueprint, features, blend.members[-1].readout, blend, recipe=readout)
            for blend, readout in zip(blends, readouts, strict=True)
        ]

    def refit_phase(
        self, features: Network, readout: Readout, fitted: BlendPredictor, phase: Phase
    ) -> list[BlendPredictor]:
        blends = self.fitter(phase.steps).refit(fitted.blend, features, readout, self.first_span)
        return [replace(fitted, readout=blend.members[-1].readout, blend=blend) for blend in blends]

    def folds(self) -> Sequence[Self]:
        return [replace(fold, is_fold=True) for fold in super().folds()]

    @cached_property
    def _fold_rows(self) -> SeriesRows:
        """The rows that a fold judges every candidate on. They are kept unless they are many."""
        inputs = self.fitter(self.splits).inputs
        if sum(map(len, self.origins)) > MOST_ROWS:
            return SeriesRows(inputs, self.series, self.origins)
        return KeptRows(inputs, self.series, self.origins)

    def predict_phase(
        self, features: Network, fits: Sequence[BlendPredictor], phase: Phase
    ) -> list[np.ndarray]:
        return self._bounds([predictor.blend for predictor in fits], features, phase)

    def _bounds(
        self, blends: Sequence[Blend], network: Network | None, test: Phase
    ) -> list[np.ndarray]:
        inputs = blends[0].inputs
        if test.readout == "frozen":
            rows = self._fold_rows if self.is_fold else SeriesRows(inputs, self.series, test.steps)
            return forecast_each(blends, network, rows, INTERVAL)

        assert test.learns_from is not None
        (origins,) = test.steps
        steps = np.arange(test.learns_from, origins[-1] + 1)
        rows = SeriesRows(inputs, self.series, [steps])
        return [blend.follow(network, rows, INTERVAL)[:, origins - steps[0]] for blend in blends]

    def assess(self, attempt: Attempt) -> Outcome:
        if self.is_fold:
            return Outcome(self.scores_of(attempt.predictions))
        predictor: BlendPredictor = attempt.fitted
        metrics = {"trust": predictor.blend.trust}
        if attempt.phases[-1].readout == "learning":
            metrics[ONLINE] = 1.0
        linear = predictor.readout.linear
        if linear is not None:
            metrics["output_weight_log10"] = linear.weight_size_log10
        return super().assess(attempt) | Outcome(metrics, cautions=_cautions(predictor.blend))

    def rivals(self, stage: Stage, readout: Readout) -> dict[str, np.ndarray]:
        rivals = super().rivals(stage, readout)
        if self.linear_lags:
            blend = self.fitter(stage.splits).fit_without_network(readout)
            _, test = self.stage_phases(stage, readout)
            (bounds,) = self._bounds([blend], None, test)
            rivals["blend"] = bounds[0]
        return rivals

    def refits_of_rival(self, name: str, readout: Readout) -> Outcome:
        """The blend is fitted to the network's own rows, so much of their luck cancels out."""
        if not self.refits or name != "blend":
            return Outcome({})
        by_stage = []
        for stage in self.stages:
            fitter = self.fitter(stage.splits)
            blend = fitter.fit_without_network(readout)
            _, test = self.stage_phases(stage, readout)
            blends = fitter.refit(blend, None, readout, self.first_span)
            by_stage.append(self._bounds(blends, None, test))
        by_refit = zip(*by_stage, strict=True)
        return Outcome.of_refits([self.scores_of(list(bounds)) for bounds in by_refit])


def _cautions(blend: Blend) -> tuple[Caution, ...]:
    """A network may be hidden by the blend, or by a readout that goes by the targets' past."""
    if blend.trust < _LEAST_TRUST:
        return (_LITTLE_TRUST,)
    sways = [member.sway for member in blend.members if member.sway is not None]
    if max(sways) < _LEAST_SWAY:
        return (_LITTLE_SWAY,)
    return ()

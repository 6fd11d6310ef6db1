"""Forecasting one step at a time, in closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plastica.evaluation.phases import Phase, fitting, testing
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loops_at
from plastica.prediction.blueprint import Blueprint
from plastica.prediction.forecasting.closed_loop import (
    fit_closed_loops,
    loop_blueprint,
    refit_closed_loop,
    scaled_for_loop,
)
from plastica.prediction.forecasting.predictors import LoopPredictor
from plastica.prediction.forecasting.series import Series
from plastica.readouts import Readout
from plastica.tasks.forecast.problem import INTERVAL, Forecasting, Stage


@dataclass(frozen=True, kw_only=True, eq=False)
class LoopForecasting(Forecasting):
    """The series are fitted one step ahead, and the network is then fed its own outputs."""

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        return loop_blueprint(self.schema, self.training(self.splits))

    @property
    def channel_sources(self) -> Sequence[int]:
        return self.blueprint.features.sources.tolist()

    @cached_property
    def _scaled_training(self) -> list[Series]:
        blueprint = self.blueprint
        return [scaled_for_loop(blueprint, series) for series in self.training(self.splits)]

    @property
    def training_inputs(self) -> np.ndarray:
        """The series end to end."""
        return np.vstack([series.values for series in self._scaled_training])

    def examples(self) -> Examples:
        spans = self._scaled_training
        inputs = np.vstack([span.values[:-1] for span in spans])
        next_values = np.vstack([span.targets[1:] for span in spans])
        ages = np.concatenate([np.arange(len(span.values) - 1) for span in spans])
        is_fitted = (ages >= self.washout_for(self.splits)) & ~np.isnan(next_values).any(axis=1)
        return Examples(inputs, next_values, np.flatnonzero(is_fitted))

    def stage_phases(self, stage: Stage, readout: Readout) -> list[Phase]:
        return [
            fitting(stage.splits, feedback="target", refits=self.refits),
            testing(stage.origins, feedback="output", horizons=self.schema.horizons),
        ]

    def fit_phase(
        self, features: Network, readouts: Sequence[Readout], phase: Phase
    ) -> list[LoopPredictor]:
        training = self.training(phase.steps)
        blueprint = loop_blueprint(self.schema, training)
        washout = self.washout_for(phase.steps)
        loops = fit_closed_loops(features, readouts, blueprint, training, washout)
        return [
            LoopPredictor(blueprint, features, loop.readout, loop.error_sizes, recipe=readout)
            for loop, readout in zip(loops, readouts, strict=True)
        ]

    def refit_phase(
        self, features: Network, readout: Readout, fitted: LoopPredictor, phase: Phase
    ) -> list[LoopPredictor]:
        training = self.training(phase.steps)
        washout = self.washout_for(phase.steps)
        refits = refit_closed_loop(
            features, readout, fitted.readout, fitted.blueprint, training, washout, self.first_span
        )
        return [replace(fitted, readout=refit, error_sizes=None) for refit in refits]

    def predict_phase(
        self, features: Network, fits: Sequence[LoopPredictor], phase: Phase
    ) -> list[np.ndarray]:
        readouts = [predictor.readout for predictor in fits]
        by_series = []
        for (values, _), origins in zip(self.series, phase.steps, strict=True):
            if not len(origins):
                continue
            run = Simulation(features, fits[0].blueprint.features.apply(values))
            runs = closed_loops_at(run, readouts, origins, phase.horizons)
            pairs = zip(fits, runs, strict=True)
            by_series.append(
                [fit.bounds_of(outputs, values, origins, INTERVAL) for fit, outputs in pairs]
            )
        return list(np.concatenate(by_series, axis=2))

"""Forecasting one step at a time, in closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.data.features import Features
from plastica.data.scaling import Scaler
from plastica.evaluation.phases import Phase, fitting, testing
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loops_at
from plastica.prediction.blueprint import Blueprint
from plastica.prediction.forecasting.closed_loop import fit_closed_loops, refit_closed_loop
from plastica.prediction.forecasting.predictors import LoopPredictor
from plastica.prediction.forecasting.series import Series
from plastica.readouts import Readout
from plastica.tasks.forecast.problem import INTERVAL, Forecasting, Splits, Stage


@dataclass(frozen=True, kw_only=True, eq=False)
class LoopForecasting(Forecasting):
    """One series is fitted one step ahead, and the network is then fed its own outputs."""

    def _blueprint_for(self, splits: Splits) -> Blueprint:
        """Inputs and outputs alike are scaled so that the training span fills [0, 1]."""
        (training,) = self.training(splits)
        scaler = Scaler.unit_range(training.targets)
        count = len(self.schema.horizons)
        of_outputs = Scaler(np.tile(scaler.offset, count), np.tile(scaler.scale, count))
        return Blueprint(self.schema, Features(scaler), of_outputs)

    def _scaled_training(self, splits: Splits) -> Series:
        (training,) = self.training(splits)
        features = self._blueprint_for(splits).features
        return Series(features.apply(training.values), features.scaler.apply(training.targets))

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        return self._blueprint_for(self.splits)

    @property
    def training_inputs(self) -> np.ndarray:
        return self._scaled_training(self.splits).values

    def examples(self) -> Examples:
        inputs, targets = self._scaled_training(self.splits)
        next_values = targets[1:]
        known_steps = np.flatnonzero(~np.isnan(next_values).any(axis=1))
        steps = known_steps[known_steps >= self.washout_for(self.splits)]
        return Examples(inputs[:-1], next_values, steps)

    def stage_phases(self, stage: Stage, readout: Readout) -> list[Phase]:
        return [
            fitting(stage.splits, feedback="target", refits=self.refits),
            testing(stage.origins, feedback="output", horizons=self.schema.horizons),
        ]

    def fit_phase(
        self, features: Network, readouts: Sequence[Readout], phase: Phase
    ) -> list[LoopPredictor]:
        blueprint = self._blueprint_for(phase.steps)
        training = self._scaled_training(phase.steps)
        washout = self.washout_for(phase.steps)
        loops = fit_closed_loops(features, readouts, training, washout, self.schema.horizons)
        return [
            LoopPredictor(blueprint, features, loop.readout, loop.error_sizes, recipe=readout)
            for loop, readout in zip(loops, readouts, strict=True)
        ]

    def refit_phase(
        self, features: Network, readout: Readout, fitted: LoopPredictor, phase: Phase
    ) -> list[LoopPredictor]:
        training = self._scaled_training(phase.steps)
        washout = self.washout_for(phase.steps)
        refits = refit_closed_loop(
            features, readout, fitted.readout, training, washout, self.first_span
        )
        return [replace(fitted, readout=refit, error_sizes=None) for refit in refits]

    def predict_phase(
        self, features: Network, fits: Sequence[LoopPredictor], phase: Phase
    ) -> list[np.ndarray]:
        (series,) = self.series
        (origins,) = phase.steps
        inputs = fits[0].blueprint.features.apply(series.values)
        readouts = [predictor.readout for predictor in fits]
        runs = closed_loops_at(Simulation(features, inputs), readouts, origins, phase.horizons)
        return [
            predictor.bounds_of(outputs, series.values, origins, INTERVAL)
            for predictor, outputs in zip(fits, runs, strict=True)
        ]

"""The two trained forecasters: a blend of direct forecasts, and a closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from plastica.networks.running import Simulation, closed_loop_at
from plastica.prediction.forecasting.blend import Blend
from plastica.prediction.forecasting.series import filled
from plastica.prediction.predictor import Predictor
from plastica.prediction.steps import unsettled_steps
from plastica.readouts import Readout

_ANY_LEVEL = 50  # for a caller that wants the forecasts without their intervals


class _History(np.ndarray):
    """The state of a model with a blend: all of the series so far."""


@dataclass(frozen=True, eq=False)
class BlendPredictor(Predictor):
    """Forecasts each horizon directly, by blending its readouts with simple forecasts.

    Attributes:
        blend: The forecaster that the network and its readout are a part of.
        recipe: The settings that fitted the readout, so that it can be fitted again.
    """

    blend: Blend = field()  # field() drops the base's default of None
    recipe: Readout | None = None

    @property
    def has_intervals(self) -> bool:
        return True

    def _bounds(
        self, series: Sequence[np.ndarray], steps: Sequence[np.ndarray], level: int
    ) -> np.ndarray:
        return self.blend.forecast(self.reservoir, series, steps, level)

    def _advance(self, values: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        history = values
        if isinstance(state, _History):
            history = np.vstack([np.asarray(state), values])
        steps = np.arange(len(history) - len(values), len(history))
        forecasts, _, _ = self._bounds([history], [steps], _ANY_LEVEL)

        # Where there is too little history for the blend, the forecast is the last value.
        anchors = list(self.schema.anchors)
        if anchors:
            early = steps[steps < self._warm_up(history)]
            latest = filled(history[:, anchors])[early]
            forecasts[: len(early)] = np.tile(latest, len(self.schema.horizons))
        return forecasts, history.view(_History)

    def _warm_up(self, values: np.ndarray) -> int:
        return min(self.blend.inputs.history - 1, len(values))

    def history_needed(self, warm_up: int) -> int:
        return self.blend.inputs.history


@dataclass(frozen=True, eq=False)
class LoopPredictor(Predictor):
    """Predicts its inputs one step ahead, and reaches later horizons by feeding that back.

    Attributes:
        error_sizes: Of the scaled outputs in validation, with a row for each percentage from 1
            to 99. None if the model was not validated, and so has no intervals.
        recipe: The settings that fitted the readout, so that it can be fitted again.
    """

    error_sizes: np.ndarray | None = None
    recipe: Readout | None = None

    @property
    def has_intervals(self) -> bool:
        return self.error_sizes is not None

    def _bounds(
        self, series: Sequence[np.ndarray], steps: Sequence[np.ndarray], level: int
    ) -> np.ndarray:
        scaler = self.blueprint.output_scaler
        assert self.error_sizes is not None and scaler is not None
        rows = []
        for values, origins in zip(series, steps, strict=True):
            outputs, _ = self._advance(values, self.reservoir.initial_state())
            rows.append(outputs[origins])
        forecasts = np.vstack(rows)
        half_width = self.error_sizes[level - 1] * scaler.scale
        return np.array([forecasts, forecasts - half_width, forecasts + half_width])

    def _advance(self, values: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        run = Simulation(self.reservoir, self.blueprint.features.apply(values))
        run.state = state
        outputs = closed_loop_at(run, self.readout, np.arange(len(values)), self.schema.horizons)
        return self.blueprint.in_data_units(outputs) + self.blueprint.levels(values), run.state

    def _warm_up(self, values: np.ndarray) -> int:
        return unsettled_steps(self, values)

    def continue_series(self, values: ArrayLike, steps: int) -> np.ndarray:
        features = self.blueprint.features
        inputs = features.apply(self.checked(values))
        last_step = np.array([len(inputs) - 1])
        run = Simulation(self.reservoir, inputs)
        outputs = closed_loop_at(run, self.readout, last_step, range(1, steps + 1))
        return features.scaler.invert(outputs.reshape(steps, -1))

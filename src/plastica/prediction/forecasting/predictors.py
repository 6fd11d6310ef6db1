"""The two trained forecasters: a blend of direct forecasts, and a closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from plastica.networks.running import Simulation, blown_up, closed_loop_at
from plastica.prediction.forecasting import intervals
from plastica.prediction.forecasting.blend import Blend
from plastica.prediction.forecasting.series import filled, floored, is_amount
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

    Its inputs and outputs are scaled so that the training span fills [0, 1].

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

    def bounds_of(
        self, outputs: np.ndarray, values: np.ndarray, origins: np.ndarray, level: int
    ) -> np.ndarray:
        """:meth:`bounds` for one series, from the loop's scaled ``outputs`` at its ``origins``.

        The ends of the intervals are NaN if it has none.
        """
        forecasts = self._in_data_units(outputs, values, origins)
        widths = np.full(forecasts.shape, np.nan)
        if self.error_sizes is not None:
            sizes = self.error_sizes[level - 1].reshape(forecasts.shape[1:])
            usual = np.broadcast_to(sizes * self.blueprint.features.scaler.scale, forecasts.shape)
            horizons = self.schema.horizons
            widths = intervals.half_widths(usual, forecasts, values, origins, horizons, level)
        bounds = floored(intervals.around(forecasts, widths), self._amounts(values)[origins])
        return bounds.reshape(3, len(origins), -1)

    def _bounds(
        self, series: Sequence[np.ndarray], steps: Sequence[np.ndarray], level: int
    ) -> np.ndarray:
        bounds = []
        for values, origins in zip(series, steps, strict=True):
            if len(origins):
                run = Simulation(self.reservoir, self.blueprint.features.apply(values))
                outputs = closed_loop_at(run, self.readout, origins, self.schema.horizons)
                bounds.append(self.bounds_of(outputs, values, origins, level))
        return np.concatenate(bounds, axis=1)

    def _advance(self, values: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        run = Simulation(self.reservoir, self.blueprint.features.apply(values))
        run.state = state
        origins = np.arange(len(values))
        outputs = closed_loop_at(run, self.readout, origins, self.schema.horizons)
        forecasts = self._in_data_units(outputs, values, origins)
        return forecasts.reshape(outputs.shape), run.state

    def _warm_up(self, values: np.ndarray) -> int:
        return unsettled_steps(self, values)

    def _continued(self, values: np.ndarray, steps: int) -> np.ndarray:
        last_step = np.array([len(values) - 1])
        run = Simulation(self.reservoir, self.blueprint.features.apply(values))
        outputs = closed_loop_at(run, self.readout, last_step, range(1, steps + 1))
        return self._in_data_units(outputs, values, last_step)[0]

    def _in_data_units(
        self, outputs: np.ndarray, values: np.ndarray, origins: np.ndarray
    ) -> np.ndarray:
        """Scaled ``outputs`` (origins, outputs) as forecasts (origins, horizons, targets).

        Those that have blown up become infinite.
        """
        features = self.blueprint.features
        # A forecast that follows the series itself out of its training range is no blow-up.
        widths_beyond_range = np.abs(features.apply(values) - 0.5).max() - 0.5
        has_blown_up = blown_up(outputs / max(1.0, widths_beyond_range))
        outputs = np.where(has_blown_up, np.inf, outputs)
        forecasts = features.scaler.invert(outputs.reshape(len(origins), -1, values.shape[1]))
        return floored(forecasts, self._amounts(values)[origins])

    def _amounts(self, values: np.ndarray) -> np.ndarray:
        """At each step, which columns are counts or amounts.

        A loop's state does not hold the series' past, so the two ends of the training range speak
        for it.
        """
        training_range = self.blueprint.features.scaler.invert(np.array([[0.0], [1.0]]))
        has_been_negative = np.logical_or.accumulate(values < 0)
        return is_amount(training_range)[-1] & ~has_been_negative

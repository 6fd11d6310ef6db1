"""The two trained forecasters: a blend of direct forecasts, and a closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.data.memory import NO_MEMORY, Memory
from plastica.data.scaling import Scaler
from plastica.io.cells import listed
from plastica.io.panel import steps_to_last_value
from plastica.networks.running import Simulation, blown_up, closed_loop_at
from plastica.prediction.checking import Checked, check_values
from plastica.prediction.forecasting import intervals
from plastica.prediction.forecasting.blend import Blend, forecast_each
from plastica.prediction.forecasting.closed_loop import of_targets
from plastica.prediction.forecasting.resuming import (
    ResumedRun,
    _History,  # noqa: F401  (earlier pickles of a state name it here)
    resumed,
    state_after,
    state_to_replay,
)
from plastica.prediction.forecasting.rows import PieceRows
from plastica.prediction.forecasting.series import Series, filled, floored, is_amount
from plastica.prediction.predictor import Predictor, Values
from plastica.prediction.steps import unsettled_steps
from plastica.readouts import Readout

_ANY_LEVEL = 50  # for a caller that wants the forecasts without their intervals


class Planned(NamedTuple):
    """Forecasts for the steps that follow a series' last target, and whose inputs are planned.

    Attributes:
        origin: The step of that last target.
        horizons: How many steps after it each forecast lies.
        bounds: The forecasts and both ends of their intervals, as (3, horizons, targets). The ends
            are NaN at a horizon that the model was not validated for.
    """

    origin: int
    horizons: np.ndarray
    bounds: np.ndarray


class Forecaster(Predictor):
    """What both kinds share. A forecast is NaN if it lies past the last row of a known input."""

    def forecast_plan(self, values: Values, level: int = 80) -> Planned:
        """Forecast the last rows of ``values``, whose targets are blank and known inputs given.

        Steps beyond the model's horizons are reached by feeding its forecasts back. An array has
        the inputs, and after them any target that is not one of those.
        """
        schema = self.schema
        if not schema.known:
            raise InputError("this model has no known inputs. Train it with task.known=[COLUMN]")
        names = list(dict.fromkeys([*schema.inputs, *schema.outputs]))
        columns = check_values(replace(schema, inputs=names), values).values
        inputs = columns[:, : len(schema.inputs)]
        origin = steps_to_last_value(columns[:, [names.index(name) for name in schema.outputs]]) - 1
        steps = self._planned_steps(inputs) - 1 - origin
        if steps < min(schema.horizons):
            raise InputError(
                f"this model needs the future of {listed(schema.known)}. Give it in at least "
                f"{min(schema.horizons)} more rows, in which {listed(schema.outputs)} is blank"
            )

        bounds = np.full((3, steps, len(schema.outputs)), np.nan)
        bounds[0] = self._run_on(inputs, origin, steps)
        if self.has_intervals:
            validated = self.bounds([Checked.whole(inputs)], [np.array([origin])], level)
            horizons = np.array(schema.horizons)
            by_horizon = validated.reshape(3, len(horizons), -1)
            bounds[:, horizons[horizons <= steps] - 1] = by_horizon[:, horizons <= steps]
        if np.isinf(bounds[0]).any():
            raise DivergenceError("the forecasts blew up when they were fed back. Plan fewer steps")
        is_reached = ~np.isnan(bounds[0, :, 0])
        return Planned(origin, 1 + np.flatnonzero(is_reached), bounds[:, is_reached])

    def _run_on(self, values: np.ndarray, origin: int, steps: int) -> np.ndarray:
        """The ``steps`` rows of targets after ``origin``, with NaN for any that it cannot reach."""
        raise NotImplementedError

    def _planned_steps(self, values: np.ndarray) -> int:
        """For how many rows of ``values`` every known input is given, gaps aside."""
        return min(steps_to_last_value(values[:, [column]]) for column in self.schema.known_columns)

    def _require_bounded(self, outputs: np.ndarray, values: np.ndarray, steps: np.ndarray) -> None:
        super()._require_bounded(outputs, values, steps)
        if self.schema.known:
            horizon_of_output = np.repeat(self.schema.horizons, len(self.schema.outputs))
            outputs[steps[:, None] + horizon_of_output >= self._planned_steps(values)] = np.nan


@dataclass(frozen=True, eq=False)
class BlendPredictor(Forecaster):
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
        inputs = self.blend.inputs
        history, memory = resumed(state, values, inputs.tail)
        steps = np.arange(len(history) - len(values), len(history))
        rows = PieceRows(inputs, [Series(history, history[:, :0])], [steps], memory)
        [(forecasts, _, _)] = forecast_each([self.blend], self.reservoir, rows, _ANY_LEVEL)

        # Where there is too little history for the blend, the forecast is the last value.
        anchors = list(self.schema.anchors)
        if anchors:
            early = steps[memory.dropped + steps < inputs.history - 1]
            latest = filled(history[:, anchors])[early]
            forecasts[: len(early)] = np.tile(latest, len(self.schema.horizons))

        # A column's first value fills the gap before it, and so changes all that went before.
        if np.isnan(history).all(axis=0).any():
            return forecasts, state_to_replay(history)
        return forecasts, state_after(history, memory)

    def _run_on(self, values: np.ndarray, origin: int, steps: int) -> np.ndarray:
        anchors = list(self.schema.anchors)
        horizons = np.array(self.schema.horizons)
        values = values.copy()
        rows = np.full((steps, len(self.schema.outputs)), np.nan)
        for ahead in range(steps):
            now = origin + ahead
            if anchors and ahead:
                if not np.isfinite(rows[ahead - 1]).all():
                    break
                values[now, anchors] = rows[ahead - 1]
            places = ahead + horizons - 1
            is_open = np.isin(places, np.flatnonzero(np.isnan(rows[:, 0])))
            if is_open.any():
                forecasts, _, _ = self._bounds([values], [np.array([now])], _ANY_LEVEL)
                rows[places[is_open]] = forecasts.reshape(len(horizons), -1)[is_open]
        if anchors:  # a fed-back fraction hides that a target is a count
            rows = floored(rows[None], is_amount(values[: origin + 1, anchors])[-1:])[0]
        return rows

    def _warm_up(self, values: np.ndarray) -> int:
        return min(self.blend.inputs.history - 1, len(values))

    def history_needed(self, warm_up: int) -> int:
        return self.blend.inputs.history


@dataclass(frozen=True, eq=False)
class LoopPredictor(Forecaster):
    """Predicts its inputs one step ahead, and reaches later horizons by feeding that back.

    Known inputs are not predicted, but go on as they are given.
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
        forecasts = self._in_data_units(outputs, values, origins, len(self.schema.horizons))
        targets = values[:, : len(self.schema.outputs)]
        widths = np.full(forecasts.shape, np.nan)
        if self.error_sizes is not None:
            sizes = self.error_sizes[level - 1].reshape(forecasts.shape[1:])
            usual = np.broadcast_to(sizes * self._target_scaler.scale, forecasts.shape)
            horizons = self.schema.horizons
            widths = intervals.half_widths(usual, forecasts, targets, origins, horizons, level)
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
        features = self.blueprint.features
        history, memory = resumed(state, values, tail=1 + features.lead)
        run = ResumedRun(self.reservoir, features.apply(history), memory, "network", features.lead)
        if not self.schema.known:  # the state is then the network's, and may have come from there
            run.state = np.asarray(state)
        origins = np.arange(len(history) - len(values), len(history))
        horizons = self.schema.horizons
        stages = run.stages(origins)
        outputs = np.vstack(
            [closed_loop_at(run, self.readout, steps, horizons) for steps in stages]
        )
        forecasts = self._in_data_units(outputs, history, origins, len(horizons), memory)
        activity = None if self.schema.known else run.state
        return forecasts.reshape(len(origins), -1), state_after(history, memory, activity)

    def _warm_up(self, values: np.ndarray) -> int:
        return unsettled_steps(self, values)

    def _continued(self, values: np.ndarray, steps: int) -> np.ndarray:
        if self.schema.known:
            raise InputError(
                f"this loop cannot run on without the future of {listed(self.schema.known)}. Give "
                "that in rows whose target is blank, and use --future or forecast_plan"
            )
        return self._run_on(values, len(values) - 1, steps)

    def _run_on(self, values: np.ndarray, origin: int, steps: int) -> np.ndarray:
        origins = np.array([origin])
        run = Simulation(self.reservoir, self.blueprint.features.apply(values))
        outputs = closed_loop_at(run, self.readout, origins, range(1, steps + 1))
        return self._in_data_units(outputs, values, origins, steps)[0]

    @property
    def _target_scaler(self) -> Scaler:
        """The targets are the first of the inputs."""
        scaler = self.blueprint.features.scaler
        targets = slice(len(self.schema.outputs))
        return Scaler(scaler.offset[targets], scaler.scale[targets])

    def _in_data_units(
        self,
        outputs: np.ndarray,
        values: np.ndarray,
        origins: np.ndarray,
        horizons: int,
        memory: Memory = NO_MEMORY,
    ) -> np.ndarray:
        """Scaled ``outputs`` (origins, outputs) as forecasts (origins, ``horizons``, targets).

        Those that have blown up become infinite.
        """
        outputs = of_targets(outputs, horizons, len(self.schema.outputs))
        # A forecast that follows the series itself out of its training range is no blow-up.
        from_middle = np.abs(self.blueprint.features.apply(values) - 0.5).max(axis=1)
        widths_beyond_range = memory.accumulated("furthest", np.maximum, from_middle)[-1] - 0.5
        has_blown_up = blown_up(outputs / max(1.0, widths_beyond_range))
        forecasts = self._target_scaler.invert(np.where(has_blown_up, np.inf, outputs))
        return floored(forecasts, self._amounts(values, memory)[origins])

    def _amounts(self, values: np.ndarray, memory: Memory = NO_MEMORY) -> np.ndarray:
        """At each step, which targets are counts or amounts.

        A loop may start from a bare state, so the two ends of the training range speak for the
        series' past.
        """
        training_range = self._target_scaler.invert(np.array([[0.0], [1.0]]))
        is_negative = values[:, : len(self.schema.outputs)] < 0
        has_been_negative = memory.accumulated("negative", np.logical_or, is_negative)
        return is_amount(training_range)[-1] & ~has_been_negative

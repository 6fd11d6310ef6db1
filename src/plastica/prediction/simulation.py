"""The trained model of a system, which gives its outputs from its inputs alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.data.features import fill_gaps
from plastica.data.scaling import Scaler
from plastica.io import frames
from plastica.networks.running import Simulation, blown_up
from plastica.prediction.checking import Checked, check_values
from plastica.prediction.predictor import Predictor, Values

_STEPS_TO_REST = 1000


def with_earlier_outputs(
    inputs: np.ndarray, measured: np.ndarray, before: np.ndarray | None = None
) -> np.ndarray:
    """The rows ``[y[t-1], u[t]]`` of a record, with NaN once the ``measured`` outputs have ended.

    A gap keeps the last value. The outputs ``before`` the record are by default the first that
    were measured, or else 0, which after scaling is the training mean.

    >>> with_earlier_outputs(np.array([[1.0], [2], [3], [4]]), np.array([[5.0], [6]]))
    array([[ 5.,  1.],
           [ 5.,  2.],
           [ 6.,  3.],
           [nan,  4.]])
    """
    known = np.vstack([_first_values(measured) if before is None else before, measured])
    if np.isnan(measured).any():
        known = fill_gaps(known)
    earlier = np.full((len(inputs), measured.shape[1]), np.nan)
    earlier[: len(known)] = known[: len(inputs)]
    return np.hstack([earlier, inputs])


def _first_values(values: np.ndarray) -> np.ndarray:
    """The first of each column that is not NaN, or else 0."""
    ending_in_zero = np.vstack([values, np.zeros(values.shape[1])])
    first_rows = np.isnan(ending_in_zero).argmin(axis=0)
    return ending_in_zero[first_rows, np.arange(values.shape[1])]


@dataclass(frozen=True, eq=False)
class SimulationPredictor(Predictor):
    """Simulates a system.

    Its state is the network's. Once it has begun, the latest inputs and scaled outputs follow.

    Attributes:
        feedback: Whether the network is fed its outputs of the step before.
        washout: How many measured outputs at the start of a record were used to set the state.
        output_widths: The width of each output's training range, in the data's units.
    """

    feedback: bool = False
    washout: int = 0
    output_widths: np.ndarray | float = 1.0

    def simulate(self, values: Values, first_outputs: Any = None) -> np.ndarray:
        """The outputs (time, outputs) for the inputs ``values``.

        ``first_outputs`` are those that were measured at the first steps, and set the state.
        Without them, the system starts at rest under its first input.

        Raises:
            DivergenceError: If the simulation blew up.
        """
        outputs, _ = self.advance(values, self.reservoir.initial_state(), first_outputs)
        return outputs

    def advance(
        self, values: Values, state: np.ndarray, first_outputs: Any = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`simulate` from a ``state`` that an earlier call gave, and the next state."""
        size = len(self.reservoir.initial_state())
        has_begun = len(state) > size
        series = check_values(self.schema, values, continues=has_begun)
        input_count = len(self.schema.inputs)
        latest_values, latest_outputs = np.split(state[size:].astype(float), [input_count])
        known_values = fill_gaps(np.vstack([latest_values.reshape(-1, input_count), series.values]))
        inputs = self.blueprint.features.apply(known_values[-len(series.values) :])
        measured = self._scaled_outputs(first_outputs, series)

        if self.feedback:
            before = latest_outputs if has_begun else None
            rows, network_state = self._start_of_loop(inputs, state[:size], measured, before)
            scaled, network_state = self.reservoir.feed_back(rows, network_state, self.readout)
        else:
            run = Simulation(self.reservoir, inputs)
            run.state = state[:size]
            scaled = run.outputs_at(np.arange(len(inputs)), self.readout)
            network_state = run.state
        self._require_no_blow_up(scaled)

        latest_outputs = scaled[-1]
        if len(measured) == len(inputs):
            latest_outputs = np.where(np.isnan(measured[-1]), latest_outputs, measured[-1])
        next_state = np.concatenate([network_state, known_values[-1], latest_outputs])
        return self.blueprint.in_data_units(scaled)[series.wanted], next_state

    def features(self, values: Values, first_outputs: Any = None) -> np.ndarray:
        """What the readout sees at each step of :meth:`simulate`, as (time, features)."""
        series = check_values(self.schema, values)
        rows = self.blueprint.features.apply(series.values)
        state = self.reservoir.initial_state()
        if self.feedback:
            measured = self._scaled_outputs(first_outputs, series)
            rows, state = self._start_of_loop(rows, state, measured, before=None)
            scaled, _ = self.reservoir.feed_back(rows, state, self.readout)
            self._require_no_blow_up(scaled)
            fed_back = rows[1:, : scaled.shape[1]]
            np.copyto(fed_back, scaled[:-1], where=np.isnan(fed_back))
        features, _ = self.reservoir.advance(rows, state)
        return features[series.wanted]

    @property
    def _output_scaler(self) -> Scaler:
        assert self.blueprint.output_scaler is not None
        return self.blueprint.output_scaler

    def _scaled_outputs(self, outputs: Any, series: Checked) -> np.ndarray:
        """The ``outputs`` of a series' first rows, with one row for each step up to the last."""
        names = list(self.schema.outputs)
        if outputs is None:
            return np.empty((0, len(names)))
        if set(names) <= set(getattr(outputs, "columns", ())):
            outputs = outputs[names]
        given = frames.as_floats(outputs)
        if given.ndim == 1:
            given = given[:, None]
        steps = np.arange(len(series.values))[series.wanted]
        if given.ndim != 2 or given.shape[1] != len(names) or len(given) > len(steps):
            raise InputError(
                f"first_outputs has shape {np.shape(outputs)}: must be (steps, {len(names)}), "
                f"for at most the {len(steps):,} steps of the inputs"
            )
        if np.isinf(given).any():
            raise InputError("first_outputs holds infinite values: mark a gap by NaN")

        has_a_value = ~np.isnan(given).all(axis=1)
        known_steps = steps[: len(given)][has_a_value]
        measured = np.full((known_steps.max(initial=-1) + 1, len(names)), np.nan)
        measured[known_steps] = given[has_a_value]
        return self._output_scaler.apply(measured)

    def _start_of_loop(
        self, inputs: np.ndarray, state: np.ndarray, measured: np.ndarray, before: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """The rows for the network's ``feed_back``, and the state that it sets out from."""
        if before is None and not len(measured):  # the loop has to find where the system rests
            held = with_earlier_outputs(np.tile(inputs[0], (_STEPS_TO_REST, 1)), measured)
            settling, state = self.reservoir.feed_back(held, state, self.readout)
            self._require_no_blow_up(settling[-1:])
            before = settling[-1]
        return with_earlier_outputs(inputs, measured, before), state

    def _require_no_blow_up(self, scaled: np.ndarray) -> None:
        is_lost = has_blown_up(scaled * self._output_scaler.scale / self.output_widths).any(axis=1)
        if is_lost.any():
            raise DivergenceError(
                f"the simulation blew up at step {is_lost.argmax() + 1:,}. Give it inputs like "
                "those of its training data, or train it with a larger penalty or no feedback"
            )


def has_blown_up(outputs: np.ndarray) -> np.ndarray:
    """:func:`blown_up` for outputs that are centred, and in widths of their training range."""
    return blown_up(outputs + 0.5)

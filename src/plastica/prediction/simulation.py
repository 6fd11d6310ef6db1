"""The trained model of a system, which gives its outputs from its inputs alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.data.features import fill_gaps
from plastica.io import frames
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, blown_up
from plastica.prediction.checking import check_values
from plastica.prediction.predictor import Predictor, Values
from plastica.readouts import Fitted

REST_STEPS = 200
"""Before a record begins, its first values are taken to have held for so many steps."""


def with_earlier_outputs(inputs: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """The rows ``[y[t-1], u[t]]`` of a record, with NaN once the ``measured`` outputs have ended.

    Both are scaled, so that 0 is the training mean. That stands in for an output which has not
    been measured yet, and a later gap keeps the last value.

    >>> with_earlier_outputs(np.array([[1.0], [2], [3], [4]]), np.array([[5.0], [6]]))
    array([[ 5.,  1.],
           [ 5.,  2.],
           [ 6.,  3.],
           [nan,  4.]])
    """
    known = np.nan_to_num(fill_gaps(measured))
    earlier = np.full((len(inputs), measured.shape[1]), np.nan)
    earlier[0] = known[0] if len(known) else 0.0
    earlier[1 : len(known) + 1] = known[: len(inputs) - 1]
    return np.hstack([earlier, inputs])


@dataclass(frozen=True, eq=False)
class SimulationPredictor(Predictor):
    """Simulates a system. Its state is the network's, followed by the latest scaled outputs.

    Attributes:
        feedback: Whether the network is fed its outputs of the step before.
        washout: How many measured outputs at the start of a record were used to set the state.
        output_widths: The width of each output's training range, in the data's units.
    """

    feedback: bool = False
    washout: int = 0
    output_widths: np.ndarray | float = 1.0

    def simulate(self, values: Values, first_outputs: ArrayLike | None = None) -> np.ndarray:
        """The outputs (time, outputs) for the inputs ``values``.

        ``first_outputs`` are those that were measured at the first steps, and set the state.
        Without them, the system starts at rest under its first input.
        """
        outputs, _ = self.start(values, first_outputs)
        return outputs

    def start(
        self, values: Values, first_outputs: ArrayLike | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`simulate`, with the state from which :meth:`advance` goes on."""
        series = check_values(self.schema, values)
        steps = np.arange(len(series.values))[series.wanted]
        given = self._checked_outputs(first_outputs, most=len(steps))
        measured = np.full((steps[: len(given)].max(initial=-1) + 1, given.shape[1]), np.nan)
        measured[steps[: len(given)]] = given
        outputs, state = self._run(series.values, self.reservoir.initial_state(), measured)
        return outputs[series.wanted], state

    def _checked_outputs(self, outputs: ArrayLike | None, most: int) -> np.ndarray:
        names = list(self.schema.outputs)
        if outputs is None:
            return np.empty((0, len(names)))
        if hasattr(outputs, "columns") and set(names) <= set(outputs.columns):
            outputs = outputs[names]  # type: ignore[index,call-overload]
        array = frames.as_floats(outputs)
        if array.ndim == 1:
            array = array[:, None]
        if array.ndim != 2 or array.shape[1] != len(names) or len(array) > most:
            raise InputError(
                f"first_outputs has shape {np.shape(outputs)}: must be (steps, {len(names)}), "
                f"for at most the {most:,} steps of the inputs"
            )
        if np.isinf(array).any():
            raise InputError("first_outputs holds infinite values: mark a gap by NaN")
        return array

    def _advance(self, values: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._run(values, state, measured=np.empty((0, len(self.schema.outputs))))

    def _run(
        self, values: np.ndarray, state: np.ndarray, measured: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Go on from ``state``. Only a run from the initial state has ``measured`` outputs."""
        scaler = self.blueprint.output_scaler
        assert scaler is not None
        size = len(self.reservoir.initial_state())
        network_state = state[:size]
        latest_outputs = state[size:].astype(float)
        inputs = self.blueprint.features.apply(values)

        if not self.feedback:
            run = Simulation(self.reservoir, inputs)
            run.state = network_state
            scaled = run.outputs_at(np.arange(len(inputs)), self.readout)
            return self._bounded(scaled), run.state

        given = scaler.apply(measured)
        if len(latest_outputs):
            rows = with_earlier_outputs(inputs, given)
            rows[0, : len(latest_outputs)] = latest_outputs
        elif np.isnan(given).all():
            network_state, at_rest = _come_to_rest(self.reservoir, self.readout, inputs[0], given)
            rows = with_earlier_outputs(inputs, given[:0])
            rows[0, : len(at_rest)] = at_rest
        else:
            rows = with_earlier_outputs(inputs, given)
        scaled, network_state = self.reservoir.feed_back(rows, network_state, self.readout)

        to_feed_back = scaled[-1]
        if len(given) == len(inputs):
            to_feed_back = np.nan_to_num(fill_gaps(given)[-1])
        return self._bounded(scaled), np.concatenate([network_state, to_feed_back])

    def _bounded(self, scaled: np.ndarray) -> np.ndarray:
        """The outputs in the data's units. Raises a ``DivergenceError`` if they blew up."""
        scaler = self.blueprint.output_scaler
        assert scaler is not None
        is_lost = has_blown_up(scaled * scaler.scale / self.output_widths).any(axis=1)
        if is_lost.any():
            raise DivergenceError(
                f"the simulation blew up at step {is_lost.argmax() + 1:,} of {len(scaled):,}. Give "
                "it inputs like those of its training data, or train it with a larger "
                "readout.alpha or without feedback"
            )
        return scaler.invert(scaled)


def has_blown_up(outputs: np.ndarray) -> np.ndarray:
    """:func:`blown_up` for outputs that are centred, and in widths of their training range."""
    return blown_up(outputs + 0.5)


def _come_to_rest(
    network: Network, readout: Fitted, first_input: np.ndarray, like: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The state and the outputs after the loop has run on one input, from the training mean."""
    held = np.tile(first_input, (REST_STEPS, 1))
    outputs, state = network.feed_back(
        with_earlier_outputs(held, like[:0]), network.initial_state(), readout
    )
    return state, outputs[-1]

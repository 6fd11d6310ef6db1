"""A reservoir's training loss, and its gradient by backpropagation through time.

A long series is taken in pieces, of which only the first states are kept. Going back, each piece
is run again from its first state. The gradient is therefore exact however the series is cut.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from plastica.kernels import layout, stretches
from plastica.kernels.backward import backpropagate
from plastica.networks.reservoir import DivergenceError, Reservoir
from plastica.readouts import Block, FittedReadout, Ridge
from plastica.rules.supervision import LEAST_ERROR, known_steps

VALUES_IN_A_PIECE = 2**20  # steps times units, which is 8 MiB


class Parameters(NamedTuple):
    """What is trained of a reservoir, or a derivative by each of those numbers."""

    input_weights: np.ndarray
    bias: np.ndarray
    gain: np.ndarray


class Slope(NamedTuple):
    """The ``loss`` at a reservoir, and its ``gradient``.

    Attributes:
        costs: For each output, the squared error plus the readout's penalty.
        alpha: The penalty that the readout was fitted with.
    """

    loss: float
    gradient: Parameters
    costs: np.ndarray
    alpha: float


class _Piece(NamedTuple):
    """The ``steps`` of one piece, the state before them, and the state after each."""

    steps: slice
    first_state: np.ndarray
    states: np.ndarray


@dataclass(frozen=True, eq=False)
class TrainingLoss:
    """The loss of a reservoir with the best ridge readout for it.

    An output's cost is its squared error plus the readout's penalty. The loss is the logarithm of
    the root of the mean cost. As the readout minimises each cost, its own change adds nothing to
    the gradient.

    Attributes:
        reservoir: Has all that is not among the :class:`Parameters`. Its input weights of 0 stay 0.
        inputs: Of shape (time, channels).
        targets: Of shape (time, outputs). A row with a NaN does not count.
        ridge: The readout.
        lags: The readout also sees so many of the latest inputs.
        units_of_cost: Each output's cost is divided by its entry here.
        values_in_a_piece: The most states, as steps times units, that are held at once.
    """

    reservoir: Reservoir
    inputs: np.ndarray
    targets: np.ndarray
    ridge: Ridge
    lags: int = 0
    units_of_cost: np.ndarray | float = 1.0
    values_in_a_piece: int = VALUES_IN_A_PIECE

    def slope(self, parameters: Parameters) -> Slope:
        """Run the reservoir with these ``parameters``, fit the readout, and go back."""
        run = _Run(self._packed_with(parameters), self._checked_inputs, self.values_in_a_piece)
        blocks = (block for piece in run.forwards() for _, block in self._rows_of(piece))
        fitted = self.ridge.fit_blocks(blocks, len(known_steps(self.targets)))

        costs = fitted.alpha * np.sum(fitted.weights**2, axis=0) + LEAST_ERROR
        errors = np.zeros(self.targets.shape)
        for piece in run.forwards():
            for rows, block in self._rows_of(piece):
                errors[piece.steps][rows] = (
                    fitted.predict(block.states, block.inputs) - block.targets
                )
        costs += np.sum(errors**2, axis=0)

        relative_costs = costs / self.units_of_cost
        by_output = errors / (self.units_of_cost * relative_costs.sum())
        loss = float(np.log(relative_costs.mean())) / 2
        return Slope(loss, self._gradient(run, fitted, by_output), costs, fitted.alpha)

    def _rows_of(self, piece: _Piece) -> Iterator[tuple[np.ndarray | slice, Block]]:
        """The piece's rows that have targets, if any has, and what the readout sees of them."""
        known = known_steps(self.targets[piece.steps])
        if not len(known):
            return
        rows: np.ndarray | slice = known
        if known[-1] - known[0] + 1 == len(known):  # a slice needs no copy
            rows = slice(known[0], known[-1] + 1)

        steps = piece.steps.start + known
        features = piece.states[rows]
        if self.lags:
            earlier = np.maximum(steps[:, None] - np.arange(self.lags), 0)
            features = np.hstack([features, self.inputs[earlier].reshape(len(steps), -1)])
        yield rows, Block(features, self.inputs[steps], self.targets[steps])

    def _packed_with(self, parameters: Parameters) -> layout.Packed:
        """To make and pack a new reservoir would take a fifth of a round."""
        packed = self.reservoir.packed
        values = layout.aligned_zeros(len(packed.inputs.values))
        values[self._input_positions] = parameters.input_weights[self.reservoir.input_weights != 0]
        return packed._replace(
            inputs=packed.inputs._replace(values=values),
            bias=layout.pad(parameters.bias),
            gain=layout.pad(parameters.gain, fill=1),
        )

    @cached_property
    def _input_positions(self) -> np.ndarray:
        """Where each input weight that is not 0 lies in the packed reservoir."""
        weights = sparse.csr_array(self.reservoir.input_weights)
        _, positions = layout.pack(weights, self.reservoir.packed.order, padding_source=0)
        return positions

    @cached_property
    def _checked_inputs(self) -> np.ndarray:
        return self.reservoir.as_inputs(self.inputs)

    @cached_property
    def _transposed(self) -> layout.Packed:
        """The connections along which the derivatives flow."""
        reservoir = self.reservoir
        mixing = None if reservoir.mixing is None else reservoir.mixing.T
        return Reservoir(reservoir.weights.T, np.zeros(reservoir.units), mixing=mixing).packed

    def _gradient(self, run: "_Run", fitted: FittedReadout, by_output: np.ndarray) -> Parameters:
        """``by_output`` has the loss's derivatives by the outputs, of shape (time, outputs)."""
        reservoir = self.reservoir
        units = reservoir.units
        first_square = units + self.lags * reservoir.channels

        by_drive = np.zeros(reservoir.input_weights.shape)
        by_bias = np.zeros(units)
        by_gain = layout.pad(np.zeros(units))
        from_later = layout.state_buffer(np.zeros(units))
        for steps, first_state, states in run.backwards():
            derivatives = by_output[steps] @ fitted.weights[:units].T
            if fitted.squares:
                of_squares = fitted.weights[first_square : first_square + units]
                derivatives += 2 * states * (by_output[steps] @ of_squares.T)
            inputs = self._checked_inputs[steps]
            backpropagate(
                run.network,
                self._transposed,
                inputs,
                first_state,
                states,
                derivatives,
                from_later,
                by_gain,
            )
            by_bias += derivatives.sum(axis=0)
            by_drive += derivatives.T @ inputs
        return Parameters(run.network.gain[:units, None] * by_drive, by_bias, by_gain[:units])


class _Run:
    """A reservoir's run, piece by piece. It keeps the states of the latest piece only."""

    def __init__(self, network: layout.Packed, inputs: np.ndarray, values_in_a_piece: int) -> None:
        self.network = network
        self._inputs = inputs
        length = max(1, values_in_a_piece // network.units)
        self._steps = [slice(first, first + length) for first in range(0, len(inputs), length)]
        self._first_states = [np.zeros(network.units)]
        self._latest: _Piece | None = None

    def forwards(self) -> Iterator[_Piece]:
        """From the first piece to the last."""
        return map(self._piece, range(len(self._steps)))

    def backwards(self) -> Iterator[_Piece]:
        """From the last piece to the first, once it has been through them :meth:`forwards`."""
        return map(self._piece, reversed(range(len(self._steps))))

    def _piece(self, number: int) -> _Piece:
        steps = self._steps[number]
        if self._latest is None or self._latest.steps != steps:
            first_state = self._first_states[number]
            inputs = self._inputs[steps]
            states = np.empty((len(inputs), self.network.units))
            stretches.run(self.network, layout.state_buffer(first_state), inputs, states)
            if not np.isfinite(states[-1]).all():
                raise DivergenceError("the states overflowed in training")
            self._latest = _Piece(steps, first_state, states)
        if len(self._first_states) == number + 1:
            self._first_states.append(self._latest.states[-1].copy())
        return self._latest

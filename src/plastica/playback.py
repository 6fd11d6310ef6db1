"""Running a network through a long series without keeping its states, or in closed loop."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from plastica.kernels import dynamics, layout
from plastica.readouts import FittedReadout
from plastica.reservoir import Reservoir
from plastica.settings import InputError

BLOCK_STEPS = 4096


class Network(Protocol):
    """What a task needs of a reservoir. A trained GRU offers the same."""

    @property
    def units(self) -> int: ...

    @property
    def density(self) -> float: ...

    @property
    def spectral_radius(self) -> float: ...

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray: ...


class Playback:
    """A network on its way through ``inputs``, from the zero state at the step ``start``."""

    def __init__(self, network: Network, inputs: np.ndarray, start: int = 0) -> None:
        self.network, self.inputs, self.start = network, inputs, start
        self.now, self.state = start, np.zeros(1)

    def states_at(self, steps: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield blocks of the rising ``steps`` with their states. Rewinds if it is past them."""
        if len(steps) and steps[0] < self.now:
            self.now, self.state = self.start, np.zeros(1)
        while len(steps) and self.now <= steps[-1]:
            first, end = self.now, min(self.now + BLOCK_STEPS, steps[-1] + 1)
            states = self.network.run(self.inputs[first:end], self.state)
            self.now, self.state = end, states[-1].copy()
            wanted = steps[np.searchsorted(steps, first) : np.searchsorted(steps, end)]
            if len(wanted):
                unbroken = wanted[-1] - wanted[0] + 1 == len(wanted)
                rows = slice(wanted[0] - first, wanted[-1] + 1 - first)
                yield wanted, states[rows if unbroken else wanted - first]


def closed_loop(
    network: Network, readout: FittedReadout, state: np.ndarray, sample: np.ndarray, steps: int
) -> np.ndarray:
    """Feed ``sample`` to a network in ``state``, then its own outputs. Returns ``steps`` of them.

    Outputs may overflow to infinity or NaN.
    """
    outputs = np.empty((steps, len(sample)))
    if len(readout.intercept) != len(sample):
        raise InputError("a closed loop needs a readout with one output for each input channel")
    if isinstance(network, Reservoir):
        sample = network.as_inputs(sample[None])[0]
        readout.predict(np.zeros((1, network.units)), sample[None])  # checks the shapes
        buffer = layout.state_buffer(np.broadcast_to(state, network.units))
        weights, intercept = readout.weights.T.copy(), readout.intercept.copy()
        dynamics.free_run(network.pack()[0], buffer, sample, weights, intercept, outputs)
        return outputs
    for output in outputs:
        state = network.run(sample[None], state)[0]
        sample = output[:] = readout.predict(state[None], sample[None])[0]
    return outputs

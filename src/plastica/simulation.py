"""Running a network through a long series without keeping its states, or in closed loop."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError
from plastica.kernels import dynamics, layout
from plastica.readouts import FittedReadout
from plastica.reservoir import Reservoir

BLOCK_STEPS = 4096
_MOST_KEPT_VALUES = 2**23

Pooling = Literal["mean", "last"]


class Network(Protocol):
    """What a task needs of a reservoir. A trained GRU offers the same."""

    @property
    def units(self) -> int: ...

    @property
    def density(self) -> float: ...

    @property
    def spectral_radius(self) -> float: ...

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray: ...


def default_washout(steps: int) -> int:
    """The steps of a training span to leave unfitted, if the user names no number."""
    return min(100, steps // 10)


class Simulation:
    """A network on its way through ``inputs``, from the zero state at the step ``start``.

    Args:
        revisited: Earlier steps will be asked for again. If all states fit in 64 MiB, they are
            then kept, and not computed twice.
    """

    def __init__(
        self, network: Network, inputs: np.ndarray, start: int = 0, revisited: bool = False
    ) -> None:
        self.network, self.inputs, self.start = network, inputs, start
        self.now, self.state = start, np.zeros(1)
        self._keeping = revisited and len(inputs) * network.units <= _MOST_KEPT_VALUES
        self._kept: list[tuple[int, np.ndarray]] = []

    def states_at(self, steps: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield blocks of the rising ``steps`` with their states. Rewinds if it is past them."""
        for first, states in self._blocks(steps[0], steps[-1] + 1) if len(steps) else ():
            low, high = np.searchsorted(steps, [first, first + len(states)])
            if len(wanted := steps[low:high]):
                unbroken = wanted[-1] - wanted[0] + 1 == len(wanted)
                rows = slice(wanted[0] - first, wanted[-1] + 1 - first)
                yield wanted, states[rows if unbroken else wanted - first]

    def _blocks(self, begin: int, end: int) -> Iterator[tuple[int, np.ndarray]]:
        """Stretches of states that cover ``begin`` up to ``end``, each with its first step."""
        if begin < self.now and not self._keeping:
            self.now, self.state = self.start, np.zeros(1)
        yield from self._kept
        while self.now < end:
            first, last = self.now, min(self.now + BLOCK_STEPS, end)
            states = self.network.run(self.inputs[first:last], self.state)
            self.now, self.state = last, states[-1].copy()
            if self._keeping:
                self._kept.append((first, states))
            yield first, states

    def outputs_at(self, steps: np.ndarray, readout: FittedReadout) -> np.ndarray:
        """What ``readout`` makes of the states at ``steps``."""
        return np.vstack([readout.predict(x, self.inputs[at]) for at, x in self.states_at(steps)])


def pooled(
    network: Network, sequences: Sequence[np.ndarray], pooling: Pooling
) -> tuple[np.ndarray, np.ndarray]:
    """One row of states and one of inputs for each sequence, each run from the zero state."""

    def pool(values: np.ndarray) -> np.ndarray:
        return values.mean(axis=0) if pooling == "mean" else values[-1]

    return np.array([pool(network.run(s)) for s in sequences]), np.array(list(map(pool, sequences)))


def closed_loop_at(
    run: Simulation, readout: FittedReadout, origins: np.ndarray, horizons: Sequence[int]
) -> np.ndarray:
    """From each origin, feed the network its own outputs. Returns those at ``horizons``.

    The result has one row for each origin. It may overflow to infinity or NaN.
    """
    network, rows = run.network, []
    outputs = np.empty((max(horizons), run.inputs.shape[1]))
    if len(readout.intercept) != outputs.shape[1]:
        raise InputError("a closed loop needs a readout with one output for each input channel")
    weights, intercept = readout.weights.T.copy(), readout.intercept.copy()
    for steps, states in run.states_at(origins):
        for state, first in zip(states, readout.predict(states, run.inputs[steps]), strict=True):
            outputs[0] = first
            if isinstance(network, Reservoir):
                buffer = layout.state_buffer(state)
                dynamics.free_run(network.packed, buffer, first, weights, intercept, outputs[1:])
            else:
                for before, output in itertools.pairwise(outputs[:, None]):
                    state = network.run(before, state)[0]
                    output[:] = readout.predict(state[None], before)
            rows.append(outputs[np.array(horizons) - 1].ravel())
    return np.array(rows)

"""The state of a forecaster between the pieces of a series, and a network that goes on from it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from plastica.core.storage import StorableArray
from plastica.data.features import tail_of
from plastica.data.memory import Memory
from plastica.networks.contract import Network
from plastica.networks.running import Simulation


class _History(StorableArray):
    """The state of a forecaster, as the latest rows of its series.

    Attributes:
        memory: The arguments of the next piece's :class:`Memory`. If there are none, the rows are
            all of the series, and are read again from the start.
    """

    memory: tuple[Any, ...] = ()


class _Activity(StorableArray):
    """The state of a forecaster, as that of its network, with the ``history`` beside it."""

    history: _History | None = None


def resumed(state: np.ndarray, values: np.ndarray, tail: int) -> tuple[np.ndarray, Memory]:
    """The rows that ``state`` holds and then ``values``, and the memory that goes with them."""
    history = state.history if isinstance(state, _Activity) else state
    if not isinstance(history, _History):
        return values, Memory(tail)
    rows = np.vstack([np.asarray(history), values])
    return rows, Memory(*history.memory or (tail,))


def state_after(rows: np.ndarray, memory: Memory, activity: np.ndarray | None = None) -> np.ndarray:
    """The state once ``rows`` have been read. Given a network's ``activity``, it equals that."""
    history = tail_of(rows, memory.tail).view(_History)
    history.memory = memory.after(len(rows))
    if activity is None:
        return history
    state = activity.view(_Activity)
    state.history = history
    return state


def state_to_replay(rows: np.ndarray) -> np.ndarray:
    """The state from which all ``rows`` are read again."""
    return rows.copy().view(_History)


class ResumedRun(Simulation):
    """A network's run that goes on from the piece before, and leaves its state for the next.

    Args:
        network: What is run.
        inputs: For the tail and the new rows, of shape (time, channels).
        memory: Holds the network's state.
        name: Of that state in the memory.
        lead: How many steps ahead the network is fed a known input. So many of a piece's last
            steps lack that, and are taken again with the next piece.
    """

    def __init__(
        self, network: Network, inputs: np.ndarray, memory: Memory, name: str, lead: int
    ) -> None:
        super().__init__(network, inputs, start=max(memory.first_new - lead, 0))
        self.state = memory.recall(name, self.state)
        self._memory = memory
        self._name = name
        self._settled = max(len(inputs) - lead, 0)

    def stages(self, steps: np.ndarray) -> Iterator[np.ndarray]:
        """Yield consecutive ``steps`` for the caller to run, with a stop to keep the state."""
        settled_steps = steps[steps < self._settled]
        if len(settled_steps):
            yield settled_steps
        if self.now <= self._settled <= steps[-1] + 1:
            self._memory.keep(self._name, self.state_before(self._settled).copy())
        if len(settled_steps) < len(steps):
            yield steps[len(settled_steps) :]

"""The contract between a network and all that uses one: tasks, estimators and saved models."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.core.storage import Storable
from plastica.readouts import Fitted

if TYPE_CHECKING:
    from plastica.networks.reservoir import Reservoir

Pooling = Literal["mean", "last", "statistics"]

_SEQUENCES_AT_ONCE = 16
_LARGEST_FED_BACK = 1e30  # a run has blown up long before, and its next powers would overflow


class Network(Storable, ABC):
    """Turns a series of inputs into the features that a readout sees.

    Its *state* is one array that holds all it remembers. That need not be its features. A network
    never changes, and keeps no state itself: it is given one, and returns the next.

    :meth:`initial_state` and :meth:`advance` are enough to be scored, tuned, streamed and run in
    closed loop. For rules to adapt it, it also names its :attr:`reservoirs`.

    >>> @dataclass(frozen=True)
    ... class Change(Network):  # the state is the last input, and the feature is the change
    ...     def initial_state(self):
    ...         return np.zeros(1)
    ...     def advance(self, inputs, state):
    ...         return np.diff(inputs, axis=0, prepend=[state]), inputs[-1]
    >>> Change().run([1, 3, 6]).ravel()
    array([1., 2., 3.])
    """

    snapshots_at_once: ClassVar[int | None] = None
    """The most rows to ask of :meth:`snapshots` in one call, if a state is large."""

    @abstractmethod
    def initial_state(self) -> np.ndarray:
        """The state before any input."""

    @abstractmethod
    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The features after each row of ``inputs``, as (time, features), and the final state.

        ``inputs`` has the shape (time, channels) and at least one row. Neither argument may change.
        """

    def run(self, inputs: ArrayLike) -> np.ndarray:
        """The features after each input, from the initial state. A vector is one channel."""
        array = np.asarray(inputs, float)
        return self.advance(array.reshape(len(array), -1), self.initial_state())[0]

    def run_each(self, sequences: Sequence[np.ndarray]) -> list[np.ndarray]:
        """:meth:`run` on each of many sequences, each of shape (time, channels)."""
        return [advance(self, inputs, self.initial_state())[0] for inputs in sequences]

    def pooled(self, sequences: Sequence[np.ndarray], pooling: Pooling) -> np.ndarray:
        """One row for each sequence: the :func:`pool` of its features."""
        rows = []
        for first in range(0, len(sequences), _SEQUENCES_AT_ONCE):
            for features in self.run_each(sequences[first : first + _SEQUENCES_AT_ONCE]):
                rows.append(pool(features, pooling))
        return np.array(rows)

    def snapshots(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`advance`, with the state after every row, stacked along a first axis."""
        features = []
        states = []
        for sample in inputs[:, None]:
            row, state = self.advance(sample, state)
            features.append(row)
            states.append(state)
        return np.vstack(features), np.array(states)

    def feed_back(
        self, inputs: np.ndarray, state: np.ndarray, readout: Fitted
    ) -> tuple[np.ndarray, np.ndarray]:
        """The closed loop: the outputs of ``readout``, as (time, outputs), and the final state.

        The first channels of ``inputs`` (time, channels) are for the outputs, one for each. A NaN
        there stands for the output of the step before, so the first row must have none. Any
        further channels are inputs from outside. After a blow-up the outputs are not finite.
        """
        if self.compiles_loop(readout):
            return self.compiled_loop(inputs, state, readout, recent=np.empty(0))
        outputs: list[np.ndarray] = []
        with np.errstate(over="ignore", invalid="ignore"), contextlib.suppress(DivergenceError):
            for row in inputs:
                sample = row.copy()
                if outputs:
                    fed_back = sample[: len(outputs[-1])]
                    np.copyto(fed_back, outputs[-1], where=np.isnan(fed_back))
                    if not np.abs(sample).max() < _LARGEST_FED_BACK:
                        break
                features, state = self.advance(sample[None], state)
                outputs.append(readout.predict(features, sample[None])[0])
        if not outputs:
            raise DivergenceError("the network's features overflowed")
        lost_steps = len(inputs) - len(outputs)
        return np.pad(outputs, ((0, lost_steps), (0, 0)), constant_values=np.nan), state

    def compiles_loop(self, readout: Fitted) -> bool:
        """Whether it has a :meth:`compiled_loop` for that ``readout``."""
        return False

    def compiled_loop(
        self, inputs: np.ndarray, state: np.ndarray, readout: Fitted, recent: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`feed_back` in a kernel. The readout sees the ``recent`` inputs after the state.

        Those lie end to end, the newest first, and are kept up to date in place.
        """
        raise NotImplementedError

    def free_run(
        self, state: np.ndarray, first_input: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        """:meth:`feed_back` with no inputs from outside. Gives (steps, channels)."""
        inputs = np.full((steps, len(first_input)), np.nan)
        if not steps or not np.abs(first_input).max() < _LARGEST_FED_BACK:
            return inputs
        inputs[0] = first_input
        try:
            outputs, _ = self.feed_back(inputs, state, readout)
        except DivergenceError:
            return np.full_like(inputs, np.nan)
        return outputs

    def free_runs(
        self, states: np.ndarray, first_inputs: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        """:meth:`free_run` from each row of ``states``, as (origins, steps, channels)."""
        runs = [
            self.free_run(state, first_input, readout, steps)
            for state, first_input in zip(states, first_inputs, strict=True)
        ]
        return np.array(runs)

    @property
    def reservoirs(self) -> Sequence["Reservoir"]:
        """The parts that a rule adapts, one after the other. With none, every rule is refused."""
        return ()

    def with_reservoir(self, index: int, reservoir: "Reservoir") -> "Network":
        """A copy with one of its :attr:`reservoirs` replaced."""
        raise InputError(f"{type(self).__name__} has reservoirs, so it needs with_reservoir too")

    def reservoir_inputs(self, index: int, inputs: np.ndarray) -> np.ndarray:
        """What one of its :attr:`reservoirs` is fed when the network is fed ``inputs``."""
        return inputs

    def changed(
        self, state: np.ndarray, change: Callable[["Network"], "Network"]
    ) -> tuple["Network", np.ndarray]:
        """The network and the state with which a run goes on, after a ``change`` in mid-run."""
        return change(self), state

    def describe(self) -> dict[str, float]:
        """Numbers about it that join each trial's results."""
        return {}


def pool(features: np.ndarray, pooling: Pooling, middle: float = 0.0) -> np.ndarray:
    """One row for a whole sequence: the ``mean`` of its features, or the ``last``.

    ``statistics`` gives the means, then each feature's largest value, and then the share of the
    steps at which it is above ``middle``.
    """
    if pooling == "mean":
        return features.mean(axis=0)
    if pooling == "last":
        return features[-1]
    active_share = np.mean(features > middle, axis=0)
    return np.concatenate([features.mean(axis=0), features.max(axis=0), active_share])


Step = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From an input and a state for each of many runs, to the features and the next state of each."""


def loop_together(
    step: Step, states: np.ndarray, samples: np.ndarray, readout: Fitted, steps: int
) -> np.ndarray:
    """:meth:`Network.free_run` for many runs at once.

    A reservoir with a linear readout has kernels that do the same.

    Args:
        step: Takes one step in every run.
        states: The state of each run.
        samples: The first input of each run, of shape (runs, channels).
        readout: Gives one output for each channel.
        steps: The length of a run.

    Returns:
        The outputs, of shape (runs, steps, channels). A run that blows up goes on as NaN.
    """
    outputs = np.full((len(states), steps, samples.shape[1]), np.nan)
    alive = np.arange(len(states))
    with np.errstate(over="ignore", invalid="ignore"), contextlib.suppress(DivergenceError):
        for time in range(steps):
            is_bounded = np.abs(samples).max(axis=1) < _LARGEST_FED_BACK
            if not is_bounded.all():
                alive = alive[is_bounded]
                states = states[is_bounded]
                samples = samples[is_bounded]
            if not len(alive):
                break
            features, states = step(samples, states)
            samples = readout.predict(features, samples)
            outputs[alive, time] = samples
    return outputs


def advance(
    network: Network, inputs: np.ndarray, state: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """:meth:`Network.advance`, with its result checked."""
    features, state = network.advance(inputs, state)
    if np.ndim(features) != 2 or len(features) != len(inputs):
        raise InputError(
            f"{type(network).__name__}.advance gave features of shape {np.shape(features)}: "
            f"must be ({len(inputs)}, features), with one row for each input"
        )
    if not np.isfinite(features[-1]).all():
        raise DivergenceError("the network's features overflowed")
    return features, state


class StateNetwork(Network):
    """A network whose features are its state, which starts at zero."""

    @property
    @abstractmethod
    def units(self) -> int:
        """The length of the state."""

    @abstractmethod
    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        """The state after each input, of shape (time, units)."""

    def initial_state(self) -> np.ndarray:
        return np.zeros(self.units)

    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        states = self.run(inputs, state)
        return states, states[-1].copy()

    def snapshots(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        states = self.run(inputs, state)
        return states, states


@dataclass(frozen=True, eq=False)
class _Runner(StateNetwork):
    """Makes a network of any object that has ``units`` and ``run``."""

    inner: Any

    @property
    def units(self) -> int:
        return self.inner.units

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        return self.inner.run(inputs, initial_state)

    def describe(self) -> dict[str, float]:
        names = (name for name in ("spectral_radius", "density") if hasattr(self.inner, name))
        return {name: getattr(self.inner, name) for name in names}


def as_network(made: Any) -> Network:
    """What a model made. An object with only ``units`` and ``run`` is a :class:`StateNetwork`."""
    if isinstance(made, Network):
        return made
    if hasattr(made, "units") and hasattr(made, "run"):
        return _Runner(made)
    raise InputError(f"a model must make a plastica.Network, not {made!r:.80}")


def only_reservoir(network: Network) -> "Reservoir":
    """The one reservoir of a network, for a task that looks at single neurons."""
    if len(network.reservoirs) != 1:
        count = len(network.reservoirs)
        raise InputError(f"this task looks into one reservoir, and the model's has {count}")
    return network.reservoirs[0]

"""A network beside a linear model of the recent inputs, and the readout that blends the two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.networks.contract import Network, advance
from plastica.networks.reservoir import Reservoir
from plastica.readouts import Fitted
from plastica.rules.staying import PlasticNetwork


@dataclass(frozen=True, eq=False)
class WithRecentInputs(Network):
    """The features of ``network``, followed by the present input and those before it.

    The latest input comes first. Before a series begins, its first input is taken to have held.
    The state is the network's own, flattened, then the inputs that are still needed, and last a
    flag that is 1 once any input has been seen.

    Attributes:
        network: The network whose features come first.
        lags: How many inputs follow them, the present one included.
        channels: The length of one input.
        rest: For so many steps before a series begins, the network is fed its first input too.
    """

    network: Network
    lags: int
    channels: int
    rest: int = 0

    @property
    def recent_columns(self) -> int:
        """How many of the features are inputs."""
        return self.lags * self.channels

    @property
    def _remembered_values(self) -> int:
        return (self.lags - 1) * self.channels

    def initial_state(self) -> np.ndarray:
        return np.concatenate(
            [self.network.initial_state().ravel(), np.zeros(self._remembered_values), [0.0]]
        )

    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        network_state, earlier = self._parts_of(state, inputs)
        features, network_state = advance(self.network, inputs, network_state)
        history = np.vstack([earlier, inputs])
        next_state = _joined(network_state, history[len(inputs) :])
        return np.hstack([features, self._windows(history)]), next_state

    def feed_back(
        self, inputs: np.ndarray, state: np.ndarray, readout: Fitted
    ) -> tuple[np.ndarray, np.ndarray]:
        if not self.network.compiles_loop(readout):
            return super().feed_back(inputs, state, readout)
        network_state, earlier = self._parts_of(state, inputs)
        recent = np.zeros((self.lags, self.channels))  # the newest first
        recent[:-1] = earlier[::-1]
        outputs, network_state = self.network.compiled_loop(
            inputs, network_state, readout, recent.reshape(-1)
        )
        return outputs, _joined(network_state, recent[:-1][::-1])

    def _parts_of(self, state: np.ndarray, inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The network's state and the remembered inputs, oldest first, just before ``inputs``."""
        network_size = len(state) - self._remembered_values - 1
        network_state = state[:network_size].reshape(self.network.initial_state().shape)
        has_begun = state[-1] == 1
        if has_begun:
            remembered = state[network_size:-1].astype(float)
            return network_state, remembered.reshape(self.lags - 1, self.channels)
        if self.rest:
            held = np.repeat(inputs[:1], self.rest, axis=0)
            if isinstance(self.network, PlasticNetwork):  # no rule may adapt to made-up steps
                _, network_state = self.network.rest(held, network_state)
            else:
                _, network_state = advance(self.network, held, network_state)
        return network_state, self._before_the_start(inputs)

    def run_each(self, sequences: Sequence[np.ndarray]) -> list[np.ndarray]:
        if self.rest:
            return super().run_each(sequences)
        # The network may be able to run many sequences side by side.
        runs = []
        for inputs, features in zip(sequences, self.network.run_each(sequences), strict=True):
            history = np.vstack([self._before_the_start(inputs), inputs])
            runs.append(np.hstack([features, self._windows(history)]))
        return runs

    def _before_the_start(self, inputs: np.ndarray) -> np.ndarray:
        return np.repeat(inputs[:1], self.lags - 1, axis=0)

    def _windows(self, history: np.ndarray) -> np.ndarray:
        """One row for each step of ``history`` that has ``lags - 1`` steps before it."""
        steps = np.arange(self.lags - 1, len(history))
        return history[steps[:, None] - np.arange(self.lags)].reshape(len(steps), -1)

    @property
    def reservoirs(self) -> Sequence[Reservoir]:
        return self.network.reservoirs

    def with_reservoir(self, index: int, reservoir: Reservoir) -> Network:
        return replace(self, network=self.network.with_reservoir(index, reservoir))

    def reservoir_inputs(self, index: int, inputs: np.ndarray) -> np.ndarray:
        return self.network.reservoir_inputs(index, inputs)

    def describe(self) -> dict[str, float]:
        return self.network.describe()


def _joined(network_state: np.ndarray, remembered: np.ndarray) -> np.ndarray:
    """The state of a :class:`WithRecentInputs` that has begun."""
    return np.concatenate([network_state.ravel(), remembered.ravel(), [1.0]])


def bare(network: Network) -> Network:
    """The network that a model made and a rule adapted, without any inputs or rule around it."""
    while isinstance(network, WithRecentInputs | PlasticNetwork):
        network = network.network
    return network


@dataclass(frozen=True, eq=False)
class BlendedReadout(Fitted):
    """A weighted mean of two readouts, for the features of a :class:`WithRecentInputs`.

    Attributes:
        of_states: The readout of the network's own features.
        of_recent_inputs: The linear model.
        recent_columns: How many of the features, counted from the last, are the linear model's.
        network_weight: The weight of ``of_states``, from 0 to 1. The linear model has the rest.
        sharpness: The factor that calibrated the blend's outputs on validation steps.
    """

    of_states: Fitted
    of_recent_inputs: Fitted
    recent_columns: int
    network_weight: float
    sharpness: float

    def predict(self, states: np.ndarray, inputs: np.ndarray | None = None) -> np.ndarray:
        from_network = self.of_states.predict(states[:, : -self.recent_columns], inputs)
        from_linear = self.of_recent_inputs.predict(states[:, -self.recent_columns :])
        return blend(from_network, from_linear, self.network_weight)


def blend(from_network: np.ndarray, from_linear: np.ndarray, network_weight: float) -> np.ndarray:
    """The weighted mean of two arrays of outputs."""
    return network_weight * from_network + (1 - network_weight) * from_linear

"""Models: recipes for the reservoir that a rule starts from."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from plastica.reservoir import Activation, Reservoir
from plastica.settings import Fraction, Interval, Leak, NonNegative, Positive, Settings
from plastica.streams import Streams
from plastica.wiring import random_matrix

Units = Annotated[int, Interval(1, 20_000)]


@dataclass(frozen=True, kw_only=True)
class RateModel(Settings, ABC):
    """What the recipes share.

    Args:
        units: The number of neurons.
        density: The share of the ``units ** 2`` possible connections that exist at the start.
        spectral_radius: The largest absolute eigenvalue of the recurrent weights, if any exist.
        input_scaling: Multiplies the input weights.
        leak: The share of the state that each step renews.
        activation: ``"tanh"`` or ``"sigmoid"``.
    """

    units: Units
    density: Fraction
    spectral_radius: Positive
    input_scaling: Positive
    leak: Leak
    activation: Activation

    @property
    def connections(self) -> int:
        """The number of recurrent connections at the start."""
        return round(self.density * self.units**2)

    @property
    def connected(self) -> bool:
        """Whether the reservoir starts with any recurrent connection."""
        return self.connections > 0

    @abstractmethod
    def build(self, channels: int, streams: Streams) -> Reservoir:
        """Draw a reservoir for ``channels`` input features."""


@dataclass(frozen=True, kw_only=True)
class Excitatory(RateModel):
    """The network of Cazalets and Dambre (2023), with no negative or self-connections.

    Recurrent weights are uniform on (0, 1] before scaling. Each neuron reads one channel through
    a weight from N(1, 0.5), and channels are shared out evenly. Biases are from N(0.1, 0.1).
    """

    def build(self, channels: int, streams: Streams) -> Reservoir:
        rng, neurons = streams("recurrent weights"), np.arange(self.units)
        values = 1 - rng.random(min(self.connections, self.units * (self.units - 1)))
        input_weights = np.zeros((self.units, channels))
        input_weights[neurons, neurons * channels // self.units] = self.input_scaling * streams(
            "input weights"
        ).normal(1, 0.5, self.units)
        return Reservoir(
            random_matrix(self.units, values, self.spectral_radius, rng, self_connections=False),
            input_weights,
            bias=streams("bias").normal(0.1, 0.1, self.units),
            leak=self.leak,
            activation=self.activation,
        )


@dataclass(frozen=True, kw_only=True)
class Signed(RateModel):
    """The classic echo state network: all weights are uniform on [-1, 1] before scaling.

    Args:
        constant_input: The value of one more input that never changes. Its weights are drawn
            and scaled like the others, and act as biases. 0 leaves it out.
    """

    constant_input: NonNegative

    def build(self, channels: int, streams: Streams) -> Reservoir:
        input_weights = streams("input weights").uniform(-1, 1, (self.units, channels))
        input_bias = self.constant_input * streams("bias").uniform(-1, 1, self.units)
        return Reservoir(
            self.recurrent_weights(streams("recurrent weights")),
            self.input_scaling * input_weights,
            input_bias=self.input_scaling * input_bias,
            leak=self.leak,
            activation=self.activation,
        )

    def recurrent_weights(self, rng: np.random.Generator) -> object:
        """Draw W."""
        values = rng.uniform(-1, 1, self.connections)
        return random_matrix(self.units, values, self.spectral_radius, rng, self_connections=True)

"""Reservoirs that are drawn at random."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from plastica.core.settings import Fraction, NonNegative, Positive
from plastica.core.streams import Streams
from plastica.models.base import RateModel
from plastica.reservoir import Reservoir
from plastica.wiring import random_matrix


@dataclass(frozen=True, kw_only=True)
class SparseModel(RateModel):
    """A model whose connections lie at random places.

    Args:
        density: The share of the ``units ** 2`` possible connections that exist at the start.
        spectral_radius: The largest absolute eigenvalue of the recurrent weights, if any exist.
    """

    density: Fraction
    spectral_radius: Positive

    @property
    def connections(self) -> int:
        """The number of recurrent connections at the start."""
        return round(self.density * self.units**2)

    @property
    def connected(self) -> bool:
        return self.connections > 0


@dataclass(frozen=True, kw_only=True)
class Excitatory(SparseModel):
    """The network of Cazalets and Dambre (2023), with no negative or self-connections.

    Recurrent weights are uniform on (0, 1] before scaling. Each neuron reads one channel through
    a weight from N(1, 0.5), and channels are shared out evenly. Biases are from N(0.1, 0.1).
    """

    def build(self, channels: int, streams: Streams) -> Reservoir:
        rng, neurons = streams("recurrent weights"), np.arange(self.units)
        values = 1 - rng.random(min(self.connections, self.units * (self.units - 1)))
        drawn = streams("input weights").normal(1, 0.5, self.units)
        input_weights = np.zeros((self.units, channels))
        input_weights[neurons, neurons * channels // self.units] = self.input_scaling * drawn
        return Reservoir(
            random_matrix(self.units, values, self.spectral_radius, rng, self_connections=False),
            input_weights,
            bias=streams("bias").normal(0.1, 0.1, self.units),
            leak=self.leak,
            activation=self.activation,
        )


@dataclass(frozen=True, kw_only=True)
class Signed(SparseModel):
    """The classic echo state network: all weights are uniform on [-1, 1] before scaling.

    Args:
        constant_input: The value of one more input that never changes. Its weights are drawn
            and scaled like the others, and act as biases. 0 leaves it out.
    """

    constant_input: NonNegative

    def build(self, channels: int, streams: Streams) -> Reservoir:
        rng = streams("recurrent weights")
        values = rng.uniform(-1, 1, self.connections)
        weights = random_matrix(
            self.units, values, self.spectral_radius, rng, self_connections=True
        )
        return with_uniform_inputs(self, weights, channels, self.constant_input, streams)


def with_uniform_inputs(
    model: RateModel, weights: sparse.sparray, channels: int, constant: float, streams: Streams
) -> Reservoir:
    """A reservoir in which every neuron reads every channel, and a ``constant`` one."""
    return Reservoir(
        weights,
        model.input_scaling * streams("input weights").uniform(-1, 1, (model.units, channels)),
        input_bias=model.input_scaling * constant * streams("bias").uniform(-1, 1, model.units),
        leak=model.leak,
        activation=model.activation,
    )

"""Cells: the equation by which the neurons take a step."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from plastica.core.settings import Leak, NonNegative, Settings
from plastica.core.streams import Streams
from plastica.models.inputs import Drive
from plastica.networks.contract import Network
from plastica.networks.reservoir import Activation, Reservoir
from plastica.networks.wiring import random_orthogonal


class Cell(Settings, ABC):
    """Makes a network out of weights."""

    @abstractmethod
    def network(
        self, weights: sparse.sparray | np.ndarray, drive: Drive, streams: Streams
    ) -> Network:
        """The network with these recurrent ``weights`` and this ``drive``."""


@dataclass(frozen=True, kw_only=True)
class LeakyCell(Cell):
    """The update of :class:`~plastica.Reservoir`.

    Args:
        leak: The share of the state that each step renews.
        activation: ``"tanh"``, ``"sigmoid"`` or ``"linear"``.
        noise: The standard deviation of noise in each neuron's input while the readout is fitted.
    """

    leak: Leak
    activation: Activation
    noise: NonNegative = 0.0

    def network(
        self, weights: sparse.sparray | np.ndarray, drive: Drive, streams: Streams
    ) -> Reservoir:
        seed = 0
        if self.noise:
            seed = int(streams("state noise").integers(2**63))
        return Reservoir(
            weights,
            input_weights=drive.input_weights,
            bias=drive.bias,
            input_bias=drive.input_bias,
            leak=self.leak,
            activation=self.activation,
            noise=self.noise,
            noise_seed=seed,
        )


@dataclass(frozen=True, kw_only=True)
class MixingCell(LeakyCell):
    """A leaky cell whose kept state is first turned by a random orthogonal matrix O::

        x[t] = (1 - leak) O x[t-1] + leak f(z[t])

    A turn loses nothing, so a small leak keeps the network near the edge of stability.
    """

    def network(
        self, weights: sparse.sparray | np.ndarray, drive: Drive, streams: Streams
    ) -> Reservoir:
        mixing = random_orthogonal(weights.shape[0], streams("mixing"))
        return super().network(weights, drive, streams).replace(mixing=mixing)

"""Input wirings: how the input channels, and anything constant, reach the neurons."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.settings import NonNegative, Positive, Settings
from plastica.core.streams import Streams


class Drive(NamedTuple):
    """The arguments of a :class:`~plastica.Reservoir` that have these names."""

    input_weights: np.ndarray
    bias: np.ndarray | float = 0.0
    input_bias: np.ndarray | float = 0.0


class InputWiring(Settings, ABC):
    """A recipe for the input weights and the biases."""

    @abstractmethod
    def draw(self, units: int, channels: int, streams: Streams) -> Drive:
        """Draw them from the streams ``input weights`` and ``bias``, which all models share."""


@dataclass(frozen=True, kw_only=True)
class AllChannels(InputWiring):
    """Every neuron reads every channel, through weights that are uniform on [-1, 1].

    Args:
        scaling: Multiplies the weights.
        constant: The value of one more channel that never changes. Its weights act as biases.
    """

    scaling: Positive
    constant: NonNegative

    def draw(self, units: int, channels: int, streams: Streams) -> Drive:
        return Drive(
            self.scaling * streams("input weights").uniform(-1, 1, (units, channels)),
            input_bias=self.scaling * self.constant * streams("bias").uniform(-1, 1, units),
        )


@dataclass(frozen=True, kw_only=True)
class OneChannel(InputWiring):
    """Each neuron reads one channel through a weight from N(1, 0.5). Biases are from N(0.1, 0.1).

    Channels are shared out evenly. With more channels than neurons, some go unread.

    Args:
        scaling: Multiplies the weights.
    """

    scaling: Positive

    def draw(self, units: int, channels: int, streams: Streams) -> Drive:
        neurons, weights = np.arange(units), np.zeros((units, channels))
        drawn = streams("input weights").normal(1, 0.5, units)
        weights[neurons, neurons * channels // units] = self.scaling * drawn
        return Drive(weights, bias=streams("bias").normal(0.1, 0.1, units))

"""The two kinds of rate model: those that are drawn, and those that are trained."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from plastica.core.settings import Interval, Leak, Positive, Settings
from plastica.core.streams import Streams
from plastica.reservoir import Activation, Reservoir
from plastica.simulation import Network

Units = Annotated[int, Interval(1, 20_000)]


@dataclass(frozen=True, kw_only=True)
class RateModel(Settings, ABC):
    """A recipe for a reservoir.

    Args:
        units: The number of neurons.
        input_scaling: Multiplies the input weights.
        leak: The share of the state that each step renews.
        activation: ``"tanh"`` or ``"sigmoid"``.
    """

    units: Units
    input_scaling: Positive
    leak: Leak
    activation: Activation

    @property
    def connected(self) -> bool:
        """Whether the reservoir starts with any recurrent connection."""
        return True

    @abstractmethod
    def build(self, channels: int, streams: Streams) -> Reservoir:
        """Draw a reservoir for ``channels`` input features."""


class Examples(NamedTuple):
    """A training span, and the rising ``steps`` in it whose targets may be used."""

    inputs: np.ndarray
    targets: np.ndarray
    steps: np.ndarray


class TrainedModel(ABC):
    """A model that also needs the training targets to make its network."""

    @abstractmethod
    def train(self, examples: Examples, streams: Streams) -> Network:
        """Make the network."""

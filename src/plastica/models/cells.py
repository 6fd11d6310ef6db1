"""Cells: the equation by which the neurons take a step."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from plastica.core.settings import Leak, Settings
from plastica.core.streams import Streams
from plastica.models.inputs import Drive
from plastica.network import Network
from plastica.reservoir import Activation, Reservoir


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
        activation: ``"tanh"`` or ``"sigmoid"``.
    """

    leak: Leak
    activation: Activation

    def network(
        self, weights: sparse.sparray | np.ndarray, drive: Drive, streams: Streams
    ) -> Reservoir:
        return Reservoir(weights, **drive._asdict(), leak=self.leak, activation=self.activation)

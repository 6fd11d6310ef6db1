"""Topologies: which neurons are connected, and how strongly."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from plastica.core.settings import Fraction, Positive, Settings
from plastica.wiring import random_matrix


class Topology(Settings, ABC):
    """A recipe for the recurrent weights."""

    @abstractmethod
    def weights(self, units: int, rng: np.random.Generator) -> sparse.sparray | np.ndarray:
        """W, of shape (units, units). ``W[i, j]`` runs from neuron j to neuron i."""


@dataclass(frozen=True, kw_only=True)
class SignedTopology(Topology):
    """Connections at random places, uniform on [-1, 1] before scaling.

    Args:
        density: The share of the ``units ** 2`` possible connections that exist.
        spectral_radius: The largest absolute eigenvalue, if any connection exists.
    """

    density: Fraction
    spectral_radius: Positive

    def weights(self, units: int, rng: np.random.Generator) -> sparse.csr_array:
        values = rng.uniform(-1, 1, round(self.density * units**2))
        return random_matrix(units, values, self.spectral_radius, rng, self_connections=True)


@dataclass(frozen=True, kw_only=True)
class ExcitatoryTopology(SignedTopology):
    """The same with weights on (0, 1], and no connection from a neuron to itself."""

    def weights(self, units: int, rng: np.random.Generator) -> sparse.csr_array:
        values = 1 - rng.random(min(round(self.density * units**2), units * (units - 1)))
        return random_matrix(units, values, self.spectral_radius, rng, self_connections=False)

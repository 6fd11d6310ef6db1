"""Topologies: which neurons are connected, and how strongly."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from plastica.core.settings import Fraction, NonNegative, OpenFraction, Positive, Settings, Several
from plastica.core.spectrum import spectral_radius
from plastica.networks.wiring import random_matrix, random_orthogonal, random_pairs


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
        spectral_radius: The largest absolute eigenvalue, if any connection exists. 0 leaves none.
    """

    density: Fraction
    spectral_radius: NonNegative

    def _count(self, units: int) -> int:
        """The number of connections."""
        if self.spectral_radius == 0:
            return 0
        return round(self.density * units**2)

    def weights(self, units: int, rng: np.random.Generator) -> sparse.csr_array:
        values = rng.uniform(-1, 1, self._count(units))
        return random_matrix(units, values, self.spectral_radius, rng, self_connections=True)


@dataclass(frozen=True, kw_only=True)
class ExcitatoryTopology(SignedTopology):
    """The same with weights on (0, 1], and no connection from a neuron to itself."""

    def weights(self, units: int, rng: np.random.Generator) -> sparse.csr_array:
        count = min(self._count(units), units * (units - 1))
        values = 1 - rng.random(count)  # never 0, which would be no connection
        return random_matrix(units, values, self.spectral_radius, rng, self_connections=False)


@dataclass(frozen=True, kw_only=True)
class BalancedTopology(SignedTopology):
    """Each neuron either excites all its targets or inhibits them all (Dale's law).

    Sizes are uniform on [0.5, 1.5] before scaling.

    Args:
        excitatory_fraction: The share of the neurons that excite. They come first.
        inhibition: The expected total of the inhibitory weights over that of the excitatory ones.
    """

    excitatory_fraction: OpenFraction
    inhibition: Positive

    def weights(self, units: int, rng: np.random.Generator) -> sparse.csr_array:
        count = self._count(units)
        targets, sources = random_pairs(units, count, rng, self_connections=True)
        share = self.excitatory_fraction
        excites = sources < round(share * units)
        # The fewer the inhibitory neurons, the stronger each must be to give the same total.
        inhibitory_factor = -self.inhibition * share / (1 - share)
        values = np.where(excites, 1, inhibitory_factor) * rng.uniform(0.5, 1.5, count)
        matrix = sparse.csr_array((values, (targets, sources)), shape=(units, units))
        drawn_radius = spectral_radius(matrix) or 1.0  # it is 0 if there is no cycle
        return matrix * (self.spectral_radius / drawn_radius)


@dataclass(frozen=True, kw_only=True)
class OrthogonalTopology(Topology):
    """A random orthogonal matrix, times ``spectral_radius``. It shrinks all states alike."""

    spectral_radius: Positive

    def weights(self, units: int, rng: np.random.Generator) -> np.ndarray:
        return self.spectral_radius * random_orthogonal(units, rng)


@dataclass(frozen=True, kw_only=True)
class CycleTopology(Topology):
    """A ring, in which each neuron feeds the next through the weight ``spectral_radius``."""

    spectral_radius: Positive

    def weights(self, units: int, rng: np.random.Generator) -> sparse.csr_array:
        sources = np.arange(units)
        return _equal_weights(self.spectral_radius, (sources + 1) % units, sources, units)


@dataclass(frozen=True, kw_only=True)
class JumpTopology(Topology):
    """A ring, and connections both ways between every ``jump``-th neuron (Rodan and Tiňo, 2012).

    The jumps go round once, and return to the first neuron only if ``jump`` divides the units.

    Args:
        cycle_weight: The weight round the ring.
        jump_weight: The weight of each jump.
        jump: How many neurons a jump spans.
    """

    cycle_weight: Positive
    jump_weight: NonNegative
    jump: Several

    def weights(self, units: int, rng: np.random.Generator) -> sparse.csr_array:
        starts = np.arange(units // self.jump) * self.jump
        jumps = _equal_weights(self.jump_weight, (starts + self.jump) % units, starts, units)
        ring = CycleTopology(spectral_radius=self.cycle_weight).weights(units, rng)
        both_ways = jumps.maximum(jumps.T)  # a sum would double a jump that is its own way back
        return ring + both_ways


def _equal_weights(
    weight: float, targets: np.ndarray, sources: np.ndarray, units: int
) -> sparse.csr_array:
    """The matrix in which each of ``sources`` reaches its neuron in ``targets`` by ``weight``."""
    values = np.full(len(sources), float(weight))
    return sparse.csr_array((values, (targets, sources)), shape=(units, units))

"""Reservoirs whose wiring is designed to keep its input for long, with no plasticity."""

from dataclasses import dataclass

from plastica.core.settings import NonNegative, Positive, Several
from plastica.models.cells import Cell, MixingCell
from plastica.models.inputs import FixedSigns, InputWiring
from plastica.models.random import FlatModel, SparseModel
from plastica.models.topologies import CycleTopology, JumpTopology, OrthogonalTopology, Topology
from plastica.networks.wiring import require_dense_size


class _Ring(FlatModel):
    """A model whose input weights are not random, as in Rodan and Tiňo's rings."""

    @property
    def inputs(self) -> InputWiring:
        return FixedSigns(scaling=self.input_scaling, bias_scaling=self.bias_scaling or 0.0)


@dataclass(frozen=True, kw_only=True)
class Cycle(_Ring):
    """The simple cycle reservoir, whose neurons form a ring (Rodan and Tiňo, 2011).

    Each neuron feeds only the next, so an input travels round the ring and fades slowly::

        W[i + 1, i] = spectral_radius

    The input weights have one size, and their signs follow the decimals of pi. Only the biases
    differ between trials.

    Args:
        spectral_radius: The weight round the ring.
    """

    spectral_radius: Positive

    @property
    def topology(self) -> Topology:
        return CycleTopology(spectral_radius=self.spectral_radius)


@dataclass(frozen=True, kw_only=True)
class CycleJumps(_Ring):
    """The ring of :class:`Cycle`, with shortcuts across it (Rodan and Tiňo, 2012).

    Every ``jump``-th neuron is also connected, both ways, with the next such neuron::

        W[i + 1, i] = cycle_weight
        W[i + jump, i] = W[i, i + jump] = jump_weight,  for i = 0, jump, 2 jump, …

    Args:
        cycle_weight: The weight round the ring.
        jump_weight: The weight of each jump.
        jump: How many neurons a jump spans.
    """

    cycle_weight: Positive
    jump_weight: NonNegative
    jump: Several

    @property
    def topology(self) -> Topology:
        return JumpTopology(
            cycle_weight=self.cycle_weight, jump_weight=self.jump_weight, jump=self.jump
        )


@dataclass(frozen=True, kw_only=True)
class Orthogonal(FlatModel):
    """A reservoir whose weights are a random orthogonal matrix Q, scaled.

    Such a matrix shrinks all directions of the state alike, so no part of the past is lost early::

        W = spectral_radius Q

    Args:
        spectral_radius: The factor by which the weights shrink every state.
    """

    spectral_radius: Positive

    def __post_init__(self) -> None:
        super().__post_init__()
        require_dense_size(self.units)

    @property
    def topology(self) -> Topology:
        return OrthogonalTopology(spectral_radius=self.spectral_radius)


@dataclass(frozen=True, kw_only=True)
class ES2N(SparseModel):
    """The edge of stability echo state network (Ceni and Gallicchio, 2025).

    The share of the state that is kept is first turned by a random orthogonal matrix O. A turn
    loses nothing, so with a small leak the network remembers its input for long::

        x[t] = leak tanh(W x[t-1] + W_in u[t]) + (1 - leak) O x[t-1]

    The paper calls the leak the proximity, β. Rules adapt W and the neurons, and leave O alone.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        require_dense_size(self.units)

    @property
    def cell(self) -> Cell:
        return MixingCell(leak=self.leak, activation=self.activation, noise=self.noise)

"""Networks that are drawn at random, from a topology, an input wiring and a cell."""

from abc import abstractmethod
from dataclasses import dataclass

from plastica.core.settings import Fraction, NonNegative, OpenFraction, Positive
from plastica.core.streams import Streams
from plastica.models.base import Model, RateModel, Units
from plastica.models.cells import Cell
from plastica.models.inputs import AllChannels, InputWiring, OneChannel
from plastica.models.topologies import (
    BalancedTopology,
    ExcitatoryTopology,
    SignedTopology,
    Topology,
)
from plastica.networks.contract import Network, only_reservoir
from plastica.networks.reservoir import Reservoir

_CONNECTIONS_WORTH_A_NOTE = 4_000_000
_CONNECTIONS_PER_MINUTE = 4_000_000
_CONNECTIONS_PER_GIB = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Composed(Model):
    """A reservoir that is put together from a topology, an input wiring and a cell.

    The topology decides the recurrent weights, and the input wiring the input weights and biases.
    The cell is the equation by which the neurons take a step.

    Args:
        units: The number of neurons.
        topology: An option of the group ``model/topology``.
        inputs: An option of the group ``model/inputs``.
        cell: An option of the group ``model/cell``.

    >>> from plastica.models import LeakyCell
    >>> model = Composed(
    ...     units=50,
    ...     topology=ExcitatoryTopology(density=0.1, spectral_radius=0.9),
    ...     inputs=AllChannels(scaling=0.5, constant=1.0),
    ...     cell=LeakyCell(leak=0.3, activation="tanh"),
    ... )
    >>> model.build(2, Streams(0))
    Reservoir(units=50, channels=2, connections=250, leak=0.3, activation='tanh')
    """

    units: Units
    topology: Topology
    inputs: InputWiring
    cell: Cell

    def build(self, channels: int, streams: Streams) -> Network:
        weights = self.topology.weights(self.units, streams("recurrent weights"))
        drive = self.inputs.draw(self.units, channels, streams)
        return self.cell.network(weights, drive, streams)


@dataclass(frozen=True, kw_only=True)
class FlatModel(RateModel):
    """A :class:`Composed` model whose parts are made from settings of its own."""

    @property
    @abstractmethod
    def topology(self) -> Topology:
        """Its recurrent weights."""

    @property
    def inputs(self) -> InputWiring:
        """Its input weights and biases."""
        return AllChannels(scaling=self.input_scaling, constant=0, bias_scaling=self.bias_scaling)

    def build(self, channels: int, streams: Streams) -> Reservoir:
        parts = Composed(
            units=self.units, topology=self.topology, inputs=self.inputs, cell=self.cell
        )
        return only_reservoir(parts.build(channels, streams))


@dataclass(frozen=True, kw_only=True)
class SparseModel(FlatModel):
    """A model whose connections lie at random places, and by default have either sign.

    Args:
        density: The share of the ``units ** 2`` possible connections that exist at the start.
        spectral_radius: The largest absolute eigenvalue of the recurrent weights, if any exist.
            0 removes them.
    """

    density: Fraction
    spectral_radius: NonNegative

    @property
    def connections(self) -> int:
        """The number of recurrent connections at the start."""
        return round(self.density * self.units**2)

    @property
    def connected(self) -> bool:
        return self.connections > 0 and self.spectral_radius > 0

    @property
    def cost_notes(self) -> list[str]:
        """Nearly all of the time goes into finding the spectral radius."""
        if self.connections < _CONNECTIONS_WORTH_A_NOTE:
            return []
        minutes = self.connections / _CONNECTIONS_PER_MINUTE
        gibibytes = self.connections / _CONNECTIONS_PER_GIB
        return [
            f"model.units={self.units} at this density has {self.connections:,} connections. "
            f"Drawing each trial's network takes roughly {minutes:.0f} minutes and "
            f"{gibibytes:.1f} GiB. With ten for each neuron "
            f"(model.density={10 / self.units:.2g}) it takes seconds."
        ]

    @property
    def topology(self) -> Topology:
        return SignedTopology(density=self.density, spectral_radius=self.spectral_radius)


@dataclass(frozen=True, kw_only=True)
class Excitatory(SparseModel):
    """A network with positive weights only, for HADSP to grow (Cazalets and Dambre, 2023).

    By default it starts with no recurrent connection, so without a rule it has no memory. Each
    neuron reads one input channel, through a weight from a Gaussian of mean 1 and standard
    deviation 0.5. The channels are shared out evenly, and some go unread if there are more channels
    than neurons.

    Args:
        input_density: The chance that a neuron has its input weight. The others read nothing.
    """

    input_density: Fraction = 1.0

    @property
    def topology(self) -> Topology:
        return ExcitatoryTopology(density=self.density, spectral_radius=self.spectral_radius)

    @property
    def inputs(self) -> InputWiring:
        return OneChannel(
            scaling=self.input_scaling, bias_scaling=self.bias_scaling, density=self.input_density
        )


@dataclass(frozen=True, kw_only=True)
class Signed(SparseModel):
    """The classic echo state network, with random weights of either sign (Jaeger, 2001).

    A share of the possible connections get a weight that is uniform on [-1, 1], and all are then
    scaled to the spectral radius. Every neuron reads every input channel, through uniform weights.

    Args:
        constant_input: The value of one more input that never changes. Its weights are drawn
            and scaled like the others, and act as biases. ``bias_scaling`` takes its place.
    """

    constant_input: NonNegative

    @property
    def inputs(self) -> InputWiring:
        return AllChannels(
            scaling=self.input_scaling, constant=self.constant_input, bias_scaling=self.bias_scaling
        )


@dataclass(frozen=True, kw_only=True)
class Balanced(SparseModel):
    """A network of excitatory and inhibitory neurons (after Srinivasan, Plenz and Girvan, 2025).

    Each neuron either excites all the neurons that it reaches or inhibits them all. This is the
    network that ``rule=inhibitory_balance`` is made for. The slope of its sigmoid units is 1/4, so
    its spectral radius is four times that of a similar tanh network.

    Args:
        excitatory_fraction: The share of the neurons that excite.
        inhibition: The expected total of the inhibitory weights over that of the excitatory ones.
    """

    excitatory_fraction: OpenFraction
    inhibition: Positive

    @property
    def topology(self) -> Topology:
        return BalancedTopology(
            density=self.density,
            spectral_radius=self.spectral_radius,
            excitatory_fraction=self.excitatory_fraction,
            inhibition=self.inhibition,
        )

"""What a model is: a recipe for the network that a trial starts from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, is_dataclass, replace
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from plastica.core.settings import (
    InputError,
    Interval,
    Leak,
    NonNegative,
    Settings,
    check_fields,
)
from plastica.core.streams import Streams
from plastica.models.cells import Cell, LeakyCell
from plastica.models.inputs import InputScaling, for_each_channel
from plastica.networks.contract import Network, as_network
from plastica.networks.reservoir import Activation, Conditions, Reservoir

Units = Annotated[int, Interval(1, 20_000)]


class Examples(NamedTuple):
    """A training span, and the rising ``steps`` in it whose targets may be used.

    ``inputs`` has the shape (time, channels), and ``targets`` (time, outputs).
    """

    inputs: np.ndarray
    targets: np.ndarray
    steps: np.ndarray


class Model(ABC):
    """Base of every model. On a dataclass, it checks the fields against their annotations."""

    needs_targets: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_fields(self)

    @abstractmethod
    def build(self, channels: int, streams: Streams) -> Network:
        """Draw a network for ``channels`` inputs, with randomness from ``streams`` alone."""

    def make(self, channels: int, examples: Callable[[], Examples], streams: Streams) -> Network:
        """The network for one trial. Only a model that is trained calls ``examples``."""
        return as_network(self.build(channels, streams))

    def conditions(self, channels: int, steps: int) -> list[Conditions]:
        """What a rule would meet in each of the network's reservoirs. By default, builds one."""
        network = as_network(self.build(channels, Streams(0)))
        return [
            Conditions(reservoir.activation, reservoir.weights.nnz > 0, steps, reservoir.units)
            for reservoir in network.reservoirs
        ]

    @property
    def cost_notes(self) -> list[str]:
        """What to tell the user before the first trial, if each will take long."""
        return []

    @property
    def notes(self) -> list[str]:
        """All that the user is told before the first trial, such as how a file was read."""
        return self.cost_notes

    @property
    def fingerprint(self) -> str:
        """A hash of whatever decides its networks besides its settings, such as a file."""
        return ""

    def require_channels(self, channels: int) -> None:  # noqa: B027
        """Raise an ``InputError`` if it cannot take so many input channels."""

    def require_packages(self) -> None:  # noqa: B027
        """Raise an ``UnavailableError`` if an optional package that it needs is missing."""

    def describe(self, network: Network) -> dict[str, float]:
        """Numbers that join each trial's results, beyond those that the network gives."""
        return {}


def scaled_by_channel(model: Model, sources: Sequence[int]) -> Model:
    """``model``, with an ``input_scaling`` for each input turned into one for each channel.

    A task may feed an input several times, as it is and delayed. ``sources`` has the number of the
    input that each channel is made from. A model with one scaling for all is returned as it is.
    """
    scaling = getattr(model, "input_scaling", None)
    if not isinstance(scaling, Sequence) or not is_dataclass(model):
        return model
    by_input = for_each_channel(scaling, max(sources) + 1)
    return replace(model, input_scaling=by_input[list(sources)].tolist())


@dataclass(frozen=True, kw_only=True)
class RateModel(Settings, Model):
    """A recipe for a single reservoir.

    Args:
        units: The number of neurons.
        input_scaling: The size of the input weights: one number, or one for each input.
        leak: The share of the state that each step renews.
        activation: The neurons' response: ``"tanh"``, ``"sigmoid"`` or ``"linear"``.
        bias_scaling: The size of the biases, whatever the input scaling. None keeps the model's
            usual biases.
        noise: The standard deviation of noise in each neuron's input while the readout is fitted.
    """

    units: Units
    input_scaling: InputScaling
    leak: Leak
    activation: Activation
    bias_scaling: NonNegative | None = None
    noise: NonNegative = 0.0

    @property
    def cell(self) -> Cell:
        """How its neurons take a step."""
        return LeakyCell(leak=self.leak, activation=self.activation, noise=self.noise)

    @property
    def connected(self) -> bool:
        """Whether the reservoir starts with any recurrent connection."""
        return True

    @abstractmethod
    def build(self, channels: int, streams: Streams) -> Reservoir:
        """Draw a reservoir for ``channels`` input features."""

    def conditions(self, channels: int, steps: int) -> list[Conditions]:
        return [Conditions(self.activation, self.connected, steps, self.units)]


class TrainedModel(Model):
    """A model that also needs the training targets to make its network."""

    needs_targets = True

    @abstractmethod
    def train(self, examples: Examples, streams: Streams) -> Network:
        """Make the network from the ``examples``, with randomness from ``streams`` alone."""

    def build(self, channels: int, streams: Streams) -> Network:
        raise InputError("this task has no target at each step to train on: use model=esn")

    def make(self, channels: int, examples: Callable[[], Examples], streams: Streams) -> Network:
        return as_network(self.train(examples(), streams))

    def conditions(self, channels: int, steps: int) -> list[Conditions]:
        """None, unless a subclass whose network has reservoirs says otherwise."""
        return []

    def describe(self, network: Network) -> dict[str, float]:
        """Training may decide the size, so that is recorded."""
        if hasattr(network, "units"):
            return {"units": network.units}
        return {}

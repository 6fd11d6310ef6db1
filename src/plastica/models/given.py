"""Models whose recurrent weights are given, and not drawn."""

import functools
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from plastica.core.settings import InputError, Leak, NonNegative, Positive, SettingError, Settings
from plastica.core.streams import Streams
from plastica.models.base import Model
from plastica.models.cells import LeakyCell
from plastica.models.inputs import AllChannels, InputScaling, for_each_channel
from plastica.networks.matching import with_same_degrees
from plastica.networks.reservoir import Activation, Conditions, Reservoir

_SEEDS = 2**63


@dataclass(frozen=True, kw_only=True)
class GivenWeights(Settings, Model):
    """A recipe that starts from one given network in every trial.

    Args:
        spectral_radius: The recurrent weights are rescaled to this. None keeps them as they are.
        input_scaling: The size of input weights that are drawn, or a factor on given ones. It is
            one number, or one for each input.
        bias_scaling: The biases are uniform up to this size. With None they are drawn like the
            input weights if those are drawn, and else are as given, or zero.
        leak: The share of the state that each step renews. None is as given, or 1.
        activation: ``"tanh"``, ``"sigmoid"`` or ``"linear"``. None is as given, or tanh.
        noise: The standard deviation of noise in each neuron's input while the readout is fitted.
    """

    spectral_radius: Positive | None = None
    input_scaling: InputScaling = 1.0
    bias_scaling: NonNegative | None = None
    leak: Leak | None = None
    activation: Activation | None = None
    noise: NonNegative = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.spectral_radius is not None and self.given.spectral_radius == 0:
            problem = (
                "the given weights have a spectral radius of 0, as when they form no loop, so no "
                "factor gives them another. Set it to null"
            )
            raise SettingError("spectral_radius", self.spectral_radius, problem)

    @property
    @abstractmethod
    def given(self) -> Reservoir:
        """The network as it was given. Input weights that are all zero stand for none."""

    @property
    def units(self) -> int:
        """The number of neurons."""
        return self.given.units

    @property
    def draws_inputs(self) -> bool:
        """Whether no input weights were given."""
        return not self.given.input_weights.any()

    def build(self, channels: int, streams: Streams) -> Reservoir:
        self.require_channels(channels)
        given = self.given
        cell = LeakyCell(
            leak=self.leak or 1.0,
            activation=self.activation or given.activation,
            noise=self.noise,
        )
        inputs = AllChannels(scaling=self.input_scaling, constant=1, bias_scaling=self.bias_scaling)
        drive = inputs.draw(given.units, channels, streams)._replace(bias=given.bias)
        if not self.draws_inputs:
            factors = for_each_channel(self.input_scaling, channels)
            drive = drive._replace(input_weights=factors * given.input_weights)
            if self.bias_scaling is None:
                drive = drive._replace(input_bias=given.input_bias)
        reservoir = cell.network(self._weights(streams), drive, streams)
        leak = self.leak or given.leak  # which may be one for each neuron
        return reservoir.replace(gain=given.gain, mixing=given.mixing, leak=leak)

    def _weights(self, streams: Streams) -> sparse.csr_array:
        """The recurrent weights of one trial."""
        return self._factor * self.given.weights

    @property
    def _factor(self) -> float:
        """What rescales the given weights."""
        if self.spectral_radius is None:
            return 1.0
        return self.spectral_radius / self.given.spectral_radius

    def conditions(self, channels: int, steps: int) -> list[Conditions]:
        given = self.given
        activation = self.activation or given.activation
        return [Conditions(activation, given.weights.nnz > 0, steps, given.units)]

    def require_channels(self, channels: int) -> None:
        if not self.draws_inputs and self.given.channels != channels:
            raise InputError(
                f"the given input weights are for {self.given.channels} channels, and the task "
                f"feeds {channels}. Give one column for each channel, or leave them to be drawn"
            )


@dataclass(frozen=True, kw_only=True)
class Rewired(GivenWeights):
    """The control of a given network: each trial draws other wiring with the same degrees."""

    def _weights(self, streams: Streams) -> sparse.csr_array:
        seed = int(streams("recurrent weights").integers(_SEEDS))
        control = _rewired(self.given, seed)
        radius = self.spectral_radius or self.given.spectral_radius
        if radius == 0 or control.spectral_radius == 0:  # wiring with no loop has no radius to set
            return self._factor * control.weights
        return control.weights * (radius / control.spectral_radius)


@functools.lru_cache(maxsize=2)
def _rewired(given: Reservoir, seed: int) -> Reservoir:
    """The candidates of a search start from the same draw, whose radius is slow to find."""
    return given.replace(weights=with_same_degrees(given.weights, np.random.default_rng(seed)))

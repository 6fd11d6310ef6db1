"""Several reservoirs, each with its own leak: one after the other, or side by side."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.settings import (
    Count,
    Fraction,
    Leak,
    NonNegative,
    Positive,
    SettingError,
    at_most,
)
from plastica.core.streams import Streams
from plastica.models.base import Model, Units
from plastica.models.random import Signed
from plastica.networks.contract import Network, Pooling, StateNetwork, loop_together
from plastica.networks.reservoir import Activation, Conditions, Reservoir
from plastica.readouts import Fitted


@dataclass(frozen=True, eq=False)
class Layers(StateNetwork):
    """The state, which the readout sees, is that of all ``layers`` side by side.

    If they are ``stacked``, each is fed the new state of the one before. If not, all get the input.
    """

    layers: tuple[Reservoir, ...]
    stacked: bool

    @property
    def units(self) -> int:
        return sum(layer.units for layer in self.layers)

    def _split(self, states: np.ndarray) -> list[np.ndarray]:
        return np.split(states, np.cumsum([layer.units for layer in self.layers[:-1]]), axis=-1)

    def run(self, inputs: object, initial_state: object = 0.0) -> np.ndarray:
        starts = self._split(np.broadcast_to(np.asarray(initial_state), self.units))
        states: list[np.ndarray] = []
        for layer, start in zip(self.layers, starts, strict=True):
            fed = states[-1] if states and self.stacked else np.asarray(inputs)
            states.append(layer.run(fed, start))
        return np.hstack(states)

    def run_each(self, sequences: Sequence[np.ndarray]) -> list[np.ndarray]:
        states: list[list[np.ndarray]] = []
        for layer in self.layers:
            states.append(layer.run_each(states[-1] if states and self.stacked else sequences))
        return list(map(np.hstack, zip(*states, strict=True)))

    def pooled(self, sequences: Sequence[np.ndarray], pooling: Pooling) -> np.ndarray:
        if self.stacked:
            return super().pooled(sequences, pooling)
        return np.hstack([layer.pooled(sequences, pooling) for layer in self.layers])

    def _step(self, samples: np.ndarray, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        new: list[np.ndarray] = []
        for layer, own in zip(self.layers, self._split(states), strict=True):
            new.append(layer.step(new[-1] if new and self.stacked else samples, own)[0])
        states = np.hstack(new)
        return states, states

    def free_runs(
        self, states: np.ndarray, first_inputs: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        return loop_together(self._step, states, first_inputs, readout, steps)

    @property
    def reservoirs(self) -> tuple[Reservoir, ...]:
        return self.layers

    def with_reservoir(self, index: int, reservoir: Reservoir) -> Network:
        return replace(self, layers=(*self.layers[:index], reservoir, *self.layers[index + 1 :]))

    def reservoir_inputs(self, index: int, inputs: np.ndarray) -> np.ndarray:
        for layer in self.layers[: index if self.stacked else 0]:
            inputs = layer.run(inputs)
        return inputs

    def describe(self) -> dict[str, float]:
        """The largest spectral radius of a layer, and the density within the layers."""
        possible = sum(layer.units**2 for layer in self.layers)
        return {
            "spectral_radius": max(layer.spectral_radius for layer in self.layers),
            "density": sum(layer.weights.nnz for layer in self.layers) / possible,
        }


@dataclass(frozen=True, kw_only=True)
class LayeredModel(Model):
    """Several reservoirs like that of :class:`Signed`.

    Args:
        units: The neurons of all layers together, which are shared out evenly.
        layers: The number of reservoirs.
        density: The share of the possible connections within a layer that exist.
        spectral_radius: That of each layer's recurrent weights.
        input_scaling: The size of the input weights.
        bias_scaling: The size of the biases.
        leak: The leak of the first layer.
        last_leak: The leak of the last. The others lie between, in equal ratios.
        leaks: A leak for each layer, in place of those two.
        activation: The neurons' response: ``"tanh"``, ``"sigmoid"`` or ``"linear"``.
        noise: The standard deviation of noise in each neuron's input while the readout is fitted.
    """

    units: Units
    layers: Count
    density: Fraction
    spectral_radius: NonNegative
    input_scaling: Positive
    bias_scaling: NonNegative
    leak: Leak
    last_leak: Leak
    leaks: Sequence[Leak] | None
    activation: Activation
    noise: NonNegative

    def __post_init__(self) -> None:
        super().__post_init__()
        at_most("layers", self.layers, self.units, "the number of units")
        if self.leaks is not None and len(self.leaks) != self.layers:
            raise SettingError(
                "leaks", self.leaks, f"must have one for each of {self.layers} layers"
            )

    @property
    def parts(self) -> list[Signed]:
        """The model of each layer."""
        sizes = np.diff(np.arange(self.layers + 1) * self.units // self.layers).tolist()
        leaks = (
            self.leaks or np.geomspace(self.leak, self.last_leak, self.layers).clip(0, 1).tolist()
        )
        shared = (
            "density",
            "spectral_radius",
            "input_scaling",
            "bias_scaling",
            "activation",
            "noise",
        )
        settings = {name: getattr(self, name) for name in shared}
        return [
            Signed(units=units, leak=leak, constant_input=0, **settings)
            for units, leak in zip(sizes, leaks, strict=True)
        ]

    @abstractmethod
    def build(self, channels: int, streams: Streams) -> Layers:
        """Draw each layer from streams of its own."""

    def conditions(self, channels: int, steps: int) -> list[Conditions]:
        return [own for part in self.parts for own in part.conditions(channels, steps)]


@dataclass(frozen=True, kw_only=True)
class Deep(LayeredModel):
    """A deep echo state network: reservoirs in a stack (Gallicchio, Micheli and Pedrelli, 2017).

    Only the first layer gets the input. Each later one is fed the new state of the layer before,
    and the readout sees them all::

        u_1[t] = u[t],  u_k[t] = x_(k-1)[t]

    A rule adapts one layer after the other.

    Args:
        coupling: The size of the weights between layers, times the root of a layer's units.
    """

    coupling: Positive

    def build(self, channels: int, streams: Streams) -> Layers:
        layers: list[Reservoir] = []
        for number, part in enumerate(self.parts):
            if layers:
                channels = layers[-1].units
                part = replace(part, input_scaling=self.coupling / np.sqrt(channels))
            layers.append(part.build(channels, streams.of_part(number)))
        return Layers(tuple(layers), stacked=True)


@dataclass(frozen=True, kw_only=True)
class Multiscale(LayeredModel):
    """Reservoirs side by side, whose leaks cover a range of time scales.

    Each gets the input, none is connected to another, and the readout sees them all. A rule adapts
    one after the other.
    """

    def build(self, channels: int, streams: Streams) -> Layers:
        parts = enumerate(self.parts)
        layers = (part.build(channels, streams.of_part(number)) for number, part in parts)
        return Layers(tuple(layers), stacked=False)

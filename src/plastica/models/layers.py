"""Several reservoirs, each with its own leak: one after the other, or side by side."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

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
from plastica.models.inputs import InputScaling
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
        """Each layer's part of ``states``, whose last axis runs over all units."""
        ends = np.cumsum([layer.units for layer in self.layers])
        return np.split(states, ends[:-1], axis=-1)

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        starts = self._split(np.broadcast_to(np.asarray(initial_state), self.units))
        fed = np.asarray(inputs)
        layer_states = []
        for layer, start in zip(self.layers, starts, strict=True):
            layer_states.append(layer.run(fed, start))
            if self.stacked:
                fed = layer_states[-1]
        return np.hstack(layer_states)

    def run_each(self, sequences: Sequence[np.ndarray]) -> list[np.ndarray]:
        fed = sequences
        runs_by_layer = []
        for layer in self.layers:
            runs_by_layer.append(layer.run_each(fed))
            if self.stacked:
                fed = runs_by_layer[-1]
        runs_by_sequence = zip(*runs_by_layer, strict=True)
        return [np.hstack(runs) for runs in runs_by_sequence]

    def pooled(self, sequences: Sequence[np.ndarray], pooling: Pooling) -> np.ndarray:
        if self.stacked:
            return super().pooled(sequences, pooling)
        return np.hstack([layer.pooled(sequences, pooling) for layer in self.layers])

    def _step(self, samples: np.ndarray, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One step of many runs, a row for each. The features and the next states are the same."""
        fed = samples
        layer_states = []
        for layer, state in zip(self.layers, self._split(states), strict=True):
            next_state, _ = layer.step(fed, state)
            layer_states.append(next_state)
            if self.stacked:
                fed = next_state
        next_states = np.hstack(layer_states)
        return next_states, next_states

    def free_runs(
        self, states: np.ndarray, first_inputs: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        return loop_together(self._step, states, first_inputs, readout, steps)

    @property
    def reservoirs(self) -> tuple[Reservoir, ...]:
        return self.layers

    def with_reservoir(self, index: int, reservoir: Reservoir) -> Network:
        layers = list(self.layers)
        layers[index] = reservoir
        return replace(self, layers=tuple(layers))

    def reservoir_inputs(self, index: int, inputs: np.ndarray) -> np.ndarray:
        if self.stacked:
            for layer in self.layers[:index]:
                inputs = layer.run(inputs)
        return inputs

    def describe(self) -> dict[str, float]:
        """The largest spectral radii of a layer, and the density within the layers."""
        possible = sum(layer.units**2 for layer in self.layers)
        return {
            "spectral_radius": max(layer.spectral_radius for layer in self.layers),
            "effective_spectral_radius": max(
                layer.effective_spectral_radius for layer in self.layers
            ),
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
        input_scaling: The size of the input weights: one number, or one for each input.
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
    input_scaling: InputScaling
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
        boundaries = np.arange(self.layers + 1) * self.units // self.layers
        sizes = np.diff(boundaries).tolist()
        leaks = self.leaks
        if leaks is None:
            # Rounding could carry a leak just past 1.
            leaks = np.geomspace(self.leak, self.last_leak, self.layers).clip(0, 1).tolist()
        return [
            Signed(
                units=units,
                leak=leak,
                constant_input=0,
                density=self.density,
                spectral_radius=self.spectral_radius,
                input_scaling=self.input_scaling,
                bias_scaling=self.bias_scaling,
                activation=self.activation,
                noise=self.noise,
            )
            for units, leak in zip(sizes, leaks, strict=True)
        ]

    @abstractmethod
    def build(self, channels: int, streams: Streams) -> Layers:
        """Draw each layer from streams of its own."""

    def conditions(self, channels: int, steps: int) -> list[Conditions]:
        conditions = []
        for part in self.parts:
            conditions += part.conditions(channels, steps)
        return conditions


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
        layers = [
            part.build(channels, streams.of_part(number)) for number, part in enumerate(self.parts)
        ]
        return Layers(tuple(layers), stacked=False)

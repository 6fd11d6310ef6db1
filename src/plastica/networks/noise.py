"""Noise in the neurons while a readout is fitted (Jaeger, 2001).

The readout then also meets states beside the true path, and learns to steer back towards it.
That steadies a closed loop. Scoring and prediction are free of noise.
"""

import dataclasses
import zlib

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from plastica.kernels import layout, stretches
from plastica.networks.contract import Network
from plastica.networks.reservoir import Reservoir


class TrainingNoise:
    """The noise that one fit meets, drawn stretch by stretch from each reservoir's own seed.

    A network never changes, so it cannot keep a place in a random stream. Whatever runs the
    network keeps this beside it, and asks for a network with the next stretch of noise built in.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._sources = [
            (index, _with_noise_inputs(reservoir), np.random.default_rng(reservoir.noise_seed))
            for index, reservoir in enumerate(network.reservoirs)
            if reservoir.noise
        ]

    @classmethod
    def of(cls, network: Network) -> "TrainingNoise | None":
        """The noise for a new fit of ``network``, or None if it has no noise."""
        has_noise = any(reservoir.noise for reservoir in network.reservoirs)
        return cls(network) if has_noise else None

    def next_network(self, steps: int) -> Network:
        """The network for the next ``steps`` steps."""
        network = self._network
        for index, packed, rng in self._sources:
            clean = self._network.reservoirs[index]
            draws = rng.standard_normal((steps, clean.units))
            network = network.with_reservoir(index, Disturbed(clean, packed, draws))
        return network


def _with_noise_inputs(reservoir: Reservoir) -> layout.Packed:
    """The reservoir in the kernels' layout, with one more input channel for each neuron."""
    usual_weights = sparse.csr_array(reservoir.input_weights)
    noise_weights = reservoir.noise * sparse.eye_array(reservoir.units)
    weights = sparse.hstack([usual_weights, noise_weights], format="csr")
    inputs, _ = layout.pack(weights, reservoir.packed.order, 0)
    return reservoir.packed._replace(inputs=inputs, dense_inputs=False)


class Disturbed(Reservoir):
    """A reservoir with fixed ``draws`` of standard noise, of shape (time, units)."""

    _driven: layout.Packed
    _draws: np.ndarray

    def __init__(self, clean: Reservoir, driven: layout.Packed, draws: np.ndarray) -> None:
        fields = {field.name: getattr(clean, field.name) for field in dataclasses.fields(clean)}
        vars(self).update(fields, packed=clean.packed, _driven=driven, _draws=draws)

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        inputs = self.as_inputs(inputs)
        start = np.broadcast_to(np.asarray(initial_state), self.units)
        states = np.empty((len(inputs), self.units))
        fed = np.hstack([inputs, self.draws_for(inputs, start)])
        stretches.run(self._driven, layout.state_buffer(start), fed, states)
        return states

    def draws_for(self, inputs: np.ndarray, start: np.ndarray) -> np.ndarray:
        """The standard noise of a run through ``inputs`` from the state ``start``."""
        if len(inputs) == len(self._draws):
            return self._draws
        # The network runs this reservoir in pieces of its own, and does not say which piece this
        # is. The piece itself then seeds its noise, so that no two pieces get the same.
        seed = [zlib.crc32(array.tobytes()) for array in (self._draws[0], inputs, start)]
        return np.random.default_rng(seed).standard_normal((len(inputs), self.units))

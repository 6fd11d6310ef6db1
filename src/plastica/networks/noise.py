"""Noise in the neurons while a readout is fitted (Jaeger, 2001).

The readout then also meets states beside the true path, and learns to steer back towards it.
That steadies a closed loop. Scoring and prediction are free of noise.
"""

import dataclasses

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from plastica.kernels import layout, stretches
from plastica.networks.contract import Network
from plastica.networks.reservoir import Reservoir


def in_training(network: Network) -> Network:
    """The network as one fit sees it. Without noise, that is the network itself."""
    for index, reservoir in enumerate(network.reservoirs):
        if reservoir.noise:
            network = network.with_reservoir(index, _Noisy(reservoir))
    return network


class _Noisy(Reservoir):
    """The noise is one more input for each neuron. Every call goes on in its random stream."""

    _rng: np.random.Generator
    _driven: layout.Packed

    def __init__(self, clean: Reservoir) -> None:
        wiring = [
            sparse.csr_array(clean.input_weights),
            clean.noise * sparse.eye_array(clean.units),
        ]
        inputs, _ = layout.pack(sparse.hstack(wiring, format="csr"), clean.packed.order, 0)
        vars(self).update(
            {field.name: getattr(clean, field.name) for field in dataclasses.fields(clean)},
            _rng=np.random.default_rng(clean.noise_seed),
            _driven=clean.packed._replace(inputs=inputs, dense_inputs=False),
        )

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        given = self.as_inputs(inputs)
        states = np.empty((len(given), self.units))
        state = layout.state_buffer(np.broadcast_to(np.asarray(initial_state), self.units))
        noise = self._rng.standard_normal(states.shape)
        stretches.run(self._driven, state, np.hstack([given, noise]), states)
        return states

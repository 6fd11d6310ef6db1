"""Synaptic scaling: a plasticity rule in plain NumPy."""

from dataclasses import dataclass

import numpy as np

from plastica import rules


@dataclass(frozen=True)
class SynapticScaling:
    """After each epoch, scale each neuron's inputs towards a target spread of its activity."""

    target_std: float = 0.3
    rate: float = 0.1
    epochs: int = 5

    def adapt(self, reservoir, inputs, rng=None):
        spreads = []
        for _ in range(self.epochs):
            spread = reservoir.run(inputs).std(axis=0)
            factor = np.exp(self.rate * np.clip(1 - spread / self.target_std, -1, 1))
            reservoir = reservoir.replace(weights=reservoir.weights.toarray() * factor[:, None])
            spreads.append(spread.mean())
        return rules.Adaptation(reservoir, history={"mean_std": np.array(spreads)})

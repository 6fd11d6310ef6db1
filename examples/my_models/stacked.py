"""Two reservoirs in a row. The state is that of both, and the readout sees only the second."""

from dataclasses import dataclass, replace

import numpy as np

from plastica import Network, Reservoir, models


@dataclass(frozen=True, eq=False)
class Stack(Network):
    layers: tuple[Reservoir, ...]

    def initial_state(self):
        return np.zeros((len(self.layers), self.layers[0].units))

    def advance(self, inputs, state):
        last_states = []
        for layer, start in zip(self.layers, state, strict=True):
            inputs = layer.run(inputs, start)
            last_states.append(inputs[-1])
        return inputs, np.array(last_states)

    # The rest is needed only to let rules adapt it.

    @property
    def reservoirs(self):
        return self.layers

    def with_reservoir(self, index, reservoir):
        return replace(self, layers=(*self.layers[:index], reservoir, *self.layers[index + 1 :]))

    def reservoir_inputs(self, index, inputs):
        return Stack(self.layers[:index]).run(inputs) if index else inputs


@dataclass(frozen=True, kw_only=True)
class Stacked(models.Model):
    units: int = 100
    coupling: float = 0.1

    def build(self, channels, streams):
        topology = models.SignedTopology(density=0.1, spectral_radius=0.9)
        rng = streams("recurrent weights")
        first, second = (topology.weights(self.units, rng) for _ in range(2))
        drive = models.AllChannels(scaling=1.0, constant=1.0).draw(self.units, channels, streams)
        between = self.coupling * streams("coupling").uniform(-1, 1, (self.units, self.units))
        return Stack((Reservoir(first, **drive._asdict()), Reservoir(second, between)))

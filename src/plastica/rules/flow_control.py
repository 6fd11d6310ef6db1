"""Flow control, which steers the spectral radius without computing an eigenvalue."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica.core.settings import NonNegative, Positive
from plastica.networks.reservoir import Reservoir
from plastica.rules.stepwise import Neuron, StepRule

_LEAST_FACTOR = 0.001


@dataclass(frozen=True, kw_only=True)
class FlowControl(StepRule):
    """Flow control steers the spectral radius from local activity (Schubert and Gros, 2021).

    Each neuron scales its recurrent weights by a factor a. It compares its recurrent input r with
    its own previous state, and changes a at every step::

        a ← max(0.001, a + η a (R² x[t−1]² − r[t]²))

    If the neurons' states are not correlated, the spectral radius ends near R. One input that
    drives all neurons correlates them, and the radius then ends elsewhere.

    Args:
        learning_rate: η, the size of each change.
        target_radius: R, the spectral radius to steer towards.
    """

    learning_rate: NonNegative = 1e-3
    target_radius: Positive = 1.0

    def initial_traces(self, reservoir: Reservoir, rng: np.random.Generator) -> float:
        return 1.0  # the trace is a

    def weight(self, w: Any, pre: Any, post: Neuron) -> Any:
        shortfall = (self.target_radius * post.previous) ** 2 - post.recurrent**2
        # The weights include a, so they change by the ratio of the new a to the old.
        return w * np.maximum(1 + self.learning_rate * shortfall, _LEAST_FACTOR / post.trace)

    def trace(self, neuron: Neuron) -> Any:
        shortfall = (self.target_radius * neuron.previous) ** 2 - neuron.recurrent**2
        return np.maximum(neuron.trace * (1 + self.learning_rate * shortfall), _LEAST_FACTOR)

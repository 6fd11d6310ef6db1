"""A readout that is not linear: the mean target of the most similar training states."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from plastica import readouts


@dataclass(frozen=True, eq=False)
class Remembered(readouts.Fitted):
    states: np.ndarray
    targets: np.ndarray
    count: int

    def predict(self, states, inputs=None):
        _, nearest = KDTree(self.states).query(states, k=range(1, self.count + 1))
        return self.targets[nearest].mean(axis=1)


@dataclass(frozen=True, kw_only=True)
class Neighbours(readouts.Readout):
    count: int = 5

    def fit_blocks(self, blocks, rows):
        states, _, targets = readouts.Block.join(blocks)
        return Remembered(states, targets, min(self.count, rows))

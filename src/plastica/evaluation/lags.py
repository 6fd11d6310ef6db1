"""The network of the linear baseline, which only remembers its latest inputs."""

from dataclasses import dataclass

import numpy as np

from plastica.networks.contract import Network


@dataclass(frozen=True, eq=False)
class LaggedInputs(Network):
    """Its features are the present input, then the one before, and so on.

    Attributes:
        lags: How many inputs it shows, the present one included.
        first_input: Stands in for the inputs before the series began.
        columns: The channels that it shows.

    >>> LaggedInputs(2, np.zeros(1), slice(None)).run([1, 2])
    array([[1., 0.],
           [2., 1.]])
    """

    lags: int
    first_input: np.ndarray
    columns: slice

    def initial_state(self) -> np.ndarray:
        return np.tile(self.first_input[self.columns], (self.lags - 1, 1))

    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        history = np.vstack([state, inputs[:, self.columns]])
        present = np.arange(len(state), len(history))
        shown = history[present[:, None] - np.arange(self.lags)]
        return shown.reshape(len(inputs), -1), history[len(inputs) :]

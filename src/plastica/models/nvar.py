"""Nonlinear vector autoregression: delayed inputs and their products, with no neurons."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from plastica.core.settings import Count, InputError, Interval
from plastica.core.streams import Streams
from plastica.models.base import Model
from plastica.networks.contract import Network, loop_together
from plastica.readouts import Fitted

MOST_FEATURES = 20_000


@dataclass(frozen=True, eq=False)
class DelayProducts(Network):
    """The network of :class:`NVAR`. Its state is the latest inputs, oldest first."""

    channels: int
    delays: int
    stride: int
    order: int

    @cached_property
    def _factors(self) -> np.ndarray:
        """Which of the delayed inputs each product multiplies, of shape (order, products)."""
        columns = range(self.channels * self.delays)
        products = itertools.combinations_with_replacement(columns, self.order)
        return np.array(list(products)).T

    def _features(self, windows: np.ndarray) -> np.ndarray:
        """The features (steps, features) of ``windows`` (steps, past, channels), oldest first."""
        newest_first = windows[:, :: -self.stride]
        delayed = newest_first.reshape(len(windows), -1)
        if self.order == 1:
            return delayed
        products = math.prod(delayed[:, columns] for columns in self._factors)
        return np.hstack([delayed, products])

    def initial_state(self) -> np.ndarray:
        return np.zeros(((self.delays - 1) * self.stride, self.channels))

    def snapshots(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        series = np.vstack([state, inputs])
        windows = np.lib.stride_tricks.sliding_window_view(series, len(state) + 1, axis=0)
        windows = windows.swapaxes(1, 2)
        return self._features(windows), windows[:, 1:]

    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        features, states = self.snapshots(inputs, state)
        return features, states[-1].copy()

    def _step(self, samples: np.ndarray, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One step of many runs: their features, and their next states."""
        windows = np.concatenate([states, samples[:, None]], axis=1)
        return self._features(windows), windows[:, 1:]

    def free_runs(
        self, states: np.ndarray, first_inputs: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        return loop_together(self._step, states, first_inputs, readout, steps)


@dataclass(frozen=True, kw_only=True)
class NVAR(Model):
    """Nonlinear vector autoregression, which has no neurons (Gauthier et al., 2021).

    Its features are the latest inputs, and every product of ``order`` of them. By default::

        x[t] = (u[t], u[t−1], u[t]², u[t] u[t−1], u[t−1]²)

    Nothing in it is random, and it has no reservoir to adapt, so it runs only with ``rule=none``.

    Args:
        delays: How many inputs it keeps, the present one included.
        stride: The steps between them.
        order: The degree of the products. 1 leaves them out.

    >>> NVAR(delays=2, stride=1, order=2).build(1, Streams(0)).run([2, 3])
    array([[2., 0., 4., 0., 0.],
           [3., 2., 9., 6., 4.]])
    """

    delays: Count
    stride: Annotated[int, Interval(1, 10_000)]
    order: Annotated[int, Interval(1, 9)]

    def build(self, channels: int, streams: Streams) -> DelayProducts:
        self.require_channels(channels)
        return DelayProducts(channels, self.delays, self.stride, self.order)

    def require_channels(self, channels: int) -> None:
        count = math.comb(channels * self.delays + self.order - 1, self.order)
        if count > MOST_FEATURES:
            raise InputError(
                f"model=nvar on {channels} channels has {count:,} products, and the limit is "
                f"{MOST_FEATURES:,}: lower model.delays or model.order"
            )

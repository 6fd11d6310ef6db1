"""ARX models: the outputs as a polynomial of the latest outputs and inputs, with no reservoir."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plastica.kernels import arx
from plastica.networks.contract import Network
from plastica.readouts import Fitted

_LINEAR_LAGS = (1, 2, 3, 5, 7, 10, 14, 20, 30)
_LAGS_BESIDE_PRODUCTS = (2, 3, 5, 10, 20)
_DEGREES = (2, 3)
_MULTIPLIED_LAGS = (1, 2, 3)
_MOST_PRODUCTS = 300
_NO_FACTOR = -1


@dataclass(frozen=True, eq=False)
class Arx(Network):
    """Its features are the latest ``lags`` input rows, the newest first, and then products.

    Those have 2 to ``degree`` factors, from the latest ``multiplied_lags`` rows. The state is the
    latest rows. It begins as NaN, which stands for the first row having held.
    """

    channels: int
    lags: int
    degree: int = 1
    multiplied_lags: int = 0

    @property
    def product_count(self) -> int:
        """How many of the features are products."""
        factors = self.multiplied_lags * self.channels
        return math.comb(factors + self.degree, self.degree) - 1 - factors

    @cached_property
    def _factors(self) -> np.ndarray:
        """For each product, the features that it multiplies, of shape (products, degree)."""
        places = range(self.multiplied_lags * self.channels)
        rows = []
        for count in range(2, self.degree + 1):
            for chosen in itertools.combinations_with_replacement(places, count):
                rows.append([*chosen, *[_NO_FACTOR] * (self.degree - count)])
        return np.array(rows, int).reshape(-1, self.degree)

    def initial_state(self) -> np.ndarray:
        return np.full((self.lags, self.channels), np.nan)

    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        history = np.vstack([_begun(state, inputs)[::-1], inputs])
        steps = np.arange(self.lags, len(history))
        recent = history[steps[:, None] - np.arange(self.lags)].reshape(len(steps), -1)
        ending_in_one = np.pad(recent, ((0, 0), (0, 1)), constant_values=1.0)
        products = math.prod(ending_in_one[:, places] for places in self._factors.T)
        return np.hstack([recent, products]), recent[-1].reshape(state.shape).copy()

    def feed_back(
        self, inputs: np.ndarray, state: np.ndarray, readout: Fitted
    ) -> tuple[np.ndarray, np.ndarray]:
        assert readout.linear is not None
        weights, intercept, _, _ = readout.linear.by_output
        recent = _begun(state, inputs)
        outputs = np.empty((len(inputs), len(intercept)))
        low, high = readout.linear.limits_by_output
        arx.feed_back(
            recent.reshape(-1), self._factors, inputs, weights, intercept, low, high, outputs
        )
        return outputs, recent


def _begun(state: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """A copy of ``state``, with the first of the ``inputs`` for the rows before the start."""
    return np.where(np.isnan(state), inputs[0], state)


def linear_models(channels: int, most_lags: int) -> list[Arx]:
    """The linear models that the baseline chooses among."""
    return [Arx(channels, lags) for lags in _up_to(most_lags, _LINEAR_LAGS)]


def polynomial_models(channels: int, most_lags: int) -> list[Arx]:
    """The polynomial ones. With very many channels there are none."""
    all_lags = _up_to(min(most_lags, max(_LAGS_BESIDE_PRODUCTS)), _LAGS_BESIDE_PRODUCTS)
    models = [
        Arx(channels, lags, degree, multiplied_lags)
        for lags, degree, multiplied_lags in itertools.product(all_lags, _DEGREES, _MULTIPLIED_LAGS)
        if multiplied_lags <= lags
    ]
    return [model for model in models if model.product_count <= _MOST_PRODUCTS]


def _up_to(most: int, choices: tuple[int, ...]) -> list[int]:
    return [*(lags for lags in choices if lags < most), most]

"""Input wirings: how the input channels, and anything constant, reach the neurons."""

import decimal
import functools
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.settings import Fraction, NonNegative, Positive, SettingError, Settings
from plastica.core.streams import Streams

_MEAN_WEIGHT = 1.0
_WEIGHT_SPREAD = 0.5
_USUAL_BIAS = 0.1
_GUARD_DIGITS = 20

InputScaling = Positive | Sequence[NonNegative]
"""The size of the input weights: one number for all channels, or one for each."""


def for_each_channel(scaling: InputScaling, channels: int) -> np.ndarray:
    """``scaling`` as an array of shape (channels,)."""
    sizes = np.asarray(scaling, float)
    if sizes.ndim and len(sizes) != channels:
        problem = f"must be one number, or one for each of the {channels} inputs"
        raise SettingError("input_scaling", scaling, problem)
    return np.broadcast_to(sizes, channels)


class Drive(NamedTuple):
    """The arguments of a :class:`~plastica.Reservoir` that have these names.

    ``input_weights`` has the shape (units, channels). Each bias is a number, or one for each unit.
    """

    input_weights: np.ndarray
    bias: np.ndarray | float = 0.0
    input_bias: np.ndarray | float = 0.0


class InputWiring(Settings, ABC):
    """A recipe for the input weights and the biases."""

    @abstractmethod
    def draw(self, units: int, channels: int, streams: Streams) -> Drive:
        """Draw them from the streams ``input weights`` and ``bias``, which all models share."""


@dataclass(frozen=True, kw_only=True)
class AllChannels(InputWiring):
    """Every neuron reads every channel, through weights that are uniform on [-1, 1].

    Args:
        scaling: Multiplies the weights. A list has one number for each channel.
        constant: The value of one more channel that never changes. Its weights act as biases,
            and have the largest scaling.
        bias_scaling: If given, the biases are uniform up to this size, whatever the other two.
    """

    scaling: InputScaling
    constant: NonNegative
    bias_scaling: NonNegative | None = None

    def draw(self, units: int, channels: int, streams: Streams) -> Drive:
        sizes = for_each_channel(self.scaling, channels)
        bias_size = self.bias_scaling
        if bias_size is None:
            bias_size = sizes.max() * self.constant
        weights = sizes * streams("input weights").uniform(-1, 1, (units, channels))
        return Drive(weights, input_bias=bias_size * streams("bias").uniform(-1, 1, units))


@dataclass(frozen=True, kw_only=True)
class OneChannel(InputWiring):
    """Each neuron reads one channel through a weight from N(1, 0.5). Biases are from N(0.1, 0.1).

    Channels are shared out evenly. With more channels than neurons, some go unread.

    Args:
        scaling: Multiplies the weights. A list has one number for each channel.
        bias_scaling: If given, takes the place of 0.1 in the biases.
        density: The chance that a neuron has its weight. The others read nothing.
    """

    scaling: InputScaling
    bias_scaling: NonNegative | None = None
    density: Fraction = 1.0

    def draw(self, units: int, channels: int, streams: Streams) -> Drive:
        neurons = np.arange(units)
        channel_of_neuron = neurons * channels // units
        rng = streams("input weights")
        drawn = rng.normal(_MEAN_WEIGHT, _WEIGHT_SPREAD, units)
        drawn[rng.random(units) >= self.density] = 0.0
        sizes = for_each_channel(self.scaling, channels)
        weights = np.zeros((units, channels))
        weights[neurons, channel_of_neuron] = sizes[channel_of_neuron] * drawn

        bias_size = _USUAL_BIAS if self.bias_scaling is None else self.bias_scaling
        return Drive(weights, bias=streams("bias").normal(bias_size, bias_size, units))


@dataclass(frozen=True, kw_only=True)
class FixedSigns(InputWiring):
    """All weights have one size, and their signs follow the decimals of pi (Rodan and Tiňo, 2011).

    A decimal below 5 gives a minus. The biases are drawn as in :class:`AllChannels`.

    Args:
        scaling: The size of each weight. A list has one number for each channel.
        bias_scaling: The biases are uniform up to this size.

    >>> FixedSigns(scaling=2, bias_scaling=0).draw(6, 1, Streams(0)).input_weights.ravel()
    array([-2., -2., -2.,  2.,  2., -2.])
    """

    scaling: InputScaling
    bias_scaling: NonNegative

    def draw(self, units: int, channels: int, streams: Streams) -> Drive:
        signs = np.where(_decimals_of_pi(units * channels) < 5, -1.0, 1.0)
        return Drive(
            for_each_channel(self.scaling, channels) * signs.reshape(channels, units).T,
            input_bias=self.bias_scaling * streams("bias").uniform(-1, 1, units),
        )


@functools.lru_cache(maxsize=4)
def _decimals_of_pi(count: int) -> np.ndarray:
    """The first ``count`` digits after the point.

    They come from the iteration of Gauss and Legendre, which doubles the correct digits in each
    round by taking the arithmetic and the geometric mean of two numbers.
    """
    with decimal.localcontext(prec=count + _GUARD_DIGITS):
        arithmetic = decimal.Decimal(1)
        geometric = decimal.Decimal("0.5").sqrt()
        remainder = decimal.Decimal("0.25")
        for turn in range(count.bit_length() + 2):
            remainder -= 2**turn * ((arithmetic - geometric) / 2) ** 2
            product = arithmetic * geometric
            arithmetic = (arithmetic + geometric) / 2
            geometric = product.sqrt()
        pi = (arithmetic + geometric) ** 2 / (4 * remainder)
    decimals = str(pi).removeprefix("3.")
    return np.array(list(decimals[:count]), int)

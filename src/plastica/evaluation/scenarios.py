"""What changes while a network is tested: its input, its neurons or its weights."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from plastica.core.settings import (
    Count,
    Fraction,
    InputError,
    Interval,
    NonNegative,
    SettingError,
    Settings,
)
from plastica.networks.contract import Network
from plastica.networks.reservoir import Reservoir

_METHODS = ("change_inputs", "change_reservoir", "change_features")
_NOISE_TABLE_SIZE = 4096
_LEAK_OF_THE_DEAD = 1e-12  # a leak cannot be 0


class Stair(NamedTuple):
    """One step of a change, with the share of the whole that is done before it and after it."""

    before: float
    after: float

    @property
    def height(self) -> float:
        """The share of the whole change that happens now."""
        return self.after - self.before


@dataclass(frozen=True, kw_only=True)
class Scenario(Settings):
    """Base of every scenario. A subclass writes one or more of the three methods ``change_...``.

    Each call gets a generator that starts afresh, so that all calls of a trial draw the same
    change, and so do all arms. The base class itself changes nothing.

    Args:
        start: Where the change begins, as a share of the test span.
        end: Where the ramp ends, and with it the part that is scored as ``during``.
        ramp: False makes the whole change at once, at the start.
        stairs: A ramp changes the network in so many equal steps, and the input at every step.
        scored_from: The task's own metrics cover the test span from here on. None is the start.
    """

    start: Fraction = 0.25
    end: Fraction = 0.5
    ramp: bool = True
    stairs: Count = 10
    scored_from: Fraction | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start >= self.end:
            raise SettingError("start", self.start, f"must be below the end, which is {self.end}")

    def change_inputs(
        self, inputs: np.ndarray, done: np.ndarray, usual: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """What the network is fed in place of ``inputs``. The targets stay as they are.

        Args:
            inputs: Of shape (time, channels).
            done: The share of the change that has happened by each step, of shape (time, 1).
            usual: The training inputs, which give each channel's mean and spread.
            rng: The scenario's own stream.
        """
        return inputs

    def change_reservoir(
        self, reservoir: Reservoir, stair: Stair, rng: np.random.Generator
    ) -> Reservoir:
        """The reservoir after one more ``stair``. A rule may have changed it since the last."""
        return reservoir

    def change_features(
        self, features: np.ndarray, done: float, rng: np.random.Generator
    ) -> np.ndarray:
        """What the readout gets of the ``features`` (time, units), once that share is ``done``."""
        return features

    @property
    def changes_network(self) -> bool:
        """Whether it does more than change the input."""
        return self._writes("change_reservoir") or self._writes("change_features")

    def _writes(self, method: str) -> bool:
        return getattr(type(self), method) is not getattr(Scenario, method)

    def check(self, network: Network) -> None:
        """Raise an ``InputError`` if it cannot change such a network, as its model makes it."""
        if not any(map(self._writes, _METHODS)):
            raise InputError(
                f"scenario: {type(self).__name__} changes nothing. Give it one of the methods "
                f"{', '.join(_METHODS)}"
            )
        if self._writes("change_reservoir") and not network.reservoirs:
            raise InputError(
                "scenario: this model has no reservoir to change. Use model=esn, or a scenario "
                "that changes the input"
            )


@dataclass(frozen=True, kw_only=True)
class InputGain(Scenario):
    """The sensors' gain changes: each input swings more widely about its training mean.

    Args:
        size: The gain grows by this share of itself. Below 0 it shrinks.
    """

    size: float = 0.5

    def change_inputs(
        self, inputs: np.ndarray, done: np.ndarray, usual: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        return inputs + done * self.size * (inputs - usual.mean(axis=0))


@dataclass(frozen=True, kw_only=True)
class InputOffset(Scenario):
    """The sensors' zero moves: a constant is added to each input.

    Args:
        size: The constant, in standard deviations of that input in the training span.
    """

    size: float = 0.5

    def change_inputs(
        self, inputs: np.ndarray, done: np.ndarray, usual: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        return inputs + done * self.size * usual.std(axis=0)


@dataclass(frozen=True, kw_only=True)
class Thresholds(Scenario):
    """Each neuron's bias moves by a Gaussian amount of its own.

    Args:
        size: The standard deviation of those amounts.
    """

    size: NonNegative = 0.1

    def change_reservoir(
        self, reservoir: Reservoir, stair: Stair, rng: np.random.Generator
    ) -> Reservoir:
        shifts = self.size * rng.standard_normal(reservoir.units)
        return reservoir.replace(bias=reservoir.bias + stair.height * shifts)


@dataclass(frozen=True, kw_only=True)
class Gains(Scenario):
    """Each neuron's gain is multiplied by a log-normal factor of its own.

    Args:
        size: The standard deviation of the factors' logarithms.
    """

    size: NonNegative = 0.1

    def change_reservoir(
        self, reservoir: Reservoir, stair: Stair, rng: np.random.Generator
    ) -> Reservoir:
        logarithms = self.size * rng.standard_normal(reservoir.units)
        return reservoir.replace(gain=reservoir.gain * np.exp(stair.height * logarithms))


@dataclass(frozen=True, kw_only=True)
class WeightDecay(Scenario):
    """All recurrent weights shrink by the same factor.

    Args:
        size: The share of itself that each weight loses.
    """

    size: Annotated[float, Interval(0, 1, open_high=True)] = 0.2

    def change_reservoir(
        self, reservoir: Reservoir, stair: Stair, rng: np.random.Generator
    ) -> Reservoir:
        return reservoir.replace(weights=reservoir.weights * (1 - self.size) ** stair.height)


@dataclass(frozen=True, kw_only=True)
class WeightNoise(Scenario):
    """Each recurrent weight is multiplied by a log-normal factor of its own.

    The factor depends only on the two neurons, so it is the same however a rule rewires the rest.

    Args:
        size: The standard deviation of the factors' logarithms.
    """

    size: NonNegative = 0.1

    def change_reservoir(
        self, reservoir: Reservoir, stair: Stair, rng: np.random.Generator
    ) -> Reservoir:
        # A draw for every pair of neurons would not fit in memory, so each pair looks one up.
        table = self.size * rng.standard_normal(_NOISE_TABLE_SIZE)
        as_target, as_source = rng.integers(_NOISE_TABLE_SIZE, size=(reservoir.units, 2)).T
        weights = reservoir.weights.tocoo(copy=True)
        logarithms = table[(as_target[weights.row] + as_source[weights.col]) % _NOISE_TABLE_SIZE]
        weights.data = weights.data * np.exp(stair.height * logarithms)
        return reservoir.replace(weights=weights)


@dataclass(frozen=True, kw_only=True)
class Lesion(Scenario):
    """Neurons die, chosen at random. A dead neuron reaches neither the others nor the readout.

    Its state also stands still, so a rule that connects it again gets no signal from it.

    Args:
        size: The share of the neurons that die.
    """

    size: Fraction = 0.1
    ramp: bool = False

    def _is_alive(self, units: int, done: float, rng: np.random.Generator) -> np.ndarray:
        return rng.permutation(units) >= round(done * self.size * units)

    def change_reservoir(
        self, reservoir: Reservoir, stair: Stair, rng: np.random.Generator
    ) -> Reservoir:
        is_alive = self._is_alive(reservoir.units, stair.after, rng)
        leak = np.where(is_alive, reservoir.leak, _LEAK_OF_THE_DEAD)
        reservoir = reservoir.replace(weights=reservoir.weights * is_alive, leak=leak)
        if reservoir.mixing is None:
            return reservoir
        return reservoir.replace(mixing=reservoir.mixing * np.outer(is_alive, is_alive))

    def change_features(
        self, features: np.ndarray, done: float, rng: np.random.Generator
    ) -> np.ndarray:
        return features * self._is_alive(features.shape[1], done, rng)

    def check(self, network: Network) -> None:
        if not isinstance(network, Reservoir):
            raise InputError(
                "scenario: a lesion needs a network that is one reservoir, so that each feature "
                "is a neuron. Use a model such as model=esn, or another scenario"
            )

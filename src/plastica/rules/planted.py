"""Rules whose effect is known beforehand, with which a comparison is itself tested."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse

from plastica.core.settings import Count
from plastica.networks.reservoir import Conditions, Reservoir
from plastica.rules.base import Adaptation, RestingRule, Rule, Seed
from plastica.rules.supervision import Supervision


@dataclass(frozen=True)
class Nothing(RestingRule):
    """A rule that changes nothing, so every score equals that of the plain network.

    Unlike ``none``, it is treated as a rule. A comparison must give it a ratio of 1.
    """

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        return Adaptation(reservoir)


@dataclass(frozen=True, kw_only=True)
class Sham(RestingRule):
    """A placebo: it deals the input weights out among the neurons again.

    Each network changes, but where the model draws those weights at random, the networks as a
    whole are no better and no worse. A verdict on the sham is therefore a false one. Its three
    settings do nothing. They are searched all the same, so that it bears a real rule's handicap of
    a larger search.

    Args:
        first: Has no effect.
        second: Has no effect.
        third: Has no effect.
    """

    first: float = 0.5
    second: float = 0.5
    third: float = 0.5

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        order = np.random.default_rng(rng).permutation(reservoir.units)
        return Adaptation(reservoir.replace(input_weights=reservoir.input_weights[order]))


@dataclass(frozen=True, kw_only=True)
class ExtraNeurons(Rule):
    """A rule with a real effect: it adds neurons that listen to the network and feed nothing back.

    Their weights and biases are drawn from those of the old neurons, which run as before, so the
    readout only gains features. That helps where size matters, as on NARMA-10 and Mackey-Glass,
    and not where noise or a lack of data sets the error.

    Args:
        units: How many neurons it adds.
    """

    units: Count = 20

    def check(self, conditions: Conditions) -> Conditions:
        return conditions._replace(units=conditions.units + self.units)

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        rng = np.random.default_rng(rng)
        total = reservoir.units + self.units

        def extended(values: np.ndarray) -> np.ndarray:
            # Each kind of value has its own draw, or a new neuron would nearly repeat an old one.
            drawn = rng.integers(reservoir.units, size=self.units)
            return np.concatenate([values, values[drawn]])

        drawn = rng.integers(reservoir.units, size=self.units)
        incoming = rng.permuted(reservoir.weights[drawn].toarray(), axis=1)
        weights = sparse.vstack([reservoir.weights, sparse.csr_array(incoming)], format="csr")
        weights.resize((total, total))  # the new columns stay empty

        mixing = reservoir.mixing
        if mixing is not None:
            mixing = linalg.block_diag(mixing, np.eye(self.units))
        leak = reservoir.leak
        if isinstance(leak, np.ndarray):
            leak = extended(leak)
        grown = reservoir.replace(
            weights=weights,
            input_weights=extended(reservoir.input_weights),
            bias=extended(reservoir.bias),
            gain=extended(reservoir.gain),
            input_bias=extended(reservoir.input_bias),
            leak=leak,
            mixing=mixing,
        )
        return Adaptation(grown)

"""The built-in rules that act at every step. One kernel runs them, alone or in pairs."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import InputError, NonNegative, Whole
from plastica.kernels import dense_plasticity, plasticity
from plastica.kernels.dynamics import Loop
from plastica.networks.reservoir import Activation, Conditions, Reservoir
from plastica.rules.base import Seed
from plastica.rules.carry import Carry
from plastica.rules.compiled import CompiledRule, KernelLearner, StepState
from plastica.rules.learning import BlowUpError, Learner

Cubic = tuple[float, float, float, float]


@dataclass(frozen=True, kw_only=True)
class OnlineRule(CompiledRule):
    """Each epoch passes over the inputs from the zero state. No randomness is used.

    The history holds, per epoch, the ``weight_change`` (its Euclidean norm), the ``mean_gain``
    and the ``mean_bias``. Weights or gains that blow up raise a ``DivergenceError``.

    Args:
        learning_rate: η, the size of each change.
        epochs: The number of passes over the training inputs.
    """

    learning_rate: NonNegative
    epochs: Whole

    def fuses(self, rules: Sequence[CompiledRule]) -> bool:
        synaptic = sum(isinstance(rule, SynapticRule) for rule in rules)
        intrinsic = sum(isinstance(rule, IntrinsicRule) for rule in rules)
        return synaptic <= 1 and intrinsic <= 1 and synaptic + intrinsic == len(rules)

    def learner(self, rules: Sequence["OnlineRule"], carry: Carry) -> Learner:
        return _BuiltInLearner(rules, carry)


@dataclass(frozen=True, kw_only=True)
class SynapticRule(OnlineRule):
    """Changes the recurrent weights.

    Args:
        all_weights: Let the zeros learn too, so that every neuron comes to listen to every neuron
            and to itself. Otherwise only the connections that exist change.
    """

    all_weights: bool = False

    @property
    def changes_weights(self) -> bool:
        return True

    def check(self, conditions: Conditions) -> Conditions:
        kinds = (plasticity.OJA, plasticity.NORMALISED_HEBB, plasticity.BCM)
        kind, _, _ = self.kernel_terms()
        if kind != plasticity.FIXED and kind not in kinds:
            problem = f"asks for the update of kind {kind!r}, and the kernel has only {kinds}"
            fix = "For an update of your own, derive from rules.StepRule"
            raise InputError(f"{type(self).__name__} {problem}. {fix}")
        return super().check(conditions)

    @abstractmethod
    def kernel_terms(self) -> tuple[int, float, float]:
        """The kernel's kind of update, its signed rate, and BCM's threshold rate."""


class IntrinsicRule(OnlineRule):
    """Changes each neuron's gain and bias."""

    @abstractmethod
    def bias_gradient(self, activation: Activation) -> np.polynomial.Polynomial:
        """The change of the bias over η, as a polynomial in the response, at most cubic."""

    def coefficients(self, activation: Activation) -> Cubic:
        """Those of :meth:`bias_gradient`, lowest power first."""
        terms = np.asarray(self.bias_gradient(activation).coef, float).tolist()
        constant, linear, quadratic, cubic = terms + [0.0] * (4 - len(terms))
        return constant, linear, quadratic, cubic

    def initial_rule_state(self, reservoir: Reservoir, rng: Seed) -> StepState:
        if not reservoir.gain.all():
            raise InputError("intrinsic plasticity divides by the gain, so no gain may be 0")
        return super().initial_rule_state(reservoir, rng)


class _BuiltInLearner(KernelLearner):
    """At most one synaptic and one intrinsic rule."""

    def __init__(self, rules: Sequence[OnlineRule], carry: Carry) -> None:
        super().__init__(rules, carry)
        self.synaptic_terms = (plasticity.FIXED, 0.0, 0.0)
        self.threshold_row = 0  # of the traces. Without a synaptic rule, they are only copied back
        self.intrinsic_terms = (0.0, (0.0, 0.0, 0.0, 0.0))
        for row, rule in enumerate(rules):
            if isinstance(rule, SynapticRule):
                self.synaptic_terms = rule.kernel_terms()
                self.threshold_row = row
            elif isinstance(rule, IntrinsicRule):
                coefficients = rule.coefficients(carry.reservoir.activation)
                self.intrinsic_terms = (float(rule.learning_rate), coefficients)

    def run_kernel(
        self, inputs: np.ndarray, targets: np.ndarray | None, loop: Loop, states: np.ndarray
    ) -> None:
        order = self.network.order
        thresholds = self.traces[self.threshold_row]
        synaptic = plasticity.Synaptic(*self.synaptic_terms, thresholds=thresholds[order])
        intrinsic = plasticity.Intrinsic(*self.intrinsic_terms, margins=np.ones(len(order)))
        if self.network.dense and synaptic.kind != plasticity.FIXED:
            kernel = dense_plasticity.epoch
        else:
            kernel = plasticity.epoch
        kernel(self.network, self.state, inputs, synaptic, intrinsic, loop, states)
        thresholds[order] = synaptic.thresholds
        if (intrinsic.margins[: self.units] <= 0).any():
            raise BlowUpError("a gain passed through zero")

"""Rules that act at every time step, for some epochs. One kernel runs them, alone or in pairs."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError, NonNegative, SettingError, Whole
from plastica.kernels import dense_plasticity, plasticity
from plastica.reservoir import Activation, DivergenceError, Reservoir
from plastica.rules.base import Adaptation, Conditions, Rule, Seed

MOST_DENSE_UNITS = 5000


@dataclass(frozen=True, kw_only=True)
class OnlineRule(Rule):
    """Each epoch passes over the inputs from the zero state. No randomness is used.

    The history holds, per epoch, the ``weight_change`` (its Euclidean norm), the ``mean_gain``
    and the ``mean_bias``. Weights or gains that blow up raise a ``DivergenceError``.

    Args:
        learning_rate: eta.
        epochs: The number of passes.
    """

    learning_rate: NonNegative
    epochs: Whole

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return Training([self], reservoir, inputs).finish()

    def stages(
        self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
    ) -> Iterator[Adaptation]:
        return Training([self], reservoir, inputs).stages()


@dataclass(frozen=True, kw_only=True)
class SynapticRule(OnlineRule):
    """Changes the recurrent weights.

    Args:
        all_weights: Let the zeros learn too, so that every neuron comes to listen to every neuron
            and to itself. Otherwise only the connections that exist change.
    """

    all_weights: bool = False

    def check(self, conditions: Conditions) -> Conditions:
        if self.all_weights:
            if conditions.units > MOST_DENSE_UNITS:
                problem = f"needs a full matrix, so at most {MOST_DENSE_UNITS:,} units"
                fix = f"Use fewer than {conditions.units:,}, or all_weights=false"
                raise SettingError("all_weights", "true", f"{problem}. {fix}")
            return conditions._replace(connected=True)
        if not conditions.connected:
            raise InputError(
                f"{type(self).__name__} changes existing connections, and this reservoir has "
                "none: use model=esn, or set model.density above 0"
            )
        return conditions

    @abstractmethod
    def kernel_terms(self) -> tuple[int, float, float]:
        """The kernel's kind of update, its signed rate, and BCM's threshold rate."""


class IntrinsicRule(OnlineRule):
    """Changes each neuron's gain and bias."""

    @abstractmethod
    def bias_gradient(self, activation: Activation) -> np.polynomial.Polynomial:
        """The change of the bias over eta, as a polynomial in the response, at most cubic."""


class Training:
    """At most one synaptic and one intrinsic rule at work on one copy of a reservoir."""

    def __init__(
        self, rules: Sequence[OnlineRule], reservoir: Reservoir, inputs: ArrayLike
    ) -> None:
        self.rules, self.initial, self.inputs = rules, reservoir, reservoir.as_inputs(inputs)
        if len(self.inputs) == 0:
            raise InputError("inputs is empty: a rule needs at least one step to adapt on")
        for rule in rules:
            rule.check(Conditions.of(reservoir, self.inputs))
            if isinstance(rule, IntrinsicRule) and not reservoir.gain.all():
                raise InputError("intrinsic plasticity divides by the gain, so no gain may be 0")
        self.epochs = max(rule.epochs for rule in rules)
        grows = any(isinstance(rule, SynapticRule) and rule.all_weights for rule in rules)
        dense = grows or reservoir.density == 1
        self.weights = reservoir.full_weights if dense else reservoir.weights
        self.network, self.positions = reservoir.pack_dense() if dense else reservoir.pack()
        self.thresholds = np.zeros(len(self.network.order))
        self.log: list[tuple[float, float, float]] = []

    def finish(self) -> Adaptation:
        """The result after all epochs."""
        for _ in range(self.epochs):
            self._run_epoch()
        return self._result()

    def stages(self) -> Iterator[Adaptation]:
        """The result after each epoch."""
        for _ in range(self.epochs):
            self._run_epoch()
            yield self._result()

    def _run_epoch(self) -> None:
        network, units = self.network, self.initial.units
        margins = np.ones(len(network.order))
        synaptic = plasticity.Synaptic(plasticity.FIXED, 0.0, 0.0, self.thresholds)
        intrinsic = plasticity.Intrinsic(0.0, (0.0, 0.0, 0.0, 0.0), margins)
        for rule in (rule for rule in self.rules if len(self.log) < rule.epochs):
            if isinstance(rule, SynapticRule):
                synaptic = plasticity.Synaptic(*rule.kernel_terms(), self.thresholds)
            elif isinstance(rule, IntrinsicRule):
                terms = rule.bias_gradient(self.initial.activation).coef
                c0, c1, c2, c3 = np.pad(terms, (0, 4 - len(terms))).tolist()
                intrinsic = plasticity.Intrinsic(
                    float(rule.learning_rate), (c0, c1, c2, c3), margins
                )

        before = network.recurrent.values[self.positions]
        all_learn = network.dense and synaptic.kind != plasticity.FIXED
        epoch = dense_plasticity.epoch if all_learn else plasticity.epoch
        epoch(network, self.inputs, synaptic, intrinsic)

        where = f"in epoch {len(self.log) + 1}: lower the learning rate or the number of epochs"
        if (margins[:units] <= 0).any():
            raise DivergenceError(f"a gain passed through zero {where}")
        weights = network.recurrent.values[self.positions]
        parameters = (weights, network.gain[:units], network.bias[:units])
        if not all((np.abs(values) < 1e100).all() for values in parameters):
            raise DivergenceError(f"the weights, gains or biases overflowed {where}")
        change = float(np.linalg.norm(weights - before))
        self.log.append((change, parameters[1].mean(), parameters[2].mean()))

    def _result(self) -> Adaptation:
        weights, units = self.weights.copy(), self.initial.units
        weights.data = self.network.recurrent.values[self.positions]
        changes = {"gain": self.network.gain[:units], "bias": self.network.bias[:units]}
        if any(isinstance(rule, SynapticRule) for rule in self.rules):
            changes["weights"] = weights
        adapted = self.initial.replace(**changes)
        columns = np.reshape(self.log, (-1, 3)).T
        names = ("weight_change", "mean_gain", "mean_bias")
        return Adaptation(adapted, dict(zip(names, columns, strict=True)))

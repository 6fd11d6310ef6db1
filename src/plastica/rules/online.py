"""Rules that act at every time step, for some epochs. One kernel runs them, alone or in pairs."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError, NonNegative, SettingError, Whole
from plastica.kernels import dense_plasticity, plasticity
from plastica.networks.reservoir import Activation, DivergenceError, Reservoir
from plastica.networks.wiring import MOST_DENSE_UNITS
from plastica.rules.base import Adaptation, Conditions, Rule, Seed


@dataclass(frozen=True, kw_only=True)
class OnlineRule(Rule):
    """Each epoch passes over the inputs from the zero state. No randomness is used.

    The history holds, per epoch, the ``weight_change`` (its Euclidean norm), the ``mean_gain``
    and the ``mean_bias``. Weights or gains that blow up raise a ``DivergenceError``.

    Args:
        learning_rate: eta, the size of each change.
        epochs: The number of passes over the training inputs.
    """

    learning_rate: NonNegative
    epochs: Whole

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return BuiltInEpochs([self], reservoir, inputs).finish()

    def stages(
        self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
    ) -> Iterator[Adaptation]:
        return BuiltInEpochs([self], reservoir, inputs).stages()


@dataclass(frozen=True, kw_only=True)
class SynapticRule(OnlineRule):
    """Changes the recurrent weights.

    Args:
        all_weights: Let the zeros learn too, so that every neuron comes to listen to every neuron
            and to itself. Otherwise only the connections that exist change.
    """

    all_weights: bool = False

    def check(self, conditions: Conditions) -> Conditions:
        kinds = plasticity.OJA, plasticity.NORMALISED_HEBB, plasticity.BCM
        if (kind := self.kernel_terms()[0]) not in (plasticity.FIXED, *kinds):
            problem = f"asks for the update of kind {kind!r}, and the kernel has only {kinds}"
            fix = "For an update of your own, derive from rules.StepRule"
            raise InputError(f"{type(self).__name__} {problem}. {fix}")
        return check_synapses(self, conditions)

    @abstractmethod
    def kernel_terms(self) -> tuple[int, float, float]:
        """The kernel's kind of update, its signed rate, and BCM's threshold rate."""


class IntrinsicRule(OnlineRule):
    """Changes each neuron's gain and bias."""

    @abstractmethod
    def bias_gradient(self, activation: Activation) -> np.polynomial.Polynomial:
        """The change of the bias over eta, as a polynomial in the response, at most cubic."""


def check_synapses(rule: Any, conditions: Conditions) -> Conditions:
    """:meth:`Rule.check` for a rule that changes weights, and has the setting ``all_weights``."""
    if rule.all_weights and conditions.units > MOST_DENSE_UNITS:
        problem = f"needs a full matrix, so at most {MOST_DENSE_UNITS:,} units"
        fix = f"Use fewer than {conditions.units:,}, or all_weights=false"
        raise SettingError("all_weights", "true", f"{problem}. {fix}")
    if not rule.all_weights and not conditions.connected:
        raise InputError(
            f"{type(rule).__name__} changes existing connections, and this reservoir has "
            "none: use model=esn, or set model.density above 0"
        )
    return conditions._replace(connected=True)


class Epochs(ABC):
    """Rules at work on one copy of a reservoir in the kernels' layout, epoch after epoch.

    Args:
        synaptic: Whether the weights change.
        grows: Whether their zeros do too.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        reservoir: Reservoir,
        inputs: ArrayLike,
        epochs: int,
        synaptic: bool,
        grows: bool,
    ) -> None:
        self.initial, self.inputs = reservoir, reservoir.as_inputs(inputs)
        if len(self.inputs) == 0:
            raise InputError("inputs is empty: a rule needs at least one step to adapt on")
        for rule in rules:
            rule.check(Conditions.of(reservoir, self.inputs))
        self.epochs, self.synaptic = epochs, synaptic
        dense = grows or reservoir.density == 1
        self.weights = reservoir.full_weights if dense else reservoir.weights
        self.network, self.positions = reservoir.pack_dense() if dense else reservoir.pack()
        self.log: list[tuple[float, float, float]] = []

    @abstractmethod
    def run_epoch(self) -> None:
        """Pass over the inputs once, changing ``network`` in place."""

    def finish(self) -> Adaptation:
        """The result after all epochs."""
        for _ in range(self.epochs):
            self._watched_epoch()
        return self._result()

    def stages(self) -> Iterator[Adaptation]:
        """The result after each epoch."""
        for _ in range(self.epochs):
            self._watched_epoch()
            yield self._result()

    def diverged(self, what: str) -> DivergenceError:
        """The error for something that happened in this epoch."""
        fix = "lower the learning rate or the number of epochs"
        return DivergenceError(f"{what} in epoch {len(self.log) + 1}: {fix}")

    def _parameters(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        network, units = self.network, self.initial.units
        return network.recurrent.values[self.positions], network.gain[:units], network.bias[:units]

    def _watched_epoch(self) -> None:
        before = self.network.recurrent.values[self.positions]
        self.run_epoch()
        weights, gain, bias = self._parameters()
        if not all((np.abs(values) < 1e100).all() for values in (weights, gain, bias)):
            raise self.diverged("the weights, gains or biases overflowed")
        self.log.append((float(np.linalg.norm(weights - before)), gain.mean(), bias.mean()))

    def _result(self) -> Adaptation:
        weights = self.weights.copy()
        weights.data, gain, bias = self._parameters()
        changes = {"weights": weights} if self.synaptic else {}
        adapted = self.initial.replace(gain=gain, bias=bias, **changes)
        columns = np.reshape(self.log, (-1, 3)).T
        names = ("weight_change", "mean_gain", "mean_bias")
        return Adaptation(adapted, dict(zip(names, columns, strict=True)))


class BuiltInEpochs(Epochs):
    """At most one synaptic and one intrinsic rule, in the built-in kernels."""

    def __init__(
        self, rules: Sequence[OnlineRule], reservoir: Reservoir, inputs: ArrayLike
    ) -> None:
        synaptic = [rule for rule in rules if isinstance(rule, SynapticRule)]
        epochs, grows = max(r.epochs for r in rules), any(r.all_weights for r in synaptic)
        super().__init__(rules, reservoir, inputs, epochs, bool(synaptic), grows)
        if any(isinstance(rule, IntrinsicRule) for rule in rules) and not reservoir.gain.all():
            raise InputError("intrinsic plasticity divides by the gain, so no gain may be 0")
        self.rules, self.thresholds = rules, np.zeros(len(self.network.order))

    def run_epoch(self) -> None:
        margins = np.ones(len(self.network.order))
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

        all_learn = self.network.dense and synaptic.kind != plasticity.FIXED
        epoch = dense_plasticity.epoch if all_learn else plasticity.epoch
        epoch(self.network, self.inputs, synaptic, intrinsic)
        if (margins[: self.initial.units] <= 0).any():
            raise self.diverged("a gain passed through zero")

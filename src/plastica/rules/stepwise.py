"""Rules of your own that act at every step, and are compiled into the loop over time."""

import dataclasses
import functools
import inspect
import numbers
from collections import namedtuple
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba.core.errors import NumbaError

from plastica.core.settings import InputError, Whole
from plastica.kernels import layout, plasticity
from plastica.kernels.stepwise import Methods, Neuron, compile_epoch
from plastica.networks.reservoir import Activation, Conditions
from plastica.rules.carry import Carry
from plastica.rules.compiled import CompiledRule, KernelLearner
from plastica.rules.fingerprint import fingerprint, freshly_bound
from plastica.rules.learning import Learner
from plastica.rules.online import IntrinsicRule, SynapticRule

_ALLOWED = (
    "Use the rule's numeric settings, + - * / **, comparisons, abs, and np.where, np.minimum, "
    "np.maximum, np.clip, np.sign, np.sqrt, np.exp, np.log and np.tanh. In place of an if on a "
    "weight or a neuron, use np.where"
)
_KERNELS: dict[str, Any] = {}  # by the fingerprint of what was compiled into each


@dataclass(frozen=True, kw_only=True)
class StepRule(CompiledRule):
    """Base of a rule that you write as one to four small methods, which are then compiled.

    Each gives a new value after a step, from the values before any of them acted. Write them as
    you would for NumPy arrays, element by element. ``self`` offers the numeric fields and class
    attributes. The methods may read constants and call helper functions, and are compiled again
    if any of those changes. Each epoch starts from the zero state, and the traces carry over.

    Args:
        epochs: The number of passes over the training inputs.
        all_weights: Let the zero weights learn too.

    >>> from plastica import Reservoir
    >>> @dataclass(frozen=True, kw_only=True)
    ... class Decay(StepRule):
    ...     rate: float = 0.5
    ...     def weight(self, w, pre, post):
    ...         return w - self.rate * w
    >>> reservoir = Reservoir([[0, 8], [4, 0]], input_weights=[1, 1])
    >>> Decay(epochs=1).adapt(reservoir, [0.1, 0.2]).reservoir.weights.toarray()
    array([[0., 2.],
           [1., 0.]])
    """

    epochs: Whole = 10
    all_weights: bool = False

    def weight(self, w: Any, pre: Any, post: Neuron) -> Any:
        """The weight ``w``, given its source's state ``pre`` before the step, and its target."""
        return w

    def gain(self, neuron: Neuron) -> Any:
        """The neuron's gain."""
        return neuron.gain

    def bias(self, neuron: Neuron) -> Any:
        """The neuron's bias."""
        return neuron.bias

    def trace(self, neuron: Neuron) -> Any:
        """The number that the rule keeps for the neuron, such as a running mean."""
        return neuron.trace

    @property
    def changes_weights(self) -> bool:
        """Whether it has a :meth:`weight` of its own."""
        return _overrides(self, "weight")

    def fingerprint(self) -> str:
        """A hash of the rule's methods and of all that they read, but for its fields."""
        kind = type(self)
        return fingerprint(_methods(self), kind.initial_traces, _class_numbers(kind))

    def check(self, conditions: Conditions) -> Conditions:
        name = type(self).__name__
        for field in dataclasses.fields(self):
            if field.name in Methods._fields:
                raise InputError(f"{name}: rename the field {field.name}, a method's name")
        if not any(_overrides(self, method) for method in ("weight", "gain", "bias")):
            raise InputError(f"{name} changes nothing: give it a method weight, gain or bias")
        return super().check(conditions)

    def fuses(self, rules: Sequence[CompiledRule]) -> bool:
        # One loop has one set of connections that learn.
        fills_matrix = {rule.fills_matrix for rule in rules if rule.changes_weights}
        return len(fills_matrix) <= 1 and all(_as_step_rule(rule, "tanh") for rule in rules)

    def learner(self, rules: Sequence[CompiledRule], carry: Carry) -> Learner:
        return _StepLearner(rules, carry)


def _overrides(rule: StepRule, method: str) -> bool:
    return getattr(type(rule), method) is not getattr(StepRule, method)


def _methods(rule: StepRule) -> Methods:
    return Methods(*(getattr(type(rule), name) for name in Methods._fields))


def _class_numbers(kind: type[StepRule]) -> dict[str, float]:
    """The numeric class attributes that are not fields."""
    fields = {field.name for field in dataclasses.fields(kind)}
    names = [name for name in dir(kind) if name not in fields and not name.startswith("_")]
    return _numbers({name: inspect.getattr_static(kind, name) for name in names})


def _numbers(values: dict[str, Any]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items() if isinstance(value, numbers.Real)}


def _settings(rule: StepRule) -> Any:
    """What the compiled methods get as ``self``. These numbers can change with no compilation."""
    fields = {field.name: getattr(rule, field.name) for field in dataclasses.fields(rule)}
    values = _class_numbers(type(rule)) | _numbers(fields)
    return _settings_type(tuple(values))(**values)


@functools.cache
def _settings_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Settings", names)


def _kernel(rules: Sequence[StepRule]) -> Any:
    """The loop in which these rules act, compiled for what their methods read at this moment."""
    methods = [_methods(rule) for rule in rules]
    learns = any(rule.changes_weights for rule in rules)
    key = fingerprint(methods, learns)
    if key not in _KERNELS:
        bound = [Methods(*map(freshly_bound, functions)) for functions in methods]
        _KERNELS[key] = compile_epoch(bound, learns)
    return _KERNELS[key]


class _StepLearner(KernelLearner):
    """Any number of step rules, with any built-in rules that can be written as such."""

    def __init__(self, rules: Sequence[CompiledRule], carry: Carry) -> None:
        super().__init__(rules, carry)
        step_rules: list[Any] = [_as_step_rule(rule, carry.reservoir.activation) for rule in rules]
        self.kernel = _kernel(step_rules)
        self.settings = tuple(_settings(rule) for rule in step_rules)
        row_lengths = layout.pad(np.diff(self.weights.indptr))
        self.lengths = row_lengths[self.network.order].astype(float)

    def run_kernel(self, inputs: np.ndarray, states: np.ndarray) -> None:
        try:
            self.kernel(
                self.network, self.state, inputs, self.settings, self.lengths, self.traces, states
            )
        except NumbaError as error:
            names = [type(rule).__name__ for rule in self.rules if isinstance(rule, StepRule)]
            raise InputError(f"{' or '.join(names)} cannot be compiled. {_ALLOWED}") from error


def _as_step_rule(rule: CompiledRule, activation: Activation) -> StepRule | None:
    """``rule`` as element-wise methods, or None if it needs a sum over a neuron's weights."""
    if isinstance(rule, StepRule):
        return rule
    if isinstance(rule, IntrinsicRule):
        c0, c1, c2, c3 = rule.coefficients(activation)
        return _IntrinsicSteps(rate=rule.learning_rate, c0=c0, c1=c1, c2=c2, c3=c3)
    if isinstance(rule, SynapticRule):
        kind, rate, threshold_rate = rule.kernel_terms()
        if kind == plasticity.OJA:
            return _OjaSteps(rate=rate)
        if kind == plasticity.BCM:
            return _BCMSteps(rate=rate, threshold_rate=threshold_rate)
    return None


@dataclass(frozen=True, kw_only=True)
class _OjaSteps(StepRule):
    rate: float

    def weight(self, w: Any, pre: Any, post: Neuron) -> Any:
        return w + self.rate * post.state * (pre - post.state * w)


@dataclass(frozen=True, kw_only=True)
class _BCMSteps(StepRule):
    rate: float
    threshold_rate: float

    def weight(self, w: Any, pre: Any, post: Neuron) -> Any:
        return w + self.rate * post.state * (post.state - post.trace) * pre

    def trace(self, neuron: Neuron) -> Any:
        return neuron.trace + self.threshold_rate * (neuron.state**2 - neuron.trace)


@dataclass(frozen=True, kw_only=True)
class _IntrinsicSteps(StepRule):
    """The bias moves by ``rate`` times the cubic in the response with the coefficients c0 to c3."""

    rate: float
    c0: float
    c1: float
    c2: float
    c3: float

    def gain(self, neuron: Neuron) -> Any:
        y = neuron.response
        gradient = self.c0 + y * (self.c1 + y * (self.c2 + y * self.c3))
        gain = neuron.gain + self.rate * (1 / neuron.gain + gradient * neuron.net_input)
        return np.where(gain * neuron.gain > 0, gain, np.nan)  # to pass through zero is to diverge

    def bias(self, neuron: Neuron) -> Any:
        y = neuron.response
        gradient = self.c0 + y * (self.c1 + y * (self.c2 + y * self.c3))
        return neuron.bias + self.rate * gradient

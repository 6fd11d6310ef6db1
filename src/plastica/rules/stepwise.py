"""Rules of your own that act at every step, and are compiled into the loop over time."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba.core.errors import NumbaError

from plastica.core.settings import InputError, Whole
from plastica.kernels import layout, plasticity
from plastica.kernels.dynamics import Loop
from plastica.kernels.readout_error import NO_TEACHING, Teaching
from plastica.kernels.stepwise import Methods, Neuron, compile_epoch
from plastica.networks.reservoir import Activation, Conditions, Reservoir
from plastica.readouts import RLS
from plastica.rules import step_methods
from plastica.rules.base import Seed
from plastica.rules.carry import Carry
from plastica.rules.compiled import CompiledRule, KernelLearner, StepState
from plastica.rules.fingerprint import fingerprint
from plastica.rules.learning import Learner
from plastica.rules.online import IntrinsicRule, SynapticRule
from plastica.rules.step_methods import named_trace

__all__ = ["Neuron", "StepLearner", "StepRule", "named_trace", "share_a_loop"]

_ALLOWED = (
    "Use the rule's numeric settings, + - * / **, comparisons, abs, and np.where, np.minimum, "
    "np.maximum, np.clip, np.sign, np.sqrt, np.exp, np.log and np.tanh. In place of an if on a "
    "weight or a neuron, use np.where. A method that reads a field of pre writes pre.previous for "
    "the plain pre"
)
_UNKNOWN_ATTRIBUTE = re.compile(r"Unknown attribute '(\w+)'")
_READOUT_PENALTY = 1e-2
_KERNELS: dict[str, Any] = {}  # by the fingerprint of what was compiled into each


@dataclass(frozen=True, kw_only=True)
class StepRule(CompiledRule):
    """Base of a rule that you write as a few small methods, which are then compiled.

    They are ``weight``, ``gain``, ``bias``, ``leak(self, neuron)``, ``trace`` and any
    :func:`named_trace`. Each gives a new value after a step, from the values before any of them
    acted. Only ``normalise(self, w, post)`` comes later: it gives each weight once more, and the
    sums in ``post`` are then those of the changed weights.

    Write them as you would for NumPy arrays, element by element. ``self`` offers the numeric fields
    and class attributes. The methods may read constants and call helper functions, and are compiled
    again if any of those changes. Each epoch starts from the zero state, and the traces carry over.

    A rule that reads the error of a :class:`Neuron` is supervised. The error is that of a linear
    readout of the states, which learns beside the rule by recursive least squares with the factor
    ``readout_forgetting``. It is 0 at a step with no target.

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

    readout_forgetting = 0.999

    # leak and normalise are not defined here, so that a rule's field may have either name.

    @step_methods.changes_nothing
    def weight(self, w: Any, pre: Any, post: Neuron) -> Any:
        """The weight ``w``, given its source ``pre`` and its target ``post``.

        ``pre`` is a :class:`Neuron` if the method reads any field of it. Otherwise it is a number,
        the source's state before the step.
        """
        return w

    @step_methods.changes_nothing
    def gain(self, neuron: Neuron) -> Any:
        """The neuron's gain."""
        return neuron.gain

    @step_methods.changes_nothing
    def bias(self, neuron: Neuron) -> Any:
        """The neuron's bias."""
        return neuron.bias

    @step_methods.changes_nothing
    def trace(self, neuron: Neuron) -> Any:
        """The number that the rule keeps for the neuron, such as a running mean."""
        return neuron.trace

    def initial_traces(self, reservoir: Reservoir, rng: np.random.Generator) -> Any:
        """The start of ``trace``, or a dictionary with that of any traces by name. Not compiled.

        Each is one number, or one for each neuron. Whatever is not given starts at 0.
        """
        return 0.0

    def initial_rule_state(self, reservoir: Reservoir, rng: Seed) -> StepState:
        names = step_methods.trace_names(type(self))
        starts = self.initial_traces(reservoir, np.random.default_rng(rng))
        if not isinstance(starts, Mapping):
            starts = {"trace": starts}
        for name in starts.keys() - names:
            raise InputError(
                f"{type(self).__name__}.initial_traces names {name!r}, which is no trace of it. "
                f"It has: {', '.join(names)}"
            )
        traces = np.empty((len(names), reservoir.units))
        for row, name in zip(traces, names, strict=True):
            row[:] = starts.get(name, 0.0)
        return StepState(traces if len(names) > 1 else traces[0], silent=np.empty(0, np.int64))

    @property
    def changes_weights(self) -> bool:
        """Whether it has a :meth:`weight` of its own, or normalises."""
        return step_methods.changes_weights(type(self))

    @property
    def needs_targets(self) -> bool:
        """Whether any of its methods reads the error."""
        return step_methods.methods_of(type(self)).reads_error

    def fingerprint(self) -> str:
        """A hash of the rule's methods and of all that they read, but for its fields."""
        kind = type(self)
        methods = step_methods.methods_of(kind)
        return fingerprint(methods, kind.initial_traces, step_methods.class_numbers(kind))

    def check(self, conditions: Conditions) -> Conditions:
        step_methods.check(self)
        return super().check(conditions)

    def as_steps(self, activation: Activation) -> "StepRule":
        return self

    def fuses(self, rules: Sequence[CompiledRule]) -> bool:
        return share_a_loop(rules)

    def learner(self, rules: Sequence[CompiledRule], carry: Carry) -> Learner:
        return StepLearner(rules, carry)


def share_a_loop(rules: Sequence[CompiledRule]) -> bool:
    """Whether a :class:`StepLearner` can run these rules together."""
    step_rules = [_as_step_rule(rule, "tanh") for rule in rules]
    if not all(step_rules):
        return False
    methods = [step_methods.methods_of(type(rule)) for rule in step_rules]
    synaptic = [rule for rule in rules if rule.changes_weights]
    # One loop has one set of connections that learn, and one readout. Normalising comes after all
    # changes of the weights there, where it should come after only its own rule's.
    if len(synaptic) > 1 and any(each.normalise for each in methods):
        return False
    has_one_wiring = len({rule.fills_matrix for rule in synaptic}) <= 1
    return has_one_wiring and sum(each.reads_error for each in methods) <= 1


def _kernel(methods: Sequence[Methods]) -> Any:
    """The loop in which some rules act, compiled for what their ``methods`` read at this moment."""
    key = fingerprint(methods)
    if key not in _KERNELS:
        _KERNELS[key] = compile_epoch([step_methods.bound(each) for each in methods])
    return _KERNELS[key]


class StepLearner(KernelLearner):
    """Any number of step rules, with any built-in rules that can be written as such."""

    def __init__(self, rules: Sequence[CompiledRule], carry: Carry) -> None:
        super().__init__(rules, carry)
        activation = carry.reservoir.activation
        self.step_rules: list[Any] = [_as_step_rule(rule, activation) for rule in rules]
        methods = [step_methods.methods_of(type(rule)) for rule in self.step_rules]
        self.kernel = _kernel(methods)
        places = (place for place, each in enumerate(methods) if each.reads_error)
        self.supervised_place = next(places, None)
        self.settings = tuple(step_methods.settings_of(rule) for rule in self.step_rules)
        row_lengths = layout.pad(np.diff(self.weights.indptr))
        self.lengths = row_lengths[self.network.order].astype(float)

    def run_kernel(
        self, inputs: np.ndarray, targets: np.ndarray | None, loop: Loop, states: np.ndarray
    ) -> None:
        rule_data = (self.settings, self.lengths, self.traces, self._teaching(len(inputs), targets))
        try:
            self.kernel(self.network, self.state, inputs, *rule_data, loop, states)
        except NumbaError as error:
            raise InputError(self._why_not_compiled(error)) from error

    def _teaching(self, steps: int, targets: np.ndarray | None) -> Teaching:
        """The targets, with a copy of the supervised rule's readout, which now takes its place."""
        if targets is None or self.supervised_place is None:
            return NO_TEACHING
        place = self.supervised_place
        readout = self.readouts[place]
        targets = np.array(targets, float, order="C")
        if targets.ndim == 1:
            targets = targets[:, None]
        if readout is None:
            forgetting = self.step_rules[place].readout_forgetting
            recipe = RLS(alpha=_READOUT_PENALTY, forgetting=forgetting)
            readout = recipe.untrained(1 + self.units, targets.shape[-1])
        if targets.shape != (steps, readout.targets):
            raise InputError(
                f"targets has shape {targets.shape}: must be ({steps}, {readout.targets}), with a "
                "row for each input"
            )
        triangle = readout.triangle.copy()
        diagonal = readout.diagonal.copy()
        self.readouts[place] = dataclasses.replace(readout, triangle=triangle, diagonal=diagonal)
        return Teaching(targets, triangle, diagonal, readout.forgetting, readout.floor)

    def _why_not_compiled(self, error: NumbaError) -> str:
        names = [type(rule).__name__ for rule in self.rules if isinstance(rule, StepRule)]
        unknown = _UNKNOWN_ATTRIBUTE.search(str(error))
        cause = f": it reads the unknown field {unknown[1]!r}" if unknown else ""
        return f"{' or '.join(names)} cannot be compiled{cause}. {_ALLOWED}"


def _as_step_rule(rule: CompiledRule, activation: Activation) -> CompiledRule | None:
    """``rule`` as element-wise methods, or None if it has no such form."""
    if isinstance(rule, IntrinsicRule):
        c0, c1, c2, c3 = rule.coefficients(activation)
        return _IntrinsicSteps(rate=rule.learning_rate, c0=c0, c1=c1, c2=c2, c3=c3)
    if isinstance(rule, SynapticRule):
        kind, rate, threshold_rate = rule.kernel_terms()
        if kind == plasticity.OJA:
            return _OjaSteps(rate=rate)
        if kind == plasticity.BCM:
            return _BCMSteps(rate=rate, threshold_rate=threshold_rate)
    return rule.as_steps(activation)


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

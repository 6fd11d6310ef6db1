"""Rules of your own that act at every step, at the speed of the built-in ones."""

import dataclasses
import functools
import numbers
from collections import namedtuple
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba.core.errors import NumbaError
from numpy.typing import ArrayLike

from plastica.core.settings import InputError, Whole
from plastica.kernels import layout
from plastica.kernels.stepwise import Neuron, compile_epoch
from plastica.networks.reservoir import Reservoir
from plastica.rules.base import Adaptation, Conditions, Rule, Seed
from plastica.rules.online import Epochs, check_synapses

_ALLOWED = (
    "Use the rule's numeric settings, + - * / **, comparisons, abs, and np.where, np.minimum, "
    "np.maximum, np.clip, np.sign, np.sqrt, np.exp, np.log and np.tanh. In place of an if on a "
    "weight or a neuron, use np.where"
)


@dataclass(frozen=True, kw_only=True)
class StepRule(Rule):
    """Base of a rule that you write as one to four small methods, which are then compiled.

    Each gives a new value after a step, from the values before any of them acted. Write them as
    you would for NumPy arrays, element by element. ``self`` offers the dataclass's numeric fields.
    Each epoch starts from the zero state. The traces carry over between epochs.

    Args:
        epochs: The number of passes over the training inputs.
        all_weights: Let the zero weights learn too.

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

    def initial_traces(self, reservoir: Reservoir, rng: np.random.Generator) -> ArrayLike:
        """The traces before the first step: one number, or one for each neuron. Not compiled."""
        return 0.0

    @property
    def changes_weights(self) -> bool:
        """Whether it has a :meth:`weight` of its own."""
        return type(self).weight is not StepRule.weight

    def check(self, conditions: Conditions) -> Conditions:
        names = ("weight", "gain", "bias", "trace")
        if taken := [field.name for field in dataclasses.fields(self) if field.name in names]:
            raise InputError(f"{type(self).__name__}: rename the field {taken[0]}, a method's name")
        if all(getattr(type(self), name) is getattr(StepRule, name) for name in names[:3]):
            raise InputError(
                f"{type(self).__name__} changes nothing: give it a method weight, gain or bias"
            )
        return check_synapses(self, conditions) if self.changes_weights else conditions

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return _Steps(self, reservoir, inputs, rng).finish()

    def stages(
        self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
    ) -> Iterator[Adaptation]:
        return _Steps(self, reservoir, inputs, rng).stages()


@functools.cache
def _settings_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Settings", names)


class _Steps(Epochs):
    def __init__(self, rule: StepRule, reservoir: Reservoir, inputs: ArrayLike, rng: Seed) -> None:
        grows = rule.changes_weights and rule.all_weights
        super().__init__([rule], reservoir, inputs, rule.epochs, rule.changes_weights, grows)
        kind, self.name = type(rule), type(rule).__name__
        weight = kind.weight if rule.changes_weights else None
        self.kernel = compile_epoch(weight, kind.gain, kind.bias, kind.trace)
        values = {field.name: getattr(rule, field.name) for field in dataclasses.fields(rule)}
        numeric = {k: float(v) for k, v in values.items() if isinstance(v, numbers.Real)}
        self.settings = _settings_type(tuple(numeric))(**numeric)
        self.lengths = layout.pad(np.diff(self.weights.indptr))[self.network.order].astype(float)
        traces = rule.initial_traces(reservoir, np.random.default_rng(rng))
        self.traces = layout.pad(np.broadcast_to(np.asarray(traces, float), reservoir.units))

    def run_epoch(self) -> None:
        try:
            self.kernel(self.network, self.inputs, self.settings, self.lengths, self.traces)
        except NumbaError as error:
            raise InputError(f"{self.name} cannot be compiled. {_ALLOWED}") from error

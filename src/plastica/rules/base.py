"""The contracts that plasticity rules keep.

Every rule has ``adapt``, which turns a reservoir into an adapted one. A rule *with state* also has
``init`` and ``advance``, and so can stop after any step and go on later::

    carry = rule.init(reservoir, rng)
    features, carry = rule.advance(carry, inputs)

A rule that says ``needs_targets = True`` is *supervised*. Its ``adapt`` and ``stages`` take a
:class:`Supervision` as a fourth argument, and its ``advance`` gets the targets.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError, Settings
from plastica.core.storage import Storable
from plastica.networks.reservoir import Conditions, Reservoir
from plastica.rules.carry import Carry
from plastica.rules.supervision import Supervision, needs_targets, required

Seed = int | np.random.Generator | None

_STEPS_AT_ONCE = 4096  # so that adapting never holds the features of a whole long series


@dataclass(frozen=True, eq=False)
class Adaptation:
    """What a rule returns.

    Attributes:
        reservoir: The adapted reservoir.
        history: Arrays with one row for each epoch or window of the adaptation.
        metrics: Numbers that describe the adaptation. They join the trial's results.
        still_growing: Whether the network was growing apace when the input ended. The answer of a
            run then says so first.
        carry: Where a rule with state stopped, from which ``advance`` can go on.
    """

    reservoir: Reservoir
    history: Mapping[str, np.ndarray] = field(default_factory=dict)
    metrics: Mapping[str, float] = field(default_factory=dict)
    still_growing: bool = False
    carry: Carry | None = None


@runtime_checkable
class Adapts(Protocol):
    """All that a rule needs: any object with this method can be chained, swept and scored."""

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        """Adapt a copy of ``reservoir`` to ``inputs``, of shape (time, channels)."""


@runtime_checkable
class Advances(Adapts, Protocol):
    """A rule with state. :class:`StatefulRule` says what the methods must do."""

    def init(self, reservoir: Reservoir, rng: Seed = None) -> Carry:
        """The carry before the first step."""

    def advance(
        self, carry: Carry, inputs: ArrayLike, targets: np.ndarray | None = None
    ) -> tuple[np.ndarray, Carry]:
        """The features after each input, and the carry after the last."""


class Rule(Settings, ABC):
    """Optional base of a rule. On a dataclass, it checks the fields against their annotations."""

    @abstractmethod
    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        """Adapt a copy of ``reservoir`` to ``inputs``, of shape (time, channels)."""

    def stages(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Iterator[Adaptation]:
        """The result so far after each epoch. The last one is what :meth:`adapt` returns."""
        yield adapt(self, reservoir, inputs, rng, supervision)

    def check(self, conditions: Conditions) -> Conditions:
        """Raise an ``InputError`` if the rule cannot work here. Return what it leaves behind."""
        return conditions


class StatefulRule(Rule, Storable):
    """Base of a rule that acts at each step or window. Write :meth:`init` and :meth:`advance`.

    :meth:`adapt` follows from those. It passes over the inputs once, or ``epochs`` times if the
    rule has that field. Each pass starts with no activity, and keeps the ``rule_state``.

    >>> class Tiring(StatefulRule):  # each neuron's bias falls with its activity
    ...     def init(self, reservoir, rng=None):
    ...         return Carry.at_rest(reservoir)
    ...     def advance(self, carry, inputs, targets=None):
    ...         reservoir, state, states = carry.reservoir, carry.state, []
    ...         for sample in reservoir.as_inputs(inputs):
    ...             state = reservoir.run([sample], state)[0]
    ...             reservoir = reservoir.replace(bias=reservoir.bias - 0.1 * state)
    ...             states.append(state)
    ...         return np.array(states), carry.replace(reservoir=reservoir, state=state)
    >>> Tiring().adapt(Reservoir([[0]], [1]), [1, 1]).reservoir.bias.round(3)
    array([-0.149])
    """

    @abstractmethod
    def init(self, reservoir: Reservoir, rng: Seed = None) -> Carry:
        """The carry before the first step. Only here does the rule get any randomness."""

    @abstractmethod
    def advance(
        self, carry: Carry, inputs: ArrayLike, targets: np.ndarray | None = None
    ) -> tuple[np.ndarray, Carry]:
        """Run the reservoir through ``inputs`` while the rule acts on it.

        In each step the reservoir moves first, and the rule then changes it. Cutting the inputs
        into pieces, with the carry handed on, changes no number beyond rounding.

        Args:
            carry: From :meth:`init`, or from the last call.
            inputs: Of shape (time, channels).
            targets: Of shape (time, outputs), for a supervised rule while it adapts. NaN marks
                a step that has none. A rule that stays on is given no targets.

        Returns:
            The state after each input, of shape (time, units), and the carry after the last.
        """

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        inputs = checked_inputs(self, reservoir, inputs)
        targets = checked_targets(self, inputs, supervision)
        carry = self.init(reservoir, rng)
        for _ in range(epochs_of(self)):
            carry = self._after_an_epoch(carry, inputs, targets)
        return Adaptation(carry.reservoir, carry=carry)

    def stages(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Iterator[Adaptation]:
        if type(self).adapt is not StatefulRule.adapt:  # then only it knows what an epoch is
            yield adapt(self, reservoir, inputs, rng, supervision)
            return
        inputs = checked_inputs(self, reservoir, inputs)
        targets = checked_targets(self, inputs, supervision)
        carry = self.init(reservoir, rng)
        for _ in range(epochs_of(self)):
            carry = self._after_an_epoch(carry, inputs, targets)
            yield Adaptation(carry.reservoir, carry=carry)

    def _after_an_epoch(
        self, carry: Carry, inputs: np.ndarray, targets: np.ndarray | None
    ) -> Carry:
        carry = carry.restarted()
        for piece, its_targets in pieces(inputs, targets):
            if its_targets is None:  # a rule that needs none may have left the argument out
                _, carry = self.advance(carry, piece)
            else:
                _, carry = self.advance(carry, piece, its_targets)
        return carry


class RestingRule(StatefulRule):
    """Base of a rule that changes nothing from step to step, whatever its ``adapt`` does."""

    def init(self, reservoir: Reservoir, rng: Seed = None) -> Carry:
        return Carry.at_rest(reservoir)

    def advance(
        self, carry: Carry, inputs: ArrayLike, targets: np.ndarray | None = None
    ) -> tuple[np.ndarray, Carry]:
        states = carry.reservoir.run(inputs, carry.state)
        if len(states) == 0:
            return states, carry
        return states, carry.replace(state=states[-1])


@dataclass(frozen=True)
class NoPlasticity(RestingRule):
    """No plasticity: the network stays as its model built it."""

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        return Adaptation(reservoir, carry=self.init(reservoir))  # with no need to run it


def adapt(
    rule: Adapts,
    reservoir: Reservoir,
    inputs: ArrayLike,
    rng: Seed = None,
    supervision: Supervision | None = None,
) -> Adaptation:
    """``rule.adapt`` for any rule. Only one that asks for the ``supervision`` is given it."""
    return rule.adapt(reservoir, inputs, rng, *_asked_for(rule, supervision))


def stages(
    rule: Adapts,
    reservoir: Reservoir,
    inputs: ArrayLike,
    rng: Seed = None,
    supervision: Supervision | None = None,
) -> Iterator[Adaptation]:
    """:meth:`Rule.stages` for any rule. One that has only ``adapt`` has a single stage."""
    if isinstance(rule, Rule):
        return rule.stages(reservoir, inputs, rng, *_asked_for(rule, supervision))
    return iter([adapt(rule, reservoir, inputs, rng, supervision)])


def _asked_for(rule: Adapts, supervision: Supervision | None) -> Any:
    """The arguments that follow ``rng``, as a tuple."""
    if needs_targets(rule):
        return (required(rule, supervision),)
    return ()


def check(rule: Adapts, conditions: Conditions) -> Conditions:
    """:meth:`Rule.check` for any rule. One that has only ``adapt`` may add connections."""
    if isinstance(rule, Rule):
        return rule.check(conditions)
    return conditions._replace(connected=True)


def checked_inputs(rule: Adapts, reservoir: Reservoir, inputs: ArrayLike) -> np.ndarray:
    """``inputs`` as (time, channels), or an ``InputError`` if the rule cannot adapt on them."""
    inputs = reservoir.as_inputs(inputs)
    if len(inputs) == 0:
        raise InputError("inputs is empty: a rule needs at least one step to adapt on")
    check(rule, Conditions.of(reservoir, inputs))
    return inputs


def checked_targets(
    rule: Adapts, inputs: np.ndarray, supervision: Supervision | None
) -> np.ndarray | None:
    """The targets that go with ``inputs``, as (time, outputs), if the rule is supervised."""
    if not needs_targets(rule):
        return None
    targets = required(rule, supervision).targets
    if len(targets) != len(inputs):
        raise InputError(
            f"inputs has {len(inputs)} steps and the supervision {len(targets)}: "
            "give both the same inputs"
        )
    return targets


def conditions_of_a_stream(reservoir: Reservoir) -> Conditions:
    """What ``init`` knows. The input is still to come, so it may be of any length."""
    endless = np.iinfo(np.int64).max
    return Conditions(reservoir.activation, reservoir.weights.nnz > 0, endless, reservoir.units)


def epochs_of(rule: Advances) -> int:
    """How often ``adapt`` passes over the inputs."""
    return getattr(rule, "epochs", 1)


def pieces(
    inputs: np.ndarray, targets: np.ndarray | None
) -> Iterator[tuple[np.ndarray, np.ndarray | None]]:
    """``inputs`` and any ``targets``, in pieces whose features take little memory."""
    for first in range(0, len(inputs), _STEPS_AT_ONCE):
        steps = slice(first, first + _STEPS_AT_ONCE)
        yield inputs[steps], None if targets is None else targets[steps]

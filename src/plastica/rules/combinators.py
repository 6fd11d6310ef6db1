"""Rules made from other rules."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError, Positive, SettingError, keys_under
from plastica.core.storage import Arrays, pack, unpack
from plastica.networks.reservoir import Conditions, Reservoir
from plastica.rules import base
from plastica.rules.base import Adaptation, Adapts, Advances, Rule, Seed, StatefulRule
from plastica.rules.carry import Carry
from plastica.rules.compiled import is_compiled
from plastica.rules.learning import Alone, Learner, run_epochs
from plastica.rules.lockstep import learner_for
from plastica.rules.supervision import Supervision


class Combination(Rule):
    """Base of a rule whose parts are given in order, by position or by name.

    Names let a config or a parameter search reach a part, as in ``rule.ip.epochs=50``. A part
    given by position is named by its index.
    """

    def __init__(self, *rules: Adapts, **named_rules: Adapts) -> None:
        self.rules = {str(index): rule for index, rule in enumerate(rules)} | named_rules
        if not self.rules:
            raise InputError(f"{type(self).__name__} needs at least one rule")
        for name, rule in self.rules.items():
            if isinstance(rule, type) or not isinstance(rule, Adapts):
                raise SettingError(name, rule, "must be a rule: an object with an adapt method")

    @property
    def inner_rules(self) -> Iterable[Adapts]:
        """It is supervised if any of these is."""
        return self.rules.values()

    def __repr__(self) -> str:
        arguments = []
        for name, rule in self.rules.items():
            arguments.append(repr(rule) if name.isdigit() else f"{name}={rule!r}")
        return f"{type(self).__name__}({', '.join(arguments)})"

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return False
        return list(self.rules.items()) == list(other.rules.items())  # the order counts

    def check(self, conditions: Conditions) -> Conditions:
        for name, rule in self.rules.items():
            with keys_under(name):
                conditions = base.check(rule, conditions)
        return conditions


class Chain(Combination):
    """Apply rules one after the other, each to the result of the one before.

    History keys are prefixed with the part's name. Of two metrics with one name, the later wins.

    >>> from plastica.rules import HADSP
    >>> rule = Chain(HADSP(), Rescale(spectral_radius=0.9))
    >>> silent = Reservoir(np.zeros((20, 20)), input_weights=np.full(20, 0.2))
    >>> round(rule.adapt(silent, np.ones(500), rng=0).reservoir.spectral_radius, 6)
    0.9
    """

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        rng = np.random.default_rng(rng)
        result = Adaptation(reservoir)
        for name, rule in self.rules.items():
            part = base.adapt(rule, result.reservoir, inputs, rng, supervision)
            result = _followed_by(result, name, part)
        return result

    def stages(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Iterator[Adaptation]:
        rng = np.random.default_rng(rng)
        result = Adaptation(reservoir)
        for name, rule in self.rules.items():
            before = result
            for stage in base.stages(rule, before.reservoir, inputs, rng, supervision):
                result = _followed_by(before, name, stage)
                yield result


def _followed_by(before: Adaptation, name: str, part: Adaptation) -> Adaptation:
    """The result of a chain so far, after the part called ``name`` has returned ``part``."""
    history = {f"{name}.{key}": values for key, values in part.history.items()}
    return Adaptation(
        part.reservoir,
        history={**before.history, **history},
        metrics={**before.metrics, **part.metrics},
        still_growing=before.still_growing or part.still_growing,
    )


class Simultaneous(Combination, StatefulRule):
    """Let any rules with state act in the same steps.

    All see the same step of the same reservoir, and their changes add up. In :meth:`adapt`, each
    stops after its own number of epochs, and the history is like that of :class:`Oja`. The
    synergistic rule of Wang et al. (2021) is ``Simultaneous(AntiOja(), ExponentialIP())``.

    Rules that act at every step are compiled into one loop where their kernels allow it. Any others
    take their steps in turn from Python, which gives the same numbers far more slowly.
    """

    def __init__(self, *rules: Advances, **named_rules: Advances) -> None:
        super().__init__(*rules, **named_rules)
        for name, rule in self.rules.items():
            if not isinstance(rule, Advances):
                problem = "has no init and advance, so it cannot act in the same step as another"
                raise SettingError(name, rule, f"{problem}. Use Chain, or rules.StatefulRule")

    @property
    def parts(self) -> list[Advances]:
        """Its rules in order, with those of any inner ``Simultaneous`` in that one's place."""
        parts: list[Advances] = []
        for rule in self.rules.values():
            if isinstance(rule, Simultaneous):
                parts += rule.parts
            elif isinstance(rule, Advances):
                parts.append(rule)
        return parts

    def check(self, conditions: Conditions) -> Conditions:
        # The order means nothing here, so a rule may count on the connections that any other grows.
        for rule in self.parts:
            with contextlib.suppress(InputError):  # the check below raises it, if it still holds
                conditions = base.check(rule, conditions)
        return super().check(conditions)

    def init(self, reservoir: Reservoir, rng: Seed = None) -> Carry:
        self.check(base.conditions_of_a_stream(reservoir))
        rng = np.random.default_rng(rng)
        rule_states = []
        for rule in self.parts:
            if is_compiled(rule):
                rule_states.append(rule.initial_rule_state(reservoir, rng))
            else:  # it may keep the generator's state, so it needs a stream of its own
                stream = np.random.default_rng(rng.integers(2**63))
                rule_states.append(rule.init(reservoir, stream).rule_state)
        return Carry.at_rest(reservoir, tuple(rule_states))

    def advance(
        self, carry: Carry, inputs: ArrayLike, targets: np.ndarray | None = None
    ) -> tuple[np.ndarray, Carry]:
        learner = learner_for(self.parts, carry)
        states = learner.advance(carry.reservoir.as_inputs(inputs), targets)
        return states, learner.carry()

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        return next(self._results(reservoir, inputs, rng, supervision, every_epoch=False))

    def stages(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Iterator[Adaptation]:
        return self._results(reservoir, inputs, rng, supervision, every_epoch=True)

    def _results(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed,
        supervision: Supervision | None,
        every_epoch: bool,
    ) -> Iterator[Adaptation]:
        inputs = base.checked_inputs(self, reservoir, inputs)
        targets = base.checked_targets(self, inputs, supervision)
        carry = self.init(reservoir, rng)
        return run_epochs(learner_for, self.parts, carry, inputs, targets, every_epoch)

    def to_arrays(self) -> dict[str, np.ndarray]:
        return pack("names", tuple(self.rules)) | pack("rules", tuple(self.rules.values()))

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls(**dict(zip(unpack("names", arrays), unpack("rules", arrays), strict=True)))


def learner_of(rule: Advances, carry: Carry) -> Learner:
    """Any one rule at work on a copy of its ``carry``, for many short pieces of input."""
    if type(rule) is Simultaneous:
        return learner_for(rule.parts, carry)
    return Alone(learner_for, rule, carry)


@dataclass(frozen=True, kw_only=True)
class Rescale(Rule):
    """It scales the weights without looking at the inputs: a remedy, or a link for a chain.

    Args:
        spectral_radius: The new radius. None, or an old radius of zero, leaves W as it is.
        input_scaling: The new size of the largest input weight. None leaves that as it is.
        input_factor: Multiplies the input weights, after that.
    """

    spectral_radius: Positive | None = None
    input_scaling: Positive | None = None
    input_factor: Positive = 1.0

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        weights = reservoir.weights
        if self.spectral_radius is not None and reservoir.spectral_radius > 0:
            weights = weights * (self.spectral_radius / reservoir.spectral_radius)
        factor = self.input_factor
        largest = np.abs(reservoir.input_weights).max()
        if self.input_scaling is not None and largest > 0:
            factor *= self.input_scaling / largest
        input_weights = reservoir.input_weights * factor
        return Adaptation(reservoir.replace(weights=weights, input_weights=input_weights))

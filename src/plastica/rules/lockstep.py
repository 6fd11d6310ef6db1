"""Any rules with state, acting in the same steps. Each takes one step, and their changes add up."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy import sparse

from plastica.core.settings import InputError
from plastica.kernels import dynamics, layout
from plastica.networks.reservoir import DivergenceError, Reservoir
from plastica.rules.base import Advances, NoPlasticity, pieces
from plastica.rules.carry import Carry
from plastica.rules.compiled import is_compiled
from plastica.rules.learning import EpochRecord, Learner, part_of, with_part


@runtime_checkable
class Watches(Protocol):
    """A rule that mostly just watches, which lets the others take many steps at once."""

    def quiet_steps(self, rule_state: Any) -> int:
        """The number of coming steps after which it will change nothing."""

    def watch(self, rule_state: Any, states: np.ndarray) -> Any:
        """Its state after seeing the ``states`` of some of those steps."""


def learner_for(rules: Sequence[Advances], carry: Carry) -> Learner:
    """The fastest way to run ``rules`` together: one compiled loop if there is one for them."""
    compiled = [rule for rule in rules if is_compiled(rule)]
    if len(compiled) == len(rules):
        for rule in compiled:
            if rule.fuses(compiled):
                return rule.learner(compiled, carry)
    return Lockstep(rules, carry)


class Lockstep(Learner):
    """The general way, which asks nothing of a rule but ``advance``, and loops in Python."""

    def __init__(self, rules: Sequence[Advances], carry: Carry) -> None:
        self.rules = rules
        self.now = carry
        self.watchers = {
            index: rule for index, rule in enumerate(rules) if isinstance(rule, Watches)
        }

    def carry(self) -> Carry:
        return self.now

    def epoch(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> EpochRecord:
        before = self.now.reservoir
        self.now = self.now.restarted()
        for piece, its_targets in pieces(inputs, targets):
            self.advance(piece, its_targets)
        after = self.now.reservoir
        weight_change = float(np.linalg.norm((after.weights - before.weights).data))
        return EpochRecord(weight_change, after.gain.mean(), after.bias.mean())

    def advance(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> np.ndarray:
        if not self.rules:
            states, self.now = NoPlasticity().advance(self.now, inputs)
            return states
        if len(self.rules) == 1:
            return self._each_alone(inputs, targets)

        states = np.empty((len(inputs), self.now.reservoir.units))
        done = 0
        while done < len(inputs):
            quiet_steps = self._quiet_steps()
            steps = slice(done, done + max(quiet_steps, 1))
            their_targets = None if targets is None else targets[steps]
            if quiet_steps:
                states[steps] = self._while_watched(inputs[steps], their_targets)
            else:
                states[steps] = self._each_alone(inputs[steps], their_targets)
            done = steps.stop
        return states

    @property
    def closes_loops(self) -> bool:
        return bool(self.rules) and len(self.watchers) == len(self.rules)

    def feed_back(self, inputs: np.ndarray, loop: dynamics.Loop) -> np.ndarray:
        """Up to the next change, the frozen reservoir fills the gaps. The rules then watch that."""
        done = 0
        while done < len(inputs):
            steps = slice(done, done + self._quiet_steps() + 1)
            if done:
                gaps = inputs[done, : loop.outputs.shape[1]]
                np.copyto(gaps, loop.outputs[done - 1], where=np.isnan(gaps))
            state = layout.state_buffer(self.now.state)
            part = loop._replace(outputs=loop.outputs[steps])
            dynamics.feed_back(self.now.reservoir.packed, state, inputs[steps], part)
            if not np.isfinite(part.outputs).all():
                raise DivergenceError("the closed loop blew up")
            self.advance(inputs[steps])
            done = steps.stop
        return self.now.state

    def _quiet_steps(self) -> int:
        rule_states = self.now.rule_state
        counts = [rule.quiet_steps(rule_states[index]) for index, rule in self.watchers.items()]
        return min(counts, default=0)

    def _while_watched(self, inputs: np.ndarray, targets: np.ndarray | None) -> np.ndarray:
        """Take steps in which only the rules that do more than watch can act."""
        acting = [index for index in range(len(self.rules)) if index not in self.watchers]
        learner = learner_for([self.rules[index] for index in acting], part_of(self.now, acting))
        states = learner.advance(inputs, targets)
        now = with_part(self.now, acting, learner.carry())

        rule_states = list(now.rule_state)
        for index, rule in self.watchers.items():
            rule_states[index] = rule.watch(rule_states[index], states)
        self.now = now.replace(rule_state=tuple(rule_states))
        return states

    def _each_alone(self, inputs: np.ndarray, targets: np.ndarray | None) -> np.ndarray:
        """Let each rule advance as if it were alone. For several, that holds for only one step."""
        states = None
        carries = []
        for rule, rule_state in zip(self.rules, self.now.rule_state, strict=True):
            its_states, carry = rule.advance(
                self.now.replace(rule_state=rule_state), inputs, targets
            )
            _require_the_same_step(rule, its_states, states, self.now.reservoir.units)
            states = its_states
            carries.append(carry)
        self.now = self.now.replace(
            reservoir=_with_all_changes(self.now.reservoir, [part.reservoir for part in carries]),
            state=carries[0].state,
            rule_state=tuple(part.rule_state for part in carries),
        )
        assert states is not None
        return states


def _require_the_same_step(
    rule: Advances, states: np.ndarray, of_others: np.ndarray | None, units: int
) -> None:
    if np.shape(states)[-1] == units and (of_others is None or np.allclose(states, of_others)):
        return
    raise InputError(
        f"{type(rule).__name__} and the rules beside it give different states for one step. Rules "
        "that act together must let the reservoir move first, and keep its number of neurons"
    )


def _with_all_changes(before: Reservoir, results: Sequence[Reservoir]) -> Reservoir:
    """``before``, plus the change that each of the ``results`` has made to it."""
    changes: dict[str, Any] = {}
    for field in dataclasses.fields(before):
        old = getattr(before, field.name)
        for result in results:
            new = getattr(result, field.name)
            if _equal(old, new):
                continue
            if field.name in changes:
                changes[field.name] = changes[field.name] + (new - old)
            else:
                changes[field.name] = new
    return before.replace(**changes) if changes else before


def _equal(old: Any, new: Any) -> bool:
    if sparse.issparse(old):  # a reservoir's matrix has sorted indices and no stored zeros
        parts = ("data", "indices", "indptr")
        return all(np.array_equal(getattr(old, part), getattr(new, part)) for part in parts)
    return np.array_equal(old, new)

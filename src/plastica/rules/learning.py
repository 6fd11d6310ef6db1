"""Rules at work together on one reservoir, piece after piece or epoch after epoch.

Throughout this module a carry's ``rule_state`` is a tuple, with one entry for each of the rules.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from plastica.kernels.dynamics import Loop
from plastica.networks.reservoir import DivergenceError
from plastica.rules.base import Adaptation, Advances, epochs_of
from plastica.rules.carry import Carry


class EpochRecord(NamedTuple):
    """One row of a history. ``weight_change`` is the Euclidean norm of the epoch's change."""

    weight_change: float
    mean_gain: float
    mean_bias: float


class BlowUpError(DivergenceError):
    """Learning blew up. The message says how, and in which epoch if that is known."""

    def __init__(self, event: str) -> None:
        super().__init__(event)
        self.event = event

    def __str__(self) -> str:
        return f"{self.event}: lower the learning rate or the number of epochs"


class Learner(ABC):
    """A working copy of a carry, which some rules change in place.

    Making one takes about as long as an epoch of a small network, so ``adapt`` keeps one for all
    its epochs, where ``advance`` makes one for each call.
    """

    @abstractmethod
    def advance(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> np.ndarray:
        """Learn from ``inputs``. Returns the state after each, of shape (time, units)."""

    @abstractmethod
    def epoch(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> EpochRecord:
        """:meth:`advance` from the zero state, with no states kept."""

    @abstractmethod
    def carry(self) -> Carry:
        """Where it stands now."""

    def copy(self) -> Self:
        """A learner that stands where this one does, and goes on without changing it."""
        return copy.copy(self)

    @property
    def closes_loops(self) -> bool:
        """Whether it has :meth:`feed_back`."""
        return False

    def feed_back(self, inputs: np.ndarray, loop: Loop) -> np.ndarray:
        """Learn in a closed ``loop``, which fills the gaps in ``inputs``. Gives the last state."""
        raise NotImplementedError


MakeLearner = Callable[[Sequence[Advances], Carry], Learner]


class Alone(Learner):
    """A learner of one rule that takes and gives that rule's carry, with no tuple around it."""

    def __init__(self, make_learner: MakeLearner, rule: Advances, carry: Carry) -> None:
        self._learner = make_learner([rule], as_one_of_several(carry))

    def advance(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> np.ndarray:
        return self._learner.advance(inputs, targets)

    def epoch(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> EpochRecord:
        return self._learner.epoch(inputs, targets)

    @property
    def closes_loops(self) -> bool:
        return self._learner.closes_loops

    def feed_back(self, inputs: np.ndarray, loop: Loop) -> np.ndarray:
        return self._learner.feed_back(inputs, loop)

    def carry(self) -> Carry:
        return as_the_only_one(self._learner.carry())

    def copy(self) -> Self:
        twin = super().copy()
        twin._learner = self._learner.copy()
        return twin


def as_one_of_several(carry: Carry) -> Carry:
    """A single rule's carry in the form that a learner takes."""
    return carry.replace(rule_state=(carry.rule_state,))


def as_the_only_one(carry: Carry) -> Carry:
    """The inverse of :func:`as_one_of_several`."""
    return carry.replace(rule_state=carry.rule_state[0])


def run_epochs(
    make_learner: MakeLearner,
    rules: Sequence[Advances],
    carry: Carry,
    inputs: np.ndarray,
    targets: np.ndarray | None,
    every_epoch: bool,
) -> Iterator[Adaptation]:
    """Let the rules act together, each for its own number of epochs.

    Yields the result after every epoch, or else only the last result.
    """
    records: list[EpochRecord] = []
    for last_epoch in sorted({epochs_of(rule) for rule in rules}):
        active = [index for index, rule in enumerate(rules) if epochs_of(rule) >= last_epoch]
        learner = make_learner([rules[index] for index in active], part_of(carry, active))
        while len(records) < last_epoch:
            try:
                records.append(learner.epoch(inputs, targets))
            except BlowUpError as error:
                raise BlowUpError(f"{error.event} in epoch {len(records) + 1}") from None
            if every_epoch:
                yield _result(with_part(carry, active, learner.carry()), records)
        carry = with_part(carry, active, learner.carry())
    if not every_epoch:
        yield _result(carry, records)


def part_of(carry: Carry, indices: Sequence[int]) -> Carry:
    """The carry of only some of the rules."""
    return carry.replace(rule_state=tuple(carry.rule_state[index] for index in indices))


def with_part(carry: Carry, indices: Sequence[int], advanced: Carry) -> Carry:
    """The carry of all rules, after the :func:`part_of` some has become ``advanced``."""
    rule_states = list(carry.rule_state)
    for index, rule_state in zip(indices, advanced.rule_state, strict=True):
        rule_states[index] = rule_state
    return advanced.replace(rule_state=tuple(rule_states))


def _result(carry: Carry, records: Sequence[EpochRecord]) -> Adaptation:
    names = EpochRecord._fields
    columns = np.reshape(records, (-1, len(names))).T
    return Adaptation(carry.reservoir, dict(zip(names, columns, strict=True)), carry=carry)

"""The contract that every plasticity rule keeps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import Settings
from plastica.networks.reservoir import Conditions, Reservoir

Seed = int | np.random.Generator | None


@dataclass(frozen=True, eq=False)
class Adaptation:
    """What a rule returns.

    Attributes:
        reservoir: The adapted reservoir.
        history: Arrays with one row for each epoch or window of the adaptation.
        metrics: Numbers that describe the adaptation. They join the trial's results.
    """

    reservoir: Reservoir
    history: Mapping[str, np.ndarray] = field(default_factory=dict)
    metrics: Mapping[str, float] = field(default_factory=dict)


@runtime_checkable
class Adapts(Protocol):
    """All that a rule needs: any object with this method can be chained, swept and scored."""

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        """Adapt a copy of ``reservoir`` to ``inputs``, of shape (time, channels)."""


class Rule(Settings, ABC):
    """Optional base of a rule. On a dataclass, it checks the fields against their annotations."""

    @abstractmethod
    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        """Adapt a copy of ``reservoir`` to ``inputs``, of shape (time, channels)."""

    def stages(
        self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
    ) -> Iterator[Adaptation]:
        """The result so far after each epoch. The last one is what :meth:`adapt` returns."""
        yield self.adapt(reservoir, inputs, rng)

    def check(self, conditions: Conditions) -> Conditions:
        """Raise an ``InputError`` if the rule cannot work here. Return what it leaves behind."""
        return conditions


@dataclass(frozen=True)
class NoPlasticity(Rule):
    """No plasticity: the network stays as its model built it."""

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return Adaptation(reservoir)


def stages(
    rule: Adapts, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
) -> Iterator[Adaptation]:
    """:meth:`Rule.stages` for any rule. One that has only ``adapt`` has a single stage."""
    if isinstance(rule, Rule):
        return rule.stages(reservoir, inputs, rng)
    return iter([rule.adapt(reservoir, inputs, rng)])


def check(rule: Adapts, conditions: Conditions) -> Conditions:
    """:meth:`Rule.check` for any rule. One that has only ``adapt`` may add connections."""
    return rule.check(conditions) if isinstance(rule, Rule) else conditions._replace(connected=True)

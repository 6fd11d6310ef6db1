"""What a task is: a protocol that turns data and a subject into one trial's outcome."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from plastica.data.cache import Cache
from plastica.readouts import Readout
from plastica.settings import Settings
from plastica.streams import Streams

Data = Mapping[str, np.ndarray]


class Subject(NamedTuple):
    """What a trial puts to the test. The kinds of model and rule depend on the task."""

    model: Any
    rule: Any
    readout: Readout


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a trial found.

    Attributes:
        metrics: The numbers for the result tables.
        arrays: What figures need.
    """

    metrics: Mapping[str, float]
    arrays: Mapping[str, np.ndarray] = field(default_factory=dict)

    def __or__(self, other: "Outcome") -> "Outcome":
        return Outcome({**self.metrics, **other.metrics}, {**self.arrays, **other.arrays})


@dataclass(frozen=True, kw_only=True)
class Task(Settings, ABC):
    """What is fed, split, fitted and scored."""

    figures: ClassVar[Sequence[str]] = ()
    """The figures that a run draws unless its experiment names others."""

    @property
    @abstractmethod
    def headline(self) -> list[str]:
        """The metrics on which rules are compared."""

    def load(self, cache: Cache) -> Data:
        """The arrays that all trials share."""
        return {}

    def describe(self, data: Data) -> list[str]:
        """Lines that tell the user what was loaded."""
        return []

    @abstractmethod
    def check(self, data: Data, subject: Subject) -> None:
        """Raise an ``InputError`` if no trial could run. Keys in it start with their group."""

    @abstractmethod
    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        """Run one trial."""

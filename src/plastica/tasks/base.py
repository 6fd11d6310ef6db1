"""What a task is: a protocol that turns data and a subject into one trial's outcome."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from plastica.core.settings import Settings
from plastica.core.streams import Streams
from plastica.data.cache import Cache
from plastica.evaluation.subject import Outcome, Probe, Subject
from plastica.measures.metrics import STANDARD, Metric

__all__ = ["Data", "Outcome", "Probe", "Subject", "Task"]

Data = Mapping[str, np.ndarray]


@dataclass(frozen=True, kw_only=True)
class Task(Settings, ABC):
    """What is fed, split, fitted and scored."""

    figures: ClassVar[Sequence[str]] = ()
    """The figures that a run draws unless its experiment names others."""

    rule_can_stay_on: ClassVar[bool] = False
    """Whether its trials honour ``stays_on=true``."""

    @property
    def metrics(self) -> Sequence[Metric]:
        """What its metrics mean. A trial may report others too, which then only describe."""
        return ()

    @property
    def headline(self) -> list[str]:
        """The names of the metrics on which rules are compared. By default, all of them."""
        return [metric.name for metric in self.metrics]

    @property
    def ranked_by(self) -> str:
        """The one metric that a leaderboard uses."""
        return self.headline[0]

    @property
    def declared(self) -> dict[str, Metric]:
        """Its :attr:`metrics` by name, and any standard one that is only named in the headline."""
        named = {name: STANDARD.get(name, Metric(name, name, None)) for name in self.headline}
        return named | {metric.name: metric for metric in self.metrics}

    @property
    def objectives(self) -> list[str]:
        """The names of the metrics that tuning optimises together."""
        return self.headline

    def load(self, cache: Cache) -> Data:
        """The arrays that all trials share."""
        return {}

    def describe(self, data: Data) -> list[str]:
        """Lines that tell the user what was loaded."""
        return []

    def unused_settings(self, data: Data) -> dict[str, str]:
        """Its keys that have no effect on these data, each with the reason.

        A key has no ``task.`` before it, and a reason is a clause such as "a closed loop is not
        blended". The run notes those of them that the user gave.
        """
        return {}

    def can_save(self, data: Data, subject: Subject) -> bool:
        """Whether a trial ends with a model that can be saved."""
        return False

    @abstractmethod
    def check(self, data: Data, subject: Subject) -> None:
        """Raise an ``InputError`` if no trial could run. Keys in it start with their group."""

    @abstractmethod
    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        """Run one trial."""

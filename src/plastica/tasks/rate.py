"""Tasks for rate networks: each poses a problem, and one shared trial solves it."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from plastica.core.settings import keys_under
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.evaluation.supervision import Teacher
from plastica.evaluation.trial import check_subject, solve
from plastica.measures.metrics import Metric
from plastica.tasks.base import Data, Outcome, Subject, Task


@dataclass(frozen=True, kw_only=True)
class RateTask(Task):
    """A task for networks of rate neurons. A subclass lists its metrics, and writes ``pose``."""

    rule_can_stay_on: ClassVar[bool] = True

    @property
    def objective_metrics(self) -> Mapping[str, Metric]:
        """What its objectives mean, by name."""
        return {name: self.declared.get(name, Metric(name, name, None)) for name in self.objectives}

    @abstractmethod
    def pose(self, data: Data, streams: Streams) -> Problem:
        """Draw and split one trial's data. Raises an ``InputError`` if the spans do not fit."""

    def pose_validation(self, data: Data, streams: Streams) -> Problem:
        """A problem made only of data that no trial is tested on."""
        return self.pose(data, streams).validation()

    def pose_folds(self, data: Data) -> Sequence[Problem]:
        """Validation problems that all searches share, if the task has such. Most draw anew."""
        return ()

    def pose_fold(self, data: Data, streams: Streams, turn: int) -> Problem:
        """The validation data of a search's generation number ``turn``, as new as can be had."""
        folds = self.pose_folds(data)
        if not folds:
            return self.pose_validation(data, streams)
        return folds[turn % len(folds)]

    def check(self, data: Data, subject: Subject) -> None:
        with keys_under("task"):
            problem = self.pose(data, Streams(0))
        steps, channels = problem.training_inputs.shape
        check_subject(subject, channels, steps, Teacher(problem, subject, self.objective_metrics))
        if subject.model.needs_targets:
            problem.examples()
        if subject.probe.training_score:
            problem.on_training_span()

    def can_save(self, data: Data, subject: Subject) -> bool:
        return bool(self.pose(data, Streams(0)).blueprint)

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        return solve(self.pose(data, streams), subject, streams, self.objective_metrics)

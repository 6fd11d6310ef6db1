"""Tasks for rate networks: each poses a problem, and one shared trial solves it."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from plastica.core.settings import keys_under
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.evaluation.trial import check_subject, solve, validate
from plastica.measures.metrics import Metric
from plastica.readouts import Ridge
from plastica.tasks.base import Data, Outcome, Subject, Task


@dataclass(frozen=True, kw_only=True)
class RateTask(Task):
    """A task for networks of rate neurons."""

    @abstractmethod
    def pose(self, data: Data, streams: Streams) -> Problem:
        """Draw and split one trial's data. Raises an ``InputError`` if the spans do not fit."""

    def pose_validation(self, data: Data, streams: Streams) -> Problem:
        """A problem made only of data that no trial is tested on."""
        return self.pose(data, streams).validation()

    def check(self, data: Data, subject: Subject) -> None:
        with keys_under("task"):
            problem = self.pose(data, Streams(0))
        steps, channels = problem.training_inputs.shape
        check_subject(subject, channels, steps)
        if subject.model.needs_targets:
            problem.examples()
        if subject.probe.training_score:
            problem.on_training_span()

    def can_save(self, data: Data, subject: Subject) -> bool:
        return bool(self.pose(data, Streams(0)).blueprint)

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        return solve(self.pose(data, streams), subject, streams)


@dataclass(frozen=True, kw_only=True)
class Validation(RateTask):
    """``task`` as tuning sees it: without its test span, and posed once for all candidates."""

    task: RateTask
    posed: dict = field(default_factory=dict, compare=False)

    @property
    def metrics(self) -> Sequence[Metric]:
        return self.task.metrics

    @property
    def headline(self) -> list[str]:
        return self.task.objectives

    def pose(self, data: Data, streams: Streams) -> Problem:
        if streams not in self.posed:
            self.posed[streams] = self.task.pose_validation(data, streams)
        return self.posed[streams]


@dataclass(frozen=True, kw_only=True)
class PenaltyValidation(Validation):
    """Scores each of ``alphas`` in the subject's ridge readout, as an array for each objective."""

    alphas: Sequence[float]

    @property
    def headline(self) -> list[str]:
        return []  # a score that is not finite loses only its own penalty

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        problem = self.pose(data, streams)
        assert isinstance(subject.readout, Ridge)
        readouts = [replace(subject.readout, alpha=alpha) for alpha in self.alphas]
        names = self.task.objectives
        outcomes = validate(problem, subject, streams, readouts, names)
        scores = {name: np.array([outcome.metrics[name] for outcome in outcomes]) for name in names}
        return Outcome({}, scores)

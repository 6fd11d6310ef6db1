"""Tasks for rate networks: each poses a problem, and one shared trial solves it."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from plastica.core.settings import keys_under
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.evaluation.supervised import Supervised
from plastica.evaluation.supervision import Teacher
from plastica.evaluation.trial import check_subject, solve
from plastica.measures.metrics import Metric
from plastica.models.base import scaled_by_channel
from plastica.tasks.base import Data, Outcome, Subject, Task

_SORTED_STRETCHES = 12


@dataclass(frozen=True, kw_only=True)
class RateTask(Task):
    """A task for networks of rate neurons. A subclass lists its metrics, and writes ``pose``."""

    rule_can_stay_on: ClassVar[bool] = True

    @property
    def objective_metrics(self) -> Mapping[str, Metric]:
        """What its objectives mean, by name."""
        return {name: self.declared.get(name, Metric(name, name, None)) for name in self.objectives}

    @property
    def is_forecast(self) -> bool:
        """Whether the targets are later values of an input, so that labels come by themselves."""
        return False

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

    def pose_stream(self, data: Data, streams: Streams) -> Supervised:
        """A trial's problem as the one series that a scenario needs."""
        return self.pose(data, streams).as_stream()

    def subject_for_stream(
        self, data: Data, subject: Subject, streams: Streams
    ) -> tuple[Subject, Outcome]:
        """``subject`` with any settings that the task chooses for its stream, and their record."""
        return subject, Outcome({})

    def pose_twin(self, data: Data, streams: Streams) -> Supervised | None:
        """A trial's whole problem on data that no trial has, if the task can make such."""
        return None

    def pose_shifted(self, data: Data, streams: Streams, size: float) -> Supervised | None:
        """A trial's stream, whose input shifts in the test span and takes the targets with it.

        A task that knows how they would follow moves the input by ``size`` standard deviations.
        By default, stretches of the test span are put in the order of their mean first target.
        """
        stream = self.pose_stream(data, streams)
        span = np.arange(stream.test[0], stream.test[-1] + 1)
        stretches = np.array_split(span, _SORTED_STRETCHES)
        stretches.sort(key=lambda steps: np.nan_to_num(stream.targets[steps, 0]).sum() / len(steps))
        order = np.arange(len(stream.inputs))
        order[span] = np.concatenate(stretches)
        return replace(stream, inputs=stream.inputs[order], targets=stream.targets[order])

    def check(self, data: Data, subject: Subject) -> None:
        with keys_under("task"):
            problem = self.pose(data, Streams(0))
        channels = problem.training_inputs.shape[1]
        with keys_under("model"):
            model = scaled_by_channel(subject.model, problem.channel_sources or range(channels))
        subject = subject._replace(model=model)
        teacher = Teacher.of(problem, subject, Streams(0), self.objective_metrics)
        check_subject(subject, channels, len(teacher.problem.training_inputs), teacher)
        if subject.model.needs_targets:
            problem.examples()
        if subject.probe.training_score:
            problem.on_training_span()

    def can_save(self, data: Data, subject: Subject) -> bool:
        return bool(self.pose(data, Streams(0)).blueprint)

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        return solve(self.pose(data, streams), subject, streams, self.objective_metrics)

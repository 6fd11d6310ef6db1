"""The supervision that a trial gives its rule. All of it comes from the problem's training span."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem, score_each
from plastica.evaluation.subject import Subject
from plastica.measures.metrics import Metric
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.reservoir import Reservoir
from plastica.rules.supervision import Supervision, reads_targets, streams_from

NO_TARGETS = (
    "this rule is supervised, and the task has no target at each training step to give it: use a "
    "task that has, such as narma10, forecast or simulate, or a rule that needs none"
)


@dataclass(frozen=True, eq=False)
class Teacher:
    """Supervises a rule on one problem.

    Attributes:
        problem: A trial's problem, or that of a search's candidate.
        subject: Its model is drawn from again, and its readout is fitted.
        objectives: The metrics that the task is tuned by, under their names. An estimator has none.
    """

    problem: Problem
    subject: Subject
    objectives: Mapping[str, Metric]

    @classmethod
    def of(
        cls, problem: Problem, subject: Subject, streams: Streams, objectives: Mapping[str, Metric]
    ) -> "Teacher":
        """The one whose problem the rule adapts on: the subject's source, or else ``problem``."""
        if subject.source is None:
            return cls(problem, subject, objectives)
        return cls(subject.source.pose(streams), subject, subject.source.objectives)

    @property
    def can_teach(self) -> bool:
        """Whether the problem has what the subject's rule needs."""
        if self.examples is not None:
            return True
        return self.inner_problem is not None and not reads_targets(self.subject.rule)

    def supervision(self, network: Network, index: int) -> Supervision:
        """That for the reservoir with this ``index`` in ``network``."""
        if not self.can_teach:
            raise InputError(NO_TARGETS)
        return _OfATrial(self, network, index)

    @functools.cached_property
    def examples(self) -> Examples | None:
        """The training span, if it has a target at each step."""
        try:
            return self.problem.examples()
        except InputError:
            return None

    @functools.cached_property
    def inner_problem(self) -> Problem | None:
        """The task's own split of the training span, if it has one and says how to judge it."""
        if not self.objectives or not all(metric.better for metric in self.objectives.values()):
            return None
        try:
            return self.problem.validation()
        except InputError:
            return None

    def inner_loss(self, network: Network) -> float:
        """The mean loss of the objectives on :attr:`inner_problem`."""
        assert self.inner_problem
        readouts = [self.subject.readout]
        (outcome,) = score_each(self.inner_problem, network, readouts, None, self.objectives)
        losses = [
            metric.loss(outcome.metrics.get(name, math.nan))
            for name, metric in self.objectives.items()
        ]
        return float(np.mean(losses))


class _OfATrial(Supervision):
    """The supervision of one reservoir, which is judged within its whole network."""

    def __init__(self, teacher: Teacher, network: Network, index: int) -> None:
        self._teacher = teacher
        self._network = network
        self._index = index
        if teacher.examples is None:
            inputs = network.reservoir_inputs(index, teacher.problem.training_inputs)
            targets = np.full((len(inputs), 1), np.nan)
        else:
            inputs, targets = self._as_the_reservoir_sees(teacher.examples)
        super().__init__(inputs, targets, teacher.subject.readout)
        if index == 0:  # a later reservoir is fed something else
            self.lags = teacher.problem.readout_lags

    def held_in(self) -> tuple[np.ndarray, np.ndarray]:
        inner = self._teacher.inner_problem
        if inner is None:
            return super().held_in()
        return self._as_the_reservoir_sees(inner.examples())

    def held_out_loss(self, reservoir: Reservoir) -> float:
        network = self._network.with_reservoir(self._index, reservoir)
        if self._teacher.inner_problem is not None:
            return self._teacher.inner_loss(network)
        assert self._teacher.examples
        return self._loss_at_the_end(network, self._teacher.examples.inputs)

    def redraw(self, rng: np.random.Generator) -> Reservoir:
        model = self._teacher.subject.model
        network = self._teacher.problem.make_network(model, streams_from(rng))
        return network.reservoirs[self._index]

    def _as_the_reservoir_sees(self, examples: Examples) -> tuple[np.ndarray, np.ndarray]:
        """Copies of its inputs and of the targets, with NaN for each that must not be used."""
        inputs = self._network.reservoir_inputs(self._index, examples.inputs)
        targets = np.full((len(inputs), examples.targets.shape[1]), np.nan)
        targets[examples.steps] = examples.targets[examples.steps]
        return inputs.copy(), targets  # a view would lead back to the test span

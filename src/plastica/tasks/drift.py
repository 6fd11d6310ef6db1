"""Any task on one series, under a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError, keys_under
from plastica.core.streams import Streams
from plastica.evaluation import adaptation
from plastica.evaluation.drifting import PARTS, Drifting
from plastica.evaluation.mid_run import require_no_noise
from plastica.evaluation.problem import NO_STREAM
from plastica.evaluation.remedies import Remedy, SimulatedChanges
from plastica.evaluation.scenarios import Scenario
from plastica.evaluation.supervised import Supervised
from plastica.evaluation.trial import solve
from plastica.measures.metrics import CALM, LABELS_ARE_FREE, OFF, SHIFTED, Metric
from plastica.rules import NoPlasticity
from plastica.tasks.base import Data, Outcome, Probe, Subject, Task
from plastica.tasks.rate import RateTask

REAL_SHIFT = -0.5
"""In standard deviations. It is downwards, since NARMA-10 runs away under a higher input."""

_FITTED_ONCE = "under a change the network's own readout is fitted once"
_LABELS = {
    **{part: f"{part} the change" for part in PARTS},
    CALM: "with no change",
    SHIFTED: "after a real shift",
}


def under_change(task: Task, scenario: Scenario | None, subject: Subject) -> Task:
    """``task`` as an :class:`UnderChange` if the scenario, the rule or the probe calls for that."""
    if not (scenario or subject.probe.drift or isinstance(subject.rule, Remedy)):
        return task
    if not isinstance(task, RateTask):
        raise InputError(NO_STREAM)
    return UnderChange(task=task, scenario=scenario)


@dataclass(frozen=True, kw_only=True)
class UnderChange(RateTask):
    """``task``, whose test span and validation spans each meet a new draw of the ``scenario``."""

    task: RateTask
    scenario: Scenario | None

    figures = ("error_over_time",)

    @property
    def metrics(self) -> Sequence[Metric]:
        declared = self.task.declared
        ranking = declared[self.ranked_by]
        more = [
            replace(
                ranking,
                name=f"{prefix}_{ranking.name}",
                label=f"{ranking.label} {when}",
                horizon=None,
            )
            for prefix, when in _LABELS.items()
            if self.scenario
        ]
        return [*declared.values(), *more]

    @property
    def headline(self) -> list[str]:
        return self.task.headline

    @property
    def ranked_by(self) -> str:
        return self.task.ranked_by

    @property
    def objectives(self) -> list[str]:
        return self.task.objectives

    def describe(self, data: Data) -> list[str]:
        lines = self.task.describe(data)
        if not lines:  # a generated task has no blend and no origins to speak of
            return []
        return [*lines, f"Note: {_FITTED_ONCE}, with no blend and no rolling origins."]

    def unused_settings(self, data: Data) -> dict[str, str]:
        unused = dict.fromkeys(("blend", "calibrate", "origins", "refits"), _FITTED_ONCE)
        return unused | self.task.unused_settings(data)

    def pose(self, data: Data, streams: Streams) -> Drifting:
        return self._drifting(self.task.pose_stream(data, streams), self.scenario, streams)

    def pose_validation(self, data: Data, streams: Streams) -> Drifting:
        """A rate that suits a quick change is wrong for a slow one, so the spans are kept long."""
        twin = self.task.pose_twin(data, streams)
        if twin is not None:
            return self._drifting(twin, self.scenario, streams)
        self.task.pose_validation(data, streams)  # which refuses a task that cannot be tuned
        return self.pose(data, streams).validation()

    def _drifting(
        self, stream: Supervised, scenario: Scenario | None, streams: Streams
    ) -> Drifting:
        return Drifting.of(stream, scenario, streams, self.ranked_by)

    def check(self, data: Data, subject: Subject) -> None:
        self.task.check(data, subject)
        super().check(data, subject)
        if isinstance(subject.rule, SimulatedChanges) and self.scenario is None:
            raise InputError(
                "rule=simulated_changes has no change to simulate. Name one, as in scenario=lesion"
            )
        network = self.pose(data, Streams(0)).make_network(subject.model, Streams(0))
        require_no_noise(network)
        if self.scenario:
            with keys_under("scenario"):
                self.scenario.check(network)

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        subject, chosen = self.task.subject_for_stream(data, subject, streams)
        outcome = super().run(data, subject, streams) | chosen
        if subject.probe.drift and self.scenario:
            outcome |= self._without_the_scenario(data, subject, streams)
        if self.task.is_forecast:
            outcome |= Outcome({LABELS_ARE_FREE: 1.0})
        return outcome

    def _without_the_scenario(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        """The scores when nothing changes and after a real shift, also with the rule off."""
        conditions = {
            CALM: self.task.pose_stream(data, streams),
            SHIFTED: self.task.pose_shifted(data, streams, REAL_SHIFT),
        }
        switched_off = _switched_off(subject)
        outcome = Outcome({})
        for condition, stream in conditions.items():
            if stream is None:
                continue
            problem = replace(self._drifting(stream, None, streams), rehearsed=self.scenario)
            outcome |= self._score(problem, subject, streams).named(condition)
            if switched_off:
                outcome |= self._score(problem, switched_off, streams).named(condition).named(OFF)
        return outcome

    def _score(self, problem: Drifting, subject: Subject, streams: Streams) -> Outcome:
        """The score that ranks. If it diverges, that must not cost the trial its other scores."""
        try:
            bare = replace(subject, probe=Probe())
            outcome = solve(problem, bare, streams, self.objective_metrics)
        except DivergenceError:
            return Outcome({self.ranked_by: self.declared[self.ranked_by].worst})
        return outcome.only(self.ranked_by)


def _switched_off(subject: Subject) -> Subject | None:
    """The same subject, of which nothing acts once it has adapted. None if nothing did."""
    if isinstance(subject.rule, Remedy):
        return replace(subject, rule=NoPlasticity())
    if subject.stays_on and not adaptation.is_idle(subject.rule):
        return replace(subject, stays_on=False)
    return None

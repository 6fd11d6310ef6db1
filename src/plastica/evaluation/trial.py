"""The one trial: make a network, take it through the problem's phases, and measure the rest."""

import time
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from plastica.core.settings import InputError, check, keys_under
from plastica.core.streams import Streams
from plastica.evaluation import adaptation
from plastica.evaluation.adaptation import Adapted
from plastica.evaluation.problem import Plasticity, Problem, run_phases, score_each
from plastica.evaluation.subject import Outcome, Subject
from plastica.evaluation.supervision import NO_TARGETS, Teacher
from plastica.measures.diagnostics import diagnose
from plastica.measures.metrics import Metric
from plastica.models import Model
from plastica.networks.contract import Network, as_network
from plastica.networks.reservoir import DivergenceError
from plastica.readouts import Readout
from plastica.rules import base as rules
from plastica.rules.staying import require_no_look_ahead
from plastica.rules.supervision import needs_targets

_NO_OBJECTIVES: Mapping[str, Metric] = MappingProxyType({})


def check_subject(
    subject: Subject, channels: int, steps: int, teacher: Teacher | None = None
) -> None:
    """Raise an ``InputError`` unless the rule can adapt the model's network on such inputs.

    A supervised rule also needs a ``teacher`` that has its targets.
    """
    model, rule, readout, probe = subject
    if not isinstance(model, Model) or not isinstance(rule, rules.Adapts):
        raise InputError(
            "this task needs a rate model (such as model=excitatory or esn) and a rule with an "
            "adapt method (such as rule=none, hadsp or ip). model=izhikevich fits the rules "
            "stdp, hss, ffda, ppd and esn_control, on a spiking task such as task=constant"
        )
    check("readout", readout, Readout)
    if needs_targets(rule) and not (teacher and teacher.can_teach):
        raise InputError(NO_TARGETS)
    check("stays_on", subject.stays_on, bool)
    if subject.stays_on:
        adaptation.require_state(rule)
    needs_reservoir = not adaptation.is_idle(rule) or probe.control or probe.every
    if needs_reservoir:
        reservoirs = model.conditions(channels, steps)
        if not reservoirs:
            raise InputError(adaptation.NOTHING_TO_ADAPT)
        with keys_under("rule"):
            for conditions in reservoirs:
                rules.check(rule, conditions)
    model.require_channels(channels)
    model.require_packages()
    if subject.stays_on and adaptation.might_look_ahead(rule):
        network = as_network(model.build(channels, Streams(0)))
        require_no_look_ahead(rule, network.reservoirs[0])


def solve(
    problem: Problem,
    subject: Subject,
    streams: Streams,
    objectives: Mapping[str, Metric] = _NO_OBJECTIVES,
) -> Outcome:
    """One trial on ``problem``, with whatever the subject's probe asks for.

    A supervised rule chooses by the task's ``objectives``, on a split of the training span.
    """
    model, _, readout, probe = subject
    inputs = problem.training_inputs
    began = time.process_time()

    initial = problem.make_network(model, streams)
    adapter = _Adapter(problem, subject, streams, initial, objectives, probe.every)
    (scores,) = score_each(problem, initial, [readout], adapter.plasticity)
    network = adapter.adapted.network
    outcome = scores | adapter.curves(scores) | adapter.description()

    if probe.timed:
        outcome |= Outcome({"seconds": time.process_time() - began})
    outcome |= Outcome({}, cautions=adaptation.network_cautions(adapter.adapted, inputs))
    if probe.diagnostics:
        outcome |= diagnostics(initial, network, inputs)
    if probe.training_score:
        outcome |= (
            problem.on_training_span().score(adapter.tested_network(), readout).named("train")
        )
    if probe.control and adaptation.is_idle(subject.rule) and initial.reservoirs:
        outcome |= scores.named("control")  # with no change to deal out, it is its own control
    elif probe.control:
        control = adaptation.matched_control(initial, network, streams("control"))
        outcome |= problem.score(control, readout).named("control")
    return outcome | problem.baselines(readout)


class HeadStart(NamedTuple):
    """What a candidate has already done beside the others of its generation. None is not done.

    Attributes:
        initial: The network that its model made.
        adapted: What its rule made of that.
        features: The problem's ``features`` of the adapted network.
        divergence: How adapting ended instead.
    """

    initial: Network | None = None
    adapted: Adapted | None = None
    features: Any = None
    divergence: DivergenceError | None = None


_NO_HEAD_START = HeadStart()


def validate(
    problem: Problem,
    subject: Subject,
    streams: Streams,
    readouts: Sequence[Readout],
    objectives: Mapping[str, Metric] = _NO_OBJECTIVES,
    start: HeadStart = _NO_HEAD_START,
) -> list[Outcome]:
    """A search's trial: the scores of one network with each of ``readouts``, and no more.

    The network is made, adapted and run once. Ridge readouts that differ only in their penalty
    also share one factorisation. The subject's own readout and probe play no part.

    Args:
        problem: A problem without test data, from the task's ``pose_validation``.
        subject: The model and the rule.
        streams: The randomness of the network and of the rule.
        readouts: The candidates' readouts.
        objectives: The metrics that the search needs. Only if the scores lack one are the
            network's and the rule's own numbers added, as a spectral radius takes time.
        start: What need not be done again.
    """
    if start.divergence:
        raise start.divergence
    initial = start.initial
    if initial is None:
        initial = problem.make_network(subject.model, streams)
    adapter = _Adapter(problem, subject, streams, initial, objectives)
    if start.adapted:
        adapter.adapted = start.adapted
        network = start.adapted.network
        outcomes = run_phases(problem, network, readouts, None, objectives, start.features)
    else:
        outcomes = score_each(problem, initial, readouts, adapter.plasticity, objectives)
    if outcomes[0].metrics.keys() >= set(objectives):
        return outcomes
    description = adapter.description()
    return [outcome | description for outcome in outcomes]


def diagnostics(initial: Network, adapted: Network, inputs: np.ndarray) -> Outcome:
    """The dynamics under the training ``inputs``, before and after adapting."""
    before = diagnose(initial, inputs)
    after = before if adapted is initial else diagnose(adapted, inputs)
    metrics = {}
    for name in before:
        metrics[f"{name}_before"] = before[name]
        metrics[f"{name}_after"] = after[name]
    return Outcome(metrics)


class _Adapter:
    """Adapts one trial's network when its phases ask for that, and keeps what the rule did.

    Args:
        every: Also score the network every so many epochs, for curves. 0 draws none. The curves
            only describe: they choose nothing.

    Attributes:
        adapted: The network and the rule's own account, so far.
    """

    def __init__(
        self,
        problem: Problem,
        subject: Subject,
        streams: Streams,
        initial: Network,
        objectives: Mapping[str, Metric],
        every: int = 0,
    ) -> None:
        self.adapted = Adapted(initial)
        self._problem = problem
        self._subject = subject
        self._streams = streams
        teacher = Teacher.of(problem, subject, streams, objectives)
        self._inputs = teacher.problem.training_inputs
        self._supervise = teacher.supervision
        self._every = every
        self._epochs = 0
        self._points: dict[int, dict[str, float]] = {}

    @property
    def plasticity(self) -> Plasticity:
        """The rule, as :func:`run_phases` takes it."""
        return Plasticity(self._adapt, self._staying_on, self._subject.rule)

    def _staying_on(self) -> Network:
        rng = self._streams("rule staying on")
        return adaptation.staying_on(self._subject.rule, self.adapted, rng)

    def tested_network(self) -> Network:
        """The network as it is adapted so far, with the rule in it if that stays on."""
        if self._subject.stays_on:
            return self._staying_on()
        return self.adapted.network

    def _adapt(self, network: Network) -> Network:
        rule = self._subject.rule
        rng = self._streams("rule")
        if not self._every:
            self.adapted = adaptation.adapt(rule, network, self._inputs, rng, self._supervise)
            return self.tested_network()
        # A stage is scored only once another follows it, since the trial itself scores the last.
        for stage in adaptation.stages(rule, network, self._inputs, rng, supervise=self._supervise):
            if self._epochs % self._every == 0:
                self._add_point(self._problem.score(self.tested_network(), self._subject.readout))
            self.adapted = stage
            self._epochs += 1
        return self.tested_network()

    def _add_point(self, scores: Outcome) -> None:
        self._points[self._epochs] = {**scores.metrics, **self.adapted.network.describe()}

    def curves(self, final_scores: Outcome) -> Outcome:
        """Each metric against the epoch, as the arrays ``curve/<metric>`` and ``curve/epoch``."""
        if not self._every:
            return Outcome({})
        self._add_point(final_scores)
        arrays = {"curve/epoch": np.array(list(self._points))}
        for name in self._points[0]:
            arrays[f"curve/{name}"] = np.array([point[name] for point in self._points.values()])
        return Outcome({}, arrays)

    def description(self) -> Outcome:
        """What the adapted network, the rule and the model say of themselves."""
        return self.adapted.outcome | Outcome(self._subject.model.describe(self.adapted.network))

"""The one trial: make a network, adapt it, fit a readout and score it."""

import time

import numpy as np

from plastica.core.settings import InputError, check, keys_under
from plastica.core.streams import Streams
from plastica.evaluation import adaptation
from plastica.evaluation.adaptation import Adapted
from plastica.evaluation.problem import Problem
from plastica.evaluation.subject import Outcome, Subject
from plastica.measures.diagnostics import STAGES, diagnose
from plastica.models import Model
from plastica.networks.contract import Network
from plastica.readouts import Readout
from plastica.rules import base as rules


def check_subject(subject: Subject, channels: int, steps: int) -> None:
    """Raise an ``InputError`` unless the rule can adapt the model's network on such inputs."""
    model, rule, readout, probe = subject
    if not isinstance(model, Model) or not isinstance(rule, rules.Adapts):
        raise InputError(
            "this task needs a rate model (such as model=excitatory or esn) and a rule with an "
            "adapt method (such as rule=none, hadsp or ip). model=izhikevich fits the rules "
            "stdp, hss, ffda, ppd and esn_control, on a spiking task such as task=constant"
        )
    check("readout", readout, Readout)
    if not adaptation.is_idle(rule) or probe.control or probe.every:
        if not (reservoirs := model.conditions(channels, steps)):
            raise InputError(adaptation.NOTHING_TO_ADAPT)
        with keys_under("rule"):
            for conditions in reservoirs:
                rules.check(rule, conditions)
    model.require_channels(channels)
    model.require_packages()


def solve(problem: Problem, subject: Subject, streams: Streams) -> Outcome:
    """One trial on ``problem``, with whatever the subject's probe asks for."""
    model, rule, readout, probe = subject
    inputs, began = problem.training_inputs, time.process_time()
    initial = model.make(inputs.shape[1], problem.examples, streams)
    if probe.every:
        adapted, outcome = _adapt_with_curves(problem, subject, initial, streams("rule"))
    else:
        adapted = adaptation.adapt(rule, initial, inputs, streams("rule"))
        outcome = problem.score(adapted.network, readout)
    network = adapted.network
    outcome = outcome | adapted.outcome | Outcome(model.describe(network))

    if probe.timed:
        outcome |= Outcome({"seconds": time.process_time() - began})
    if probe.diagnostics:
        outcome |= diagnostics(initial, network, inputs)
    if probe.training_score:
        outcome |= problem.on_training_span().score(network, readout).named("train")
    if probe.control:
        control = adaptation.matched_control(network, streams("control"))
        outcome |= problem.score(control, readout).named("control")
    return outcome | problem.baselines(readout)


def diagnostics(initial: Network, adapted: Network, inputs: np.ndarray) -> Outcome:
    """The dynamics under the training ``inputs``, before and after adapting."""
    before = diagnose(initial, inputs)
    after = before if adapted is initial else diagnose(adapted, inputs)
    stages = list(zip(STAGES, (before, after), strict=True))
    return Outcome({f"{name}_{stage}": own[name] for name in before for stage, own in stages})


def _adapt_with_curves(
    problem: Problem, subject: Subject, initial: Network, rng: np.random.Generator
) -> tuple[Adapted, Outcome]:
    """Adapt once, scoring along the way. The curves only describe: they choose nothing."""
    points: dict[int, dict[str, float]] = {}

    def look(epoch: int, network: Network) -> Outcome:
        scores = problem.score(network, subject.readout)
        points[epoch] = {**scores.metrics, **network.describe()}
        return scores

    epoch, latest, scores = 0, Adapted(initial), look(0, initial)
    stages = adaptation.stages(subject.rule, initial, problem.training_inputs, rng)
    for epoch, latest in enumerate(stages, start=1):
        if epoch % subject.probe.every == 0:
            scores = look(epoch, latest.network)
    if epoch not in points:
        scores = look(epoch, latest.network)
    curves = {f"curve/{name}": np.array([p[name] for p in points.values()]) for name in points[0]}
    return latest, scores | Outcome({}, {"curve/epoch": np.array(list(points)), **curves})

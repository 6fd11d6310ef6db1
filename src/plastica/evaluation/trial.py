"""The trial that all rate tasks share: build a network, adapt it, score it."""

import time

import numpy as np

from plastica.core.settings import InputError, keys_under
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.models import GRU, RateModel, TrainedModel
from plastica.reservoir import Reservoir
from plastica.rules import base as rules
from plastica.simulation import Network
from plastica.tasks.base import Outcome, Subject
from plastica.wiring import rewire


def check_subject(subject: Subject, steps: int) -> None:
    """Raise an ``InputError`` unless the rule can adapt the model's network in ``steps``."""
    model, rule = subject.model, subject.rule
    if not isinstance(model, RateModel | GRU) or not isinstance(rule, rules.Adapts):
        raise InputError(
            "this task needs a rate model (such as model=excitatory or esn) and a rule with an "
            "adapt method (such as rule=none, hadsp or ip). model=izhikevich fits the rules "
            "stdp, hss, ffda, ppd and esn_control, on a spiking task such as task=constant"
        )
    if isinstance(model, GRU):
        if not isinstance(rule, rules.NoPlasticity) or subject.probe.control or subject.probe.every:
            raise InputError("model=gru has no reservoir to adapt: use rule=none, and no probe")
        model.require_torch()
        return
    with keys_under("rule"):
        rules.check(rule, rules.Conditions(model.activation, model.connected, steps, model.units))


def solve(problem: Problem, subject: Subject, streams: Streams) -> Outcome:
    """One trial on ``problem``, with whatever the subject's probe asks for."""
    model, _, readout, probe = subject
    inputs, began = problem.training_inputs, time.process_time()
    if isinstance(model, TrainedModel):
        network = model.train(problem.examples(), streams)
    else:
        network = model.build(inputs.shape[1], streams)

    if not isinstance(network, Reservoir):
        outcome = problem.score(network, readout) | Outcome(_shape(network))
    else:
        adapt = _adapt_with_curves if probe.every else _adapt
        adaptation, scores = adapt(problem, subject, network, streams("rule"))
        network, outcome = adaptation.reservoir, scores | summarise(adaptation)
    if isinstance(model, TrainedModel):
        outcome |= Outcome({"units": network.units})

    if probe.timed:
        outcome |= Outcome({"seconds": time.process_time() - began})
    if probe.training_score:
        outcome |= problem.on_training_span().score(network, readout).named("train")
    if probe.control and isinstance(network, Reservoir):
        outcome |= problem.score(rewire(network, streams("control")), readout).named("control")
    return outcome | problem.baselines(readout)


def _checked(result: object) -> rules.Adaptation:
    if not isinstance(result, rules.Adaptation) or not isinstance(result.reservoir, Reservoir):
        raise TypeError(f"adapt must return rules.Adaptation(reservoir), not {result!r:.80}")
    return result


def _adapt(
    problem: Problem, subject: Subject, initial: Reservoir, rng: np.random.Generator
) -> tuple[rules.Adaptation, Outcome]:
    adaptation = _checked(subject.rule.adapt(initial, problem.training_inputs, rng))
    return adaptation, problem.score(adaptation.reservoir, subject.readout)


def _adapt_with_curves(
    problem: Problem, subject: Subject, initial: Reservoir, rng: np.random.Generator
) -> tuple[rules.Adaptation, Outcome]:
    """Adapt once, scoring along the way. The curves only describe: they choose nothing."""
    points: dict[int, dict[str, float]] = {}

    def look(epoch: int, reservoir: Reservoir) -> Outcome:
        scores = problem.score(reservoir, subject.readout)
        points[epoch] = {**scores.metrics, **_shape(reservoir)}
        return scores

    epoch, latest, scores = 0, rules.Adaptation(initial), look(0, initial)
    stages = rules.stages(subject.rule, initial, problem.training_inputs, rng)
    for epoch, latest in enumerate(map(_checked, stages), start=1):
        if epoch % subject.probe.every == 0:
            scores = look(epoch, latest.reservoir)
    if epoch not in points:
        scores = look(epoch, latest.reservoir)
    curves = {f"curve/{name}": np.array([p[name] for p in points.values()]) for name in points[0]}
    return latest, scores | Outcome({}, {"curve/epoch": np.array(list(points)), **curves})


def _shape(network: Network) -> dict[str, float]:
    return {"spectral_radius": network.spectral_radius, "density": network.density}


def summarise(adaptation: rules.Adaptation) -> Outcome:
    """What every reservoir trial records of its adaptation."""
    history = {name: np.asarray(values) for name, values in adaptation.history.items()}
    return Outcome(
        {**_shape(adaptation.reservoir), **adaptation.metrics},
        {f"history/{name}": values for name, values in history.items() if values.ndim == 1},
    )

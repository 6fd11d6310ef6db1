"""The trial that all rate tasks share: build a network, adapt it, score it."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from plastica.models import GRU, Examples, RateModel, TrainedModel
from plastica.playback import Network
from plastica.predictor import Blueprint, Predictor
from plastica.readouts import FittedReadout, Readout
from plastica.reservoir import Reservoir
from plastica.rules import base as rules
from plastica.settings import InputError, keys_under
from plastica.streams import Streams
from plastica.tasks.base import Data, Outcome, Subject, Task
from plastica.wiring import rewire

VALIDATION_FRACTION = 0.2


class Problem(ABC):
    """One trial's data, split and ready to score a network."""

    blueprint: Blueprint | None = None
    """What a saved model needs besides its network, if one can be saved."""

    def keep(self, network: Network, readout: FittedReadout) -> Predictor | None:
        """The trained model, if it is of a kind that can be saved."""
        if self.blueprint is None or not isinstance(network, Reservoir):
            return None
        return Predictor(self.blueprint, network, readout)

    @property
    @abstractmethod
    def training_inputs(self) -> np.ndarray:
        """All that a rule may see, of shape (time, channels)."""

    @abstractmethod
    def score(self, network: Network, readout: Readout) -> Outcome:
        """Fit the readout on the training span and score it on the test span."""

    def baselines(self, readout: Readout) -> Outcome:
        """Scores that need no network, each named ``<baseline>_<metric>``."""
        return Outcome({})

    def examples(self) -> Examples:
        """What a trained model may learn from."""
        raise InputError("this task has no target at each step to train on: use model=esn")

    def validation(self) -> "Problem":
        """The same problem inside the training span, whose end stands in for the test span."""
        raise InputError("this task has no validation span, so it cannot be tuned")

    def on_training_span(self) -> "Problem":
        """The same problem, scored on the steps that fit the readout."""
        raise InputError("probe.training_score=true: this task has no training score")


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
        check_subject(subject, len(problem.training_inputs))
        if isinstance(subject.model, TrainedModel):
            problem.examples()
        if subject.probe.training_score:
            problem.on_training_span()

    def can_save(self, data: Data, subject: Subject) -> bool:
        return isinstance(subject.model, RateModel) and bool(self.pose(data, Streams(0)).blueprint)

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        return solve(self.pose(data, streams), subject, streams)


@dataclass(frozen=True, kw_only=True)
class Validation(RateTask):
    """``task`` as tuning sees it: without its test span."""

    task: RateTask

    @property
    def headline(self) -> list[str]:
        return self.task.objectives

    def pose(self, data: Data, streams: Streams) -> Problem:
        return self.task.pose_validation(data, streams)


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
        rules.check(rule, rules.Conditions(model.activation, model.connected, steps))


def solve(problem: Problem, subject: Subject, streams: Streams) -> Outcome:
    """One trial on ``problem``, with whatever the subject's probe asks for."""
    model, rule, readout, probe = subject
    inputs, began = problem.training_inputs, time.process_time()
    if isinstance(model, TrainedModel):
        network = model.train(problem.examples(), streams)
    else:
        network = model.build(inputs.shape[1], streams)

    outcome = Outcome({})
    if isinstance(network, Reservoir):
        if probe.every:
            adaptation, outcome = _observe(problem, subject, network, streams)
        else:
            adaptation = _checked(rule.adapt(network, inputs, streams("rule")))
        network, outcome = adaptation.reservoir, summarise(adaptation) | outcome
    else:
        outcome = Outcome(_shape(network))
    if isinstance(model, TrainedModel):
        outcome |= Outcome({"units": network.units})

    outcome = problem.score(network, readout) | outcome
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


def _observe(
    problem: Problem, subject: Subject, initial: Reservoir, streams: Streams
) -> tuple[rules.Adaptation, Outcome]:
    """Adapt once, scoring along the way. The curves only describe: they choose nothing."""

    def look(reservoir: Reservoir) -> dict[str, float]:
        return {**problem.score(reservoir, subject.readout).metrics, **_shape(reservoir)}

    latest, points, epoch = rules.Adaptation(initial), {0: look(initial)}, 0
    stages = rules.stages(subject.rule, initial, problem.training_inputs, streams("rule"))
    for epoch, latest in enumerate(map(_checked, stages), start=1):
        if epoch % subject.probe.every == 0:
            points[epoch] = look(latest.reservoir)
    if epoch not in points:
        points[epoch] = look(latest.reservoir)
    curves = {f"curve/{name}": np.array([p[name] for p in points.values()]) for name in points[0]}
    return latest, Outcome({}, {"curve/epoch": np.array(list(points)), **curves})


def _shape(network: Network) -> dict[str, float]:
    return {"spectral_radius": network.spectral_radius, "density": network.density}


def summarise(adaptation: rules.Adaptation) -> Outcome:
    """What every reservoir trial records of its adaptation."""
    history = {name: np.asarray(values) for name, values in adaptation.history.items()}
    return Outcome(
        {**_shape(adaptation.reservoir), **adaptation.metrics},
        {f"history/{name}": values for name, values in history.items() if values.ndim == 1},
    )

"""The trial that all rate tasks share: build a reservoir, adapt it, score it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from plastica.readouts import Readout
from plastica.reservoir import Reservoir
from plastica.rules import base as rules
from plastica.settings import keys_under
from plastica.streams import Streams
from plastica.tasks.base import Data, Outcome, Subject, Task


class Problem(ABC):
    """One trial's data, split and ready to score a reservoir."""

    @property
    @abstractmethod
    def training_inputs(self) -> np.ndarray:
        """All that a rule may see, of shape (time, channels)."""

    @abstractmethod
    def score(self, reservoir: Reservoir, readout: Readout) -> Outcome:
        """Fit the readout on the training span and score it on the test span."""

    def baselines(self, readout: Readout) -> Outcome:
        """Scores that need no reservoir, each named ``<baseline>_<metric>``."""
        return Outcome({})


@dataclass(frozen=True, kw_only=True)
class RateTask(Task):
    """A task for reservoirs of rate neurons."""

    @abstractmethod
    def pose(self, data: Data, streams: Streams) -> Problem:
        """Draw and split one trial's data. Raises an ``InputError`` if the spans do not fit."""

    def check(self, data: Data, subject: Subject) -> None:
        with keys_under("task"):
            steps = len(self.pose(data, Streams(0)).training_inputs)
        check_subject(subject, steps)

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        problem = self.pose(data, streams)
        inputs = problem.training_inputs
        initial = subject.model.build(inputs.shape[1], streams)
        adaptation = subject.rule.adapt(initial, inputs, streams("rule"))
        return (
            problem.score(adaptation.reservoir, subject.readout)
            | problem.baselines(subject.readout)
            | summarise(adaptation)
        )


def check_subject(subject: Subject, steps: int) -> None:
    """Raise an ``InputError`` unless the rule can adapt the model's reservoir in ``steps``."""
    model = subject.model
    with keys_under("rule"):
        rules.check(subject.rule, rules.Conditions(model.activation, model.connected, steps))


def summarise(adaptation: rules.Adaptation) -> Outcome:
    """What every reservoir trial records of its adaptation."""
    reservoir = adaptation.reservoir
    history = {name: np.asarray(values) for name, values in adaptation.history.items()}
    return Outcome(
        {
            "spectral_radius": reservoir.spectral_radius,
            "density": reservoir.density,
            **adaptation.metrics,
        },
        {f"history/{name}": values for name, values in history.items() if values.ndim == 1},
    )

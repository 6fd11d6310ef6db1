"""The problem of giving each whole sequence a label."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from plastica.evaluation.problem import VALIDATION_FRACTION, Problem
from plastica.evaluation.supervised import judge_labels
from plastica.predictor import Blueprint
from plastica.readouts import Readout
from plastica.simulation import Network, Pooling, pooled
from plastica.tasks.base import Outcome


def hold_out(
    members: np.ndarray, labels: np.ndarray, fraction: float, rng: np.random.Generator | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Split ``members`` so that ``fraction`` of each class is held out: its last, or at random."""
    held = []
    for label in np.unique(labels[members]):
        own = members[labels[members] == label]
        count = min(max(round(fraction * len(own)), 1), len(own) - 1)
        held += (own if rng is None else rng.permutation(own))[len(own) - count :].tolist()
    chosen = np.isin(members, held)
    return members[~chosen], members[chosen]


@dataclass(frozen=True, kw_only=True, eq=False)
class SequenceClassification(Problem):
    """Each sequence is run from the zero state. A rule sees the training ones end to end.

    Attributes:
        labels: Each sequence's class, as a number.
        train: The training sequences, in the order in which the rule sees them.
        linear_lags: The linear baseline sees each sequence at this many evenly spread steps.
    """

    sequences: list[np.ndarray]
    labels: np.ndarray
    train: np.ndarray
    test: np.ndarray
    pooling: Pooling
    linear_lags: int
    blueprint: Blueprint = field()

    @property
    def training_inputs(self) -> np.ndarray:
        return np.vstack([self.sequences[index] for index in self.train])

    @property
    def _targets(self) -> np.ndarray:
        return np.eye(len(self.blueprint.schema.outputs))[self.labels[self.train]]

    def score(self, network: Network, readout: Readout) -> Outcome:
        (states, inputs), tested = (
            pooled(network, [self.sequences[index] for index in members], self.pooling)
            for members in (self.train, self.test)
        )
        fitted = readout.fit(states, self._targets, inputs)
        outcome = judge_labels(fitted.predict(*tested), self.labels[self.test])
        return outcome | Outcome({}, {}, self.keep(network, fitted))

    def baselines(self, readout: Readout) -> Outcome:
        shares = np.tile(self._targets.mean(axis=0), (len(self.test), 1))
        outcome = judge_labels(shares, self.labels[self.test]).named("majority")
        if not self.linear_lags:
            return outcome
        places = np.linspace(1, 0, self.linear_lags)
        flat = np.array(
            [s[np.round(places * (len(s) - 1)).astype(int)].ravel() for s in self.sequences]
        )
        fitted = replace(readout, input_degree=0).fit(flat[self.train], self._targets)
        outputs = fitted.predict(flat[self.test])
        return outcome | judge_labels(outputs, self.labels[self.test]).named("linear")

    def validation(self) -> Self:
        train, test = hold_out(self.train, self.labels, VALIDATION_FRACTION)
        return replace(self, train=train, test=test, linear_lags=0)

    def on_training_span(self) -> Self:
        return replace(self, test=self.train)

"""Problems that give each whole sequence a label or a number."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from plastica.core.streams import Streams
from plastica.evaluation.classification import judge_labels
from plastica.evaluation.labelling import fit_sequences, reading_positive_inputs, rule_inputs
from plastica.evaluation.problem import Problem
from plastica.evaluation.subject import Outcome
from plastica.measures import shares
from plastica.measures.metrics import NRMSE, RMSE
from plastica.models import Model
from plastica.networks.contract import Network
from plastica.prediction.pooling import SequencePooling
from plastica.prediction.predictor import Blueprint
from plastica.readouts import Block, Readout, linear_baseline
from plastica.readouts.cases import fit_cases


@dataclass(frozen=True, kw_only=True, eq=False)
class SequenceProblem(Problem):
    """Each sequence is run from the initial state. A rule sees the training ones end to end.

    Attributes:
        labels: Each sequence's class as a number, or the number to predict.
        train: The training sequences, in the order in which the rule sees them.
        linear_lags: The linear baseline sees each sequence at this many evenly spread steps.
        groups: Who or what each sequence comes from, such as its speaker. No fold parts a group.
        calibrate: Whether a classifier's probabilities are calibrated.
        cross_validated: Score each training sequence by a fit without it, in place of the test.
        shift_inputs: An excitatory network reads its inputs as if they were not negative.
    """

    sequences: list[np.ndarray]
    labels: np.ndarray
    train: np.ndarray
    test: np.ndarray
    pooling: SequencePooling
    linear_lags: int
    blueprint: Blueprint = field()
    groups: np.ndarray | None = None
    calibrate: bool = True
    cross_validated: bool = False
    shift_inputs: bool = False

    def make_network(self, model: Model, streams: Streams) -> Network:
        inputs = self.training_inputs
        network = model.make(inputs.shape[1], self.examples, streams)
        if self.shift_inputs:
            return reading_positive_inputs(network, model, inputs)
        return network

    @property
    @abstractmethod
    def _targets(self) -> np.ndarray:
        """What the readout is fitted to, with a row for each training sequence."""

    @abstractmethod
    def _judge(self, outputs: np.ndarray, sharpness: float = 1.0) -> Outcome:
        """The metrics of outputs for the test sequences."""

    def _chosen(self, members: np.ndarray) -> list[np.ndarray]:
        return [self.sequences[index] for index in members]

    def _groups(self, members: np.ndarray) -> np.ndarray | None:
        """Those of the ``members``, if they are several."""
        many = self.groups is not None and len(np.unique(self.groups[members])) > 1
        return self.groups[members] if many and self.groups is not None else None

    @property
    def training_inputs(self) -> np.ndarray:
        return rule_inputs(self.blueprint, self._chosen(self.train))

    def score(self, network: Network, readout: Readout) -> Outcome:
        predictor, held = fit_sequences(
            readout,
            network,
            self.blueprint,
            self._chosen(self.train),
            self._targets,
            self._groups(self.train),
            self.calibrate or self.cross_validated,
        )
        if self.cross_validated and held is not None:
            return self._judge(held)
        outputs = predictor.of_sequences(self._chosen(self.test))
        return self._judge(outputs, predictor.sharpness) | Outcome({}, {}, predictor)

    def baselines(self, readout: Readout) -> Outcome:
        usual = np.tile(self._targets.mean(axis=0), (len(self.test), 1))
        outcome = self._judge(usual).named(
            "majority" if self.blueprint.schema.kind == "classes" else "mean"
        )
        if not self.linear_lags:
            return outcome
        places = np.linspace(1, 0, self.linear_lags)
        flat = np.array(
            [s[np.round(places * (len(s) - 1)).astype(int)].ravel() for s in self.sequences]
        )
        block = Block(flat[self.train], flat[self.train, :0], self._targets)
        fitted, _ = fit_cases(linear_baseline(readout), block, self._groups(self.train), False)
        return outcome | self._judge(fitted.predict(flat[self.test])).named("linear")

    def validation(self) -> Self:
        return replace(self, test=self.train, cross_validated=True, linear_lags=0)


class SequenceClassification(SequenceProblem):
    """Scored by accuracy."""

    @property
    def _targets(self) -> np.ndarray:
        return np.eye(len(self.blueprint.schema.outputs))[self.labels[self.train]]

    def _judge(self, outputs: np.ndarray, sharpness: float = 1.0) -> Outcome:
        classes, groups = self.blueprint.schema.outputs, self._groups(self.test)
        return judge_labels(
            outputs, self.labels[self.test], sharpness, classes, groups, in_time=False
        )


class SequenceRegression(SequenceProblem):
    """Scored by NRMSE and RMSE."""

    @property
    def _targets(self) -> np.ndarray:
        return self.labels[self.train, None]

    def _judge(self, outputs: np.ndarray, sharpness: float = 1.0) -> Outcome:
        wanted = self.labels[self.test]
        errors = shares.of_root_mean((outputs[:, 0] - wanted) ** 2, self._groups(self.test))
        return Outcome.of_shares(
            {NRMSE.name: errors / wanted.std(), RMSE.name: errors}, in_time=False
        )

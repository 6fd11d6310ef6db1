"""Problems that give each whole sequence a label or a number."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation import evidence
from plastica.evaluation.label_scores import check_labels, judge_labels
from plastica.evaluation.labelling import (
    OnSignedInputs,
    SequenceFit,
    fit_sequences_together,
    rule_inputs,
)
from plastica.evaluation.phases import Phase, adapting, fitting, testing
from plastica.evaluation.problem import Attempt
from plastica.evaluation.subject import Outcome
from plastica.measures import shares
from plastica.measures.metrics import NRMSE, RMSE
from plastica.networks.contract import Network
from plastica.prediction.blueprint import Blueprint
from plastica.prediction.pooling import SequencePooling
from plastica.readouts import Block, Readout, linear_baseline
from plastica.readouts.base import weights_at
from plastica.readouts.cases import fit_cases


@dataclass(frozen=True, kw_only=True, eq=False)
class SequenceProblem(OnSignedInputs):
    """Each sequence is run from the initial state. A rule sees the training ones end to end.

    Attributes:
        sequences: The scaled inputs, each of shape (time, channels).
        labels: Each sequence's class as a number, or the number to predict.
        train: The numbers of the training sequences, in the order in which the rule sees them.
        test: The numbers of the sequences that are scored.
        pooling: How a sequence's states become one row.
        linear_lags: The linear baseline sees each sequence at this many evenly spread steps.
        groups: Who or what each sequence comes from, such as its speaker. No fold parts a group.
        calibrate: Whether a classifier's probabilities are calibrated.
        cross_validated: Score each training sequence by a fit without it, in place of the test.
        weights: How much each sequence counts in a fit. The scores count all alike.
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
    weights: np.ndarray | None = None

    _MEAN_BASELINE: ClassVar[str] = "mean"
    """The name of the baseline that always gives the mean of the training targets."""

    @abstractmethod
    def _targets(self, members: np.ndarray) -> np.ndarray:
        """What the readout should give for those sequences, of shape (members, outputs)."""

    @abstractmethod
    def _judge(self, outputs: np.ndarray, sharpness: float = 1.0) -> Outcome:
        """The metrics of ``outputs`` (test sequences, outputs)."""

    @abstractmethod
    def _check_evidence(self, outputs: np.ndarray) -> Outcome:
        """Cautions if the test sequences or the ``outputs`` for them cannot bear a comparison."""

    def _sequences(self, members: np.ndarray) -> list[np.ndarray]:
        return [self.sequences[index] for index in members]

    def _groups(self, members: np.ndarray) -> np.ndarray | None:
        """The group of each of the ``members``, or None unless there are several."""
        if self.groups is None or len(np.unique(self.groups[members])) < 2:
            return None
        return self.groups[members]

    @property
    def training_inputs(self) -> np.ndarray:
        return rule_inputs(self.blueprint, self._sequences(self.train))

    def phases(self, readout: Readout) -> Sequence[Phase]:
        return [adapting(self.train), fitting(self.train), testing(self.test)]

    def fit_phase(
        self, features: Network, readouts: Sequence[Readout], phase: Phase
    ) -> Sequence[SequenceFit]:
        return fit_sequences_together(
            readouts,
            features,
            self.blueprint,
            self._sequences(phase.steps),
            self._targets(phase.steps),
            self._groups(phase.steps),
            held_out=self.calibrate or self.cross_validated,
            weights=weights_at(self.weights, phase.steps),
        )

    def predict_phase(
        self, features: Network, fits: Sequence[SequenceFit], phase: Phase
    ) -> Sequence[np.ndarray | None]:
        if self.cross_validated:
            return [fit.held_out for fit in fits]
        sequences = self._sequences(phase.steps)
        return [fit.predictor.of_sequences(sequences) for fit in fits]

    def assess(self, attempt: Attempt) -> Outcome:
        (outputs,) = attempt.predictions
        if self.cross_validated:
            return self._judge(outputs)
        predictor = attempt.fitted.predictor
        outcome = self._judge(outputs, predictor.sharpness) | self._check_evidence(outputs)
        return outcome | Outcome({}, predictor=predictor)

    def baselines(self, readout: Readout) -> Outcome:
        mean_target = self._targets(self.train).mean(axis=0)
        always_the_mean = np.tile(mean_target, (len(self.test), 1))
        outcome = self._judge(always_the_mean).named(self._MEAN_BASELINE)
        if self.linear_lags:
            outcome |= self._judge(self._linear_outputs(readout)).named("linear")
        return outcome

    def _linear_outputs(self, readout: Readout) -> np.ndarray:
        """For the test sequences, by a linear model of samples of each, with no network."""
        samples = self._sampled(self.train)
        no_inputs = samples[:, :0]
        weights = weights_at(self.weights, self.train)
        block = Block(samples, no_inputs, self._targets(self.train), weights)
        groups = self._groups(self.train)
        fitted, _ = fit_cases(linear_baseline(readout), block, groups, held_out=False)
        return fitted.predict(self._sampled(self.test))

    def _sampled(self, members: np.ndarray) -> np.ndarray:
        """A row for each member: its inputs at evenly spread steps, from its last to its first."""
        fractions = np.linspace(1, 0, self.linear_lags)
        rows = []
        for sequence in self._sequences(members):
            steps = np.round(fractions * (len(sequence) - 1)).astype(int)
            rows.append(sequence[steps].ravel())
        return np.array(rows)

    def validation(self) -> Self:
        """All folds at once: the network must run through every training sequence for any one."""
        if self.cross_validated:
            raise InputError("every training sequence is already scored, so none can be held out")
        return replace(self, test=self.train, cross_validated=True, linear_lags=0)


class SequenceClassification(SequenceProblem):
    """Scored by accuracy."""

    _MEAN_BASELINE = "majority"  # the mean of one-hot targets is largest for the commonest class

    def _targets(self, members: np.ndarray) -> np.ndarray:
        class_count = len(self.blueprint.schema.outputs)
        return np.eye(class_count)[self.labels[members]]

    def _judge(self, outputs: np.ndarray, sharpness: float = 1.0) -> Outcome:
        classes = self.blueprint.schema.outputs
        groups = self._groups(self.test)
        labels = self.labels[self.test]
        return judge_labels(outputs, labels, sharpness, classes, groups, in_time=False)

    def _check_evidence(self, outputs: np.ndarray) -> Outcome:
        classes = self.blueprint.schema.outputs
        labels = self.labels[self.test]
        return check_labels(outputs, labels, self.labels[self.train], classes, "sequences")


class SequenceRegression(SequenceProblem):
    """Scored by NRMSE and RMSE."""

    def _targets(self, members: np.ndarray) -> np.ndarray:
        return self.labels[members, None]

    def _judge(self, outputs: np.ndarray, sharpness: float = 1.0) -> Outcome:
        targets = self.labels[self.test]
        squared_errors = (outputs[:, 0] - targets) ** 2
        rmse_shares = shares.of_root_mean(squared_errors, self._groups(self.test))
        shares_by_name = {NRMSE.name: rmse_shares / targets.std(), RMSE.name: rmse_shares}
        return Outcome.of_shares(shares_by_name, in_time=False)

    def _check_evidence(self, outputs: np.ndarray) -> Outcome:
        enough = evidence.check_test_size(len(self.test), "test sequences")
        return enough | evidence.check_outputs_vary(outputs, self._targets(self.test))

"""The problem with no test span, which an estimator poses: all its data is for training."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from plastica.core.errors import DivergenceError
from plastica.core.streams import Streams
from plastica.evaluation import labelling
from plastica.evaluation.fitting import fit_each_step
from plastica.evaluation.phases import Phase, adapting, fitting
from plastica.evaluation.problem import Attempt
from plastica.evaluation.start_up import fit_start_up
from plastica.evaluation.subject import Outcome
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.running import Simulation
from plastica.prediction.predictor import Blueprint, Predictor
from plastica.prediction.steps import StepPredictor
from plastica.readouts import Fitted, Readout, Ridge

_CHECKED_STEPS = 16
_BLOW_UP = 100  # an output on the training data, over the largest target


@dataclass(frozen=True, eq=False)
class TrainingOnly(labelling.OnSignedInputs):
    """Its phases adapt and fit. Nothing is scored, and its outcome is the trained model.

    Attributes:
        sequences: The scaled inputs, each of shape (time, channels). A rule sees them end to end.
        targets: For each sequence: (outputs,) if the blueprint pools, else (time, outputs).
        washout: The first steps of each sequence, which are not fitted. 0 if it is pooled.
        blueprint: Of the model that is to be trained.
        weights: For each sequence, how much it counts in the fit, or how much each step does.
    """

    sequences: list[np.ndarray]
    targets: list[np.ndarray]
    washout: int
    blueprint: Blueprint = field()  # field() drops the base's default of None
    weights: list[np.ndarray] | None = None
    shift_inputs: bool = field(default=True, kw_only=True)

    @classmethod
    def pose(
        cls,
        values: list[np.ndarray],
        targets: np.ndarray,
        blueprint: Blueprint,
        washout: int,
        streams: Streams,
        weights: np.ndarray | None = None,
    ) -> "TrainingOnly":
        """From sequences in their own units, and all their targets and weights end to end."""
        sequences = [blueprint.features.apply(sequence) for sequence in values]
        if not blueprint.schema.pooling:
            cuts = np.cumsum([len(sequence) for sequence in sequences[:-1]], dtype=int)
            of_steps = None if weights is None else np.split(weights, cuts)
            return cls(sequences, np.split(targets, cuts), washout, blueprint, of_steps)
        # A rule should not meet the classes one after another.
        order = streams("data").permutation(len(sequences))
        shuffled = [sequences[index] for index in order]
        of_sequences = None if weights is None else list(weights[order])
        return cls(shuffled, list(targets[order]), 0, blueprint.with_views(sequences), of_sequences)

    @property
    def training_inputs(self) -> np.ndarray:
        return labelling.rule_inputs(self.blueprint, self.sequences)

    def examples(self) -> Examples:
        if self.blueprint.schema.pooling:
            return super().examples()
        is_fitted = [np.arange(len(sequence)) >= self.washout for sequence in self.sequences]
        fitted_steps = np.flatnonzero(np.concatenate(is_fitted))
        return Examples(self.training_inputs, np.vstack(self.targets), fitted_steps)

    def phases(self, readout: Readout) -> Sequence[Phase]:
        """Both phases cover all sequences."""
        return [adapting(), fitting(np.arange(len(self.sequences)))]

    def fit_phase(
        self, network: Network, readouts: Sequence[Readout], phase: Phase
    ) -> list[Predictor]:
        fit = self._fit_sequences if self.blueprint.schema.pooling else self._fit_steps
        return [fit(network, readout) for readout in readouts]

    def assess(self, attempt: Attempt) -> Outcome:
        return Outcome({}, predictor=attempt.fitted)

    @property
    def _is_classifier(self) -> bool:
        return self.blueprint.schema.kind == "classes"

    def _fit_sequences(self, network: Network, readout: Readout) -> Predictor:
        # Only a classifier needs held-out outputs, to calibrate its probabilities.
        predictor, _ = labelling.fit_sequences(
            readout,
            network,
            self.blueprint,
            self.sequences,
            np.array(self.targets),
            held_out=self._is_classifier,
            weights=None if self.weights is None else np.array(self.weights),
        )
        if not _cannot_blow_up(readout):
            _require_bounded(predictor.of_sequences(self.sequences[-_CHECKED_STEPS:]), self.targets)
        return predictor

    def _fit_steps(self, network: Network, readout: Readout) -> Predictor:
        sequences = self.sequences
        targets = self.targets
        washout = self.washout
        weights = self.weights
        sharpness = 1.0
        if self._is_classifier:
            network, settled, sharpness = labelling.fit_step_labels(
                readout, network, sequences, targets, washout, weights=weights
            )
        else:
            settled = fit_each_step(readout, network, sequences, targets, washout, weights)

        if not _cannot_blow_up(readout):
            last_steps = np.arange(washout, len(sequences[-1]))[-_CHECKED_STEPS:]
            outputs = Simulation(network, sequences[-1]).outputs_at(last_steps, settled)
            _require_bounded(outputs, [rows[washout:] for rows in targets])

        # Without a washout, the settled readout has been fitted to the first steps too.
        start_up: tuple[Fitted | None, ...] = ()
        if washout:
            start_up = fit_start_up(network, readout, settled, sequences, targets, washout, weights)
        return StepPredictor(
            self.blueprint, network, settled, sharpness=sharpness, start_up=start_up
        )


def _cannot_blow_up(readout: Readout) -> bool:
    """On its own training data, least squares does no worse than a constant."""
    return type(readout) is Ridge


def _require_bounded(outputs: np.ndarray, targets: Sequence[np.ndarray]) -> None:
    """No test score would show a fit that blew up, so its ``outputs`` on training data must."""
    largest_target = max(np.abs(rows).max() for rows in targets)
    largest_output = np.abs(outputs).max()
    if not largest_output <= _BLOW_UP * (largest_target or 1.0):
        raise DivergenceError(
            f"the readout blew up: it gives {largest_output:.3g} on training data whose targets "
            f"reach {largest_target:.3g}. Lower its learning rate, or raise its penalty"
        )

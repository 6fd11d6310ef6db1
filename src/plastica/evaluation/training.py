"""The problem with no test span, which an estimator poses: all its data is for training."""

from dataclasses import dataclass, field

import numpy as np

from plastica.core.settings import at_most
from plastica.core.streams import Streams
from plastica.evaluation.fitting import fit_each_step
from plastica.evaluation.labelling import fit_sequences, rule_inputs, step_sharpness
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import default_washout
from plastica.evaluation.start_up import fit_start_up
from plastica.evaluation.subject import Outcome
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.prediction.predictor import Blueprint, Predictor
from plastica.readouts import Readout


@dataclass(frozen=True, eq=False)
class TrainingOnly(Problem):
    """Scoring it only fits the readout, and gives the trained model.

    Attributes:
        sequences: The inputs. A rule sees them end to end.
        targets: For each sequence: one row if the blueprint pools, else one for each step.
        washout: The steps of each sequence that are not fitted, unless it is pooled.
    """

    sequences: list[np.ndarray]
    targets: list[np.ndarray]
    washout: int
    blueprint: Blueprint = field()

    @classmethod
    def pose(
        cls,
        values: list[np.ndarray],
        targets: np.ndarray,
        blueprint: Blueprint,
        washout: int | None,
        streams: Streams,
    ) -> "TrainingOnly":
        """From sequences in their own units, and all their targets end to end."""
        sequences = [blueprint.features.apply(own) for own in values]
        if blueprint.schema.pooling:
            blueprint = blueprint.with_views(sequences)
            # A rule should not meet the classes one after another.
            order = streams("data").permutation(len(sequences))
            return cls([sequences[index] for index in order], list(targets[order]), 0, blueprint)
        lengths = list(map(len, sequences))
        washout = default_washout(min(lengths)) if washout is None else washout
        at_most("washout", washout, min(lengths) - 1, "to leave a step in every sequence")
        return cls(sequences, np.split(targets, np.cumsum(lengths)[:-1]), washout, blueprint)

    @property
    def training_inputs(self) -> np.ndarray:
        return rule_inputs(self.blueprint, self.sequences)

    def examples(self) -> Examples:
        if self.blueprint.schema.pooling:
            return super().examples()
        fitted = np.concatenate([np.arange(len(own)) >= self.washout for own in self.sequences])
        return Examples(self.training_inputs, np.vstack(self.targets), np.flatnonzero(fitted))

    def score(self, network: Network, readout: Readout) -> Outcome:
        blueprint, given = self.blueprint, (self.sequences, self.targets)
        classes = blueprint.schema.kind == "classes"
        if blueprint.schema.pooling:
            targets = np.array(self.targets)
            predictor, _ = fit_sequences(
                readout, network, blueprint, self.sequences, targets, None, classes
            )
            return Outcome({}, {}, predictor)
        fitted = fit_each_step(readout, network, *given, self.washout)
        steps = [np.arange(self.washout, len(own)) for own in self.sequences]
        predictor = Predictor(
            blueprint,
            network,
            fitted,
            start_up=fit_start_up(network, readout, fitted, *given) if self.washout else (),
            sharpness=step_sharpness(readout, network, *given, steps) if classes else 1.0,
        )
        return Outcome({}, {}, predictor)

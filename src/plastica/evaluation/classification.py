"""The problem of giving each step of a series a label."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import log_softmax

from plastica.core.streams import Streams
from plastica.evaluation.label_blend import NETWORK_WEIGHT, Blending, blend_cautions, blended
from plastica.evaluation.labelling import reading_positive_inputs, step_sharpness
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import PLOTTED_STEPS, Supervised
from plastica.measures import shares
from plastica.measures.errors import accuracies
from plastica.measures.metrics import ACCURACY, BALANCED_ACCURACY, OUTPUT_ERROR
from plastica.models import Model
from plastica.networks.contract import Network
from plastica.networks.running import Simulation
from plastica.prediction.recent_inputs import BlendedReadout
from plastica.prediction.steps import StepPredictor
from plastica.readouts import Readout


@dataclass(frozen=True, kw_only=True, eq=False)
class Classification(Supervised):
    """Targets are one-hot, and the softmax of the outputs gives each class a probability.

    Attributes:
        calibrate: Scale the outputs first, as the end of the training span advises.
        blend: Blend the network with the linear model, as validation in time advises.
        shift_inputs: An excitatory network reads its inputs as if they were not negative.
    """

    calibrate: bool = False
    blend: bool = False
    shift_inputs: bool = False

    def make_network(self, model: Model, streams: Streams) -> Network:
        network = model.make(self.inputs.shape[1], self.examples, streams)
        if self.shift_inputs:
            return reading_positive_inputs(network, model, self.training_inputs)
        return network

    def judge(self, predictions: np.ndarray, sharpness: float = 1.0) -> Outcome:
        known = ~np.isnan(self.targets[self.test, 0])
        labels = self.targets[self.test][known].argmax(axis=1)
        classes = self.blueprint.schema.outputs if self.blueprint else ()
        return judge_labels(predictions[known], labels, sharpness, classes)

    def score(self, network: Network, readout: Readout) -> Outcome:
        if self.blend:
            steps = len(self.known_training_steps)
            channels = self.inputs.shape[1]
            network, readout = blended(network, readout, self.linear_lags, channels, steps)
        if isinstance(readout, Blending):
            return self._score_blend(network, readout)
        if not self.calibrate or not self.blueprint:
            return super().score(network, readout)
        span, steps = slice(self.start, None), self.known_training_steps - self.start
        factor = step_sharpness(
            readout, network, [self.inputs[span]], [self.targets[span]], [steps]
        )
        outcome = Supervised.score(_Sharpened(**vars(self), sharpness=factor), network, readout)
        assert outcome.predictor
        return replace(outcome, predictor=replace(outcome.predictor, sharpness=factor))

    def _score_blend(self, network: Network, readout: Blending) -> Outcome:
        run = Simulation(network, self.inputs, self.start)
        fitted = self.fit(run, readout)
        assert isinstance(fitted, BlendedReadout)
        factor = fitted.sharpness if self.calibrate else 1.0
        predictor = None
        if self.blueprint:
            predictor = StepPredictor(self.blueprint, network, fitted, sharpness=factor)
        outcome = self.judge(self.predict(run, fitted, self.test), factor)
        trust = {NETWORK_WEIGHT: fitted.network_weight}
        return outcome | Outcome(trust, {}, predictor, blend_cautions(fitted))

    def validation(self) -> Self:
        return replace(super().validation(), calibrate=False, blend=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Sharpened(Classification):
    sharpness: float

    def judge(self, predictions: np.ndarray, sharpness: float = 1.0) -> Outcome:
        return super().judge(predictions, self.sharpness)


def judge_labels(
    outputs: np.ndarray,
    labels: np.ndarray,
    sharpness: float = 1.0,
    classes: Sequence[str] = (),
    groups: np.ndarray | None = None,
    in_time: bool = True,
) -> Outcome:
    """Score one output for each class against the true class numbers."""
    count, predicted = outputs.shape[1], outputs.argmax(axis=1)
    correct = (predicted == labels).astype(float)
    found = {
        ACCURACY.name: shares.of_mean(correct, groups),
        BALANCED_ACCURACY.name: shares.of_recall(correct, labels, groups),
    }
    logarithms = log_softmax(sharpness * outputs, axis=1)
    exact = accuracies(predicted, labels) | {
        OUTPUT_ERROR.name: np.square(outputs - np.eye(count)[labels]).sum(axis=1).mean(),
        "log_loss": -logarithms[np.arange(len(labels)), labels].mean(),
    }
    arrays = {
        "probabilities": np.exp(logarithms[:PLOTTED_STEPS]),
        "labels": labels[:PLOTTED_STEPS],
        "confusion": np.bincount(labels * count + predicted, minlength=count**2).reshape(count, -1),
        "classes": np.array(classes or range(count), str),
    }
    return Outcome.of_shares(found, in_time) | Outcome(exact, arrays)

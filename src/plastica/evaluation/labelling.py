"""Fitting a model that labels steps or whole sequences."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.streams import Streams
from plastica.data.views import Joined
from plastica.evaluation.fitting import Stretch, after_washout, fit_each_step, fit_steps
from plastica.evaluation.label_blend import affordable_lags, blend_with_linear
from plastica.evaluation.problem import Problem
from plastica.measures.calibration import sharpness
from plastica.models import Excitatory, Model
from plastica.networks.contract import Network
from plastica.networks.reservoir import Reservoir
from plastica.prediction.blueprint import Blueprint
from plastica.prediction.pooling import Summary
from plastica.prediction.recent_inputs import BlendedReadout
from plastica.prediction.sequences import SequencePredictor
from plastica.readouts import Block, Fitted, Readout
from plastica.readouts.cases import fit_cases_together

_DEFAULT_LAGS = 24
_PARTS = 5
_FEWEST_STEPS_TO_CALIBRATE = 4


@dataclass(frozen=True, kw_only=True, eq=False)
class OnSignedInputs(Problem):
    """A problem whose scaled inputs may go below zero.

    Attributes:
        shift_inputs: An excitatory network reads each signed input as if it ran from 0 to 1.
    """

    shift_inputs: bool = False

    def make_network(self, model: Model, streams: Streams) -> Network:
        network = super().make_network(model, streams)
        if self.shift_inputs:
            return reading_positive_inputs(network, model, self.training_inputs)
        return network


def reading_positive_inputs(network: Network, model: Model, training_inputs: np.ndarray) -> Network:
    """An excitatory model's network, changed to read each signed input as if it ran from 0 to 1.

    A negative input drives a neuron of such a network below zero. More excitation from others like
    it only drives it lower, so a rule that raises activity by adding synapses would never stop.
    The change of scale goes into the input weights and biases. So the data, and the baselines that
    are scored on it, stay the same for every model. Any other model's network is returned as it is.

    Args:
        network: What ``model`` has made.
        model: Its recipe.
        training_inputs: Of shape (time, channels).
    """
    lowest = training_inputs.min(axis=0)
    is_signed = lowest < 0
    if not isinstance(model, Excitatory) or not is_signed.any():
        return network
    assert isinstance(network, Reservoir)
    extent = training_inputs.max(axis=0) - lowest
    offset = np.where(is_signed, lowest, 0.0)
    scale = np.where(is_signed & (extent > 0), extent, 1.0)
    input_weights = network.input_weights / scale
    input_bias = network.input_bias - input_weights @ offset
    return network.replace(input_weights=input_weights, input_bias=input_bias)


class StepLabeller(NamedTuple):
    """A fitted classifier of steps.

    Attributes:
        network: The network to run. For a blend, its features include the recent inputs.
        readout: Gives one output for each class from those features.
        sharpness: Multiplies the outputs before the softmax.
    """

    network: Network
    readout: Fitted
    sharpness: float


def fit_step_labels(
    readout: Readout,
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    washout: int,
    lags: int = _DEFAULT_LAGS,
    weights: Sequence[np.ndarray] | None = None,
) -> StepLabeller:
    """Fit and calibrate a classifier of the steps of one sequence or of many.

    Args:
        readout: If it chooses its own penalty, the network is blended with a linear model.
        network: The adapted network.
        sequences: The scaled inputs, each of shape (time, channels).
        targets: One-hot, each of shape (time, classes).
        washout: The steps at the start of each sequence that are not fitted.
        lags: The most recent inputs that the linear model may see. 0 makes no blend.
        weights: How much each step counts, each of shape (time,).
    """
    rows = sum(len(sequence) - washout for sequence in sequences)
    channels = sequences[0].shape[1]
    lags = affordable_lags(lags, rows, channels)
    blend = blend_with_linear(network, readout, lags, channels, rows)
    if blend is None:
        fitted = fit_each_step(readout, network, sequences, targets, washout, weights)
        stretches = after_washout(network, sequences, targets, washout, weights)
        return StepLabeller(network, fitted, step_sharpness(readout, stretches))

    # Recordings often come sorted by class. Dealing them out gives the early folds every class.
    order = np.argsort(np.arange(len(sequences)) % _PARTS, kind="stable")
    dealt_sequences = [sequences[index] for index in order]
    dealt_targets = [targets[index] for index in order]
    dealt_weights = None if weights is None else [weights[index] for index in order]
    fitted = fit_each_step(
        blend.readout, blend.network, dealt_sequences, dealt_targets, washout, dealt_weights
    )
    assert isinstance(fitted, BlendedReadout)
    return StepLabeller(blend.network, fitted, fitted.sharpness)


def step_sharpness(readout: Readout, stretches: Sequence[Stretch]) -> float:
    """The factor that calibrates a classifier of steps, found by a fit to four fifths of them.

    Every fifth of the training ``stretches`` is held out, or the last fifth of each if there are
    fewer than five. With too few steps for that, the factor is 1.
    """
    fitted_parts: list[Stretch] = []
    held_parts: list[Stretch] = []
    for index, stretch in enumerate(stretches):
        count = len(stretch.steps)
        if len(stretches) < _PARTS:
            cut = count - count // _PARTS
        elif index % _PARTS == _PARTS - 1:
            cut = 0
        else:
            cut = count
        if cut > 0:
            fitted_parts.append(stretch._replace(steps=stretch.steps[:cut]))
        if cut < count:
            held_parts.append(stretch._replace(steps=stretch.steps[cut:]))

    fitted_count = sum(len(part.steps) for part in fitted_parts)
    if not held_parts or fitted_count < _FEWEST_STEPS_TO_CALIBRATE:
        return 1.0
    fitted = fit_steps(readout, fitted_parts)
    outputs = np.vstack([part.run.outputs_at(part.steps, fitted) for part in held_parts])
    targets = np.vstack([part.targets[part.steps] for part in held_parts])
    weights = [part.weights[part.steps] for part in held_parts if part.weights is not None]
    return sharpness(outputs, targets, np.concatenate(weights) if weights else None)


def rule_inputs(blueprint: Blueprint, sequences: Sequence[np.ndarray]) -> np.ndarray:
    """The sequences end to end, as the network meets them in its first view, if it has views."""
    joined = Joined.of(sequences)
    if blueprint.views:
        joined = blueprint.views[0].apply(joined)
    return joined.rows


class SequenceFit(NamedTuple):
    """A model of whole sequences.

    Attributes:
        predictor: The model, fitted to all the training sequences.
        held_out: Each one's outputs by a fit without it, of shape (sequences, outputs), or None.
    """

    predictor: SequencePredictor
    held_out: np.ndarray | None


def fit_sequences(
    readout: Readout,
    network: Network,
    blueprint: Blueprint,
    sequences: Sequence[np.ndarray],
    targets: np.ndarray,
    groups: np.ndarray | None = None,
    held_out: bool = True,
    weights: np.ndarray | None = None,
) -> SequenceFit:
    """:func:`fit_sequences_together` for one readout."""
    fits = fit_sequences_together(
        [readout], network, blueprint, sequences, targets, groups, held_out, weights
    )
    return fits[0]


def fit_sequences_together(
    readouts: Sequence[Readout],
    network: Network,
    blueprint: Blueprint,
    sequences: Sequence[np.ndarray],
    targets: np.ndarray,
    groups: np.ndarray | None = None,
    held_out: bool = True,
    weights: np.ndarray | None = None,
) -> list[SequenceFit]:
    """For each readout, a model from a whole sequence to its target. The network runs only once.

    Args:
        readouts: The readouts to fit.
        network: The adapted network.
        blueprint: Says how to pool, and whether the outputs are classes.
        sequences: The scaled inputs, each of shape (time, channels).
        targets: Of shape (sequences, outputs).
        groups: Who or what each sequence comes from. No fold parts a group.
        held_out: Whether to find the held-out outputs, and calibrate a classifier on them.
        weights: How much each sequence counts.
    """
    assert blueprint.schema.pooling
    is_classifier = blueprint.schema.kind == "classes"
    unfitted = Summary(blueprint.schema.pooling, blueprint.views, equal_length=is_classifier)
    summary, features, pooled_inputs = unfitted.fit(network, sequences)
    block = Block(features, pooled_inputs, targets, weights)

    fits = []
    for fitted, held_outputs in fit_cases_together(readouts, block, groups, held_out):
        factor = 1.0
        if is_classifier and held_out and held_outputs is not None:
            factor = sharpness(held_outputs, targets, weights)
        predictor = SequencePredictor(blueprint, network, fitted, summary=summary, sharpness=factor)
        fits.append(SequenceFit(predictor, held_outputs))
    return fits

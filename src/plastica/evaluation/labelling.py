"""Fitting a model that labels steps or whole sequences."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.data.views import Joined
from plastica.evaluation.fitting import Stretch, fit_each_step, fit_steps
from plastica.evaluation.label_blend import affordable_lags, blended
from plastica.measures.calibration import sharpness
from plastica.models import Excitatory, Model
from plastica.networks.contract import Network
from plastica.networks.noise import in_training
from plastica.networks.reservoir import Reservoir
from plastica.networks.running import Simulation
from plastica.prediction.pooling import Summary
from plastica.prediction.predictor import Blueprint, Predictor
from plastica.prediction.recent_inputs import BlendedReadout
from plastica.readouts import Block, Fitted, Readout
from plastica.readouts.cases import fit_cases

_DEFAULT_LAGS = 24
_CALIBRATION_PARTS = 5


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
) -> StepLabeller:
    """Fit and calibrate a classifier of the steps of one sequence or of many.

    Args:
        readout: If it chooses its own penalty, the network is blended with a linear model.
        network: The adapted network.
        sequences: The scaled inputs, each of shape (time, channels).
        targets: One-hot, each of shape (time, classes).
        washout: The steps at the start of each sequence that are not fitted.
        lags: The most recent inputs that the linear model may see. 0 makes no blend.
    """
    steps = [np.arange(washout, len(sequence)) for sequence in sequences]
    rows = sum(len(fitted_steps) for fitted_steps in steps)
    channels = sequences[0].shape[1]
    lags = affordable_lags(lags, rows, channels)
    extended, blending = blended(network, readout, lags, channels, rows)
    if blending is readout:
        fitted = fit_each_step(readout, network, sequences, targets, washout)
        factor = step_sharpness(readout, network, sequences, targets, steps)
        return StepLabeller(network, fitted, factor)

    # Recordings often come sorted by class. Dealing them out gives the early folds every class.
    order = np.argsort(np.arange(len(sequences)) % _CALIBRATION_PARTS, kind="stable")
    dealt_sequences = [sequences[index] for index in order]
    dealt_targets = [targets[index] for index in order]
    fitted = fit_each_step(blending, extended, dealt_sequences, dealt_targets, washout)
    assert isinstance(fitted, BlendedReadout)
    return StepLabeller(extended, fitted, fitted.sharpness)


def rule_inputs(blueprint: Blueprint, sequences: Sequence[np.ndarray]) -> np.ndarray:
    """The sequences end to end, as the network meets them in its first view, if it has views."""
    joined = Joined.of(sequences)
    return (blueprint.views[0].apply(joined) if blueprint.views else joined).rows


def fit_sequences(
    readout: Readout,
    network: Network,
    blueprint: Blueprint,
    sequences: Sequence[np.ndarray],
    targets: np.ndarray,
    groups: np.ndarray | None = None,
    held_out: bool = True,
) -> tuple[Predictor, np.ndarray | None]:
    """A model from each whole sequence to its row of ``targets``, and its ``held_out`` outputs."""
    assert blueprint.schema.pooling
    classes = blueprint.schema.kind == "classes"
    unfitted = Summary(blueprint.schema.pooling, blueprint.views, equal_length=classes)
    summary, features, inputs = unfitted.fit(in_training(network), sequences)
    fitted, held = fit_cases(readout, Block(features, inputs, targets), groups, held_out)
    factor = sharpness(held, targets) if classes and held_out and held is not None else 1.0
    return Predictor(blueprint, network, fitted, summary=summary, sharpness=factor), held


def step_sharpness(
    readout: Readout,
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    steps: Sequence[np.ndarray],
) -> float:
    """Calibrate a classifier of steps on a fifth of its training ``steps``, or of the sequences."""
    if len(steps) >= 5:
        cuts = [0 if place % 5 == 4 else len(own) for place, own in enumerate(steps)]
    else:
        cuts = [len(own) - len(own) // 5 for own in steps]
    runs = [Simulation(network, own) for own in sequences]
    parts = list(zip(runs, targets, steps, cuts, strict=True))
    held = [(run, y, at[cut:]) for run, y, at, cut in parts if cut < len(at)]
    if not held or sum(cuts) < 4:
        return 1.0
    fitted = fit_steps(readout, [Stretch(run, y, at[:cut]) for run, y, at, cut in parts if cut])
    outputs = np.vstack([run.outputs_at(at, fitted) for run, _, at in held])
    return sharpness(outputs, np.vstack([y[at] for _, y, at in held]))

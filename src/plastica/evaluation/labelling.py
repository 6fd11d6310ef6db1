"""Fitting a model that labels steps or whole sequences."""

from collections.abc import Sequence

import numpy as np

from plastica.data.views import Joined
from plastica.evaluation.fitting import Stretch, fit_steps
from plastica.measures.calibration import sharpness
from plastica.networks.contract import Network
from plastica.networks.noise import in_training
from plastica.networks.running import Simulation
from plastica.prediction.pooling import Summary
from plastica.prediction.predictor import Blueprint, Predictor
from plastica.readouts import Block, Readout
from plastica.readouts.cases import fit_cases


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

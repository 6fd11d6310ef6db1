"""Fitting a readout to a network: on single steps, or on whole sequences."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.network import Network
from plastica.readouts import Block, Fitted, Readout
from plastica.simulation import Pooling, Simulation, pooled


class Stretch(NamedTuple):
    """A network on one series, the targets of all its steps, and the rising steps to fit."""

    run: Simulation
    targets: np.ndarray
    steps: np.ndarray


def fit_steps(readout: Readout, stretches: Sequence[Stretch]) -> Fitted:
    """One readout for all ``stretches``. Their features are never all in memory at once."""
    blocks = (
        Block(features, run.inputs[at], targets[at])
        for run, targets, steps in stretches
        for at, features in run.features_at(steps)
    )
    return readout.fit_blocks(blocks, sum(len(stretch.steps) for stretch in stretches))


def fit_sequences(
    readout: Readout,
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: np.ndarray,
    pooling: Pooling,
) -> Fitted:
    """A readout from each sequence's pooled features to its row of ``targets``."""
    features, inputs = pooled(network, sequences, pooling)
    return readout.fit(features, targets, inputs)

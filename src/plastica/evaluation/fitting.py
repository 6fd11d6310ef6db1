"""Fitting a readout to a network, on the steps of one series or of several."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.networks.contract import Network
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import LONGEST_SIDE_BY_SIDE, Simulation, run_each
from plastica.readouts import Block, Fitted, Readout
from plastica.readouts.together import fit_together

_SEQUENCES_AT_ONCE = 16


class Stretch(NamedTuple):
    """A network on one series, the targets of all its steps, and the rising steps to fit."""

    run: Simulation
    targets: np.ndarray
    steps: np.ndarray


def fit_steps(readout: Readout, stretches: Sequence[Stretch]) -> Fitted:
    """:func:`fit_steps_together` for one readout."""
    return fit_steps_together([readout], stretches)[0]


def fit_steps_together(readouts: Sequence[Readout], stretches: Sequence[Stretch]) -> list[Fitted]:
    """Fit each readout to all ``stretches``, which are runs of one network.

    The network meets its training noise, if it has any. The features are never all in memory.
    """

    def blocks() -> Iterator[Block]:
        noise = TrainingNoise.of(stretches[0].run.network)
        for run, targets, steps in stretches:
            for at, features in run.with_noise(noise).features_at(steps):
                yield Block(features, run.inputs[at], targets[at])

    return fit_together(readouts, blocks, sum(len(stretch.steps) for stretch in stretches))


def fit_each_step(
    readout: Readout,
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    washout: int,
) -> Fitted:
    """One readout for all steps of all ``sequences``, but for the first ``washout`` of each.

    Each sequence is (time, channels), with ``targets`` of shape (time, outputs). Short ones are run
    side by side.
    """
    if max(map(len, sequences)) > LONGEST_SIDE_BY_SIDE:
        stretches = [
            Stretch(Simulation(network, inputs), wanted, np.arange(washout, len(inputs)))
            for inputs, wanted in zip(sequences, targets, strict=True)
        ]
        return fit_steps(readout, stretches)

    def fitted_rows(arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.vstack([rows[washout:] for rows in arrays])

    def blocks() -> Iterator[Block]:
        noise = TrainingNoise.of(network)
        for first in range(0, len(sequences), _SEQUENCES_AT_ONCE):
            part = slice(first, first + _SEQUENCES_AT_ONCE)
            features = run_each(network, sequences[part], noise)
            yield Block(*map(fitted_rows, (features, sequences[part], targets[part])))

    row_count = sum(len(inputs) - washout for inputs in sequences)
    return readout.fit_blocks(blocks(), row_count)

"""Fitting a readout to a network: on the steps of one series or of several."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.networks.contract import Network
from plastica.networks.noise import in_training
from plastica.networks.running import BLOCK_STEPS, Simulation
from plastica.readouts import Block, Fitted, Readout

_SEQUENCES_AT_ONCE = 16


class Stretch(NamedTuple):
    """A network on one series, the targets of all its steps, and the rising steps to fit."""

    run: Simulation
    targets: np.ndarray
    steps: np.ndarray


def fit_steps(readout: Readout, stretches: Sequence[Stretch]) -> Fitted:
    """One readout for all ``stretches``. Their features are never all in memory at once."""
    noisy = {id(run.network): in_training(run.network) for run, _, _ in stretches}
    blocks = (
        Block(features, run.inputs[at], targets[at])
        for run, targets, steps in stretches
        for at, features in run.of(noisy[id(run.network)]).features_at(steps)
    )
    return readout.fit_blocks(blocks, sum(len(stretch.steps) for stretch in stretches))


def fit_each_step(
    readout: Readout,
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    washout: int,
) -> Fitted:
    """One readout for the steps of all ``sequences``. Short ones are run side by side."""
    if max(map(len, sequences)) > BLOCK_STEPS // 4:
        pairs = zip(sequences, targets, strict=True)
        runs = [(Simulation(network, x), y, np.arange(washout, len(x))) for x, y in pairs]
        return fit_steps(readout, [Stretch(*run) for run in runs])

    def blocks() -> Iterator[Block]:
        noisy = in_training(network)
        for first in range(0, len(sequences), _SEQUENCES_AT_ONCE):
            part = slice(first, first + _SEQUENCES_AT_ONCE)
            arrays = noisy.run_each(sequences[part]), sequences[part], targets[part]
            yield Block(*(np.vstack([rows[washout:] for rows in own]) for own in arrays))

    return readout.fit_blocks(blocks(), sum(len(own) - washout for own in sequences))

"""Fitting a readout to a network, on the steps of one series or of several."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.networks.contract import Network
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import LONGEST_SIDE_BY_SIDE, Simulation, run_each
from plastica.readouts import Block, Fitted, Readout
from plastica.readouts.base import weights_at
from plastica.readouts.together import fit_together

_SEQUENCES_AT_ONCE = 16


class Stretch(NamedTuple):
    """A network on one series, the targets of all its steps, and the rising steps to fit.

    Any ``weights`` say how much each step counts, and like the targets are given for all steps.
    """

    run: Simulation
    targets: np.ndarray
    steps: np.ndarray
    weights: np.ndarray | None = None


def fit_steps(readout: Readout, stretches: Sequence[Stretch]) -> Fitted:
    """:func:`fit_steps_together` for one readout."""
    return fit_steps_together([readout], stretches)[0]


def fit_steps_together(readouts: Sequence[Readout], stretches: Sequence[Stretch]) -> list[Fitted]:
    """Fit each readout to all ``stretches``, which are runs of one network.

    The network meets its training noise, if it has any. The features are never all in memory.
    """

    def blocks() -> Iterator[Block]:
        noise = TrainingNoise.of(stretches[0].run.network)
        for run, targets, steps, weights in stretches:
            for at, features in run.with_noise(noise).features_at(steps):
                yield Block(features, run.inputs[at], targets[at], weights_at(weights, at))

    return fit_together(readouts, blocks, sum(len(stretch.steps) for stretch in stretches))


def after_washout(
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    washout: int,
    weights: Sequence[np.ndarray] | None = None,
) -> list[Stretch]:
    """A stretch for each of the ``sequences``, with all its steps but the first ``washout``."""
    stretches = []
    for number, inputs in enumerate(sequences):
        steps = np.arange(washout, len(inputs))
        of_steps = None if weights is None else weights[number]
        stretches.append(Stretch(Simulation(network, inputs), targets[number], steps, of_steps))
    return stretches


def fit_each_step(
    readout: Readout,
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    washout: int,
    weights: Sequence[np.ndarray] | None = None,
) -> Fitted:
    """One readout for all steps of all ``sequences``, but for the first ``washout`` of each.

    Each sequence is (time, channels), with ``targets`` of shape (time, outputs) and any
    ``weights`` of shape (time,). Short ones are run side by side.
    """
    if max(map(len, sequences)) > LONGEST_SIDE_BY_SIDE:
        return fit_steps(readout, after_washout(network, sequences, targets, washout, weights))

    def fitted_rows(arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate([rows[washout:] for rows in arrays])

    def blocks() -> Iterator[Block]:
        noise = TrainingNoise.of(network)
        for first in range(0, len(sequences), _SEQUENCES_AT_ONCE):
            part = slice(first, first + _SEQUENCES_AT_ONCE)
            features = run_each(network, sequences[part], noise)
            states, inputs, wanted = map(fitted_rows, (features, sequences[part], targets[part]))
            row_weights = None if weights is None else fitted_rows(weights[part])
            yield Block(states, inputs, wanted, row_weights)

    row_count = sum(len(inputs) - washout for inputs in sequences)
    return readout.fit_blocks(blocks(), row_count)

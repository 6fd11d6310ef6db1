"""Readouts for the first steps of a series, while the network still remembers its initial state.

A readout with a small penalty is exact on settled states and can be wildly wrong on others. So the
network is started afresh at many places in the training data, and each stage of that transient
gets a readout of its own. The stages are those of :func:`~plastica.prediction.steps.stage_steps`.

A fresh start may lie inside the washout, but no step of the washout is ever fitted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.networks.contract import Network
from plastica.prediction.steps import stage_steps
from plastica.readouts import Block, Fitted, Readout, Ridge

_LONGEST_TRANSIENT = 255
_MANY_SEQUENCES = 10
_STARTS = 400
_FEWEST_STARTS = 10
_ROWS_OF_A_STAGE = 1600
_MOST_THINNING_OF_STARTS = 3
_ONE_START_HELD_OUT_IN = 5
_LEAST_GAIN = 1.2  # of the settled readout's squared error over that of a stage's own


class _Start(NamedTuple):
    """A place in the training data at which the network is started afresh."""

    sequence: int
    step: int


def fit_start_up(
    network: Network,
    readout: Readout,
    settled: Fitted,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    washout: int = 0,
    weights: Sequence[np.ndarray] | None = None,
) -> tuple[Fitted | None, ...]:
    """The readout of each stage, or None where the ``settled`` one does about as well.

    Args:
        network: The adapted network.
        readout: The settings of the settled readout. The stages see the same features.
        settled: The readout that was fitted after the washout.
        sequences: The scaled inputs, each of shape (time, channels).
        targets: For each sequence, of shape (time, outputs).
        washout: The first steps of each sequence, whose targets must not be used.
        weights: How much each step counts, for each sequence of shape (time,).
    """
    ridge = Ridge(alpha=None, input_degree=readout.input_degree, squares=readout.squares)
    lengths = [len(sequence) for sequence in sequences]
    transient = _longest_transient(lengths)

    stages: list[Fitted | None] = []
    # Two stages in a row that need no readout of their own show that the network has settled.
    while stages[-2:] != [None, None]:
        served = stage_steps(len(stages))
        ages = range(served.start, min(served.stop, transient))
        if not ages:
            break
        ages, starts = _fresh_starts(lengths, ages, transient, washout)
        if len(starts) < _FEWEST_STARTS:
            break
        starts, sampled_ages = _thinned(starts, ages)
        rows = _stage_rows(network, sequences, targets, weights, starts, sampled_ages)
        held_out = len(sampled_ages) * (len(starts) // _ONE_START_HELD_OUT_IN)
        stages.append(_fit_if_better(ridge, settled, rows, held_out))
    return tuple(stages)


def _longest_transient(lengths: Sequence[int]) -> int:
    """How many steps after a fresh start the data can show, in enough different places."""
    typical_length = int(np.median(lengths))
    if len(lengths) < _MANY_SEQUENCES:
        # The starts must then differ in their place, which takes room.
        typical_length //= 3
    return min(typical_length, _LONGEST_TRANSIENT)


def _fresh_starts(
    lengths: Sequence[int], ages: range, transient: int, washout: int
) -> tuple[range, list[_Start]]:
    """Where to start for a stage, and which of its ``ages`` (steps since the start) to fit.

    A stage that comes after the washout starts where the sequences do, and later too if they are
    few and long. An earlier stage must start late enough for its steps to fall after the washout.
    """
    if ages.start >= washout:
        return ages, _spread_starts(lengths, earliest=0, room=transient)
    fitted_length = int(np.median(lengths)) - washout
    ages = ages[: max(fitted_length // 2, 1)]
    return ages, _spread_starts(lengths, earliest=washout - ages.start, room=ages.stop)


def _spread_starts(lengths: Sequence[int], earliest: int, room: int) -> list[_Start]:
    """Up to ``_STARTS`` places from the step ``earliest`` on, each with ``room`` steps left."""
    usable = [index for index, length in enumerate(lengths) if length >= earliest + room]
    usable = usable[:: 1 + len(usable) // _STARTS]
    starts = []
    for index in usable:
        count = max(_STARTS // len(usable), 1)
        steps = np.linspace(earliest, lengths[index] - room, count).astype(int)
        starts += [_Start(index, int(step)) for step in np.unique(steps)]
    return starts


def _thinned(starts: list[_Start], ages: range) -> tuple[list[_Start], np.ndarray]:
    """A long stage takes fewer starts, and every few steps of each, to bound its rows."""
    surplus = len(starts) * len(ages) // _ROWS_OF_A_STAGE
    starts = starts[:: max(1, min(surplus, _MOST_THINNING_OF_STARTS))]
    surplus = len(starts) * len(ages) // _ROWS_OF_A_STAGE
    return starts, np.array(ages[:: max(1, surplus)])


def _stage_rows(
    network: Network,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
    weights: Sequence[np.ndarray] | None,
    starts: Sequence[_Start],
    ages: np.ndarray,
) -> Block:
    """The rows at these ``ages`` of a fresh run from each start, one start after another."""
    length = ages[-1] + 1
    windows = [sequences[index][step : step + length] for index, step in starts]

    def at_ages(by_sequence: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate([by_sequence[index][step + ages] for index, step in starts])

    return Block(
        states=np.vstack([features[ages] for features in network.run_each(windows)]),
        inputs=at_ages(sequences),
        targets=at_ages(targets),
        weights=None if weights is None else at_ages(weights),
    )


def _fit_if_better(ridge: Ridge, settled: Fitted, rows: Block, held_out: int) -> Fitted | None:
    """A readout of all but the last ``held_out`` rows, if on those it clearly beats ``settled``."""
    training = rows.at(slice(-held_out))
    validation = rows.at(slice(-held_out, None))
    candidate = ridge.fit_blocks([training], len(training.states))
    # The settled readout has seen none of these states, so all of them can judge it.
    if _squared_error(settled, rows) < _LEAST_GAIN * _squared_error(candidate, validation):
        return None
    return candidate


def _squared_error(readout: Fitted, rows: Block) -> float:
    errors = readout.predict(rows.states, rows.inputs) - rows.targets
    return float(np.average(np.square(errors).sum(axis=1), weights=rows.weights))

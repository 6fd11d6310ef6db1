"""Readouts for the first steps of a series, while the network still remembers its initial state.

A readout with a small penalty is exact on settled states and can be wildly wrong on others. So the
network is started afresh at many places in the training data, and each stage of that transient
gets a readout of its own. Stage k serves the steps from ``2**k - 1`` on, until the next begins.
"""

from collections.abc import Sequence

import numpy as np

from plastica.networks.contract import Network
from plastica.readouts import Fitted, Readout, Ridge

_LONGEST = 255
_STARTS = 400
_ROWS_OF_A_STAGE = 1600


def fit_start_up(
    network: Network,
    readout: Readout,
    settled: Fitted,
    sequences: Sequence[np.ndarray],
    targets: Sequence[np.ndarray],
) -> tuple[Fitted | None, ...]:
    """The readout of each stage, or None where the ``settled`` one does as well."""
    longest = min(
        _LONGEST, int(np.median(list(map(len, sequences)))) // (1 if sequences[9:] else 3)
    )
    starts = _starts(list(map(len, sequences)), longest)
    own = Ridge(alpha=None, input_degree=readout.input_degree, squares=readout.squares)
    stages: list[Fitted | None] = []
    while len(starts) >= 10 and 2 ** len(stages) <= longest and stages[-2:] != [None, None]:
        first, end = 2 ** len(stages) - 1, min(2 ** (len(stages) + 1) - 1, longest)
        # A long stage takes fewer starts, and every few steps of each.
        chosen = starts[:: max(1, min(len(starts) * (end - first) // _ROWS_OF_A_STAGE, 3))]
        steps = np.arange(first, end, max(1, len(chosen) * (end - first) // _ROWS_OF_A_STAGE))
        windows = [sequences[index][start : start + end] for index, start in chosen]
        states = np.vstack([run[steps] for run in network.run_each(windows)])
        inputs = np.vstack([window[steps] for window in windows])
        wanted = np.vstack([targets[index][start + steps] for index, start in chosen])
        judged = slice(-len(steps) * (len(chosen) // 5), None)
        trial = own.fit(states[: judged.start], wanted[: judged.start], inputs[: judged.start])
        errors = [
            np.square(each.predict(states, inputs) - wanted).sum(axis=1)
            for each in (trial, settled)
        ]
        stages.append(None if errors[1].mean() < 1.2 * errors[0][judged].mean() else trial)
    return tuple(stages)


def _starts(lengths: Sequence[int], steps: int) -> list[tuple[int, int]]:
    """Sequences, each with a place in it: where they begin, and more places if those are few."""
    long = [index for index, length in enumerate(lengths) if length >= steps]
    long = long[:: 1 + len(long) // _STARTS]
    places = (
        np.linspace(0, lengths[index] - steps, max(_STARTS // len(long), 1)) for index in long
    )
    return [
        (index, start)
        for index, own in zip(long, places, strict=True)
        for start in np.unique(own.astype(int))
    ]

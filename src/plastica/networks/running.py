"""Running a network through a long series without keeping its features, or in closed loop."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.core.settings import InputError
from plastica.networks.contract import Network, Pooling, advance
from plastica.readouts import Fitted

__all__ = [
    "BLOCK_STEPS",
    "Pooling",
    "Simulation",
    "advance",
    "closed_loop_at",
    "features_at",
    "pooled",
]

BLOCK_STEPS = 4096
_SERIES_AT_ONCE = 16
_MOST_KEPT_VALUES = 2**23


class Simulation:
    """A network on its way through ``inputs``, from its initial state at the step ``start``.

    Args:
        revisited: Earlier steps will be asked for again. If all features fit in 64 MiB, they are
            then kept, and not computed twice.
    """

    def __init__(
        self, network: Network, inputs: np.ndarray, start: int = 0, revisited: bool = False
    ) -> None:
        self.network, self.inputs, self.start = network, inputs, start
        self.now, self.state = start, network.initial_state()
        self._keeping = revisited
        self._kept: list[tuple[int, np.ndarray]] = []

    def of(self, network: Network) -> "Simulation":
        """The same run of another network, or itself if that is its own."""
        return self if network is self.network else Simulation(network, self.inputs, self.start)

    def features_at(self, steps: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield blocks of the rising ``steps`` with their features. Rewinds if it is past them."""
        for first, features in self._blocks(steps[0], steps[-1] + 1) if len(steps) else ():
            wanted, rows = _among(steps, first, len(features))
            if len(wanted):
                yield wanted, features[rows]

    def snapshots_at(
        self, steps: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """:meth:`features_at`, with the state after each of the steps."""
        self._keeping, self._kept = False, []
        self._rewind_to(steps[0])
        while self.now <= steps[-1]:
            first, last = self.now, min(self.now + BLOCK_STEPS, steps[-1] + 1)
            wanted, rows = _among(steps, first, last - first)
            if not len(wanted):
                self._advance(last)
                continue
            features, states = self.network.snapshots(self.inputs[first:last], self.state)
            self.now, self.state = last, states[-1].copy()
            yield wanted, features[rows], states[rows]

    def outputs_at(self, steps: np.ndarray, readout: Fitted) -> np.ndarray:
        """What ``readout`` makes of the features at ``steps``."""
        return np.vstack([readout.predict(x, self.inputs[at]) for at, x in self.features_at(steps)])

    def _rewind_to(self, step: int) -> None:
        if step < self.now and not self._keeping:
            self.now, self.state = self.start, self.network.initial_state()

    def _advance(self, last: int) -> np.ndarray:
        features, self.state = advance(self.network, self.inputs[self.now : last], self.state)
        self.now = last
        return features

    def _blocks(self, begin: int, end: int) -> Iterator[tuple[int, np.ndarray]]:
        """Stretches of features that cover ``begin`` up to ``end``, each with its first step."""
        self._rewind_to(begin)
        yield from self._kept
        while self.now < end:
            first = self.now
            features = self._advance(min(first + BLOCK_STEPS, end))
            self._keeping &= len(self.inputs) * features.shape[1] <= _MOST_KEPT_VALUES
            if self._keeping:
                self._kept.append((first, features))
            yield first, features


def _among(steps: np.ndarray, first: int, count: int) -> tuple[np.ndarray, slice | np.ndarray]:
    """The ``steps`` within a block, and their rows in it. A slice of rows needs no copy."""
    low, high = np.searchsorted(steps, [first, first + count])
    wanted = steps[low:high]
    if len(wanted) and wanted[-1] - wanted[0] + 1 == len(wanted):
        return wanted, slice(wanted[0] - first, wanted[-1] + 1 - first)
    return wanted, wanted - first


def features_at(
    network: Network, series: Sequence[np.ndarray], steps: Sequence[np.ndarray], most: int
) -> Iterator[np.ndarray]:
    """The features at each series' rising ``steps``, at ``most`` so many rows at a time.

    Every series starts from the initial state. Short ones are run side by side.
    """
    wanted = [(own[: at[-1] + 1], at) for own, at in zip(series, steps, strict=True) if len(at)]
    for first in range(0, len(wanted), _SERIES_AT_ONCE):
        group = wanted[first : first + _SERIES_AT_ONCE]
        if max(len(own) for own, _ in group) <= min(BLOCK_STEPS // 4, most):
            runs = network.run_each([own for own, _ in group])
            yield from (features[at] for features, (_, at) in zip(runs, group, strict=True))
            continue
        for own, at in group:
            run = Simulation(network, own)
            for part in np.split(at, range(most, len(at), most)):
                yield np.vstack([features for _, features in run.features_at(part)])


def pooled(
    network: Network, sequences: Sequence[np.ndarray], pooling: Pooling
) -> tuple[np.ndarray, np.ndarray]:
    """One row of features and one of inputs for each sequence, each run from the initial state."""
    features, lengths = network.pooled(sequences, pooling), np.array(list(map(len, sequences)))
    inputs, ends = np.concatenate(sequences), lengths.cumsum()
    if pooling == "last":
        return features, inputs[ends - 1]
    return features, np.add.reduceat(inputs, ends - lengths) / lengths[:, None]


def closed_loop_at(
    run: Simulation, readout: Fitted, origins: np.ndarray, horizons: Sequence[int]
) -> np.ndarray:
    """From each origin, feed the network its own outputs. Returns those at ``horizons``.

    The result has one row for each origin. It may overflow to infinity or NaN.
    """
    rows, chosen = [], np.array(horizons) - 1
    for steps, features, states in run.snapshots_at(origins):
        firsts = readout.predict(features, run.inputs[steps])
        if firsts.shape[1] != run.inputs.shape[1]:
            raise InputError("a closed loop needs a readout with one output for each input channel")
        size = 1 + _MOST_KEPT_VALUES // (max(horizons) * firsts.shape[1])
        for part in (slice(first, first + size) for first in range(0, len(steps), size)):
            later = run.network.free_runs(states[part], firsts[part], readout, max(horizons) - 1)
            outputs = np.concatenate([firsts[part, None], later], axis=1)
            rows.append(outputs[:, chosen].reshape(len(outputs), -1))
    return np.vstack(rows)

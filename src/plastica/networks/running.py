"""Running a network: through a long series in blocks, through many series, or in closed loop."""

import bisect
from collections.abc import Iterator, Sequence

import numpy as np

from plastica.core.settings import InputError
from plastica.networks.contract import Network, Pooling, advance
from plastica.networks.noise import TrainingNoise
from plastica.readouts import Fitted

__all__ = [
    "BLOCK_STEPS",
    "BLOW_UP",
    "LONGEST_SIDE_BY_SIDE",
    "Pooling",
    "Simulation",
    "advance",
    "blown_up",
    "closed_loop_at",
    "closed_loops_at",
    "default_washout",
    "features_at",
    "pool_each",
    "pooled",
    "run_each",
]

BLOW_UP = 10.0
"""A closed loop has blown up once it leaves the training range by so many widths."""

BLOCK_STEPS = 4096
LONGEST_SIDE_BY_SIDE = BLOCK_STEPS // 4
_SERIES_AT_ONCE = 16
_MOST_KEPT_VALUES = 2**23  # 64 MiB


def default_washout(steps: int) -> int:
    """The steps of a training span to leave unfitted, if the user names no number."""
    return min(100, steps // 10)


class Simulation:
    """A network on its way through a series, whose features are made a block at a time.

    Args:
        network: What is run. It begins in its initial state.
        inputs: The whole series, of shape (time, channels).
        start: The step at which the network begins.
        revisited: Earlier steps will be asked for again. If all features fit in 64 MiB, they are
            then kept, and not computed twice.
        noise: The noise of the fit that this run serves, if any.
        restarts: The rising steps at which another recording begins, and the network with it.

    Attributes:
        now: The next step that the network will take.
        state: The network's state before that step.
    """

    def __init__(
        self,
        network: Network,
        inputs: np.ndarray,
        start: int = 0,
        revisited: bool = False,
        noise: TrainingNoise | None = None,
        restarts: Sequence[int] = (),
    ) -> None:
        self.network = network
        self.inputs = inputs
        self.start = start
        self.now = start
        self.state = network.initial_state()
        self._noise = noise
        self._restarts = restarts
        self._is_keeping = revisited
        self._kept: list[tuple[int, np.ndarray]] = []

    def with_noise(self, noise: TrainingNoise | None) -> "Simulation":
        """The same run under the ``noise`` of a fit. With no noise, that is this very run."""
        if noise is None:
            return self
        return Simulation(
            self.network, self.inputs, self.start, noise=noise, restarts=self._restarts
        )

    def take_over(self, first: int, states: np.ndarray) -> None:
        """Keep a reservoir's ``states`` from the step ``first`` on, which were found elsewhere."""
        self._is_keeping = True
        self._kept = [(first, states)]
        self.now = first + len(states)
        self.state = states[-1]

    def features_at(self, steps: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield some of the rising ``steps`` at a time, with their features (steps, features).

        If the network is already past the first of them, it begins again.
        """
        if not len(steps):
            return
        for first, features in self._blocks(steps[0], steps[-1] + 1):
            wanted, rows = _among(steps, first, len(features))
            if len(wanted):
                yield wanted, features[rows]

    def snapshots_at(
        self, steps: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """:meth:`features_at`, with the state after each of the steps."""
        self._is_keeping = False
        self._kept = []
        self._rewind_to(steps[0])
        at_once = self.network.snapshots_at_once or BLOCK_STEPS
        while self.now <= steps[-1]:
            first = self.now
            end = min(first + at_once, steps[-1] + 1)
            wanted, rows = _among(steps, first, end - first)
            if not len(wanted):
                next_wanted = steps[np.searchsorted(steps, first)]
                self._advance_to(min(first + BLOCK_STEPS, next_wanted))
                continue
            features, states = self.network.snapshots(self.inputs[first:end], self.state)
            self.now = end
            self.state = states[-1].copy()
            yield wanted, features[rows], states[rows]

    def state_before(self, step: int) -> np.ndarray:
        """The network's state once it has taken all steps up to, and not including, ``step``."""
        self._is_keeping = False
        self._kept = []
        self._rewind_to(step)
        while self.now < step:
            self._advance_to(min(self.now + BLOCK_STEPS, step))
        return self.state

    def outputs_at(self, steps: np.ndarray, readout: Fitted) -> np.ndarray:
        """What ``readout`` makes of the features at ``steps``, of shape (steps, outputs)."""
        blocks = self.features_at(steps)
        return np.vstack([readout.predict(features, self.inputs[at]) for at, features in blocks])

    def _rewind_to(self, step: int) -> None:
        is_kept = self._is_keeping and bool(self._kept) and self._kept[0][0] <= step
        if step < self.now and not is_kept:
            self._kept = []
            self.now = self.start
            self.state = self.network.initial_state()

    def _advance_to(self, end: int) -> np.ndarray:
        first = bisect.bisect_right(self._restarts, self.now)
        last = bisect.bisect_right(self._restarts, end)
        if first == last:
            return self._run_to(end)
        features = []
        for restart in self._restarts[first:last]:
            features.append(self._run_to(restart))
            self.state = self.network.initial_state()
        if self.now < end:
            features.append(self._run_to(end))
        return np.vstack(features)

    def _run_to(self, end: int) -> np.ndarray:
        inputs = self.inputs[self.now : end]
        network = self._noise.next_network(len(inputs)) if self._noise else self.network
        features, self.state = advance(network, inputs, self.state)
        self.now = end
        return features

    def _blocks(self, begin: int, end: int) -> Iterator[tuple[int, np.ndarray]]:
        """Stretches of features that cover ``begin`` up to ``end``, each with its first step."""
        self._rewind_to(begin)
        yield from self._kept
        while self.now < end:
            first = self.now
            features = self._advance_to(min(first + BLOCK_STEPS, end))
            if len(self.inputs) * features.shape[1] > _MOST_KEPT_VALUES:
                self._is_keeping = False
            if self._is_keeping:
                self._kept.append((first, features))
            yield first, features


def _among(steps: np.ndarray, first: int, count: int) -> tuple[np.ndarray, slice | np.ndarray]:
    """The ``steps`` within a block, and their rows in it. A slice of rows needs no copy."""
    low, high = np.searchsorted(steps, [first, first + count])
    wanted = steps[low:high]
    if len(wanted) and wanted[-1] - wanted[0] + 1 == len(wanted):
        return wanted, slice(wanted[0] - first, wanted[-1] + 1 - first)
    return wanted, wanted - first


def run_each(
    network: Network, sequences: Sequence[np.ndarray], noise: TrainingNoise | None = None
) -> list[np.ndarray]:
    """:meth:`Network.run_each`, under the ``noise`` of a fit if there is any."""
    if noise is None:
        return network.run_each(sequences)
    return [noise.next_network(len(sequence)).run_each([sequence])[0] for sequence in sequences]


def pool_each(
    network: Network,
    sequences: Sequence[np.ndarray],
    pooling: Pooling,
    noise: TrainingNoise | None = None,
) -> np.ndarray:
    """:meth:`Network.pooled`, under the ``noise`` of a fit if there is any."""
    if noise is None:
        return network.pooled(sequences, pooling)
    rows = [noise.next_network(len(sequence)).pooled([sequence], pooling) for sequence in sequences]
    return np.vstack(rows)


def pooled(
    network: Network,
    sequences: Sequence[np.ndarray],
    pooling: Pooling,
    noise: TrainingNoise | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """One row of features and one of inputs for each sequence, each run from the initial state."""
    features = pool_each(network, sequences, pooling, noise)
    lengths = np.array([len(sequence) for sequence in sequences])
    ends = lengths.cumsum()
    inputs = np.concatenate(sequences)
    if pooling == "last":
        return features, inputs[ends - 1]
    return features, np.add.reduceat(inputs, ends - lengths) / lengths[:, None]


def features_at(
    network: Network,
    series: Sequence[np.ndarray],
    steps: Sequence[np.ndarray],
    most: int,
    noise: TrainingNoise | None = None,
) -> Iterator[np.ndarray]:
    """The features at each series' rising ``steps``, at ``most`` so many rows at a time.

    Every series starts from the initial state, and no array holds rows of two series. Short series
    are run side by side.
    """
    needed = [
        (inputs[: wanted[-1] + 1], wanted)
        for inputs, wanted in zip(series, steps, strict=True)
        if len(wanted)
    ]
    for first in range(0, len(needed), _SERIES_AT_ONCE):
        group_inputs, group_steps = zip(*needed[first : first + _SERIES_AT_ONCE], strict=True)
        if max(map(len, group_inputs)) <= min(LONGEST_SIDE_BY_SIDE, most):
            runs = run_each(network, group_inputs, noise)
            for features, wanted in zip(runs, group_steps, strict=True):
                yield features[wanted]
            continue
        for inputs, wanted in zip(group_inputs, group_steps, strict=True):
            run = Simulation(network, inputs, noise=noise)
            for part in np.split(wanted, range(most, len(wanted), most)):
                yield np.vstack([features for _, features in run.features_at(part)])


def blown_up(outputs: np.ndarray) -> np.ndarray:
    """Which of a closed loop's ``outputs`` have blown up, or are NaN.

    They must be scaled so that the training range is [0, 1].
    """
    return ~(np.abs(outputs - 0.5) <= BLOW_UP + 0.5)


def closed_loop_at(
    run: Simulation, readout: Fitted, origins: np.ndarray, horizons: Sequence[int]
) -> np.ndarray:
    """:func:`closed_loops_at` for one readout."""
    return closed_loops_at(run, [readout], origins, horizons)[0]


def closed_loops_at(
    run: Simulation, readouts: Sequence[Fitted], origins: np.ndarray, horizons: Sequence[int]
) -> list[np.ndarray]:
    """From each origin, feed the network its own outputs.

    The network follows the true series up to each of the rising ``origins``, once for all
    ``readouts``. The outputs take the place of the first channels. Any further channels are
    inputs from outside, which go on as in the series, and keep their last value past its end.

    Returns:
        For each readout, a row for each origin, with the outputs side by side for the first of
        the ``horizons``, then for the next. After a blow-up they may be infinite or NaN.
    """
    channels = run.inputs.shape[1]
    places = np.array(horizons) - 1
    origins_at_once = 1 + _MOST_KEPT_VALUES // (max(horizons) * channels)
    results: list[list[np.ndarray]] = [[] for _ in readouts]
    for steps, features, states in run.snapshots_at(origins):
        for rows, readout in zip(results, readouts, strict=True):
            first_outputs = readout.predict(features, run.inputs[steps])
            if first_outputs.shape[1] > channels:
                raise InputError(
                    "a closed loop needs a readout with at most one output for each input channel"
                )
            for first in range(0, len(steps), origins_at_once):
                part = slice(first, first + origins_at_once)
                later_outputs = _runs_on(
                    run, readout, steps[part], states[part], first_outputs[part], max(horizons) - 1
                )
                outputs = np.concatenate([first_outputs[part, None], later_outputs], axis=1)
                rows.append(outputs[:, places].reshape(len(outputs), -1))
    return [np.vstack(rows) for rows in results]


def _runs_on(
    run: Simulation,
    readout: Fitted,
    origins: np.ndarray,
    states: np.ndarray,
    first_outputs: np.ndarray,
    steps: int,
) -> np.ndarray:
    """The outputs that follow the first from each origin, of shape (origins, steps, outputs)."""
    fed_back = first_outputs.shape[1]
    if fed_back == run.inputs.shape[1]:
        return run.network.free_runs(states, first_outputs, readout, steps)

    outputs = np.full((len(origins), steps, fed_back), np.nan)
    for place, origin in enumerate(origins):
        if not steps or not np.isfinite(first_outputs[place]).all():
            continue
        inputs = run.inputs.take(origin + 1 + np.arange(steps), axis=0, mode="clip")
        inputs[0, :fed_back] = first_outputs[place]
        inputs[1:, :fed_back] = np.nan
        outputs[place], _ = run.network.feed_back(inputs, states[place], readout)
    return outputs

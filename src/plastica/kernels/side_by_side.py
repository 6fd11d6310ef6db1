"""Independent runs of one network, each in a SIMD lane of its own.

A state is laid out as (neurons, LANES). A synapse is then one weight in every lane times one
aligned row, with no gather. Sums are taken in the order of :mod:`~plastica.kernels.dynamics`, so a
lane holds the same bits as a serial run of a sparse network.
"""

from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.dynamics import begin_response, end_response
from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import (
    LANES,
    above,
    clip,
    load,
    load_one,
    load_row,
    multiply_add,
    splat,
    store,
    store_columns,
)
from plastica.kernels.layout import Packed, Sliced, aligned_zeros

LAST, MEAN, LARGEST, ACTIVE = range(4)
_IDLE = -1
_ROWS = 4  # summed at once: enough to hide the latency, and few enough for AVX2's registers


class Runs(NamedTuple):
    """The memory of ``LANES`` runs. Each array has ``LANES`` values in a row, and is flat.

    Attributes:
        state: A row for each neuron.
        drive: Likewise, its ``W x + W_in u``.
        sample: A row for each input channel.
        spare: Room for the half-finished responses of one slice.
        mixed: Room for ``O x``. It is empty if the network does not mix.
    """

    state: np.ndarray
    drive: np.ndarray
    sample: np.ndarray
    spare: np.ndarray
    mixed: np.ndarray

    @classmethod
    def of(cls, network: Packed, channels: int) -> "Runs":
        """At rest. The state has one more row, always zero, that padded synapses read."""
        rows = len(network.order)
        mixed_rows = rows if len(network.mixing) else 0
        return cls(
            state=aligned_zeros(LANES * (rows + 1)),
            drive=aligned_zeros(LANES * rows),
            sample=aligned_zeros(LANES * channels),
            spare=aligned_zeros(LANES * 2 * LANES),
            mixed=aligned_zeros(LANES * mixed_rows),
        )

    def states(self, units: int) -> np.ndarray:
        """A view of the state of each run, as (LANES, units)."""
        return self.state.reshape(-1, LANES)[:units].T


@inline
def _add_rows(a: Any, b: Any, c: Any, d: Any, matrix: Sliced, row: int, rows: np.ndarray) -> Any:
    """The four sums, plus the product of ``rows`` with the matrix's rows from lane ``row`` on."""
    starts, sources, values = matrix
    entry = starts[row // LANES] + row % LANES
    end = starts[row // LANES + 1]
    while entry < end:
        a = multiply_add(load_one(values, entry), load_row(rows, sources, entry), a)
        b = multiply_add(load_one(values, entry + 1), load_row(rows, sources, entry + 1), b)
        c = multiply_add(load_one(values, entry + 2), load_row(rows, sources, entry + 2), c)
        d = multiply_add(load_one(values, entry + 3), load_row(rows, sources, entry + 3), d)
        entry += LANES
    return a, b, c, d


@inline
def _add_full_rows(
    a: Any, b: Any, c: Any, d: Any, values: np.ndarray, width: int, row: int, rows: np.ndarray
) -> Any:
    """:func:`_add_rows` for a full matrix, whose four rows share each load and need no index."""
    entry = (row - row % LANES) * width + row % LANES
    for source in range(width):
        x = load(rows, LANES * source)
        a = multiply_add(load_one(values, entry), x, a)
        b = multiply_add(load_one(values, entry + 1), x, b)
        c = multiply_add(load_one(values, entry + 2), x, c)
        d = multiply_add(load_one(values, entry + 3), x, d)
        entry += LANES
    return a, b, c, d


@inline
def _mix(network: Packed, runs: Runs) -> None:
    """``x = O x``, if the network mixes the state that it keeps."""
    for row in range(0, len(runs.mixed) // LANES, _ROWS):
        a = b = c = d = splat(0.0)
        a, b, c, d = _add_full_rows(a, b, c, d, network.mixing, network.units, row, runs.state)
        store(runs.mixed, LANES * row, a)
        store(runs.mixed, LANES * (row + 1), b)
        store(runs.mixed, LANES * (row + 2), c)
        store(runs.mixed, LANES * (row + 3), d)
    for first in range(0, len(runs.mixed), LANES):
        store(runs.state, first, load(runs.mixed, first))


@inline
def _sum_inputs(network: Packed, runs: Runs) -> None:
    """``drive = W x + W_in u``. The state is then only needed for the share that is kept."""
    state = runs.state
    drive = runs.drive
    order = network.order
    inputs = network.inputs
    recurrent = network.recurrent
    channels = len(runs.sample) // LANES
    for row in range(0, len(order), _ROWS):
        a = b = c = d = splat(0.0)
        if network.dense_inputs:
            a, b, c, d = _add_full_rows(a, b, c, d, inputs.values, channels, row, runs.sample)
        else:
            a, b, c, d = _add_rows(a, b, c, d, inputs, row, runs.sample)
        if network.dense:
            a, b, c, d = _add_full_rows(a, b, c, d, recurrent.values, network.units, row, state)
        else:
            a, b, c, d = _add_rows(a, b, c, d, recurrent, row, state)
        store(drive, LANES * order[row], a)
        store(drive, LANES * order[row + 1], b)
        store(drive, LANES * order[row + 2], c)
        store(drive, LANES * order[row + 3], d)
    _mix(network, runs)


@inline
def _respond(network: Packed, runs: Runs, first: int) -> None:
    """Renew the neurons from ``first`` on, in two loops as the serial step does."""
    state = runs.state
    spare = runs.spare
    for place in range(LANES):
        neuron = first + place
        net_input = load(runs.drive, LANES * neuron) + load_one(network.input_bias, neuron)
        gain = load_one(network.gain, neuron)
        bias = load_one(network.bias, neuron)
        p, q = begin_response(network, multiply_add(gain, net_input, bias))
        store(spare, 2 * LANES * place, p)
        store(spare, 2 * LANES * place + LANES, q)
    for place in range(LANES):
        p = load(spare, 2 * LANES * place)
        q = load(spare, 2 * LANES * place + LANES)
        leak = load_one(network.leak, first + place)
        kept = load(state, LANES * (first + place)) * (1.0 - leak)
        renewed = multiply_add(end_response(network, p, q), leak, kept)
        store(state, LANES * (first + place), renewed)


@inline
def _step(network: Packed, runs: Runs) -> None:
    """Advance every run by its column of ``runs.sample``."""
    _sum_inputs(network, runs)
    for first in range(0, len(network.order), LANES):
        _respond(network, runs, first)


@inline
def _feed(runs: Runs, inputs: np.ndarray, lane: int, time: int) -> None:
    for channel in range(inputs.shape[1]):
        runs.sample[LANES * channel + lane] = inputs[time, channel]


@kernel
def run(
    network: Packed,
    runs: Runs,
    inputs: np.ndarray,
    begins: np.ndarray,
    counts: np.ndarray,
    states: np.ndarray,
) -> None:
    """Run lane k through ``counts[k]`` rows of ``inputs`` from ``begins[k]`` on.

    The state after each row goes to that row of ``states``, unless ``states`` has no rows. A lane
    that ends before the others runs on with its last input, and stores nothing.
    """
    units = network.units
    keeps_states = len(states) > 0
    flat = states.reshape(-1)
    row_starts = np.empty(LANES, np.int64)  # where in ``flat`` each lane's state of this step goes
    shortest = counts.min()
    for step in range(counts.max()):
        for lane in range(LANES):
            row_starts[lane] = (begins[lane] + step) * units
            if step < counts[lane]:
                _feed(runs, inputs, lane, begins[lane] + step)
        _sum_inputs(network, runs)

        # While all lanes run, whole slices are stored as vectors. The rest go one by one.
        as_vectors = 0
        if keeps_states and step < shortest:
            as_vectors = units - units % LANES
        for first in range(0, len(network.order), LANES):
            _respond(network, runs, first)
            if first < as_vectors:  # here, so that waiting for memory overlaps the arithmetic
                store_columns(flat, row_starts, first, runs.state, LANES * first)
        for lane in range(LANES):
            if keeps_states and step < counts[lane]:
                for neuron in range(as_vectors, units):
                    flat[row_starts[lane] + neuron] = runs.state[LANES * neuron + lane]


@kernel
def pool(
    network: Packed,
    runs: Runs,
    inputs: np.ndarray,
    ends: np.ndarray,
    wanted: np.ndarray,
    pooled: np.ndarray,
) -> None:
    """Fill ``pooled``, of shape (sequences, statistics, units), running each sequence from rest.

    Sequence n is the rows of ``inputs`` from ``ends[n]`` up to ``ends[n + 1]``. A lane whose
    sequence has ended takes up the next one. ``wanted`` lists ``LAST``, ``MEAN``, ``LARGEST`` or
    ``ACTIVE``, which is the share of steps above the middle of the activation's range.
    """
    size = len(runs.drive)
    middle = 1.0 - network.scale
    wants_totals = wanted.max() >= MEAN
    wants_all = wanted.max() > MEAN
    total = np.zeros(size)
    largest = np.zeros(size)
    active = np.zeros(size)
    sequences = np.full(LANES, _IDLE)  # the one that each lane is running
    times = np.zeros(LANES, np.int64)
    begun = 0
    finished = 0
    while finished < len(pooled):
        for lane in range(LANES):
            if sequences[lane] == _IDLE and begun < len(pooled):
                sequences[lane] = begun
                times[lane] = ends[begun]
                begun += 1
                for place in range(lane, LANES * network.units, LANES):
                    runs.state[place] = total[place] = active[place] = 0.0
                    largest[place] = -np.inf
            if sequences[lane] != _IDLE:
                _feed(runs, inputs, lane, times[lane])

        _step(network, runs)
        if wants_totals:
            for first in range(0, size, LANES):
                x = load(runs.state, first)
                store(total, first, load(total, first) + x)
                if wants_all:
                    store(largest, first, clip(x, load(largest, first), np.inf))
                    store(active, first, load(active, first) + above(x, middle))

        for lane in range(LANES):
            times[lane] += 1
            sequence = sequences[lane]
            if sequence == _IDLE or times[lane] < ends[sequence + 1]:
                continue
            steps = ends[sequence + 1] - ends[sequence]
            for row, statistic in enumerate(wanted):
                values = (runs.state, total, largest, active)[statistic]
                divisor = steps if statistic in (MEAN, ACTIVE) else 1
                for neuron in range(network.units):
                    pooled[sequence, row, neuron] = values[LANES * neuron + lane] / divisor
            sequences[lane] = _IDLE
            finished += 1


@kernel
def free_run(
    network: Packed,
    runs: Runs,
    weights: np.ndarray,
    intercept: np.ndarray,
    low: float,
    high: float,
    outputs: np.ndarray,
) -> None:
    """Closed loops from the states and samples in ``runs``, into (steps, channels, LANES).

    A row of ``weights`` reads the state, then the input, its square, and so on.
    """
    units = network.units
    channels = outputs.shape[1]
    flat = outputs.reshape(-1)
    for step in range(len(outputs)):
        _step(network, runs)
        for output in range(channels):
            total = splat(intercept[output])
            for neuron in range(units):
                total = total + load(runs.state, LANES * neuron) * weights[output, neuron]
            for extra in range(weights.shape[1] - units):
                power = value = load(runs.sample, LANES * (extra % channels))
                for _ in range(extra // channels):
                    power = power * value
                total = total + power * weights[output, units + extra]
            store(flat, LANES * (step * channels + output), clip(total, low, high))
        for first in range(0, LANES * channels, LANES):
            store(runs.sample, first, load(flat, LANES * step * channels + first))

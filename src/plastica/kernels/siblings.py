"""Networks that share their wiring and their input, each in a SIMD lane of its own.

Every number of a network becomes a vector with one value for each lane: each weight, each state,
the leak, the learning rates. A synapse then needs no gather. The operations are those of
:mod:`~plastica.kernels.dynamics` and :mod:`~plastica.kernels.plasticity` in the same order, so a
lane holds the same bits as a serial run of its sparse network.
"""

from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.dynamics import begin_response, end_response
from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import (
    LANES,
    clip,
    load,
    load_one,
    load_row,
    multiply_add,
    splat,
    sqrt,
    store,
    store_columns,
)
from plastica.kernels.plasticity import (
    FIXED,
    NORMALISED_HEBB,
    SMALLEST_DIVISOR,
    Intrinsic,
    Synaptic,
    tune_neurons,
    update_terms,
)


class Siblings(NamedTuple):
    """``LANES`` reservoirs. All arrays of floats are flat, with ``LANES`` values in a row.

    Attributes:
        units: The number of neurons in each.
        starts: Neuron n has the synapses from ``starts[n]`` up to ``starts[n + 1]``.
        sources: The neuron from which each synapse comes, as an unsigned number.
        weights: A row for each synapse.
        input_weights: A row for each neuron and channel.
        input_bias: A row for each neuron, as in ``gain`` and ``bias``.
        leak: One row.
        scale: As in ``layout.Packed``, and likewise ``linear``.
        state: A row for each neuron.
        spare: Four more such arrays, as room to work in.
    """

    units: int
    starts: np.ndarray
    sources: np.ndarray
    weights: np.ndarray
    input_weights: np.ndarray
    input_bias: np.ndarray
    gain: np.ndarray
    bias: np.ndarray
    leak: np.ndarray
    scale: float
    linear: bool
    state: np.ndarray
    spare: tuple[np.ndarray, ...]


class Learning(NamedTuple):
    """A ``plasticity.Synaptic`` and a ``plasticity.Intrinsic`` for each lane, laid out likewise.

    Attributes:
        kind: That of the synaptic rule, which all lanes share.
        synaptic: Two rows: its rate, and BCM's threshold rate.
        thresholds: A row for each neuron.
        tunes_neurons: Whether there is an intrinsic rule.
        intrinsic: Five rows: its rate, and its four coefficients.
        margins: A row for each neuron.
    """

    kind: int
    synaptic: np.ndarray
    thresholds: np.ndarray
    tunes_neurons: bool
    intrinsic: np.ndarray
    margins: np.ndarray


@inline
def _add_external_input(total: Any, group: Siblings, neuron: int, sample: np.ndarray) -> Any:
    first = LANES * neuron * len(sample)
    for channel in range(len(sample)):
        weight = load(group.input_weights, first + LANES * channel)
        total = multiply_add(weight, load_one(sample, channel), total)
    return total


@inline
def _sum_inputs(group: Siblings, sample: np.ndarray, drive: np.ndarray) -> None:
    """``drive = W x + W_in u``"""
    for neuron in range(group.units):
        total = _add_external_input(splat(0.0), group, neuron, sample)
        synapse = group.starts[neuron]
        end = group.starts[neuron + 1]
        while synapse < end:
            x = load_row(group.state, group.sources, synapse)
            total = multiply_add(load(group.weights, LANES * synapse), x, total)
            synapse += 1
        store(drive, LANES * neuron, total)


@inline
def _learn_and_sum(
    group: Siblings,
    rule: Synaptic,
    sample: np.ndarray,
    earlier_state: np.ndarray,
    norm_factors: np.ndarray,
    drive: np.ndarray,
    pending: bool,
) -> None:
    """As its namesake in ``plasticity``. ``earlier_state`` is the state before the last step."""
    weights = group.weights
    for neuron in range(group.units):
        first = LANES * neuron
        keep = splat(1.0)
        add = splat(0.0)
        if pending:
            y = load(group.state, first)
            keep, add = update_terms(rule, y, load(norm_factors, first), first)

        total = splat(0.0)
        squares = splat(0.0)
        synapse = group.starts[neuron]
        end = group.starts[neuron + 1]
        while synapse < end:
            change = load_row(earlier_state, group.sources, synapse) * add
            weight = multiply_add(load(weights, LANES * synapse), keep, change)
            store(weights, LANES * synapse, weight)
            total = multiply_add(weight, load_row(group.state, group.sources, synapse), total)
            if rule.kind == NORMALISED_HEBB:
                squares = multiply_add(weight, weight, squares)
            synapse += 1

        if pending and rule.kind == NORMALISED_HEBB:
            factor = 1.0 / sqrt(clip(squares, SMALLEST_DIVISOR, np.inf))
            store(norm_factors, first, factor)
            total = total * factor
        store(drive, first, _add_external_input(total, group, neuron, sample))


@inline
def _begin_responses(
    group: Siblings, drive: np.ndarray, numerators: np.ndarray, denominators: np.ndarray
) -> None:
    """The first half of every neuron's response, which is split as in the serial step."""
    for first in range(0, LANES * group.units, LANES):
        net_input = load(drive, first) + load(group.input_bias, first)
        potential = multiply_add(load(group.gain, first), net_input, load(group.bias, first))
        p, q = begin_response(group, potential)
        store(numerators, first, p)
        store(denominators, first, q)


@inline
def _renew(group: Siblings, first: int, response: Any) -> None:
    leak = load(group.leak, 0)
    kept = load(group.state, first) * (1.0 - leak)
    store(group.state, first, multiply_add(response, leak, kept))


@kernel
def run(group: Siblings, inputs: np.ndarray, states: np.ndarray) -> None:
    """Advance ``group.state`` through ``inputs``, of shape (time, channels).

    ``states``, of shape (LANES, kept, units), gets the states after the last ``kept`` inputs.
    """
    units = group.units
    drive, numerators, denominators, _ = group.spare
    kept = states.shape[1]
    flat = states.reshape(-1)
    row_starts = np.empty(LANES, np.int64)  # where in ``flat`` each lane's state of this step goes
    as_vectors = units - units % LANES

    for time in range(len(inputs)):
        _sum_inputs(group, inputs[time], drive)
        _begin_responses(group, drive, numerators, denominators)
        for first in range(0, LANES * units, LANES):
            response = end_response(group, load(numerators, first), load(denominators, first))
            _renew(group, first, response)

        row = time - (len(inputs) - kept)
        if row < 0:
            continue
        for lane in range(LANES):
            row_starts[lane] = (lane * kept + row) * units
            for neuron in range(as_vectors, units):
                flat[row_starts[lane] + neuron] = group.state[LANES * neuron + lane]
        for neuron in range(0, as_vectors, LANES):
            store_columns(flat, row_starts, neuron, group.state, LANES * neuron)


@kernel
def epoch(group: Siblings, inputs: np.ndarray, learning: Learning) -> None:
    """``plasticity.epoch`` in every lane. The arrays of both tuples change in place."""
    rates = learning.synaptic
    synaptic = Synaptic(learning.kind, load(rates, 0), load(rates, LANES), learning.thresholds)
    terms = learning.intrinsic
    cubic = (
        load(terms, LANES),
        load(terms, 2 * LANES),
        load(terms, 3 * LANES),
        load(terms, 4 * LANES),
    )
    intrinsic = Intrinsic(load(terms, 0), cubic, learning.margins)
    drive, numerators, denominators, earlier_state = group.spare
    earlier_state[:] = 0.0
    norm_factors = np.ones(len(drive))

    for time in range(len(inputs) + 1):
        sample = inputs[min(time, len(inputs) - 1)]
        if synaptic.kind == FIXED:
            _sum_inputs(group, sample, drive)
        else:
            _learn_and_sum(group, synaptic, sample, earlier_state, norm_factors, drive, time > 0)
        if time == len(inputs):  # this last round only applied the pending update
            break
        _begin_responses(group, drive, numerators, denominators)
        for first in range(0, LANES * group.units, LANES):
            response = end_response(group, load(numerators, first), load(denominators, first))
            store(earlier_state, first, load(group.state, first))
            _renew(group, first, response)
            if learning.tunes_neurons:
                net_input = load(drive, first) + load(group.input_bias, first)
                tune_neurons(group, intrinsic, net_input, response, first)

    for neuron in range(group.units):  # make the stored weights the true ones
        factor = load(norm_factors, LANES * neuron)
        for at in range(LANES * group.starts[neuron], LANES * group.starts[neuron + 1], LANES):
            store(group.weights, at, load(group.weights, at) * factor)

"""Synaptic plasticity in which every weight learns, so that the matrix is full.

A full matrix needs no gather, and its cost is that of moving it through the cache. It is therefore
only read in a step, and written once in ``_DEFERRED`` steps. Between two writes the weights are::

    W = diag(scale) V + sum over the waiting steps s of outer(add[s], x[s])

where V is what is stored. This is the rule's own update, with its sums in another order.
"""

from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.dynamics import (
    Loop,
    add_external_input,
    close_loop,
    dense_slice_product,
    leak_into,
    mix,
    record,
    respond,
)
from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import LANES, clip, load, multiply_add, splat, sqrt, store
from plastica.kernels.layout import Packed
from plastica.kernels.plasticity import (
    NORMALISED_HEBB,
    SMALLEST_DIVISOR,
    Intrinsic,
    Synaptic,
    tune_neurons,
    update_terms,
)

_DEFERRED = 8  # _write_waiting is unrolled for this many


class _Waiting(NamedTuple):
    """The updates that are not in the stored weights yet.

    ``add`` and ``x`` have one row for each waiting step. ``overlaps`` are the dot products of the
    rows of ``x`` with its latest, and ``squares`` the squared lengths of the rows of W.
    """

    scale: np.ndarray
    add: np.ndarray
    x: np.ndarray
    overlaps: np.ndarray
    squares: np.ndarray


@inline
def _write_waiting(network: Packed, waiting: _Waiting) -> None:
    """Make the stored weights the true ones, and measure their rows afresh."""
    starts, _, values = network.recurrent
    add = waiting.add
    x = waiting.x
    for first in range(0, len(network.order), LANES):
        scale = load(waiting.scale, first)
        squares = splat(0.0)
        # Written out, so that all eight stay in registers through the loop below.
        a0, a1 = load(add[0], first), load(add[1], first)
        a2, a3 = load(add[2], first), load(add[3], first)
        a4, a5 = load(add[4], first), load(add[5], first)
        a6, a7 = load(add[6], first), load(add[7], first)
        entry = starts[first // LANES]
        for j in range(network.units):
            weight = load(values, entry) * scale
            weight = multiply_add(a1, x[1, j], multiply_add(a0, x[0, j], weight))
            weight = multiply_add(a3, x[3, j], multiply_add(a2, x[2, j], weight))
            weight = multiply_add(a5, x[5, j], multiply_add(a4, x[4, j], weight))
            weight = multiply_add(a7, x[7, j], multiply_add(a6, x[6, j], weight))
            store(values, entry, weight)
            squares = multiply_add(weight, weight, squares)
            entry += LANES
        store(waiting.squares, first, squares)
        store(waiting.scale, first, splat(1.0))
        for slot in range(_DEFERRED):
            store(add[slot], first, splat(0.0))


@inline
def _remember(
    network: Packed, waiting: _Waiting, slot: int, state: np.ndarray, scratch: np.ndarray
) -> None:
    """Keep the presynaptic ``state`` of this step, and its overlap with each waiting one."""
    for neuron in range(network.units):
        waiting.x[slot, neuron] = state[neuron]
    for earlier in range(slot + 1):
        products = splat(0.0)
        for first in range(0, len(network.order), LANES):
            latest = load(waiting.x[slot], first)
            products = multiply_add(load(waiting.x[earlier], first), latest, products)
        store(scratch, 0, products)
        waiting.overlaps[earlier] = 0.0
        for lane in range(LANES):
            waiting.overlaps[earlier] += scratch[lane]


@inline
def _recurrent_input(network: Packed, waiting: _Waiting, slot: int, first: int) -> Any:
    """``W x`` for one slice."""
    total = dense_slice_product(network, first // LANES, waiting.x[slot])
    total = total * load(waiting.scale, first)
    for earlier in range(slot):
        total = multiply_add(load(waiting.add[earlier], first), waiting.overlaps[earlier], total)
    return total


@inline
def _defer(
    rule: Synaptic, waiting: _Waiting, slot: int, first: int, y: Any, recurrent: Any
) -> None:
    """Add this step's update of one slice to those that wait."""
    keep, add = update_terms(rule, y, splat(1.0), first)
    if rule.kind == NORMALISED_HEBB:  # |w + add x|^2 = |w|^2 + 2 add (w . x) + add^2 |x|^2
        growth = multiply_add(add, waiting.overlaps[slot], recurrent + recurrent)
        squares = clip(multiply_add(add, growth, load(waiting.squares, first)), 0.0, np.inf)
        keep = sqrt(squares) / clip(squares, SMALLEST_DIVISOR, np.inf)
        add = add * keep
        store(waiting.squares, first, squares * keep * keep)
    store(waiting.scale, first, load(waiting.scale, first) * keep)
    for earlier in range(slot):
        store(waiting.add[earlier], first, load(waiting.add[earlier], first) * keep)
    store(waiting.add[slot], first, add)


@kernel
def epoch(
    network: Packed,
    state: np.ndarray,
    inputs: np.ndarray,
    synaptic: Synaptic,
    intrinsic: Intrinsic,
    loop: Loop,
    states: np.ndarray,
) -> None:
    """:func:`plastica.kernels.plasticity.epoch` for a dense network and a synaptic rule."""
    lanes = len(network.order)
    scratch = np.empty(lanes)
    waiting = _Waiting(
        scale=np.ones(lanes),
        add=np.zeros((_DEFERRED, lanes)),
        x=np.zeros((_DEFERRED, lanes)),
        overlaps=np.empty(_DEFERRED),
        squares=np.empty(lanes),
    )
    for time in range(len(inputs)):
        slot = time % _DEFERRED
        if slot == 0:
            _write_waiting(network, waiting)
        _remember(network, waiting, slot, state, scratch)
        mix(network, state, scratch, 0)
        for first in range(0, lanes, LANES):
            recurrent = _recurrent_input(network, waiting, slot, first)
            net_input = add_external_input(recurrent, network, first // LANES, inputs[time])
            net_input = net_input + load(network.input_bias, first)
            response = respond(network, net_input, first)
            y = leak_into(network, state, first, response)
            store(state, first, y)
            _defer(synaptic, waiting, slot, first, y, recurrent)
            if intrinsic.rate != 0:
                tune_neurons(network, intrinsic, net_input, response, first)
        record(network, state, states, time)
        close_loop(network, loop, state, inputs, time)
    _write_waiting(network, waiting)

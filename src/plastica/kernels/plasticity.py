"""Synaptic and intrinsic plasticity, fused with the state update.

Every synaptic rule here has the form ``w <- keep * w + add * x``, where ``x`` is the presynaptic
state before a step, and ``keep`` and ``add`` depend on the postsynaptic state ``y`` after it.
A step's update is therefore applied on the way through the next step's matrix product, which
reads each weight once. Row normalisation is deferred in the same way.
"""

from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.dynamics import (
    Loop,
    add_external_input,
    close_loop,
    leak_into,
    mix,
    record,
    respond,
    sum_inputs,
)
from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import (
    LANES,
    clip,
    gather,
    load,
    multiply_add,
    scatter,
    splat,
    sqrt,
    store,
)
from plastica.kernels.layout import Packed

FIXED, OJA, NORMALISED_HEBB, BCM = range(4)

SMALLEST_DIVISOR = 1e-300  # in normalising a row, so that a row of zeros stays one


class Synaptic(NamedTuple):
    """A synaptic rule. A negative ``rate`` makes it anti-Hebbian.

    ``thresholds`` are BCM's, one for each lane, and move towards ``y ** 2`` at ``threshold_rate``.
    """

    kind: int
    rate: float
    threshold_rate: float
    thresholds: np.ndarray


class Intrinsic(NamedTuple):
    """An intrinsic rule, off if ``rate`` is 0.

    The bias moves by ``rate`` times the cubic in the response that has these ``coefficients``,
    lowest power first. ``margins`` records the least product of a gain with its next value.
    """

    rate: float
    coefficients: tuple[float, float, float, float]
    margins: np.ndarray


@inline
def update_terms(rule: Synaptic, y: Any, norm_factor: Any, first: int) -> tuple[Any, Any]:
    """``keep`` and ``add`` for the slice whose states are ``y``. It moves BCM's thresholds too."""
    add = y * rule.rate
    if rule.kind == OJA:
        return 1.0 - add * y, add
    if rule.kind == BCM:
        threshold = load(rule.thresholds, first)
        store(rule.thresholds, first, threshold + (y * y - threshold) * rule.threshold_rate)
        return splat(1.0), add * (y - threshold)
    return norm_factor, add


@inline
def _learn_and_sum(
    network: Packed,
    rule: Synaptic,
    state: np.ndarray,
    sample: np.ndarray,
    presynaptic: np.ndarray,
    norm_factors: np.ndarray,
    drive: np.ndarray,
    pending: bool,
) -> None:
    """Apply the last step's weight update if one is ``pending``, then ``drive = W x + W_in u``.

    The true weights are the stored ones times their row's entry in ``norm_factors``.
    ``presynaptic`` keeps, beside each weight, the state that its source had before the last step.
    """
    starts, sources, values = network.recurrent
    for index in range(len(network.order) // LANES):
        first = index * LANES
        keep = splat(1.0)
        add = splat(0.0)
        if pending:
            y = gather(state, network.order, first)
            keep, add = update_terms(rule, y, load(norm_factors, first), first)

        total = splat(0.0)
        squares = splat(0.0)
        entry = starts[index]
        end = starts[index + 1]
        while entry < end:
            weight = multiply_add(load(values, entry), keep, load(presynaptic, entry) * add)
            x = gather(state, sources, entry)
            store(values, entry, weight)
            store(presynaptic, entry, x)
            total = multiply_add(weight, x, total)
            squares = multiply_add(weight, weight, squares)
            entry += LANES

        if pending and rule.kind == NORMALISED_HEBB:
            factor = 1.0 / sqrt(clip(squares, SMALLEST_DIVISOR, np.inf))
            store(norm_factors, first, factor)
            total = total * factor
        scatter(drive, network.order, first, add_external_input(total, network, index, sample))


@inline
def tune_neurons(network: Packed, rule: Intrinsic, net_input: Any, y: Any, first: int) -> None:
    """``b += db`` and ``a += rate / a + db z``"""
    c0, c1, c2, c3 = rule.coefficients
    gradient = multiply_add(multiply_add(multiply_add(y, c3, c2), y, c1), y, c0)
    bias_change = gradient * rule.rate
    gain = load(network.gain, first)
    new_gain = gain + multiply_add(bias_change, net_input, rule.rate / gain)
    store(network.bias, first, load(network.bias, first) + bias_change)
    store(network.gain, first, new_gain)
    least_margin = clip(load(rule.margins, first), -np.inf, gain * new_gain)
    store(rule.margins, first, least_margin)


@inline
def _apply_norm_factors(network: Packed, norm_factors: np.ndarray) -> None:
    """Make the stored weights the true ones."""
    starts, _, values = network.recurrent
    for index in range(len(network.order) // LANES):
        factor = load(norm_factors, index * LANES)
        for entry in range(starts[index], starts[index + 1], LANES):
            store(values, entry, load(values, entry) * factor)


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
    """One pass over ``inputs``, which has at least one row. It leaves no update pending.

    ``network``, the padded ``state`` and the rules' arrays change in place. ``states`` gets the
    state after each input, unless it has no rows. A ``loop`` that is on fills the gaps in
    ``inputs``.
    """
    lanes = len(network.order)
    drive = np.empty(2 * lanes)  # the second half is scratch space
    norm_factors = np.ones(lanes)
    presynaptic = np.zeros(len(network.recurrent.values))

    for time in range(len(inputs) + 1):
        sample = inputs[min(time, len(inputs) - 1)]
        if synaptic.kind == FIXED:
            sum_inputs(network, state, sample, drive)
        else:
            _learn_and_sum(
                network, synaptic, state, sample, presynaptic, norm_factors, drive, time > 0
            )
        if time == len(inputs):  # this last round only applied the pending update
            break
        mix(network, state, drive, lanes)
        for first in range(0, lanes, LANES):
            net_input = load(drive, first) + load(network.input_bias, first)
            response = respond(network, net_input, first)
            store(state, first, leak_into(network, state, first, response))
            if intrinsic.rate != 0:
                tune_neurons(network, intrinsic, net_input, response, first)
        record(network, state, states, time)
        close_loop(network, loop, state, inputs, time)
    _apply_norm_factors(network, norm_factors)

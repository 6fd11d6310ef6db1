"""The state update of a rate reservoir, and the time loop around it."""

from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import (
    LANES,
    clip,
    gather,
    load,
    load_one,
    multiply_add,
    scatter,
    splat,
    store,
)
from plastica.kernels.layout import Packed, Sliced

_FULLY_SATURATED = 20.0  # beyond this, tanh is 1 to the last digit


@inline
def quarter_tanh(x: Any) -> tuple[Any, Any]:
    """``tanh(x / 4)`` as ``p / q``, from ten terms of Lambert's continued fraction."""
    y = clip(x, -_FULLY_SATURATED, _FULLY_SATURATED) * 0.25
    s = y * y
    s2 = s * s
    p = multiply_add(s2, 55.0, multiply_add(s, 25740.0, 2837835.0))
    p = multiply_add(p, s2, multiply_add(s, 91891800.0, 654729075.0))
    q = multiply_add(s + 1485.0, s2, multiply_add(s, 315315.0, 18918900.0))
    q = multiply_add(q, s2, multiply_add(s, 310134825.0, 654729075.0))
    return p * y, q


@inline
def _quadrupled(p: Any, q: Any) -> Any:
    """``tanh(4 y)`` from ``tanh(y) = p / q``: the double-angle formula twice, and one division."""
    for _ in range(2):
        p, q = (p + p) * q, multiply_add(p, p, q * q)
    return clip(p / q, -1.0, 1.0)


@inline
def tanh(x: Any) -> Any:
    """The hyperbolic tangent of each lane."""
    p, q = quarter_tanh(x)
    return _quadrupled(p, q)


@inline
def add_slice_product(total: Any, matrix: Sliced, index: int, vector: np.ndarray) -> Any:
    """``total`` plus the product of one slice's rows with ``vector``."""
    entry = matrix.starts[index]
    end = matrix.starts[index + 1]
    while entry < end:
        presynaptic = gather(vector, matrix.sources, entry)
        total = multiply_add(load(matrix.values, entry), presynaptic, total)
        entry += LANES
    return total


@inline
def _full_slice_product(values: np.ndarray, entry: int, units: int, vector: np.ndarray) -> Any:
    """The slice that begins at ``entry``, as four sums that need not wait for each other."""
    a = b = c = d = splat(0.0)
    whole = units - units % 4
    for source in range(0, whole, 4):
        a = multiply_add(load(values, entry), load_one(vector, source), a)
        b = multiply_add(load(values, entry + LANES), load_one(vector, source + 1), b)
        c = multiply_add(load(values, entry + 2 * LANES), load_one(vector, source + 2), c)
        d = multiply_add(load(values, entry + 3 * LANES), load_one(vector, source + 3), d)
        entry += 4 * LANES
    for source in range(whole, units):
        a = multiply_add(load(values, entry), load_one(vector, source), a)
        entry += LANES
    return (a + b) + (c + d)


@inline
def dense_slice_product(network: Packed, index: int, vector: np.ndarray) -> Any:
    """One slice of a dense network's ``W x``."""
    recurrent = network.recurrent
    return _full_slice_product(recurrent.values, recurrent.starts[index], network.units, vector)


@inline
def mix(network: Packed, state: np.ndarray, scratch: np.ndarray, offset: int) -> None:
    """``x = O x``, if the network mixes the state that it keeps. Uses ``scratch[offset:]``."""
    if len(network.mixing) == 0:
        return
    lanes = len(network.order)
    units = network.units
    for first in range(0, lanes, LANES):
        mixed = _full_slice_product(network.mixing, first * units, units, state)
        store(scratch, offset + first, mixed)
    for first in range(0, lanes, LANES):
        store(state, first, load(scratch, offset + first))


@inline
def add_external_input(total: Any, network: Packed, index: int, sample: np.ndarray) -> Any:
    """``total`` plus ``W_in u`` for one slice."""
    if not network.dense_inputs:
        return add_slice_product(total, network.inputs, index, sample)
    entry = network.inputs.starts[index]
    for channel in range(len(sample)):
        weights = load(network.inputs.values, entry + channel * LANES)
        total = multiply_add(weights, sample[channel], total)
    return total


@inline
def sum_inputs(network: Packed, state: np.ndarray, sample: np.ndarray, drive: np.ndarray) -> None:
    """``drive = W x + W_in u``"""
    for index in range(len(network.order) // LANES):
        total = add_external_input(splat(0.0), network, index, sample)
        if network.dense:
            total = total + dense_slice_product(network, index, state)
        else:
            total = add_slice_product(total, network.recurrent, index, state)
        scatter(drive, network.order, index * LANES, total)


@inline
def begin_response(network: Packed, potential: Any) -> tuple[Any, Any]:
    """The first half of the activation: the :func:`quarter_tanh` of the scaled potential."""
    if network.linear:
        return potential, potential
    return quarter_tanh(potential * network.scale)


@inline
def _begin_response(network: Packed, net_input: Any, first: int) -> tuple[Any, Any]:
    potential = multiply_add(load(network.gain, first), net_input, load(network.bias, first))
    return begin_response(network, potential)


@inline
def end_response(network: Packed, p: Any, q: Any) -> Any:
    """The activation, from what :func:`begin_response` gave."""
    if network.linear:
        return p
    return multiply_add(_quadrupled(p, q), network.scale, 1.0 - network.scale)


@inline
def respond(network: Packed, net_input: Any, first: int) -> Any:
    """``f(a z + b)`` for the neurons from ``first`` on: branch-free, and exact to about 1e-15."""
    p, q = _begin_response(network, net_input, first)
    return end_response(network, p, q)


@inline
def leak_into(network: Packed, state: np.ndarray, first: int, response: Any) -> Any:
    """``(1 - leak) x + leak * response`` for the neurons from ``first`` on."""
    leak = load(network.leak, first)
    return multiply_add(response, leak, load(state, first) * (1.0 - leak))


@inline
def step(network: Packed, state: np.ndarray, sample: np.ndarray, scratch: np.ndarray) -> None:
    """Advance ``state`` in place by one input sample. ``scratch`` has two entries for each lane.

    The response is split over two loops, whose shorter chains of dependent operations let the
    processor overlap more slices.
    """
    lanes = len(network.order)
    sum_inputs(network, state, sample, scratch)
    mix(network, state, scratch, lanes)
    for first in range(0, lanes, LANES):
        net_input = load(scratch, first) + load(network.input_bias, first)
        p, q = _begin_response(network, net_input, first)
        store(scratch, first, p)
        store(scratch, lanes + first, q)
    for first in range(0, lanes, LANES):
        response = end_response(network, load(scratch, first), load(scratch, lanes + first))
        store(state, first, leak_into(network, state, first, response))


@inline
def record(network: Packed, state: np.ndarray, states: np.ndarray, time: int) -> None:
    """``states[time] = state``, unless ``states`` has no rows because none are wanted."""
    if len(states):
        for neuron in range(network.units):
            states[time, neuron] = state[neuron]


@inline
def _push(recent: np.ndarray, sample: np.ndarray) -> None:
    """Put ``sample`` at the front of the ``recent`` ones, if any are kept."""
    channels = len(sample)
    if len(recent):
        for place in range(len(recent) - 1, channels - 1, -1):
            recent[place] = recent[place - channels]
        for channel in range(channels):
            recent[channel] = sample[channel]


@inline
def take_sample(
    inputs: np.ndarray, outputs: np.ndarray, time: int, sample: np.ndarray, recent: np.ndarray
) -> None:
    """Set ``sample`` to a closed loop's input at ``time``, and put it at the front of ``recent``.

    A NaN among the first channels of ``inputs`` stands for the output of the step before.
    """
    for channel in range(len(sample)):
        sample[channel] = inputs[time, channel]
    if time > 0:
        for channel in range(outputs.shape[1]):
            if np.isnan(sample[channel]):
                sample[channel] = outputs[time - 1, channel]
    _push(recent, sample)


class Loop(NamedTuple):
    """A linear readout whose outputs are fed back. With no rows in ``outputs`` it is off.

    Attributes:
        weights: A row for each output. It reads the state, then ``recent``, then the sample, its
            square, and so on.
        intercept: Of each output.
        low: The least that each output may be.
        high: The most.
        recent: The latest samples, the newest first. It may be empty, and is kept up to date.
        outputs: Gets a row for each step.
    """

    weights: np.ndarray
    intercept: np.ndarray
    low: np.ndarray
    high: np.ndarray
    recent: np.ndarray
    outputs: np.ndarray


NO_LOOP = Loop(
    np.empty((0, 0)), np.empty(0), np.empty(0), np.empty(0), np.empty(0), np.empty((0, 0))
)


@inline
def within(value: float, low: float, high: float) -> float:
    """``value``, held between two limits. Unlike min and max, this lets a NaN through."""
    if value < low:
        return low
    if value > high:
        return high
    return value


@inline
def close_loop(
    network: Packed, loop: Loop, state: np.ndarray, inputs: np.ndarray, time: int
) -> None:
    """Read out the step ``time``, and put the outputs in the gaps of the next row of ``inputs``."""
    weights, intercept, low, high, recent, outputs = loop
    if len(outputs) == 0:
        return
    channels = inputs.shape[1]
    _push(recent, inputs[time])

    units = network.units
    first_power = units + len(recent)
    for output in range(outputs.shape[1]):
        total = intercept[output]
        for neuron in range(units):
            total += weights[output, neuron] * state[neuron]
        for place in range(len(recent)):
            total += weights[output, units + place] * recent[place]
        for extra in range(weights.shape[1] - first_power):
            power = inputs[time, extra % channels] ** (1 + extra // channels)
            total += weights[output, first_power + extra] * power
        total = within(total, low[output], high[output])
        outputs[time, output] = total
        if time + 1 < len(inputs) and np.isnan(inputs[time + 1, output]):
            inputs[time + 1, output] = total


@kernel
def feed_back(network: Packed, state: np.ndarray, inputs: np.ndarray, loop: Loop) -> None:
    """Run the closed ``loop``, which fills the gaps in ``inputs`` as it goes."""
    scratch = np.empty(2 * len(network.order))
    for time in range(len(inputs)):
        step(network, state, inputs[time], scratch)
        close_loop(network, loop, state, inputs, time)


@kernel
def run(network: Packed, state: np.ndarray, inputs: np.ndarray, states: np.ndarray) -> None:
    """Fill ``states`` with the state after each row of ``inputs``."""
    scratch = np.empty(2 * len(network.order))
    for time in range(len(inputs)):
        step(network, state, inputs[time], scratch)
        record(network, state, states, time)

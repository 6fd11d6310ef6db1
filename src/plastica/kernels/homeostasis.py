"""Homeostasis of each neuron's mean and variance, fused with the state update."""

from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.dynamics import (
    Loop,
    begin_response,
    close_loop,
    end_response,
    leak_into,
    mix,
    record,
    sum_inputs,
)
from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import LANES, clip, load, multiply_add, store
from plastica.kernels.layout import Packed

LARGEST_RATIO = 10.0  # of a squared deviation to the variance, so that an outlier does little
LEAST_SLOPE = 0.05  # as a share of the steepest, so that a saturated neuron takes bounded steps
TINY_VARIANCE = 1e-12  # added on both sides of that ratio, so that a constant neuron rests


class SetPoints(NamedTuple):
    """What calibration has measured, with one entry for each lane.

    Attributes:
        mean: m, of the response.
        variance: v, of the response.
        net_input: The mean of z.
        steps: How many steps it has seen. All lanes agree.
    """

    mean: np.ndarray
    variance: np.ndarray
    net_input: np.ndarray
    steps: np.ndarray


@inline
def _calibrate(points: SetPoints, response: Any, net_input: Any, first: int) -> None:
    """Welford's update, with the weight n for step n."""
    steps = load(points.steps, first) + 1.0
    share = 2.0 / (steps + 1.0)
    mean = load(points.mean, first)
    deviation = response - mean
    variance = (1.0 - share) * (load(points.variance, first) + share * deviation * deviation)
    mean_input = load(points.net_input, first)
    store(points.mean, first, mean + share * deviation)
    store(points.variance, first, variance)
    store(points.net_input, first, mean_input + share * (net_input - mean_input))
    store(points.steps, first, steps)


@inline
def _prepare_holding(
    network: Packed, points: SetPoints, bias_rate: float, factors: np.ndarray
) -> None:
    """Do the two divisions once, as the set points no longer change."""
    steepest = network.scale**2
    for lane in range(len(network.order)):
        slope = 1.0
        if not network.linear:
            off_centre = points.mean[lane] - (1.0 - network.scale)
            slope = max(steepest - off_centre**2 - points.variance[lane], LEAST_SLOPE * steepest)
        factors[0, lane] = bias_rate / slope
        factors[1, lane] = 1.0 / (points.variance[lane] + TINY_VARIANCE)


@inline
def _hold(
    network: Packed,
    points: SetPoints,
    gain_rate: float,
    factors: np.ndarray,
    response: Any,
    first: int,
) -> None:
    deviation = response - load(points.mean, first)
    ratio = multiply_add(deviation, deviation, TINY_VARIANCE) * load(factors[1], first)
    gain = load(network.gain, first)
    gain_change = gain * (1.0 - clip(ratio, 0.0, LARGEST_RATIO)) * (gain_rate / 2)
    bias_fall = deviation * load(factors[0], first) + load(points.net_input, first) * gain_change
    store(network.gain, first, gain + gain_change)
    store(network.bias, first, load(network.bias, first) - bias_fall)


@kernel
def epoch(
    network: Packed,
    state: np.ndarray,
    inputs: np.ndarray,
    points: SetPoints,
    calibrating_steps: int,
    bias_rate: float,
    gain_rate: float,
    loop: Loop,
    states: np.ndarray,
) -> None:
    """One pass over ``inputs``. It calibrates for so many steps, and holds in the rest.

    ``network``, the padded ``state`` and the set ``points`` change in place. ``states`` gets the
    state after each input, unless it has no rows.
    """
    lanes = len(network.order)
    drive = np.empty(2 * lanes)  # the second half is scratch space
    halves = np.empty(2 * lanes)
    factors = np.empty((2, lanes))
    for time in range(len(inputs)):
        if time == calibrating_steps:
            _prepare_holding(network, points, bias_rate, factors)
        sum_inputs(network, state, inputs[time], drive)
        mix(network, state, drive, lanes)
        # The response is split over two loops for the reason given in dynamics.step.
        for first in range(0, lanes, LANES):
            net_input = load(drive, first) + load(network.input_bias, first)
            store(drive, first, net_input)
            gain = load(network.gain, first)
            p, q = begin_response(network, multiply_add(gain, net_input, load(network.bias, first)))
            store(halves, first, p)
            store(halves, lanes + first, q)
        for first in range(0, lanes, LANES):
            response = end_response(network, load(halves, first), load(halves, lanes + first))
            store(state, first, leak_into(network, state, first, response))
            if time < calibrating_steps:
                _calibrate(points, response, load(drive, first), first)
            else:
                _hold(network, points, gain_rate, factors, response, first)
        record(network, state, states, time)
        close_loop(network, loop, state, inputs, time)

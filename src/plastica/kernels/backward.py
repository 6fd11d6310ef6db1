"""Backpropagation through time, over the states that a forward run has left."""

from typing import Any

import numpy as np

from plastica.kernels.dynamics import mix, respond, sum_inputs
from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import LANES, load, multiply_add, splat, store
from plastica.kernels.layout import Packed


@inline
def _slope(network: Packed, net_input: Any, first: int) -> Any:
    """``f'(a z + b)`` for the neurons from ``first`` on."""
    if network.linear:
        return splat(1.0)
    centred = respond(network, net_input, first) - (1.0 - network.scale)
    return splat(network.scale * network.scale) - centred * centred


@inline
def _copy(source: np.ndarray, target: np.ndarray, units: int) -> None:
    for neuron in range(units):
        target[neuron] = source[neuron]


@kernel
def backpropagate(
    network: Packed,
    transposed: Packed,
    inputs: np.ndarray,
    first_state: np.ndarray,
    states: np.ndarray,
    derivatives: np.ndarray,
    from_later: np.ndarray,
    by_gain: np.ndarray,
) -> None:
    """Go back through a run, and turn the derivatives of a loss by the states into those by b.

    With the net input z and the slope s = f'(a z + b), each step from the last to the first is::

        total = derivatives[t] + from_later
        derivatives[t] = leak s total
        by_gain += z derivatives[t]
        from_later = W' (a derivatives[t]) + (1 - leak) O' total

    Args:
        network: The reservoir that ran.
        transposed: One whose recurrent and mixing matrices are W' and O', with no input weights.
        inputs: Of shape (time, channels).
        first_state: The state before the first input.
        states: The state after each input, of shape (time, units).
        derivatives: Of that shape. On entry, those by each state with the later states held fixed.
        from_later: A state buffer, with the derivative by the last state through all later steps.
            It ends as the derivative by ``first_state``.
        by_gain: Padded. The derivatives by the gains are added to it.
    """
    units = network.units
    lanes = len(network.order)
    previous = np.zeros(lanes + 1)
    by_net_input = np.zeros(lanes + 1)
    row = np.zeros(lanes)
    drive = np.empty(lanes)
    no_input = np.zeros(1)

    for time in range(len(inputs) - 1, -1, -1):
        # To find z again is cheaper than to keep it, and exact where a neuron is saturated.
        _copy(states[time - 1] if time else first_state, previous, units)
        sum_inputs(network, previous, inputs[time], drive)

        _copy(derivatives[time], row, units)
        for first in range(0, lanes, LANES):
            net_input = load(drive, first) + load(network.input_bias, first)
            total = load(row, first) + load(from_later, first)
            leak = load(network.leak, first)
            by_bias = total * _slope(network, net_input, first) * leak
            store(row, first, by_bias)
            store(by_gain, first, multiply_add(by_bias, net_input, load(by_gain, first)))
            store(by_net_input, first, by_bias * load(network.gain, first))
            store(from_later, first, total * (1.0 - leak))
        _copy(row, derivatives[time], units)

        mix(transposed, from_later, drive, 0)
        sum_inputs(transposed, by_net_input, no_input, drive)
        for first in range(0, lanes, LANES):
            store(from_later, first, load(from_later, first) + load(drive, first))

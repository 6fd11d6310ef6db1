"""HADSP's growth and pruning, fused with the time loop."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.dynamics import step
from plastica.kernels.jit import inline, kernel
from plastica.kernels.layout import Network


class Synapses(NamedTuple):
    """The connections that may change, as tables of neurons by slots.

    Neuron ``i`` uses its first ``partners[i]`` slots. Slot ``k`` is the entry ``entries[i, k]``
    of the recurrent matrix, and weighs ``initial[i, k] + counts[i, k] * increment``. Counting in
    integers keeps repeated changes from piling up rounding error.
    """

    entries: np.ndarray
    partners: np.ndarray
    initial: np.ndarray
    counts: np.ndarray
    increment: float
    max_partners: int


class GrowthLog(NamedTuple):
    """Per window: each neuron's mean activity, and the synapses added and pruned."""

    activity: np.ndarray
    added: np.ndarray
    pruned: np.ndarray


@inline
def _change(network: Network, synapses: Synapses, neuron: int, slot: int, by: int) -> float:
    synapses.counts[neuron, slot] += by
    weight = synapses.initial[neuron, slot] + synapses.counts[neuron, slot] * synapses.increment
    network.recurrent.values[synapses.entries[neuron, slot]] = weight
    return weight


@inline
def _add(network: Network, synapses: Synapses, needy: np.ndarray, rank: int, draw: float) -> bool:
    """Give the neuron ``needy[rank]`` one more synapse, if it has anyone to connect to."""
    neuron = needy[rank]
    used = synapses.partners[neuron]
    if used >= synapses.max_partners:
        _change(network, synapses, neuron, int(draw * used), 1)
        return True
    if len(needy) < 2:
        return False
    other = int(draw * (len(needy) - 1))
    partner = needy[other + (other >= rank)]
    sources, slot = network.recurrent.sources, 0
    while slot < used and sources[synapses.entries[neuron, slot]] != partner:
        slot += 1
    if slot == used:
        sources[synapses.entries[neuron, slot]] = partner
        synapses.partners[neuron] += 1
    _change(network, synapses, neuron, slot, 1)
    return True


@inline
def _prune(network: Network, synapses: Synapses, neuron: int, draw: float) -> bool:
    """Take one synapse from the neuron, if it has any."""
    used = synapses.partners[neuron]
    if used == 0:
        return False
    slot = int(draw * used)
    if _change(network, synapses, neuron, slot, -1) < 1e-9 * synapses.increment:
        # The connection is gone: its entry moves behind those in use.
        entry, last = synapses.entries[neuron, slot], used - 1
        network.recurrent.values[entry] = 0.0
        synapses.entries[neuron, slot] = synapses.entries[neuron, last]
        synapses.initial[neuron, slot] = synapses.initial[neuron, last]
        synapses.counts[neuron, slot] = synapses.counts[neuron, last]
        synapses.entries[neuron, last] = entry
        synapses.initial[neuron, last] = 0.0
        synapses.counts[neuron, last] = 0
        synapses.partners[neuron] = last
    return True


@kernel
def grow(
    network: Network,
    synapses: Synapses,
    windows: np.ndarray,
    averaged_steps: int,
    low: float,
    high: float,
    rng: np.random.Generator,
    log: GrowthLog,
) -> None:
    """Run through ``windows`` (window, step, channel), rewiring ``network`` after each one."""
    state = np.zeros(len(network.order) + 1)
    drive = np.empty(len(network.order))
    for window in range(len(windows)):
        inputs, activity = windows[window], log.activity[window]
        for time in range(len(inputs)):
            step(network, state, inputs[time], drive)
            if time >= len(inputs) - averaged_steps:
                for neuron in range(network.units):
                    activity[neuron] += state[neuron]
        activity /= averaged_steps

        needy = np.flatnonzero(activity <= low)
        for rank in range(len(needy)):
            log.added[window] += _add(network, synapses, needy, rank, rng.random())
        for busy in np.flatnonzero(activity >= high):
            log.pruned[window] += _prune(network, synapses, busy, rng.random())

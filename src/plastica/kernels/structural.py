"""Growth and pruning, fused with the time loop."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.dynamics import record, step
from plastica.kernels.jit import inline, kernel
from plastica.kernels.layout import Packed

_NEURONS_AT_ONCE = 128  # whose correlations are one matrix product
_LEAST_SPREAD = 1e-12  # a neuron that varies less correlates with nothing
_GONE = 1e-9  # a weight below this share of an increment is what rounding has left of zero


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


class Homeostat(NamedTuple):
    """When a neuron changes, and whom it connects to.

    Attributes:
        low: At or below this, its signal asks for a synapse.
        high: At or above this, it loses one.
        by_spread: The signal is the window's standard deviation, not its mean.
        by_correlation: The partner is the most correlated candidate, not a random one.
        saturation: A neuron that stays at or above this through a window has its inputs scaled.
        saturation_factor: By this.
    """

    low: float
    high: float
    by_spread: bool
    by_correlation: bool
    saturation: float
    saturation_factor: float


class Windows(NamedTuple):
    """The windows that some inputs complete, and last the one that they leave open.

    Attributes:
        ends: The number of inputs after which each ends. The first may have begun before them.
        watched_steps: How many steps at the end of each are averaged.
        states: Room for the states of those steps. It holds the ones that have already passed.
    """

    ends: np.ndarray
    watched_steps: np.ndarray
    states: np.ndarray


class GrowthLog(NamedTuple):
    """Per completed window: each neuron's signal, and the synapses added and pruned.

    ``activity`` may have fewer rows than there are windows, and then holds the last ones.
    """

    activity: np.ndarray
    added: np.ndarray
    pruned: np.ndarray


@inline
def _change(network: Packed, synapses: Synapses, neuron: int, slot: int, by: int) -> float:
    """Add ``by`` increments to a slot, write its weight into the network, and return that."""
    synapses.counts[neuron, slot] += by
    weight = synapses.initial[neuron, slot] + synapses.counts[neuron, slot] * synapses.increment
    network.recurrent.values[synapses.entries[neuron, slot]] = weight
    return weight


@inline
def _source(network: Packed, synapses: Synapses, neuron: int, slot: int) -> int:
    return network.recurrent.sources[synapses.entries[neuron, slot]]


@inline
def _slot_to_strengthen(
    network: Packed, synapses: Synapses, neuron: int, draw: float, correlations: np.ndarray
) -> int:
    """That of the most correlated partner, or a random one if there are no ``correlations``."""
    used = synapses.partners[neuron]
    if len(correlations) == 0:
        return int(draw * used)
    best = 0
    for slot in range(1, used):
        likeness = correlations[_source(network, synapses, neuron, slot)]
        if likeness > correlations[_source(network, synapses, neuron, best)]:
            best = slot
    return best


@inline
def _new_partner(needy: np.ndarray, rank: int, draw: float, correlations: np.ndarray) -> int:
    """One of ``needy`` but ``needy[rank]``: the most correlated, or else a random one."""
    if len(correlations) == 0:
        other = int(draw * (len(needy) - 1))
        return needy[other + 1] if other >= rank else needy[other]
    best = needy[1] if rank == 0 else needy[0]
    for other in range(len(needy)):
        if other != rank and correlations[needy[other]] > correlations[best]:
            best = needy[other]
    return best


@inline
def _add(
    network: Packed,
    synapses: Synapses,
    needy: np.ndarray,
    rank: int,
    draw: float,
    correlations: np.ndarray,
) -> bool:
    """Give the neuron ``needy[rank]`` one more synapse, if it has anyone to connect to.

    ``correlations`` are its own with all neurons, or empty if partners are random.
    """
    neuron = needy[rank]
    used = synapses.partners[neuron]
    if used >= synapses.max_partners:
        slot = _slot_to_strengthen(network, synapses, neuron, draw, correlations)
        _change(network, synapses, neuron, slot, 1)
        return True
    if len(needy) < 2:
        return False

    partner = _new_partner(needy, rank, draw, correlations)
    slot = 0
    while slot < used and _source(network, synapses, neuron, slot) != partner:
        slot += 1
    if slot == used:
        network.recurrent.sources[synapses.entries[neuron, slot]] = partner
        synapses.partners[neuron] += 1
    _change(network, synapses, neuron, slot, 1)
    return True


@inline
def _set(
    network: Packed, synapses: Synapses, neuron: int, slot: int, initial: float, count: int
) -> None:
    synapses.initial[neuron, slot] = initial
    synapses.counts[neuron, slot] = 0
    _change(network, synapses, neuron, slot, count)


@inline
def _scale(network: Packed, synapses: Synapses, neuron: int, factor: float) -> None:
    for slot in range(synapses.partners[neuron]):
        weight = network.recurrent.values[synapses.entries[neuron, slot]]
        _set(network, synapses, neuron, slot, factor * weight, 0)


@inline
def _prune(network: Packed, synapses: Synapses, neuron: int, draw: float) -> bool:
    """Take one synapse from the neuron, if it has any."""
    used = synapses.partners[neuron]
    if used == 0:
        return False
    slot = int(draw * used)
    if _change(network, synapses, neuron, slot, -1) < _GONE * synapses.increment:
        # The last connection moves into the free slot. A neuron's inputs are thus always summed in
        # the order of its slots, and packing the network anew changes no digit.
        last = used - 1
        source = _source(network, synapses, neuron, last)
        network.recurrent.sources[synapses.entries[neuron, slot]] = source
        initial = synapses.initial[neuron, last]
        _set(network, synapses, neuron, slot, initial, synapses.counts[neuron, last])
        _set(network, synapses, neuron, last, 0.0, 0)
        synapses.partners[neuron] = last
    return True


@inline
def _take_mean(states: np.ndarray, mean: np.ndarray) -> None:
    for neuron in range(len(mean)):
        mean[neuron] = 0.0
    for row in range(len(states)):
        for neuron in range(len(mean)):
            mean[neuron] += states[row, neuron]
    for neuron in range(len(mean)):
        mean[neuron] /= len(states)


@kernel
def _rewire(
    network: Packed,
    synapses: Synapses,
    homeostat: Homeostat,
    states: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, int, int]:
    """Change the synapses after a window with these ``states``, of shape (steps, units).

    Returns each neuron's signal, and the numbers of synapses that were added and pruned.
    """
    mean = np.empty(network.units)
    _take_mean(states, mean)
    signal = mean
    standardised = np.empty((0, network.units))
    if homeostat.by_spread or homeostat.by_correlation:
        standardised = states - mean
        spread = np.sqrt((standardised * standardised).sum(axis=0) / len(states))
        standardised /= np.maximum(spread, _LEAST_SPREAD)
        if homeostat.by_spread:
            signal = spread

    added = 0
    needy = np.flatnonzero(signal <= homeostat.low)
    correlations = np.empty((_NEURONS_AT_ONCE, 0))  # its rows stay empty if partners are random
    for rank in range(len(needy)):
        row = rank % _NEURONS_AT_ONCE
        if homeostat.by_correlation and row == 0:
            correlations = standardised.T[needy[rank : rank + _NEURONS_AT_ONCE]] @ standardised
        added += _add(network, synapses, needy, rank, rng.random(), correlations[row])

    pruned = 0
    for neuron in np.flatnonzero(signal >= homeostat.high):
        pruned += _prune(network, synapses, neuron, rng.random())

    for neuron in np.flatnonzero(mean >= homeostat.saturation):
        if states[:, neuron].min() >= homeostat.saturation:
            _scale(network, synapses, neuron, homeostat.saturation_factor)
    return signal, added, pruned


@kernel
def grow(
    network: Packed,
    synapses: Synapses,
    homeostat: Homeostat,
    state: np.ndarray,
    inputs: np.ndarray,
    windows: Windows,
    first: int,
    rng: np.random.Generator,
    log: GrowthLog,
    states: np.ndarray,
) -> int:
    """Run through ``inputs``, rewiring ``network`` at the end of each window.

    It goes on from ``state`` at the window ``first``, and returns the number of windows done, the
    open one included. It stops early if a neuron that may have more partners has used all its
    slots. ``states`` gets the state after each input, unless it has no rows.
    """
    slots = synapses.entries.shape[1]
    scratch = np.empty(2 * len(network.order))
    completed = len(windows.ends) - 1
    first_logged = completed - len(log.activity)
    time = windows.ends[first - 1] if first else 0

    for window in range(first, completed + 1):
        if slots < synapses.max_partners and synapses.partners.max() == slots:
            return window
        end = windows.ends[window]
        first_watched = end - windows.watched_steps[window]
        while time < min(end, len(inputs)):
            step(network, state, inputs[time], scratch)
            record(network, state, states, time)
            if time >= first_watched:
                record(network, state, windows.states, time - first_watched)
            time += 1
        if window == completed:
            break

        watched = windows.states[: windows.watched_steps[window]]
        signal, added, pruned = _rewire(network, synapses, homeostat, watched, rng)
        log.added[window] = added
        log.pruned[window] = pruned
        if window >= first_logged:
            record(network, signal, log.activity, window - first_logged)
    return completed + 1

"""Reservoirs that share their wiring, as the candidates of a search do, run side by side."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from plastica.kernels import siblings, stretches
from plastica.kernels.lanes import LANES, WIDE_REGISTERS
from plastica.kernels.layout import aligned_zeros
from plastica.networks.reservoir import Reservoir
from plastica.networks.running import Simulation

_FEWEST_SIBLINGS = 4  # with fewer, the lanes are slower than one network after another
_MOST_WEIGHTS = 15_000  # with more, those of all lanes no longer stay in the cache


def fits_a_lane(network: object) -> bool:
    """Whether ``network`` is a plain, sparse reservoir that is small enough to gain by a lane."""
    if type(network) is not Reservoir or not WIDE_REGISTERS:
        return False
    is_sparse = network.mixing is None and network.density < 1
    has_one_leak = np.ndim(network.leak) == 0
    return (
        is_sparse
        and has_one_leak
        and network.weights.nnz + network.input_weights.size <= _MOST_WEIGHTS
    )


def families(networks: Sequence[Any], traits: Sequence[Hashable] = ()) -> Iterator[list[int]]:
    """The places of networks that can share the lanes, up to ``LANES`` at a time.

    They have the same wiring, and the same one of the ``traits`` if those are given.
    """
    by_likeness: dict[Hashable, list[int]] = {}
    for place, network in enumerate(networks):
        if fits_a_lane(network):
            wiring = (network.weights.indptr.tobytes(), network.weights.indices.tobytes())
            trait = traits[place] if traits else None
            likeness = (wiring, network.channels, network.activation, trait)
            by_likeness.setdefault(likeness, []).append(place)

    for places in by_likeness.values():
        for first in range(0, len(places), LANES):
            family = places[first : first + LANES]
            if len(family) >= _FEWEST_SIBLINGS:
                yield family


def interleaved(arrays: Sequence[Any]) -> np.ndarray:
    """The values of each of ``arrays`` in a lane of one flat array. The last fills spare lanes."""
    flat = aligned_zeros(LANES * np.size(arrays[0]))
    for lane in range(LANES):
        flat[lane::LANES] = np.ravel(arrays[min(lane, len(arrays) - 1)])
    return flat


def pack(reservoirs: Sequence[Reservoir]) -> siblings.Siblings:
    """One of the :func:`families` in the kernels' layout, at rest."""
    first = reservoirs[0]
    size = LANES * first.units
    return siblings.Siblings(
        units=first.units,
        starts=first.weights.indptr.astype(np.int64),
        sources=first.weights.indices.astype(np.uint32),
        weights=interleaved([each.weights.data for each in reservoirs]),
        input_weights=interleaved([each.input_weights for each in reservoirs]),
        input_bias=interleaved([each.input_bias for each in reservoirs]),
        gain=interleaved([each.gain for each in reservoirs]),
        bias=interleaved([each.bias for each in reservoirs]),
        leak=interleaved([each.leak for each in reservoirs]),
        scale=0.5 if first.activation == "sigmoid" else 1.0,
        linear=first.activation == "linear",
        state=aligned_zeros(size),
        spare=tuple(aligned_zeros(size) for _ in range(4)),
    )


def simulations(
    networks: Sequence[Any], inputs: np.ndarray, start: int, wanted: range
) -> list[Simulation | None]:
    """For each network, a run from the step ``start`` that already has the ``wanted`` steps.

    It is None for a network that has no siblings or overflows, and for all if ``inputs`` is so
    long that a single run fills the lanes by itself.
    """
    runs: list[Simulation | None] = [None] * len(networks)
    for family in families(networks):
        reservoirs = [networks[place] for place in family]
        first = reservoirs[0]
        fed = first.as_inputs(inputs[start : wanted.stop])
        if stretches.is_worth_cutting(first.packed, len(fed)):
            continue
        states = np.empty((LANES, len(wanted), first.units))
        siblings.run(pack(reservoirs), fed, states)
        for place, its_states in zip(family, states, strict=False):
            if np.isfinite(its_states[-1]).all():
                run = Simulation(networks[place], inputs, start)
                run.take_over(wanted.start, its_states)
                runs[place] = run
    return runs

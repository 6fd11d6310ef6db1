"""The bookkeeping of the plasticity reserve."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import inline


class Reserve(NamedTuple):
    """``returned`` is k_back (Eq. 10), and ``speed`` is r_speed (Eq. 9)."""

    returned: float
    speed: float


@inline
def granted_share(pool: float, growth: float, siss_factor: float) -> float:
    """The share of a dendrite's wanted growth that its pool pays for (Eq. 7)."""
    cost = siss_factor * growth
    if cost <= pool:
        return 1.0
    return pool / cost


@inline
def settle(reserve: Reserve, pool: float, increases: float, decreases: float) -> float:
    """A pool after its weights have risen and fallen by these totals (Eqs. 9 to 12)."""
    return max(0.0, pool - increases) + reserve.returned * decreases


@inline
def refill(reserve: Reserve, pools: np.ndarray, capacities: np.ndarray, supply: float) -> None:
    """Share the soma's ``supply`` among the pools that are below capacity (Eqs. 13 to 15)."""
    demand = 0.0
    for dendrite in range(len(pools)):
        demand += max(0.0, capacities[dendrite] - pools[dendrite])
    if demand > 0:
        share = reserve.speed * min(1.0, supply / demand)
        for dendrite in range(len(pools)):
            pools[dendrite] += share * max(0.0, capacities[dendrite] - pools[dendrite])

"""The time loop, in the order of the paper's Algorithm 1."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import inline, kernel
from plastica.kernels.spiking.lookahead import ppd_supply
from plastica.kernels.spiking.neuron import Soma, advance, at_rest
from plastica.kernels.spiking.q_learning import Agent, choose
from plastica.kernels.spiking.reserve import Reserve, granted_share, refill, settle
from plastica.kernels.spiking.synapses import (
    NEVER,
    Plasticity,
    siss_factor,
    stdp,
    updated,
    wanted_growth,
)

STDP, HSS, FFDA, PPD, ESN = range(5)
_WITH_A_RESERVE = (FFDA, PPD, ESN)


class Trace(NamedTuple):
    """The state at the end of each step. ``potentiation`` is what STDP added on each dendrite."""

    spikes: np.ndarray
    rates: np.ndarray
    weights: np.ndarray
    potentiation: np.ndarray
    pools: np.ndarray
    supply: np.ndarray


@inline
def hss_factor(rate: float, target: float) -> float:
    """Homeostatic synaptic scaling multiplies all weights by this (Eq. 3)."""
    return 1 - (rate - target)


@inline
def ffda_supply(capacity: float, rate: float, target: float) -> float:
    """FFDA supplies in proportion to the shortfall of the rate (Eq. 16)."""
    return capacity * max(0.0, target - rate)


@inline
def _receive(
    inputs: np.ndarray,
    time: int,
    window: int,
    weights: np.ndarray,
    last_pre: np.ndarray,
    arrivals: np.ndarray,
) -> float:
    """The summed weight of the synapses that get a spike at ``time``.

    It also updates the time of each one's last spike, and its count of spikes in the ``window``.
    """
    weighted = 0.0
    for dendrite in range(weights.shape[0]):
        for synapse in range(weights.shape[1]):
            if inputs[time, dendrite, synapse]:
                weighted += weights[dendrite, synapse]
                last_pre[dendrite, synapse] = time
                arrivals[dendrite, synapse] += 1
            if time >= window and inputs[time - window, dendrite, synapse]:
                arrivals[dendrite, synapse] -= 1
    return weighted


@inline
def _learn(
    plasticity: Plasticity, weights: np.ndarray, changes: np.ndarray, granted: float, factor: float
) -> tuple[float, float]:
    """Update one dendrite's weights. Returns the totals by which they rose and fell."""
    increases = decreases = 0.0
    for synapse in range(len(weights)):
        new = updated(plasticity, weights[synapse], changes[synapse], granted, factor)
        increases += max(0.0, new - weights[synapse])
        decreases += max(0.0, weights[synapse] - new)
        weights[synapse] = new
    return increases, decreases


@kernel
def simulate(
    soma: Soma,
    plasticity: Plasticity,
    reserve: Reserve,
    controller: int,
    agent: Agent,
    window: int,
    weights: np.ndarray,
    inputs: np.ndarray,
    targets: np.ndarray,
    rng: np.random.Generator,
    trace: Trace,
) -> None:
    """Run through ``inputs`` (step, dendrite, synapse), changing ``weights`` in place."""
    dendrites, synapses = weights.shape
    has_reserve = controller in _WITH_A_RESERVE
    v, u = at_rest(soma)
    last_pre = np.full(weights.shape, NEVER)
    last_post = NEVER
    changes = np.zeros_like(weights)  # what STDP asks for in this step
    arrivals = np.zeros_like(weights)
    pools = np.zeros(dendrites)
    recent_growth = np.zeros((dendrites, window))
    capacities = np.zeros(dendrites)  # the most growth that each has wanted within the window

    for time in range(len(inputs)):
        weighted = _receive(inputs, time, window, weights, last_pre, arrivals)
        v, u, spiked = advance(soma, v, u, soma.current_per_input * weighted, 1.0)
        trace.spikes[time] = spiked
        if spiked:
            last_post = time
        rate = trace.spikes[max(0, time + 1 - window) : time + 1].sum() / window  # Eq. 4
        target = targets[time]

        for dendrite in range(dendrites):
            for synapse in range(synapses):
                weight = weights[dendrite, synapse]
                changes[dendrite, synapse] = stdp(
                    plasticity, weight, last_pre[dendrite, synapse], last_post, time
                )
            factor = siss_factor(plasticity, weights[dendrite])
            growth = wanted_growth(changes[dendrite])
            recent_growth[dendrite, time % window] = growth
            capacities[dendrite] = recent_growth[dendrite].max()
            granted = granted_share(pools[dendrite], growth, factor) if has_reserve else 1.0
            trace.potentiation[time, dendrite] = factor * granted * growth
            if controller == HSS:
                factor *= hss_factor(rate, target)
            increases, decreases = _learn(
                plasticity, weights[dendrite], changes[dendrite], granted, factor
            )
            if has_reserve:
                pools[dendrite] = settle(reserve, pools[dendrite], increases, decreases)

        supply = 0.0
        if controller == FFDA:
            supply = ffda_supply(capacities.sum(), rate, target)
        elif controller == PPD:
            input_rates = arrivals / min(time + 1, window)
            supply = ppd_supply(
                soma,
                plasticity,
                v,
                u,
                weights,
                changes,
                capacities,
                input_rates,
                target,
                window,
                rng,
            )
        elif controller == ESN:
            observation = np.concatenate((pools, weights.ravel(), np.full(1, rate)))
            supply = capacities.sum() * choose(agent, observation, rate - target, time, rng)
        refill(reserve, pools, capacities, supply)

        trace.rates[time] = rate
        trace.supply[time] = supply
        for dendrite in range(dendrites):
            trace.pools[time, dendrite] = pools[dendrite]
            for synapse in range(synapses):
                trace.weights[time, dendrite, synapse] = weights[dendrite, synapse]

"""The time loop, in the order of the paper's Algorithm 1."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import inline, kernel
from plastica.kernels.spiking.lookahead import ppd_supply
from plastica.kernels.spiking.neuron import Soma, advance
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
    v, u = soma.c, soma.b * soma.c
    last_pre, last_post = np.full(weights.shape, NEVER), NEVER
    changes, arrivals = np.zeros_like(weights), np.zeros_like(weights)
    pools, capacities = np.zeros(dendrites), np.zeros(dendrites)
    recent_growth = np.zeros((dendrites, window))

    for time in range(len(inputs)):
        weighted = 0.0
        for d in range(dendrites):
            for s in range(synapses):
                if inputs[time, d, s]:
                    weighted += weights[d, s]
                    last_pre[d, s] = time
                    arrivals[d, s] += 1
                if time >= window and inputs[time - window, d, s]:
                    arrivals[d, s] -= 1
        v, u, trace.spikes[time] = advance(soma, v, u, soma.current_per_input * weighted, 1.0)
        last_post = time if trace.spikes[time] else last_post
        rate = trace.spikes[max(0, time + 1 - window) : time + 1].sum() / window  # Eq. 4
        target = targets[time]

        for d in range(dendrites):
            for s in range(synapses):
                changes[d, s] = stdp(plasticity, weights[d, s], last_pre[d, s], last_post)
            factor, growth = siss_factor(plasticity, weights[d]), wanted_growth(changes[d])
            recent_growth[d, time % window] = growth
            capacities[d] = recent_growth[d].max()
            granted = granted_share(pools[d], growth, factor) if controller >= FFDA else 1.0
            trace.potentiation[time, d] = factor * granted * growth
            if controller == HSS:
                factor *= hss_factor(rate, target)

            increases = decreases = 0.0
            for s in range(synapses):
                new = updated(weights[d, s], changes[d, s], granted, factor)
                increases += max(0.0, new - weights[d, s])
                decreases += max(0.0, weights[d, s] - new)
                trace.weights[time, d, s] = weights[d, s] = new
            if controller >= FFDA:
                pools[d] = settle(reserve, pools[d], increases, decreases)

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

        trace.rates[time], trace.supply[time] = rate, supply
        for d in range(dendrites):
            trace.pools[time, d] = pools[d]

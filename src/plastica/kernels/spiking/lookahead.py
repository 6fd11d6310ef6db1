"""The PPD controller: supply what a look ahead says the target rate needs (Algorithm 2)."""

import numpy as np

from plastica.kernels.jit import kernel
from plastica.kernels.spiking.neuron import Soma, advance
from plastica.kernels.spiking.reserve import granted_share
from plastica.kernels.spiking.synapses import Plasticity, siss_factor, updated, wanted_growth


@kernel
def _extreme_weights(
    plasticity: Plasticity, weights: np.ndarray, changes: np.ndarray, capacities: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The weights after these ``changes``, if the pools were empty, and if they were full."""
    low = np.empty_like(weights)
    high = np.empty_like(weights)
    for dendrite in range(len(weights)):
        factor = siss_factor(plasticity, weights[dendrite])
        granted = granted_share(capacities[dendrite], wanted_growth(changes[dendrite]), factor)
        for synapse in range(weights.shape[1]):
            weight = weights[dendrite, synapse]
            change = changes[dendrite, synapse]
            low[dendrite, synapse] = updated(plasticity, weight, change, 0.0, factor)
            high[dendrite, synapse] = updated(plasticity, weight, change, granted, factor)
    return low, high


@kernel
def _rates_ahead(
    soma: Soma,
    v: float,
    u: float,
    low: np.ndarray,
    high: np.ndarray,
    input_rates: np.ndarray,
    steps: int,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """The rates with the weights ``low`` and ``high``, on one guess of the next ``steps``."""
    v_low = v_high = v
    u_low = u_high = u
    spikes_low = spikes_high = 0
    for _ in range(steps):
        input_low = input_high = 0.0
        for dendrite in range(len(low)):
            for synapse in range(low.shape[1]):
                # A product, since a branch on a random number would often be mispredicted.
                arrives = rng.random() < input_rates[dendrite, synapse]
                input_low += arrives * low[dendrite, synapse]
                input_high += arrives * high[dendrite, synapse]
        current_low = soma.current_per_input * input_low
        current_high = soma.current_per_input * input_high
        v_low, u_low, spiked = advance(soma, v_low, u_low, current_low, 1.0)
        spikes_low += spiked
        v_high, u_high, spiked = advance(soma, v_high, u_high, current_high, 1.0)
        spikes_high += spiked
    return spikes_low / steps, spikes_high / steps


@kernel
def ppd_supply(
    soma: Soma,
    plasticity: Plasticity,
    v: float,
    u: float,
    weights: np.ndarray,
    changes: np.ndarray,
    capacities: np.ndarray,
    input_rates: np.ndarray,
    target: float,
    steps: int,
    rng: np.random.Generator,
) -> float:
    """Run the neuron ``steps`` ahead on guessed input, with empty pools and with full ones.

    Between the two rates the supply is interpolated as in Eq. 22, in place of Eqs. 18 to 21.
    """
    low, high = _extreme_weights(plasticity, weights, changes, capacities)
    rate_low, rate_high = _rates_ahead(soma, v, u, low, high, input_rates, steps, rng)
    if target < rate_low:
        return 0.0
    if target > rate_high:
        return capacities.sum()
    share = 0.5
    if rate_high != rate_low:
        share = (target - rate_low) / (rate_high - rate_low)
    return share * (high - low).sum()

"""The PPD controller: supply what a look ahead says the target rate needs (Algorithm 2)."""

import numpy as np

from plastica.kernels.jit import kernel
from plastica.kernels.spiking.neuron import Soma, advance
from plastica.kernels.spiking.reserve import granted_share
from plastica.kernels.spiking.synapses import Plasticity, siss_factor, updated, wanted_growth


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
    low, high = np.empty_like(weights), np.empty_like(weights)
    for dendrite in range(len(weights)):
        factor = siss_factor(plasticity, weights[dendrite])
        granted = granted_share(capacities[dendrite], wanted_growth(changes[dendrite]), factor)
        for synapse in range(weights.shape[1]):
            weight, change = weights[dendrite, synapse], changes[dendrite, synapse]
            low[dendrite, synapse] = updated(weight, change, 0.0, factor)
            high[dendrite, synapse] = updated(weight, change, granted, factor)

    v_low, u_low, v_high, u_high = v, u, v, u
    spikes_low = spikes_high = 0
    for _ in range(steps):
        input_low = input_high = 0.0
        for dendrite in range(len(weights)):
            for synapse in range(weights.shape[1]):
                arrives = rng.random() < input_rates[dendrite, synapse]
                input_low += arrives * low[dendrite, synapse]
                input_high += arrives * high[dendrite, synapse]
        v_low, u_low, spiked = advance(soma, v_low, u_low, soma.current_per_input * input_low, 1.0)
        spikes_low += spiked
        v_high, u_high, spiked = advance(
            soma, v_high, u_high, soma.current_per_input * input_high, 1.0
        )
        spikes_high += spiked

    rate_low, rate_high = spikes_low / steps, spikes_high / steps
    if target < rate_low:
        return 0.0
    if target > rate_high:
        return capacities.sum()
    place = 0.5 if rate_high == rate_low else (target - rate_low) / (rate_high - rate_low)
    return place * (high - low).sum()

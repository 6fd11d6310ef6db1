"""The Izhikevich soma."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import inline, kernel


class Soma(NamedTuple):
    """The parameters of Eqs. 23 and 24, and the current from one unit of weighted input (Eq. 1)."""

    a: float
    b: float
    c: float
    d: float
    peak: float
    current_per_input: float


@inline
def at_rest(soma: Soma) -> tuple[float, float]:
    """The potential v and the recovery u before the first step."""
    return soma.c, soma.b * soma.c


@inline
def advance(soma: Soma, v: float, u: float, current: float, dt: float) -> tuple[float, float, bool]:
    """One Euler step from the old v and u (Eq. 23). A spike resets in the same step (Eq. 24).

    Returns the new v and u, and whether the neuron spiked.
    """
    new_v = v + dt * (0.04 * v * v + 5 * v + 140 - u + current)
    new_u = u + dt * soma.a * (soma.b * v - u)
    if new_v >= soma.peak:
        return soma.c, new_u + soma.d, True
    return new_v, new_u, False


@kernel
def respond(soma: Soma, currents: np.ndarray, dt: float) -> np.ndarray:
    """The spikes that injected ``currents`` cause, from rest."""
    v, u = at_rest(soma)
    spikes = np.zeros(len(currents), np.bool_)
    for time, current in enumerate(currents):
        v, u, spikes[time] = advance(soma, v, u, current, dt)
    return spikes

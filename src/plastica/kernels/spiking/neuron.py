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
def advance(soma: Soma, v: float, u: float, current: float, dt: float) -> tuple[float, float, bool]:
    """One Euler step from the old v and u (Eq. 23). A spike resets in the same step (Eq. 24)."""
    v, u = v + dt * (0.04 * v * v + 5 * v + 140 - u + current), u + dt * soma.a * (soma.b * v - u)
    if v >= soma.peak:
        return soma.c, u + soma.d, True
    return v, u, False


@kernel
def respond(soma: Soma, currents: np.ndarray, dt: float) -> np.ndarray:
    """The spikes that injected ``currents`` cause, from ``v = c`` and ``u = b c``."""
    v, u = soma.c, soma.b * soma.c
    spikes = np.zeros(len(currents), np.bool_)
    for time, current in enumerate(currents):
        v, u, spikes[time] = advance(soma, v, u, current, dt)
    return spikes

"""The Mackey-Glass integrator. It uses only ``+ - * /``, so every machine gets the same bytes."""

import numpy as np

from plastica.kernels.jit import inline, kernel


@inline
def _feedback(delayed: float, production: float, exponent: int) -> float:
    power = 1.0
    for _ in range(exponent):
        power *= delayed
    return production * delayed / (1.0 + power)


@kernel
def integrate(
    steps: int, step: float, lag: int, production: float, decay: float, exponent: int, start: float
) -> np.ndarray:
    """Fourth-order Runge-Kutta from a constant history, with the delay ``lag`` steps long.

    The delayed value at a half step comes from cubic Hermite interpolation.
    """
    x = np.empty(steps + 1)
    slope = np.empty(steps)
    x[0] = start
    for now in range(steps):
        then = now - lag
        before = middle = after = start
        if then >= 0:
            before = x[then]
            after = x[then + 1]
            middle = (before + after) / 2 + step * (slope[then] - slope[then + 1]) / 8
        halfway = _feedback(middle, production, exponent)
        k1 = _feedback(before, production, exponent) - decay * x[now]
        k2 = halfway - decay * (x[now] + step * k1 / 2)
        k3 = halfway - decay * (x[now] + step * k2 / 2)
        k4 = _feedback(after, production, exponent) - decay * (x[now] + step * k3)
        slope[now] = k1
        x[now + 1] = x[now] + step * (k1 + 2 * k2 + 2 * k3 + k4) / 6
    return x

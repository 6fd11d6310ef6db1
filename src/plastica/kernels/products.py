"""Products of delayed signals: the targets of the information processing capacity."""

import numpy as np

from plastica.kernels.jit import kernel


@kernel
def delayed_products(
    signals: np.ndarray, starts: np.ndarray, rows: np.ndarray, offsets: np.ndarray, out: np.ndarray
) -> None:
    """``out[k, t]`` is the product of ``signals[rows[f], offsets[f] + t]`` over target k's factors.

    Those are the ``f`` from ``starts[k]`` up to ``starts[k + 1]``.
    """
    steps = out.shape[1]
    for target in range(len(out)):
        product = out[target]
        for factor in range(starts[target], starts[target + 1]):
            signal = signals[rows[factor], offsets[factor] : offsets[factor] + steps]
            if factor == starts[target]:
                for time in range(steps):
                    product[time] = signal[time]
            else:
                for time in range(steps):
                    product[time] *= signal[time]

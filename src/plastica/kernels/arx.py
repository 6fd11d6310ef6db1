"""The free run of a polynomial ARX model, which has no neurons."""

import numpy as np

from plastica.kernels.dynamics import take_sample, within
from plastica.kernels.jit import kernel


@kernel
def feed_back(
    recent: np.ndarray,
    factors: np.ndarray,
    inputs: np.ndarray,
    weights: np.ndarray,
    intercept: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    outputs: np.ndarray,
) -> None:
    """Fill ``outputs`` in closed loop, and hold each between its ``low`` and ``high``.

    A row of ``weights`` reads ``recent``, and then one product for each row of ``factors``. That
    row has places in ``recent``, and is padded with -1.
    """
    sample = np.empty(inputs.shape[1])
    products = np.empty(len(factors))
    for time in range(len(outputs)):
        take_sample(inputs, outputs, time, sample, recent)
        for term in range(len(factors)):
            product = 1.0
            for place in range(factors.shape[1]):
                if factors[term, place] >= 0:
                    product *= recent[factors[term, place]]
            products[term] = product
        for output in range(outputs.shape[1]):
            total = intercept[output]
            for place in range(len(recent)):
                total += weights[output, place] * recent[place]
            for term in range(len(products)):
                total += weights[output, len(recent) + term] * products[term]
            outputs[time, output] = within(total, low[output], high[output])

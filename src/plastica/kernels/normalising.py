"""A running normaliser."""

import numpy as np

from plastica.kernels.jit import kernel

LEAST_VARIANCE = 0.01
"""As a share of the usual one, so that a column that falls silent is amplified at most tenfold."""


@kernel
def normalise(
    values: np.ndarray,
    usual: np.ndarray,
    running: np.ndarray,
    mean_rate: float,
    variance_rate: float,
    outputs: np.ndarray,
) -> None:
    """Hold each column of ``values`` (time, columns) at its usual mean and variance.

    ``usual`` and ``running`` have the shape (2, columns): the means on top of the variances. Each
    row moves the ``running`` ones, and is then written to ``outputs`` as they advise.
    """
    means = running[0]
    variances = running[1]
    for time in range(len(values)):
        for column in range(values.shape[1]):
            means[column] += mean_rate * (values[time, column] - means[column])
            deviation = values[time, column] - means[column]
            variances[column] += variance_rate * (deviation * deviation - variances[column])
            usual_variance = usual[1, column]
            variance = max(variances[column], LEAST_VARIANCE * usual_variance)
            scale = np.sqrt(usual_variance / variance) if variance > 0 else 1.0
            outputs[time, column] = usual[0, column] + scale * deviation

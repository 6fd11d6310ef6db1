"""The error of a readout that learns beside a rule, one step at a time."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import kernel
from plastica.kernels.online import recursive_least_squares


class Teaching(NamedTuple):
    """The targets of a pass, and a readout as ``recursive_least_squares`` keeps it.

    ``targets`` has the shape (time, outputs), or no rows if there are none.
    """

    targets: np.ndarray
    triangle: np.ndarray
    diagonal: np.ndarray
    forgetting: float
    floor: float


NO_TEACHING = Teaching(np.empty((0, 0)), np.empty((0, 0)), np.empty(0), 1.0, 0.0)


@kernel
def measure(teaching: Teaching, state: np.ndarray, time: int, errors: np.ndarray) -> None:
    """Read the ``state`` out, and then learn this step's target.

    The three rows of ``errors`` get, for each neuron, the mean of the errors over the outputs, the
    mean of their squares, and their sum by the neuron's readout weights. All are 0 at a step whose
    target is not known.
    """
    errors[:] = 0.0
    if not len(teaching.targets) or np.isnan(teaching.targets[time].sum()):
        return
    triangle = teaching.triangle
    features, width = triangle.shape
    outputs = teaching.targets.shape[1]
    row = np.zeros(width)
    row[0] = 1.0
    for feature in range(1, features):
        row[feature] = state[feature - 1]

    for output in range(outputs):
        target = teaching.targets[time, output]
        weights = np.zeros(width)
        for feature in range(features - 1, -1, -1):  # back-substitution; the rest are still 0
            known = np.dot(triangle[feature], weights)
            weights[feature] = triangle[feature, features + output] - known
        error = target - np.dot(row, weights)
        for neuron in range(features - 1):
            errors[0, neuron] += error / outputs
            errors[1, neuron] += error * error / outputs
            errors[2, neuron] += error * weights[1 + neuron]
        row[features + output] = target

    rows = row.reshape(1, width)
    unused = np.empty((1, 0))
    recursive_least_squares(
        triangle, teaching.diagonal, teaching.forgetting, teaching.floor, rows, 0, 0, unused
    )

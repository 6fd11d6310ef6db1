"""Readouts that learn from one row at a time.

A row holds the features and then the targets, padded with zeros to whole vectors. For each row t
from ``first`` on, a kernel learns from row ``t - lag`` and then predicts row t. With a lag of 0 it
only learns. A row whose targets are not all known teaches nothing.
"""

import numpy as np

from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import LANES, load, multiply_add, splat, store


@inline
def _teaches(rows: np.ndarray, time: int, features: int) -> bool:
    if time < 0:
        return False
    for column in range(features, rows.shape[1]):  # noqa: SIM110  (Numba has no generators here)
        if np.isnan(rows[time, column]):
            return False
    return True


@kernel
def recursive_least_squares(
    triangle: np.ndarray,
    diagonal: np.ndarray,
    forgetting: float,
    floor: float,
    rows: np.ndarray,
    first: int,
    lag: int,
    outputs: np.ndarray,
) -> None:
    """Update the factorisation ``U' D U`` of the weighted sum of the rows' outer products.

    U is the unit upper ``triangle``, with the targets' columns beside it, and D the ``diagonal``,
    which stays above ``floor``. A row enters by Gentleman's rotations (1973), which need no square
    root and do not square the condition number as the usual update of the inverse does. The same
    sweep eliminates the row to predict, and leaves minus its prediction in the targets' places.
    """
    features, width = triangle.shape
    flat = triangle.reshape(-1)
    learnt = np.zeros(width)
    predicted = np.zeros(width)
    for time in range(first, len(rows)):
        teaches = _teaches(rows, time - lag, features)
        for column in range(width):
            learnt[column] = rows[time - lag, column] if teaches else 0.0
            predicted[column] = rows[time, column] if column < features else 0.0
        weight = 1.0  # what is left of the new row's weight after each rotation
        for row in range(features):
            learnt_pivot = learnt[row]
            predicted_pivot = predicted[row]
            keep = 1.0
            add = 0.0
            if teaches:
                least = floor if row else 0.0  # row 0 is the intercept, which has no penalty
                old = max(forgetting * diagonal[row], least)
                diagonal[row] = old + weight * learnt_pivot * learnt_pivot
                inverse = 1.0 / diagonal[row]
                keep = old * inverse
                add = weight * learnt_pivot * inverse
                weight *= keep
            # What this leaves below the diagonal is never read.
            for column in range(row - row % LANES, width, LANES):
                before = load(flat, row * width + column)
                given = load(learnt, column)
                after = multiply_add(before, keep, given * add)
                store(flat, row * width + column, after)
                store(learnt, column, multiply_add(before, -learnt_pivot, given))
                if lag:
                    rest = multiply_add(after, -predicted_pivot, load(predicted, column))
                    store(predicted, column, rest)
        for target in range(outputs.shape[1]):
            outputs[time - first, target] = -predicted[features + target]


@inline
def _dot(a: np.ndarray, b: np.ndarray, spare: np.ndarray) -> float:
    total = splat(0.0)
    for column in range(0, len(a), LANES):
        total = multiply_add(load(a, column), load(b, column), total)
    store(spare, 0, total)
    first_half = (spare[0] + spare[1]) + (spare[2] + spare[3])
    second_half = (spare[4] + spare[5]) + (spare[6] + spare[7])
    return first_half + second_half


@kernel
def least_mean_squares(
    weights: np.ndarray,
    features: int,
    rate: float,
    normalised: bool,
    rows: np.ndarray,
    first: int,
    lag: int,
    outputs: np.ndarray,
) -> None:
    """``w += rate (y - w x) x``, over ``x x`` if ``normalised``. Each target has its own row."""
    x = np.zeros(weights.shape[1])
    spare = np.empty(LANES)
    for time in range(first, len(rows)):
        if _teaches(rows, time - lag, features):
            for column in range(features):
                x[column] = rows[time - lag, column]
            step = rate / _dot(x, x, spare) if normalised else rate
            for target in range(len(weights)):
                w = weights[target]
                error = rows[time - lag, features + target] - _dot(w, x, spare)
                change = step * error
                for column in range(0, len(x), LANES):
                    store(w, column, multiply_add(load(x, column), change, load(w, column)))
        if lag:
            for column in range(features):
                x[column] = rows[time, column]
            for target in range(len(weights)):
                outputs[time - first, target] = _dot(weights[target], x, spare)

"""Descriptions of a reservoir's activity (Morales, Mirasso and Soriano, 2021, Section 3.4)."""

import numpy as np


def lagged_correlation(states: np.ndarray) -> float:
    """The mean of ``|corr(x_i[t], x_k[t + 1])|`` over all pairs. A constant neuron counts as 0."""
    correlations = _unit_columns(states[:-1]).T @ _unit_columns(states[1:])
    return float(np.abs(correlations).mean())


def _unit_columns(states: np.ndarray) -> np.ndarray:
    """Each column centred and of length 1, or zero if it is constant."""
    centred = states - states.mean(axis=0)
    varies = np.ptp(states, axis=0) > 0
    return centred / np.where(varies, np.linalg.norm(centred, axis=0), np.inf)


def phase_space_areas(
    inputs: np.ndarray, input_weights: np.ndarray, states: np.ndarray, bins: int
) -> np.ndarray:
    """For each neuron, the area that it covers in the plane of effective input and activity.

    The one input's range is cut into equal strips. In each, a line is fitted to the activity, and
    the height is the range of what is left. A neuron that only follows its input so scores about 0.
    """
    edges = np.linspace(inputs.min(), inputs.max(), bins + 1)
    strips = np.digitize(inputs, edges[1:-1])
    heights = np.zeros(states.shape[1])
    for strip in np.unique(strips):
        inside = strips == strip
        line = np.vander(inputs[inside], 2)
        coefficients = np.linalg.lstsq(line, states[inside])[0]
        heights += np.ptp(states[inside] - line @ coefficients, axis=0)
    return heights * (edges[1] - edges[0]) * np.abs(input_weights)

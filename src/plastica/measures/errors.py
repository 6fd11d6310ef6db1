"""Errors of predictions, for arrays of shape (time, targets). NaN targets are not scored."""

import numpy as np


def rmse(predictions: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The root mean square error of each target, in its own units."""
    return np.sqrt(np.mean((predictions - targets) ** 2, axis=0, where=~np.isnan(targets)))


def nrmse(predictions: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The RMSE of each target over its standard deviation, so that its mean would score 1."""
    return rmse(predictions, targets) / np.nanstd(targets, axis=0)

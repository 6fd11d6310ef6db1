"""Errors of predictions, for arrays of shape (time, targets). NaN targets are not scored."""

import numpy as np


def rmse(predictions: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The root mean square error of each target, in its own units."""
    return np.sqrt(np.mean((predictions - targets) ** 2, axis=0, where=~np.isnan(targets)))


def nrmse(predictions: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The RMSE of each target over its standard deviation, so that its mean would score 1."""
    return rmse(predictions, targets) / np.nanstd(targets, axis=0)


def furthest_predicted_point(predictions: np.ndarray, targets: np.ndarray, tolerance: float) -> int:
    """The number of steps before any output first strays further than ``tolerance``."""
    is_close = np.abs(predictions - targets) <= tolerance  # false for a prediction that is NaN
    has_strayed = (~is_close & ~np.isnan(targets)).any(axis=1)
    return int(has_strayed.argmax()) if has_strayed.any() else len(targets)


def squared_correlation(predictions: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """For each target, the squared Pearson correlation. A constant prediction scores 0."""
    predictions = predictions - predictions.mean(axis=0)
    targets = targets - targets.mean(axis=0)
    scale = np.square(predictions).sum(axis=0) * np.square(targets).sum(axis=0)
    return np.square((predictions * targets).sum(axis=0)) / np.where(scale > 0, scale, 1)


def accuracies(predicted: np.ndarray, true: np.ndarray) -> dict[str, float]:
    """The share of correct labels, and the mean of that share over the classes that occur."""
    correct = predicted == true
    recalls = [correct[true == label].mean() for label in np.unique(true)]
    return {"accuracy": float(correct.mean()), "balanced_accuracy": float(np.mean(recalls))}

"""A score as the mean of one *share* for each part of the test data.

The parts are steps, cases, speakers or series. How much the shares vary tells how much the score
would vary with other test data. For a score that is not itself a mean, they are its first-order
expansion, so that their mean is still exactly the score.
"""

import numpy as np

PREFIX = "shares/"
IN_TIME = "shares_in_time"
"""The array that says whether a trial's shares follow one another in time, or are independent."""

REFITS = "refits/"
"""Begins the name of the array with a score of each refit without a part of the training span."""

_MOST_IN_TIME = 128
_MOST_INDEPENDENT = 512


def of_mean(losses: np.ndarray, groups: np.ndarray | None = None) -> np.ndarray:
    """The shares of the mean of the ``losses`` that are not NaN.

    There is one share for each loss, or one for each of the ``groups`` that they belong to.
    """
    is_known = ~np.isnan(losses)
    if not is_known.any():
        count = len(losses) if groups is None else len(np.unique(groups))
        return np.full(count, np.nan)
    mean = losses[is_known].mean()
    excess: np.ndarray = np.zeros(len(losses))
    if np.isfinite(mean):
        excess[is_known] = losses[is_known] - mean
    if groups is not None:
        _, group_numbers = np.unique(groups, return_inverse=True)
        excess = np.bincount(group_numbers, excess)
    return mean + excess * len(excess) / is_known.sum()


def of_root_mean(squares: np.ndarray, groups: np.ndarray | None = None) -> np.ndarray:
    """The shares of the root of the mean of ``squares``.

    >>> shares = of_root_mean(np.array([1.0, 7.0]))
    >>> shares, float(shares.mean())
    (array([1.25, 2.75]), 2.0)
    """
    shares = of_mean(squares, groups)
    root = np.sqrt(shares.mean())
    if not 0 < root < np.inf:
        return np.full(len(shares), root)
    return root / 2 + shares / (2 * root)


def of_recall(
    correct: np.ndarray, labels: np.ndarray, groups: np.ndarray | None = None
) -> np.ndarray:
    """The shares of the balanced accuracy."""
    _, classes, counts = np.unique(labels, return_inverse=True, return_counts=True)
    recalls = np.bincount(classes, correct) / counts
    weights = len(labels) / (len(counts) * counts[classes])
    return of_mean(recalls.mean() + weights * (correct - recalls[classes]), groups)


def stored(shares: np.ndarray, in_time: bool) -> np.ndarray:
    """Few enough to keep with each trial. Parts in time are merged with their neighbours."""
    most = _MOST_IN_TIME if in_time else _MOST_INDEPENDENT
    if len(shares) <= most:
        return shares
    places = np.arange(len(shares))
    groups = places * most // len(shares) if in_time else places % most
    return of_mean(shares, groups)

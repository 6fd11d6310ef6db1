"""What the luck of one series does to a comparison, beyond the spread of its test errors."""

import numpy as np


def variance(differences: np.ndarray) -> tuple[float, float]:
    """The variance that the training span gives a mean difference, and its degrees of freedom."""
    units, refits = differences.shape
    contrasts = differences - differences.mean(axis=1, keepdims=True)
    common = np.square(contrasts.mean(axis=0)).sum()
    left_over = contrasts.var(axis=0, ddof=1).sum() / units if units > 1 else 0.0
    return max(float(common - left_over), 0) * (refits - 1) / refits, refits - 1


def few_steps_decide(ours: np.ndarray, theirs: np.ndarray) -> bool:
    """Whether a few parts of the test span make up most of a difference."""
    squares = np.square((ours - theirs).mean(axis=0) - (ours - theirs).mean())
    return bool(len(squares) > 20 and squares.max() > 0.8 * squares.sum())

"""From a classifier's outputs to probabilities that mean what they say."""

import bisect

import numpy as np
from scipy.special import log_softmax

_FACTORS = np.geomspace(0.02, 200, 121)
_MOST_CASES = 5000


def sharpness(outputs: np.ndarray, targets: np.ndarray, weights: np.ndarray | None = None) -> float:
    """The factor s for which ``softmax(s * outputs)`` best predicts the one-hot ``targets``.

    Both have the shape (cases, classes), and the outputs must come from fits that have not seen
    those cases. The targets are softened by one case in all, as in Platt scaling, so that a
    flawless record does not become certainty. If no case is finite, the factor is 1. Any
    ``weights``, of shape (cases,), say how much each case counts.
    """
    case_count, class_count = targets.shape
    doubt = 1 / (case_count + 2)
    doubt_of_each_other_class = doubt / max(class_count - 1, 1)
    softened = targets * (1 - doubt) + (1 - targets) * doubt_of_each_other_class
    if weights is not None:
        softened *= weights[:, None]

    is_finite = np.isfinite(outputs).all(axis=1) & np.isfinite(targets).all(axis=1)
    usable = np.flatnonzero(is_finite)
    if not len(usable):
        return 1.0
    kept = usable[:: 1 + len(usable) // _MOST_CASES]

    def log_likelihood(factor: float) -> float:
        return float(np.sum(softened[kept] * log_softmax(factor * outputs[kept], axis=1)))

    def next_is_no_better(place: int) -> bool:
        return log_likelihood(_FACTORS[place]) >= log_likelihood(_FACTORS[place + 1])

    # The log likelihood is concave in the factor, so bisection finds its peak.
    best = bisect.bisect_left(range(len(_FACTORS) - 1), True, key=next_is_no_better)
    return float(_FACTORS[best])

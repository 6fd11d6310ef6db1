"""What the luck of one series does to a comparison, beyond the spread of its test errors.

All trials on a user's series are fitted to the same training steps, so more trials cannot average
the luck of those away. It is measured by the block jackknife, which leaves out one stretch of time
after another. :mod:`plastica.prediction.refits` cuts the stretches.
"""

import numpy as np

_PARTS_FOR_EACH_OF_THE_FEW = 16
_OUTLYING = 25  # times the median of the squared gaps, so five times the usual gap
_MOST = 0.5
_NEGLIGIBLE_SHIFT = 0.02  # in the logarithm of the ratio
_LEAST_LEFT = 1e-3  # of a loss, so that what is left of it has a logarithm


def variance(differences: np.ndarray) -> tuple[float, float]:
    """The variance that the training span gives a mean difference, and its degrees of freedom.

    Args:
        differences: Shape (units, refits). The difference in each unit of evidence, when both
            readouts are fitted without the same part of the training steps.

    >>> variance(np.array([[0.0, 2.0], [5.0, 7.0]]))
    (1.0, 1)
    """
    # The mean over the units still holds a little of each one's own luck. That is left in: taking
    # out an estimate of it often leaves nothing at all, and the intervals then miss too often.
    by_refit = differences.mean(axis=0)
    freedom = len(by_refit) - 1
    return freedom * float(by_refit.var()), freedom


def few_steps_decide(ours: np.ndarray, theirs: np.ndarray, are_roots: bool = True) -> bool:
    """Whether a few parts of the test span weigh more in a ratio of errors than all the others.

    The few are those in which the two sides differ five times as much as usual, up to a sixteenth
    of all. They must hold most of the spread between the parts. They then decide a ratio if they
    hold most of both errors, or if they move it by more than the others put it from 1. Less than
    2% does not count. Another stretch of the series may well have no such steps, or twice as many.

    Args:
        ours: The shares of one side's error, of shape (trials, parts). Their mean is above zero.
        theirs: Those of the other side.
        are_roots: Whether the errors are roots of mean squares, and not plain means.
    """
    our_errors = ours.mean(axis=1)
    their_errors = theirs.mean(axis=1)
    our_shares = ours / our_errors[:, None]
    their_shares = theirs / their_errors[:, None]

    # Networks may go wrong in the same part in opposite ways, so the size of each gap counts.
    spread = np.square(our_shares - their_shares).mean(axis=0)
    limit = max(len(spread) // _PARTS_FOR_EACH_OF_THE_FEW, 1)
    count = min(int(np.count_nonzero(spread > _OUTLYING * np.median(spread))), limit)
    others, few = np.split(np.argsort(spread), [len(spread) - count])
    if spread[few].sum() <= _MOST * spread.sum():
        return False

    our_rest = _mean_loss(our_shares[:, others], are_roots)
    their_rest = _mean_loss(their_shares[:, others], are_roots)
    whole = np.log(our_errors / their_errors).mean()
    if max(our_rest.mean(), their_rest.mean()) < 1 - _MOST:
        return bool(abs(whole) > _NEGLIGIBLE_SHIFT)

    shift = np.log(our_rest / their_rest).mean()
    if are_roots:
        shift /= 2
    without_the_few = whole + shift
    return bool(abs(shift) > max(abs(without_the_few), _NEGLIGIBLE_SHIFT))


def _mean_loss(shares: np.ndarray, are_roots: bool) -> np.ndarray:
    """Each trial's mean loss in some parts over that in all, from its ``shares`` over its error."""
    losses = shares.mean(axis=1)
    if are_roots:  # each share is then a half, plus half of the part's mean square
        losses = 2 * losses - 1
    return np.maximum(losses, _LEAST_LEFT)

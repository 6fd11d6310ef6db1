"""Intervals and tests for paired trials."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

CONFIDENCE = 0.95
_MOST_ENUMERATED = 13


class Summary(NamedTuple):
    """A sample's size, centre and spread, and the t interval of its mean."""

    n: int
    mean: float
    std: float
    median: float
    ci_low: float
    ci_high: float


def summarise(values: np.ndarray) -> Summary:
    """Summarise the finite ``values``. What needs more of them than there are is NaN."""
    values = values[np.isfinite(values)]
    n = len(values)
    if n == 0:
        return Summary(0, *[math.nan] * 5)
    mean, median = float(values.mean()), float(np.median(values))
    std = math.nan if n == 1 else float(values.std(ddof=1)) if np.ptp(values) else 0.0
    half = float(special.stdtrit(n - 1, (1 + CONFIDENCE) / 2)) * std / math.sqrt(n)
    return Summary(n, mean, std, median, mean - half, mean + half)


def mean_intervals(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each column: the mean of its finite values, and half the width of its t interval."""
    finite = np.ma.masked_invalid(samples.astype(float))
    n = finite.count(axis=0)
    half = special.stdtrit(n - 1, (1 + CONFIDENCE) / 2) * finite.std(axis=0, ddof=1) / np.sqrt(n)
    return finite.mean(axis=0).filled(np.nan), half.filled(np.nan)


def bootstrap_interval(differences: np.ndarray) -> tuple[float, float]:
    """The BCa bootstrap interval of the mean of the finite ``differences``, with a fixed seed."""
    from scipy import stats  # slow to import, and only claims need it

    finite = differences[np.isfinite(differences)]
    if len(finite) < 2:
        return math.nan, math.nan
    if np.allclose(finite, finite[0], rtol=1e-9, atol=0):
        return float(finite[0]), float(finite[0])
    result = stats.bootstrap((finite,), np.mean, confidence_level=CONFIDENCE, rng=0)
    return float(result.confidence_interval.low), float(result.confidence_interval.high)


def locate(differences: np.ndarray, low: float, high: float) -> tuple[bool, float]:
    """Whether the typical difference lies between ``low`` and ``high``, and the p-value for that.

    Wilcoxon's signed-rank test is run against each finite bound, and the smaller one-sided
    p-value, for inside or for outside, is doubled. With one bound at zero, this is the ordinary
    two-sided test. Infinite differences take the highest ranks.
    """
    margins = [
        sign * (differences - bound)
        for sign, bound in ((1, low), (-1, high))
        if math.isfinite(bound)
    ]
    inside = max(signed_rank_p(margin) for margin in margins)
    outside = min(signed_rank_p(-margin) for margin in margins)
    return inside < outside, min(1.0, 2 * min(inside, outside))


def signed_rank_p(values: np.ndarray) -> float:
    """Wilcoxon's one-sided p-value for ``values`` lying above zero."""
    from scipy import stats

    if len(values) > _MOST_ENUMERATED and values.any():
        finite = np.sign(values) * stats.rankdata(np.abs(values))
        return float(stats.wilcoxon(finite, alternative="greater").pvalue)
    # SciPy also tries every pattern of signs for so few values with ties, but one at a time.
    signed = values[values != 0]
    ranks, sums = stats.rankdata(np.abs(signed)), np.zeros(1)
    for rank in ranks:
        sums = np.concatenate([sums, sums + rank])
    return float(np.mean(sums >= ranks[signed > 0].sum()))


def pseudomedian(values: np.ndarray) -> tuple[float, float, float]:
    """Hodges and Lehmann's centre of ``values``, and the interval that the signed-rank test keeps.

    It uses only ranks near the middle, so a few huge values move it little. Fewer than six values
    give no interval.

    >>> pseudomedian(np.array([1.0, 2, 3, 4, 5, 6, 1e9]))
    (4.0, 2.0, 500000002.5)
    """
    if len(values) == 0:
        return math.nan, math.nan, math.nan
    means = np.sort(np.add.outer(values, values)[np.triu_indices(len(values))]) / 2
    chances = np.ones(1)  # of each sum of the ranks of the positive values, with no effect
    for rank in range(1, len(values) + 1):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    tail = int(np.searchsorted(chances.cumsum(), (1 - CONFIDENCE) / 2, side="right"))
    low, high = (means[tail - 1], means[-tail]) if tail else (math.nan, math.nan)
    return float(np.median(means)), float(low), float(high)


def holm(p_values: Sequence[float]) -> np.ndarray:
    """Holm's step-down adjustment, which bounds the chance of any false finding in the family.

    >>> holm([0.01, 0.04, 0.03]).round(3)
    array([0.03, 0.06, 0.06])
    """
    order = np.argsort(p_values)
    scaled = np.asarray(p_values, float)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted

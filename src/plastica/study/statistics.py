"""Summaries, intervals and tests, each a function of plain arrays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

# scipy.stats is slow to import and most runs need none of it, so functions import it themselves.

CONFIDENCE = 0.95
SIGNIFICANCE = 1 - CONFIDENCE
_MOST_ENUMERATED = 13


class Summary(NamedTuple):
    """A sample's size, centre and spread, and the t interval of its mean."""

    n: int
    mean: float
    std: float
    median: float
    ci_low: float
    ci_high: float


def t_quantile(freedom: float | np.ndarray) -> np.ndarray:
    """How many standard errors Student's 95% interval reaches to each side."""
    return special.stdtrit(freedom, (1 + CONFIDENCE) / 2)


def summarise(values: np.ndarray) -> Summary:
    """Summarise the finite ``values``. What needs more of them than there are is NaN."""
    values = values[np.isfinite(values)]
    count = len(values)
    if count == 0:
        return Summary(0, math.nan, math.nan, math.nan, math.nan, math.nan)
    if count == 1:
        std = math.nan
    elif np.ptp(values) == 0:  # NumPy would give the rounding error of the mean
        std = 0.0
    else:
        std = float(values.std(ddof=1))
    mean = float(values.mean())
    half_width = float(t_quantile(count - 1)) * std / math.sqrt(count)
    return Summary(count, mean, std, float(np.median(values)), mean - half_width, mean + half_width)


def mean_intervals(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each column of ``samples``: the mean of its finite values, and half its t interval."""
    finite = np.ma.masked_invalid(samples.astype(float))
    counts = finite.count(axis=0)
    half_widths = t_quantile(counts - 1) * finite.std(axis=0, ddof=1) / np.sqrt(counts)
    return finite.mean(axis=0).filled(np.nan), half_widths.filled(np.nan)


def bootstrap_interval(differences: np.ndarray) -> tuple[float, float]:
    """The BCa bootstrap interval of the mean of the finite ``differences``, with a fixed seed."""
    from scipy import stats

    finite = differences[np.isfinite(differences)]
    if len(finite) < 2:
        return math.nan, math.nan
    if np.allclose(finite, finite[0], rtol=1e-9, atol=0):  # BCa would divide by their spread
        return float(finite[0]), float(finite[0])
    result = stats.bootstrap((finite,), np.mean, confidence_level=CONFIDENCE, rng=0)
    return float(result.confidence_interval.low), float(result.confidence_interval.high)


def locate(differences: np.ndarray, low: float, high: float) -> tuple[bool, float]:
    """Whether the typical difference lies between ``low`` and ``high``, and the p-value for that.

    Wilcoxon's signed-rank test is run against each finite bound, and the smaller one-sided
    p-value, for inside or for outside, is doubled. With one bound at zero, this is the ordinary
    two-sided test. Infinite differences take the highest ranks.
    """
    margins = []  # for each bound: how far inside it each difference lies
    if math.isfinite(low):
        margins.append(differences - low)
    if math.isfinite(high):
        margins.append(high - differences)
    p_inside = max(signed_rank_p(margin) for margin in margins)
    p_outside = min(signed_rank_p(-margin) for margin in margins)
    return p_inside < p_outside, min(1.0, 2 * min(p_inside, p_outside))


def smallest_p(pairs: int) -> float:
    """The p-value of :func:`locate` if every one of so many differences falls on the same side.

    >>> smallest_p(3), smallest_p(6)
    (0.25, 0.03125)
    """
    return min(1.0, 2 * 0.5**pairs)


def pairs_needed(family: int = 1) -> int:
    """The fewest pairs whose signs alone can survive Holm's correction over ``family`` tests.

    >>> pairs_needed(1), pairs_needed(2), pairs_needed(30)
    (6, 7, 11)
    """
    pairs = 1
    while family * smallest_p(pairs) >= SIGNIFICANCE:
        pairs += 1
    return pairs


def signed_rank_p(values: np.ndarray) -> float:
    """Wilcoxon's one-sided p-value for ``values`` lying above zero."""
    from scipy import stats

    if len(values) > _MOST_ENUMERATED and values.any():
        signed_ranks = np.sign(values) * stats.rankdata(np.abs(values))  # finite, unlike the values
        return float(stats.wilcoxon(signed_ranks, alternative="greater").pvalue)

    # SciPy also tries every pattern of signs for so few values with ties, but one at a time.
    nonzero = values[values != 0]
    ranks = stats.rankdata(np.abs(nonzero))
    sums = np.zeros(1)
    for rank in ranks:
        sums = np.concatenate([sums, sums + rank])
    return float(np.mean(sums >= ranks[nonzero > 0].sum()))


def pseudomedian(values: np.ndarray) -> tuple[float, float, float]:
    """Hodges and Lehmann's centre of ``values``, and the interval that the signed-rank test keeps.

    It uses only ranks near the middle, so a few huge values move it little. Fewer than six values
    give no interval.

    >>> pseudomedian(np.array([1.0, 2, 3, 4, 5, 6, 1e9]))
    (4.0, 2.0, 500000002.5)
    """
    if len(values) == 0:
        return math.nan, math.nan, math.nan
    sums_of_pairs = np.add.outer(values, values)[np.triu_indices(len(values))]
    midpoints = np.sort(sums_of_pairs) / 2
    centre = float(np.median(midpoints))

    chances = np.ones(1)  # of each sum of the ranks of the positive values, with no effect
    for rank in range(1, len(values) + 1):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    tail = int(np.searchsorted(chances.cumsum(), SIGNIFICANCE / 2, side="right"))
    if tail == 0:
        return centre, math.nan, math.nan
    return centre, float(midpoints[tail - 1]), float(midpoints[-tail])


def sign_test_p(heads: int, tails: int) -> float:
    """The chance that a fair coin divides its throws at least so unevenly.

    >>> sign_test_p(0, 3)
    0.25
    """
    throws = heads + tails
    as_uneven = sum(math.comb(throws, count) for count in range(min(heads, tails) + 1))
    return min(1.0, 2 * as_uneven / 2**throws)


def holm(p_values: Sequence[float]) -> np.ndarray:
    """Holm's step-down adjustment, which bounds the chance of any false finding in the family.

    >>> holm([0.01, 0.04, 0.03]).round(3)
    array([0.03, 0.06, 0.06])
    """
    order = np.argsort(p_values)
    tests_left = np.arange(len(order), 0, -1)
    scaled = np.asarray(p_values, float)[order] * tests_left
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted

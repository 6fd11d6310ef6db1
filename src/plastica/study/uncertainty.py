"""The interval of a mean paired difference, with every kind of luck that the trials can show.

The difference in trial t, on the part u of the test data, is taken as a sum of independent terms::

    mean + network[t] + data[u] + both[t, u] + search[t mod S] - search'[t mod S']

Each variance is estimated as in an analysis of variance with crossed random effects. The interval
is Student's, with Satterthwaite's degrees of freedom. Parts that follow one another in time are
correlated, so only their slowest cosine waves are used (Lazarus, Lewis, Stock and Watson, 2018).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from plastica.study.statistics import pairs_needed, smallest_p, t_quantile

_FEWEST_WAVES = 3
_MOST_WAVES = 24
_VALUES_FOR_EACH_WAVE = 5
_ROUNDING = 1e-12


class Interval(NamedTuple):
    """A mean, the ends of its 95% interval, and the p-value of its being zero."""

    mean: float
    low: float = math.nan
    high: float = math.nan
    p_value: float = math.nan


class TunedScores(NamedTuple):
    """One side of the pairs: each trial's score, and the search that its settings came from."""

    scores: np.ndarray
    searches: np.ndarray


class _Variance(NamedTuple):
    """An estimate of a variance, and its degrees of freedom."""

    value: float
    freedom: float


def paired_interval(
    differences: np.ndarray,
    shares: np.ndarray | None = None,
    in_time: bool = False,
    tuned: Sequence[TunedScores] = (),
) -> Interval:
    """The interval of the mean of ``differences``. It has no ends if no luck can be measured.

    Args:
        differences: A finite value for each trial, shape (trials,).
        shares: The difference on each part of the test data, shape (trials, parts).
        in_time: Whether those parts follow one another.
        tuned: Each side of the pairs whose trials come from several searches.
    """
    if not len(differences):
        return Interval(math.nan)
    mean = float(differences.mean())
    tuned = [side for side in tuned if len(np.unique(side.searches)) > 1]

    terms = [_luck_of_networks(differences, tuned)]
    terms += [_luck_of_searches(side) for side in tuned]
    if shares is not None and shares.shape[1] > 1:
        terms.append(_luck_of_data(shares, in_time))
    terms = [term for term in terms if term.freedom > 0]
    if not terms:
        return Interval(mean)

    variance = sum(term.value for term in terms)
    if variance <= (_ROUNDING * mean) ** 2:
        return _without_spread(mean, len(differences))
    freedom = max(1 / sum((term.value / variance) ** 2 / term.freedom for term in terms), 1)
    standard_error = math.sqrt(variance)
    half_width = float(t_quantile(freedom)) * standard_error
    p_value = 2 * float(special.stdtr(freedom, -abs(mean) / standard_error))
    return Interval(mean, mean - half_width, mean + half_width, p_value)


def _without_spread(mean: float, trials: int) -> Interval:
    """Every trial gave the same difference, so Student's test has no variance to go by.

    With a score that counts mistakes, a few trials often agree by chance. Only the signs are
    evidence then, and it takes six of them.
    """
    if mean == 0:
        return Interval(0.0, 0.0, 0.0, p_value=1.0)
    if trials < pairs_needed():
        return Interval(mean)
    return Interval(mean, mean, mean, smallest_p(trials))


def _within_groups(values: np.ndarray, groups: np.ndarray) -> _Variance:
    """The variance of ``values`` around the means of their groups."""
    _, group_of, counts = np.unique(groups, return_inverse=True, return_counts=True)
    means = np.bincount(group_of, values) / counts
    freedom = len(values) - len(means)
    squares = float(np.square(values - means[group_of]).sum())
    return _Variance(squares / max(freedom, 1), freedom)


def _luck_of_networks(differences: np.ndarray, tuned: Sequence[TunedScores]) -> _Variance:
    """How much the difference varies among trials that have the same settings."""
    groups = tuned[0].searches if tuned else np.zeros(len(differences))
    spread = _within_groups(differences, groups)
    return _Variance(spread.value / len(differences), spread.freedom)


def _luck_of_searches(side: TunedScores) -> _Variance:
    """How much more the searches' mean scores differ than their few networks can explain."""
    _, search_of, counts = np.unique(side.searches, return_inverse=True, return_counts=True)
    means = np.bincount(search_of, side.scores) / counts
    explained = _within_groups(side.scores, search_of).value * np.mean(1 / counts)
    excess = max(float(means.var(ddof=1) - explained), 0)
    return _Variance(excess / len(means), len(means) - 1)


def _luck_of_data(shares: np.ndarray, in_time: bool) -> _Variance:
    """How much the parts differ in all trials alike. The rest counts with the networks."""
    trials, parts = shares.shape
    contrasts = shares - shares.mean(axis=1, keepdims=True)
    freedom = parts - 1
    if in_time:
        freedom = _number_of_waves(contrasts.mean(axis=0))
        contrasts = contrasts @ _slowest_waves(parts, freedom)

    common = np.square(contrasts.mean(axis=0)).sum()
    # The mean over a few trials still holds some of what differs from trial to trial.
    left_over = contrasts.var(axis=0, ddof=1).sum() / trials if trials > 1 else 0.0
    return _Variance(max(float(common - left_over), 0) / freedom / parts, freedom)


def _slowest_waves(length: int, count: int) -> np.ndarray:
    """Orthonormal cosines with a mean of zero, shape (length, count)."""
    angles = np.outer(np.arange(length) + 0.5, np.arange(1, count + 1)) * np.pi / length
    return np.sqrt(2 / length) * np.cos(angles)


def _number_of_waves(series: np.ndarray) -> int:
    """One for every five values that are in effect independent, as lag-1 correlation tells."""
    energy = float(series @ series)
    correlation = max(float(series[1:] @ series[:-1]) / energy, 0) if energy else 0.0
    independent = len(series) * (1 - correlation) / (1 + correlation)
    waves = max(round(independent / _VALUES_FOR_EACH_WAVE), _FEWEST_WAVES)
    return min(waves, _MOST_WAVES, len(series) - 1)

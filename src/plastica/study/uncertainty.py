"""The interval of a mean paired difference, with every kind of luck that the trials can show.

The *unit* of evidence is a pair of searches with all its trials, or a pair of trials if nothing was
searched. The difference in unit k, on the part u of the test data, is taken as a sum of independent
terms::

    mean + unit[k] + training + data[u] + both[k, u]

Each variance is estimated as in an analysis of variance with crossed random effects. The interval
is Student's, with Satterthwaite's degrees of freedom. Parts that follow one another in time are
correlated, so only their slowest cosine waves are used (Lazarus, Lewis, Stock and Watson, 2018).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from plastica.study import training_luck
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


class Variance(NamedTuple):
    """An estimate of the variance of a mean, and its degrees of freedom."""

    value: float
    freedom: float


class Evidence(NamedTuple):
    """A mean difference, and the luck in it.

    Attributes:
        units: The number of each unit of evidence, shape (units,).
        values: The mean difference in each of those.
        trials: How many trials they hold together.
        data_luck: What all units share, and so cannot average away: the luck of the test data,
            and then that of the training span, where each was measured.
    """

    mean: float
    units: np.ndarray
    values: np.ndarray
    trials: int
    data_luck: tuple[Variance, ...] = ()

    @property
    def unit_luck(self) -> Variance:
        """The luck of the networks and of the searches, which falls with the number of units."""
        count = len(self.values)
        if count < 2:
            return Variance(0.0, 0)
        return Variance(float(self.values.var(ddof=1)) / count, count - 1)

    @property
    def variance(self) -> float:
        """That of the mean, from all kinds of luck."""
        return sum(term.value for term in (self.unit_luck, *self.data_luck))

    @property
    def interval(self) -> Interval:
        """That of the mean. It has no ends if no luck can be measured."""
        terms = [term for term in (self.unit_luck, *self.data_luck) if term.freedom > 0]
        if not terms:
            return Interval(self.mean)
        if self.variance <= (_ROUNDING * self.mean) ** 2:
            return _without_spread(self.mean, self.trials)
        return student_interval(self.mean, terms)

    @property
    def floor(self) -> float:
        """The half-width that endless units would leave."""
        return student_interval(0.0, self.data_luck).high


def evidence(
    differences: np.ndarray,
    units: np.ndarray | None = None,
    shares: np.ndarray | None = None,
    in_time: bool = False,
    refits: np.ndarray | None = None,
) -> Evidence:
    """The mean over the units of their mean ``differences``, with its luck.

    Args:
        differences: A finite value for each trial, shape (trials,).
        units: The number of each trial's unit. By default, each trial is one.
        shares: The difference on each part of the test data, shape (trials, parts).
        in_time: Whether those parts follow one another.
        refits: The difference with each part of the training span left out, shape (trials, refits).
    """
    trials = len(differences)
    if units is None:
        units = np.arange(trials)
    numbers = np.unique(units)
    if trials == 0:
        return Evidence(math.nan, numbers, differences, trials)

    membership = numbers[:, None] == units
    averaging = membership / membership.sum(axis=1, keepdims=True)  # shape (units, trials)
    values = averaging @ differences
    data_luck = []
    if shares is not None:
        data_luck.append(_luck_of_data(averaging @ shares, in_time))
    if refits is not None:
        data_luck.append(Variance(*training_luck.variance(averaging @ refits)))
    return Evidence(float(values.mean()), numbers, values, trials, tuple(data_luck))


def student_interval(mean: float, terms: Sequence[Variance]) -> Interval:
    """The interval of a ``mean`` whose variance is the sum of independent ``terms``."""
    terms = [term for term in terms if term.value > 0]
    if not terms:
        return Interval(mean, mean, mean)
    variance = sum(term.value for term in terms)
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


def _luck_of_data(shares: np.ndarray, in_time: bool) -> Variance:
    """How much the parts differ in all units alike. The rest counts with the units."""
    units, parts = shares.shape
    contrasts = shares - shares.mean(axis=1, keepdims=True)
    freedom = parts - 1
    if in_time:
        freedom = _number_of_waves(contrasts.mean(axis=0))
        contrasts = contrasts @ _slowest_waves(parts, freedom)

    common = np.square(contrasts.mean(axis=0)).sum()
    # The mean over a few units still holds some of what differs from unit to unit.
    left_over = contrasts.var(axis=0, ddof=1).sum() / units if units > 1 else 0.0
    return Variance(max(float(common - left_over), 0) / freedom / parts, freedom)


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

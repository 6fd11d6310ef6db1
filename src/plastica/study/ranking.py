"""Networks ranked over many problems, and the size of one's gain over another."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from plastica.study.differences import Difference
from plastica.study.results import JobResult
from plastica.study.statistics import CONFIDENCE

Entrant = TypeVar("Entrant", bound=Hashable)

_NEARLY_ZERO = 1e-300


def by_problem(jobs: Sequence[JobResult]) -> list[list[JobResult]]:
    """The jobs that can be ranked together: they share the data, the task's settings and the seed.

    A problem is left out if no trial finished, or if its main metric only describes.
    """
    groups: dict[str, list[JobResult]] = {}
    for job in jobs:
        groups.setdefault(job.problem, []).append(job)
    return [
        group
        for group in groups.values()
        if any(job.good for job in group) and group[0].main_metric.better
    ]


def median_shortfall(job: JobResult, column: str) -> float:
    """The median test score as a size to minimise. A lost trial is infinitely bad."""
    shortfalls = job.metric(column).shortfall(job.scores(column))
    return float(np.median(np.where(np.isnan(shortfalls), np.inf, shortfalls)))


def gain(difference: Difference) -> float:
    """The reference's median shortfall over the job's, so that above 1 is better.

    An accuracy is thus compared through its error rate. It is NaN if a shortfall is negative,
    since a ratio then means nothing.
    """
    metric = difference.metric.name
    ours = median_shortfall(difference.job, metric)
    theirs = median_shortfall(difference.reference.job, difference.reference.column(metric))
    if ours == theirs:
        return 1.0
    if min(ours, theirs) < 0:
        return math.nan
    return max(theirs, _NEARLY_ZERO) / max(ours, _NEARLY_ZERO)


@dataclass(frozen=True)
class Ranking(Generic[Entrant]):
    """The entrants that met every problem, by their mean rank (Demšar, 2006).

    Attributes:
        ranks: Best first.
        problems: How many they were ranked on.
        critical: Two mean ranks that differ by less may do so by chance (Nemenyi's test, at 5%).
            It is NaN with fewer than two entrants or problems, and so is the next.
        p_value: Of Friedman's test that all entrants are alike.
    """

    ranks: dict[Entrant, float]
    problems: int
    critical: float = math.nan
    p_value: float = math.nan


def rank(shortfalls: Sequence[Mapping[Entrant, float]]) -> Ranking[Entrant]:
    """Rank entrants by their shortfall on each problem. Equals keep the first problem's order."""
    from scipy import stats  # slow to import

    problems = len(shortfalls)
    if not problems:
        return Ranking({}, 0)
    entrants = [entrant for entrant in shortfalls[0] if all(entrant in row for row in shortfalls)]
    table = [[row[entrant] for entrant in entrants] for row in shortfalls]
    mean_ranks = stats.rankdata(table, axis=1).mean(axis=0)
    best_first = np.argsort(mean_ranks, kind="stable")
    ranks = {entrants[place]: float(mean_ranks[place]) for place in best_first}

    count = len(entrants)
    if problems < 2 or count < 2:
        return Ranking(ranks, problems)
    spread = math.sqrt(count * (count + 1) / (12 * problems))
    critical = stats.studentized_range.ppf(CONFIDENCE, count, np.inf) * spread
    statistic = np.square(mean_ranks - (count + 1) / 2).sum() / spread**2
    return Ranking(ranks, problems, float(critical), float(stats.chi2.sf(statistic, count - 1)))

"""Every comparison of a run: each job against each of its references, with interval and verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from plastica.measures import shares
from plastica.measures.metrics import Metric
from plastica.study.results import JobResult, by_dataset, without_verdict
from plastica.study.rivals import Rival, rivals_of
from plastica.study.search_log import search_of
from plastica.study.statistics import SIGNIFICANCE, holm, pairs_needed, sign_test_p
from plastica.study.uncertainty import Interval, TunedScores, paired_interval

FEWEST_PAIRS = 2
"""One pair of trials says nothing of how much networks differ by luck."""

_LOPSIDED = 1 / 200
"""Lost trials alone decide a comparison if chance would divide them so unevenly this seldom."""

Luck = Literal["networks", "test data", "searches"]


class Losses(NamedTuple):
    """How many trials each side lost that the other finished."""

    job: int
    reference: int


class Percentages(NamedTuple):
    """A difference and the ends of its interval, in percent of the reference's mean."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Difference:
    """A job's mean score minus that of a reference, over the trials that both finished.

    Attributes:
        dataset: The key of :func:`~plastica.study.results.by_dataset` that both are under.
        interval: Its p-value is that of this comparison alone.
        reference_mean: Over those trials.
        pairs: Their number.
        covers: The kinds of luck that the interval includes.
        is_withheld: Whether a caution rules out any verdict. The interval then has no ends.
        p_value: After Holm's correction over its family.
        family: The number of comparisons in that.
    """

    dataset: str
    job: JobResult
    metric: Metric
    reference: Rival
    interval: Interval
    reference_mean: float
    pairs: int
    lost: Losses
    covers: Sequence[Luck]
    is_withheld: bool = False
    p_value: float = math.nan
    family: int = 1

    @property
    def is_ahead(self) -> bool:
        """Whether the job's mean is the better one."""
        if self.metric.better == "higher":
            return self.interval.mean > 0
        return self.interval.mean < 0

    @property
    def is_on_main_metric(self) -> bool:
        """Whether its metric is the one that the task ranks by."""
        return self.metric.name == self.job.record.ranked_by

    @property
    def verdict(self) -> str:
        """``better``, ``worse`` or ``undecided``.

        A metric that only describes is ``higher`` or ``lower`` instead.
        """
        if self.is_withheld:
            return "undecided"
        if self.metric.better and sign_test_p(*self.lost) < _LOPSIDED:
            return "worse" if self.lost.job > self.lost.reference else "better"

        is_significant = self.pairs >= FEWEST_PAIRS and self.p_value < SIGNIFICANCE
        if not is_significant:
            return "undecided"
        if self.metric.better is None:
            return "higher" if self.interval.mean > 0 else "lower"

        # The lead of the side that lost more trials may come from dropping its worst ones.
        if self.is_ahead and self.lost.job <= self.lost.reference:
            return "better"
        if not self.is_ahead and self.lost.reference <= self.lost.job:
            return "worse"
        return "undecided"

    @property
    def pairs_needed(self) -> int:
        """If it is undecided because so few pairs could decide nothing, how many could. Else 0."""
        if self.is_withheld or self.verdict != "undecided":
            return 0
        if self.pairs < FEWEST_PAIRS:
            return FEWEST_PAIRS
        has_no_spread = math.isnan(self.interval.low)
        return pairs_needed() if has_no_spread else 0

    @property
    def can_be_decided(self) -> bool:
        """Whether other scores could have given it a verdict."""
        return not (self.is_withheld or self.pairs_needed)

    @property
    def percent(self) -> Percentages:
        """The interval in percent. It is NaN if the reference's mean is zero."""
        if self.reference_mean == 0:
            return Percentages(math.nan, math.nan, math.nan)
        one_percent = abs(self.reference_mean) / 100
        least = -100.0 if self.metric.perfect == 0 else -math.inf  # no error is below zero
        mean, low, high, _ = self.interval
        return Percentages(*(max(value / one_percent, least) for value in (mean, low, high)))


def differences(jobs: Sequence[JobResult]) -> list[Difference]:
    """Each job against each of its references, on every headline metric.

    On each dataset, three families are corrected apart: the rules against other networks, the
    networks without a rule against each other, and any of them against the baselines. Within a
    family, a job's comparisons follow the order of its references.
    """
    corrected = []
    for dataset, group in by_dataset(jobs).items():
        families: dict[str, list[Difference]] = {}
        for difference in _on_one_dataset(dataset, group):
            families.setdefault(_family_of(difference), []).append(difference)
        for family in families.values():
            corrected += _corrected(family)
    return corrected


def _family_of(difference: Difference) -> str:
    if difference.reference.kind == "baseline":
        return "baselines"
    return "rules" if difference.job.has_rule else "plain networks"


def _corrected(family: Sequence[Difference]) -> list[Difference]:
    """With Holm's p-values. A test that only repeats another, as RMSE does NRMSE, counts once."""
    tests = {
        _test_of(difference): difference.interval.p_value
        for difference in family
        if not math.isnan(difference.interval.p_value)
    }
    adjusted = dict(zip(tests, holm(list(tests.values())).tolist(), strict=True))
    return [
        replace(difference, p_value=adjusted.get(_test_of(difference), math.nan), family=len(tests))
        for difference in family
    ]


def _test_of(difference: Difference) -> tuple[object, ...]:
    """What two comparisons share if they are the same test: both sides, and the outcome."""
    reference = difference.reference
    return difference.job, reference.job, reference.prefix, f"{difference.interval.p_value:.6g}"


def _on_one_dataset(dataset: str, jobs: Sequence[JobResult]) -> Iterator[Difference]:
    ran = [job for job in jobs if job.was_run]
    withheld = without_verdict(ran)
    for job in ran:
        for reference in rivals_of(job, ran):
            for metric in job.record.headline:
                if reference.column(metric) not in reference.job.metrics:
                    continue
                difference = _difference(dataset, job, metric, reference)
                if job in withheld or reference.job in withheld:
                    difference = _withheld(difference)
                yield difference


def _withheld(difference: Difference) -> Difference:
    """The same mean, with no bound that a reader could take for a finding."""
    mean_alone = Interval(difference.interval.mean)
    return replace(difference, interval=mean_alone, covers=[], is_withheld=True)


class _Pairs(NamedTuple):
    """The numbers of the trials that both sides finished, and each side's scores in those."""

    trials: np.ndarray
    ours: np.ndarray
    theirs: np.ndarray
    lost: Losses


def _difference(dataset: str, job: JobResult, metric: str, reference: Rival) -> Difference:
    pairs = _pair_up(job.scores(metric), reference.job.scores(reference.column(metric)))
    count = len(pairs.trials)
    by_part = _difference_by_part(job, metric, reference, pairs.trials)
    in_time = count > 0 and bool(job.trials[pairs.trials[0]].arrays.get(shares.IN_TIME, False))
    tuned = _tuned_sides(job, reference, pairs)

    covers: list[Luck] = []
    if count >= FEWEST_PAIRS:
        covers.append("networks")
    if by_part is not None:
        covers.append("test data")
    if tuned:
        covers.append("searches")
    return Difference(
        dataset,
        job,
        job.metric(metric),
        reference,
        interval=paired_interval(pairs.ours - pairs.theirs, by_part, in_time, tuned),
        reference_mean=float(pairs.theirs.mean()) if count else math.nan,
        pairs=count,
        lost=pairs.lost,
        covers=covers,
    )


def _pair_up(ours: np.ndarray, theirs: np.ndarray) -> _Pairs:
    """Pair scores by trial. One that diverged is infinite, and one that never ran is NaN."""
    count = min(len(ours), len(theirs))
    ours = ours[:count]
    theirs = theirs[:count]
    lost = Losses(
        job=int(np.sum(np.isinf(ours) & np.isfinite(theirs))),
        reference=int(np.sum(np.isinf(theirs) & np.isfinite(ours))),
    )
    trials = np.flatnonzero(np.isfinite(ours) & np.isfinite(theirs))
    return _Pairs(trials, ours[trials], theirs[trials], lost)


def _difference_by_part(
    job: JobResult, metric: str, reference: Rival, trials: np.ndarray
) -> np.ndarray | None:
    """The difference on each part of the test data, shape (trials, parts).

    None unless both sides were scored on the same parts, of which there are several.
    """
    if job.problem != reference.job.problem:
        return None
    ours = _shares(job, metric, trials)
    theirs = _shares(reference.job, reference.column(metric), trials)
    if ours is None or theirs is None or ours.shape != theirs.shape or ours.shape[1] < 2:
        return None
    return ours - theirs


def _shares(job: JobResult, column: str, trials: np.ndarray) -> np.ndarray | None:
    """Shape (trials, parts). None unless all those trials have equally many finite shares."""
    rows = [job.trials[number].arrays.get(shares.PREFIX + column, ()) for number in trials]
    lengths = {len(row) for row in rows}
    if len(lengths) != 1 or not np.isfinite(rows).all():
        return None
    return np.array(rows)


def _tuned_sides(job: JobResult, reference: Rival, pairs: _Pairs) -> list[TunedScores]:
    """The sides whose trials take turns among the winners of several searches."""
    if reference.job is job:  # both sides have the same winners, so only their difference varies
        sides = [(job, pairs.ours - pairs.theirs)]
    else:
        sides = [(job, pairs.ours), (reference.job, pairs.theirs)]
    return [
        TunedScores(scores, search_of(pairs.trials, len(side.searches)))
        for side, scores in sides
        if len(side.searches) > 1
    ]

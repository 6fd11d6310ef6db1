"""Every comparison of a run, with an interval that holds and a verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.measures import shares
from plastica.measures.metrics import Metric
from plastica.report.jobs import JobResult, by_dataset, without_verdict
from plastica.report.naming import short_names
from plastica.report.references import Reference, is_plain, references
from plastica.report.statistics import CONFIDENCE, holm
from plastica.report.uncertainty import Arm, Interval, paired_interval

FEWEST_PAIRS = 2
"""One pair of trials says nothing of how much networks differ by luck."""


@dataclass(frozen=True, eq=False)
class Difference:
    """A job's mean score minus that of a reference, over the trials that both finished.

    Attributes:
        dataset: The name of the data that both were run on.
        reference_name: That of the reference's job, or a baseline's prefix.
        reference_mean: Over those trials.
        pairs: Their number.
        lost: How many trials only the job lost, and how many only the reference.
        covers: The kinds of luck that the interval includes, in words.
        is_withheld: Whether a caution rules out any verdict. The interval then has no ends.
        p_value: After Holm's correction over its family.
        family: The number of comparisons in that.
    """

    dataset: str
    job: JobResult
    name: str
    metric: Metric
    reference: Reference
    reference_name: str
    interval: Interval
    reference_mean: float
    pairs: int
    lost: tuple[int, int]
    covers: Sequence[str]
    is_withheld: bool = False
    p_value: float = math.nan
    family: int = 1

    @property
    def is_ahead(self) -> bool:
        """Whether the job's mean is the better one."""
        return bool(self.interval.mean * (1 if self.metric.better == "higher" else -1) > 0)

    @property
    def is_on_main_metric(self) -> bool:
        """Whether its metric is the one that the task ranks by."""
        return self.metric.name == self.job.record.ranked_by

    @property
    def has_too_few_pairs(self) -> bool:
        """Whether it is undecided because so few pairs could decide nothing."""
        return self.pairs < FEWEST_PAIRS and self.verdict == "undecided"

    @property
    def can_be_decided(self) -> bool:
        """Whether other scores could have given it a verdict."""
        return not (self.is_withheld or self.has_too_few_pairs)

    @property
    def verdict(self) -> str:
        """``better``, ``worse`` or ``undecided``. The side that lost more trials cannot win.

        A metric that only describes is ``higher`` or ``lower``.
        """
        if self.is_withheld:
            return "undecided"
        ours, theirs = self.lost
        if self.metric.better and max(ours, theirs) and _is_lopsided(ours, theirs):
            return "worse" if ours > theirs else "better"
        if self.pairs < FEWEST_PAIRS or not self.p_value < 1 - CONFIDENCE:
            return "undecided"
        if self.metric.better is None:
            return "higher" if self.interval.mean > 0 else "lower"
        if ours > theirs if self.is_ahead else theirs > ours:
            return "undecided"
        return "better" if self.is_ahead else "worse"

    @property
    def percent(self) -> tuple[float, float, float]:
        """The difference and the ends of its interval, in percent of the reference's mean."""
        size = abs(self.reference_mean) / 100 or math.nan
        least = -100.0 if self.metric.perfect == 0 else -math.inf
        mean, low, high = (max(own / size, least) for own in self.interval[:3])
        return mean, low, high


def _is_lopsided(ours: int, theirs: int) -> bool:
    """Whether one side alone lost so many more trials that chance would do so once in 200 times."""
    tail = sum(math.comb(ours + theirs, count) for count in range(min(ours, theirs) + 1))
    return 2 * tail * 200 < 2 ** (ours + theirs)


def differences(jobs: Sequence[JobResult]) -> list[Difference]:
    """Each job against each of its references, on every headline metric.

    On each dataset there are three families: the rules against other networks, networks without a
    rule against each other, and any against the baselines. One that only repeats another, as RMSE
    does NRMSE, counts once.
    """
    found = []
    for dataset, group in by_dataset(jobs).items():
        every = list(_of_dataset(dataset, group))
        for family in dict.fromkeys(map(_family, every)):
            found += _corrected([own for own in every if _family(own) == family])
    return found


def _family(own: Difference) -> str:
    return (
        "baselines"
        if own.reference.kind == "baseline"
        else "plain"
        if is_plain(own.job)
        else "rules"
    )


def _corrected(family: Sequence[Difference]) -> list[Difference]:
    def identity(own: Difference) -> tuple[object, ...]:
        return own.job, own.reference.job, own.reference.prefix, f"{own.interval.p_value:.6g}"

    tests = {identity(own): own.interval.p_value for own in family if own.interval.p_value >= 0}
    adjusted = dict(zip(tests, holm(list(tests.values())).tolist(), strict=True))
    return [
        replace(own, p_value=adjusted.get(identity(own), math.nan), family=len(tests))
        for own in family
    ]


def _of_dataset(dataset: str, jobs: Sequence[JobResult]) -> Iterator[Difference]:
    named = short_names(jobs)
    withheld = without_verdict(jobs)
    for job in (job for job in jobs if job.was_run):
        for reference in references(job, [other for other in jobs if other.was_run]):
            for metric in job.record.headline:
                if reference.column(metric) in reference.job.metrics:
                    names = named[job], reference.prefix or named[reference.job]
                    difference = _difference(dataset, job, metric, reference, *names)
                    if job in withheld or reference.job in withheld:
                        difference = _withheld(difference)
                    yield difference


def _withheld(difference: Difference) -> Difference:
    """The same mean, with no bound that a reader could take for a finding."""
    mean_alone = Interval(difference.interval.mean, math.nan, math.nan, math.nan)
    return replace(difference, interval=mean_alone, covers=[], is_withheld=True)


def _difference(
    dataset: str, job: JobResult, metric: str, reference: Reference, name: str, other: str
) -> Difference:
    sides = (job, metric), (reference.job, reference.column(metric))
    count = min(len(job.trials), len(reference.job.trials))
    scores = np.array([own.scores(column)[:count] for own, column in sides])
    finite, ran = np.isfinite(scores), ~np.isnan(scores).any(axis=0)
    kept = np.flatnonzero(finite.all(axis=0))
    lost = (int(np.sum(ran & ~finite[side] & finite[1 - side])) for side in (0, 1))

    ours, theirs = scores[:, kept]
    each = [_shares(own, column, kept) for own, column in sides]
    shared = job.problem == reference.job.problem and len({own.shape for own in each}) == 1
    parts = each[0] - each[1] if shared and each[0].shape[1] > 1 else None
    in_time = bool(len(kept) and job.trials[kept[0]].arrays.get(shares.IN_TIME, False))
    if reference.job is job:  # both sides then have the same winners
        tuned = [(job, ours - theirs)]
    else:
        tuned = [(job, ours), (reference.job, theirs)]
    arms = [Arm(values, kept % len(own.searches)) for own, values in tuned if own.searches[1:]]
    covers = ["the networks"] * (len(kept) > 1) + ["the test data"] * (parts is not None)
    return Difference(
        dataset,
        job,
        name,
        job.metric(metric),
        reference,
        other,
        paired_interval(ours - theirs, parts, in_time, arms),
        float(theirs.mean()) if len(kept) else math.nan,
        len(kept),
        (next(lost), next(lost)),
        covers + ["the searches"] * bool(arms),
    )


def _shares(job: JobResult, column: str, trials: np.ndarray) -> np.ndarray:
    """A row for each of ``trials``. It is empty unless all have as many finite shares."""
    rows = [job.trials[number].arrays.get(shares.PREFIX + column, ()) for number in trials]
    if len(set(map(len, rows))) != 1 or not np.isfinite(rows).all():
        return np.empty((len(trials), 0))
    return np.array(rows)


def coverage_note(found: Sequence[Difference]) -> str:
    """Which luck their intervals cover."""
    kinds = list(dict.fromkeys(kind for own in found for kind in own.covers))
    if not kinds:
        return ""
    listed = " and of ".join(filter(None, [", of ".join(kinds[:-1]), kinds[-1]]))
    tuned = any(len(own.job.searches) == 1 for own in found) and "the searches" not in kinds
    return f"The intervals cover the luck of {listed}{', but not of the search' * tuned}."

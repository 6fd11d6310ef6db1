"""Every comparison of a run: each job against each of its references, with interval and verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from plastica.measures.metrics import Metric
from plastica.study.pairing import Losses, Pairs
from plastica.study.references import Comparison, main_comparisons
from plastica.study.results import JobResult, by_dataset, without_verdict
from plastica.study.rivals import Rival, rivals_of
from plastica.study.statistics import SIGNIFICANCE, holm, pairs_needed, sign_test_p
from plastica.study.uncertainty import Evidence, Interval

FEWEST_PAIRS = 2
"""One pair of trials says nothing of how much networks differ by luck."""

MARGIN = 0.1
"""The default of ``report.margin``: errors whose ratio is this close to 1 count as the same."""

_LOPSIDED = 1 / 200
"""Lost trials alone decide a comparison if chance would divide them so unevenly this seldom."""

_MOSTLY_DATA = 0.75
"""The data limit an interval if endless searches would leave this share of its width."""

_LARGEST_LOG = 700  # beyond this, its exponential is no float

Luck = Literal["networks", "test data", "training data", "searches"]


class Ratio(NamedTuple):
    """One error over another, as a geometric mean with its 95% interval. Below 1 is better."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @classmethod
    def of(cls, logs: Interval) -> "Ratio":
        """From the interval of its logarithm."""
        return cls(_exp(logs.mean), _exp(logs.low), _exp(logs.high))

    @property
    def half_width(self) -> float:
        """How far the interval reaches above the ratio, as a share of that."""
        return self.high / self.value - 1

    def is_within(self, margin: float) -> bool:
        """Whether it has an interval, all of which lies within ``margin`` of 1."""
        return 1 - margin <= self.low and self.high <= 1 + margin


def _exp(logarithm: float) -> float:
    if abs(logarithm) > _LARGEST_LOG:
        logarithm = math.copysign(_LARGEST_LOG, logarithm)
    return math.exp(logarithm)


class Percentages(NamedTuple):
    """A difference and the ends of its interval, in percent of the reference's mean."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Difference:
    """A job against a reference on one metric, over the trials that both finished.

    The verdict rests on the ratio of their errors, and on their difference where there is none.

    Attributes:
        dataset: The key of :func:`~plastica.study.results.by_dataset` that both are under.
        plain: The evidence on the job's score minus the reference's.
        logs: That on the logarithm of the ratio, if there is one.
        reference_mean: Over those trials.
        units_are_searches: Whether the unit of evidence is a pair of searches, and not of trials.
        covers: The kinds of luck that the intervals include.
        is_main: Whether it is one of the comparisons that the study is about.
        margin: Within which the two count as the same.
        is_withheld: Whether any verdict is ruled out. The intervals then have no ends.
        rests_on_few_steps: Whether that is because a few steps of the test span decide it.
        p_value: After Holm's correction over its family.
        family: The number of comparisons in that.
    """

    dataset: str
    job: JobResult
    metric: Metric
    reference: Rival
    plain: Evidence
    logs: Evidence | None
    reference_mean: float
    lost: Losses
    units_are_searches: bool
    covers: Sequence[Luck]
    is_main: bool = False
    margin: float = MARGIN
    is_withheld: bool = False
    rests_on_few_steps: bool = False
    p_value: float = math.nan
    family: int = 1

    @property
    def comparison(self) -> Comparison:
        """It, as a study would declare it."""
        return Comparison(self.job.record.folder, self.reference.declared, self.metric.name)

    @property
    def pairs(self) -> int:
        """The number of trials that both finished."""
        return self.plain.trials

    @property
    def units(self) -> int:
        """The number of pairs of searches, or of trials if there are not several searches."""
        return len(self.plain.units)

    @cached_property
    def interval(self) -> Interval:
        """That of the job's mean score minus the reference's."""
        return self._interval_of(self.plain)

    @cached_property
    def test(self) -> Interval:
        """The interval that the verdict rests on. Its p-value is that of this comparison alone."""
        return self._interval_of(self.logs or self.plain)

    def _interval_of(self, evidence: Evidence) -> Interval:
        if self.is_withheld:  # a reader would take any bound for a finding
            return Interval(evidence.mean)
        return evidence.interval

    @property
    def ratio(self) -> Ratio:
        """The job's error over the reference's. All of it is NaN if there is none."""
        if self.logs is None:
            return Ratio()
        if self.pairs < FEWEST_PAIRS:
            return Ratio.of(Interval(self.logs.mean))
        return Ratio.of(self.test)

    @property
    def is_within_margin(self) -> bool:
        """Whether the two were shown to be the same, to within the margin."""
        return self.ratio.is_within(self.margin)

    @property
    def floor(self) -> float:
        """The ratio's half-width after endless searches and trials. NaN if there is no ratio."""
        return _exp(self.logs.floor) - 1 if self.logs else math.nan

    @property
    def is_limited_by_data(self) -> bool:
        """Whether more searches or trials would leave most of the interval's width."""
        half_width = self.test.high - self.test.mean
        return (self.logs or self.plain).floor >= _MOSTLY_DATA * half_width > 0

    @property
    def is_ahead(self) -> bool:
        """Whether the job did better, be it by chance."""
        if self.logs:
            return self.logs.mean < 0
        return self.has_the_better_mean

    @property
    def has_the_better_mean(self) -> bool:
        """Whether the arithmetic mean of the job's scores is the better one."""
        if self.metric.better == "higher":
            return self.interval.mean > 0
        return self.interval.mean < 0

    @property
    def means_disagree(self) -> bool:
        """Whether one side is better as a rule, and a few bad trials give it the worse mean."""
        return self.interval.mean != 0 and self.is_ahead != self.has_the_better_mean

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
        if self.metric.better and _is_lopsided(self.lost):
            return "worse" if self.lost.job > self.lost.reference else "better"

        is_significant = self.pairs >= FEWEST_PAIRS and self.p_value < SIGNIFICANCE
        if not is_significant:
            return "undecided"
        if self.metric.better is None:
            return "higher" if self.interval.mean > 0 else "lower"
        if self.means_disagree:
            return "undecided"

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
        has_no_spread = math.isnan(self.test.low)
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


def differences(
    jobs: Sequence[JobResult], main: Sequence[Comparison] | None = None, margin: float = MARGIN
) -> list[Difference]:
    """Each job against each of its references, on every headline metric.

    The main comparisons are corrected as one family, over all datasets. The others have families
    of their own on each dataset, so that they take no power from those.

    Args:
        jobs: All of a study.
        main: Its main comparisons. By default, those that the jobs' references imply.
        margin: Errors whose ratio lies within this of 1 count as the same.
    """
    if main is None:
        main = main_comparisons([job.record for job in jobs])
    declared = set(main)
    found = []
    for contest in _contests(jobs):
        pairs = contest.pairs()
        difference = _difference(contest, pairs)
        if not contest.is_withheld and difference.logs and pairs.rest_on_few_steps:
            difference = replace(difference, is_withheld=True, rests_on_few_steps=True, covers=[])
        found.append(replace(difference, is_main=contest.comparison in declared, margin=margin))

    families: dict[tuple[object, ...], list[Difference]] = {}
    for difference in found:
        families.setdefault(_family_of(difference), []).append(difference)
    corrected: dict[Difference, Difference] = {}
    for family in families.values():
        corrected.update(zip(family, _corrected(family), strict=True))

    datasets = list(by_dataset(jobs))
    found.sort(key=lambda row: (datasets.index(row.dataset), row.reference.kind == "baseline"))
    return [corrected[difference] for difference in found]


def main_differences(jobs: Sequence[JobResult], main: Sequence[Comparison]) -> list[Difference]:
    """The ``main`` comparisons among ``jobs`` alone, with intervals but no verdicts.

    Whether a few steps decide one depends on where its interval lies, and so is not asked here.
    """
    declared = set(main)
    contests = [contest for contest in _contests(jobs) if contest.comparison in declared]
    return [_difference(contest, contest.pairs()) for contest in contests]


def _family_of(difference: Difference) -> tuple[object, ...]:
    if difference.is_main:
        return ("main",)
    kind = difference.reference.kind
    if kind == "baseline":
        return difference.dataset, kind
    return difference.dataset, kind, difference.job.has_rule, difference.is_on_main_metric


def _corrected(family: Sequence[Difference]) -> list[Difference]:
    """With Holm's p-values. A test that only repeats another, as RMSE does NRMSE, counts once."""
    tests = {
        _test_of(difference): difference.test.p_value
        for difference in family
        if not math.isnan(difference.test.p_value)
    }
    adjusted = dict(zip(tests, holm(list(tests.values())).tolist(), strict=True))
    return [
        replace(difference, p_value=adjusted.get(_test_of(difference), math.nan), family=len(tests))
        for difference in family
    ]


def _test_of(difference: Difference) -> tuple[object, ...]:
    """What two comparisons share if they are the same test: both sides, and the outcome."""
    reference = difference.reference
    return difference.job, reference.job, reference.prefix, f"{difference.test.p_value:.6g}"


class _Contest(NamedTuple):
    """A comparison that is still to be worked out, and whether a caution withholds its verdict."""

    dataset: str
    job: JobResult
    reference: Rival
    metric: str
    is_withheld: bool

    @property
    def comparison(self) -> Comparison:
        return Comparison(self.job.record.folder, self.reference.declared, self.metric)

    def pairs(self) -> Pairs:
        return Pairs.of(self.job, self.reference, self.metric)


def _contests(jobs: Sequence[JobResult]) -> Iterator[_Contest]:
    """Each job's follow the order of its references."""
    for dataset, group in by_dataset(jobs).items():
        ran = [job for job in group if job.was_run]
        withheld = without_verdict(ran)
        for job in ran:
            for reference in rivals_of(job, ran):
                is_withheld = job in withheld or reference.job in withheld
                for metric in reference.declared.metrics or job.record.headline:
                    if reference.column(metric) in reference.job.metrics:
                        yield _Contest(dataset, job, reference, metric, is_withheld)


def _difference(contest: _Contest, pairs: Pairs) -> Difference:
    plain = pairs.differences()
    # If one side lost most trials, a ratio over the rest could say the opposite of the verdict.
    logs = None if _is_lopsided(pairs.lost) else pairs.log_ratios()
    return Difference(
        contest.dataset,
        contest.job,
        pairs.metric,
        contest.reference,
        plain,
        logs,
        reference_mean=float(pairs.theirs.scores.mean()) if plain.trials else math.nan,
        lost=pairs.lost,
        units_are_searches=pairs.are_searches,
        covers=[] if contest.is_withheld else _luck_covered(pairs),
        is_withheld=contest.is_withheld,
    )


def _is_lopsided(lost: Losses) -> bool:
    return sign_test_p(*lost) < _LOPSIDED


def _luck_covered(pairs: Pairs) -> list[Luck]:
    covers: list[Luck] = []
    if len(pairs.units) >= FEWEST_PAIRS:
        covers.append("networks")
    if pairs.share_the_test_data:
        covers.append("test data")
    if pairs.share_the_training_data:
        covers.append("training data")
    if pairs.are_searches:
        covers.append("searches")
    return covers

"""A paper's claims, tested on paired trials."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from plastica.papers.calibrated import picked_settings
from plastica.papers.variants import variants
from plastica.papers.verdicts import Cell, Printed
from plastica.report.tables import Table
from plastica.report.values import Estimate, Judged, Phrase, Rounded
from plastica.report.words import counted
from plastica.study.paired import Comparison, Finding, judge
from plastica.study.results import (
    JobResult,
    Selector,
    metric_of,
    paired_differences,
    select,
    with_unfit_data,
)
from plastica.study.statistics import bootstrap_interval, summarise

_NO_WORSE = {"lower": "not_higher", "higher": "not_lower"}
_CONSTANT_GUESSES = ("mean", "constant")  # the prefixes of baselines that read no input
_EVIDENCE_NOTE = (
    "The difference is the claim's subject minus its reference, and d is its mean over its "
    "standard deviation. p is from Wilcoxon's signed-rank test, corrected over this table. "
    "As in the paper, it covers the luck of the networks, and that of the data only where each "
    "trial draws its own."
)

_PrintedValues = Mapping[tuple[JobResult | None, str], Printed]
"""What the paper prints for a job on a metric."""


def overall(verdicts: Sequence[str]) -> str:
    """A claim needs all its cases. It is contradicted if some case is, and none supports it.

    A case that was not run, or that no scores could have decided, counts neither for nor against.
    It leaves the claim open unless another case has already denied it support.
    """
    if "contradicted" in verdicts and "supported" not in verdicts:
        return "contradicted"
    if "contradicted" in verdicts or "not supported" in verdicts:
        return "not supported"
    if "not run" in verdicts:
        return "not run"
    if "inconclusive" in verdicts:
        return "inconclusive"
    return "supported"


@dataclass(frozen=True)
class Claim:
    """A claim's words, and the finding in each of its cases.

    Attributes:
        table: The table or figure whose experiment tests it.
        where: The places in the paper that make it.
        ours: Whether it is a check of our own, which the paper does not make.
        variant: The other swept keys, if it was tested for each of their values.
        calibrated: Whether any case depends on a setting that was picked by its outcome.
    """

    text: str
    findings: Sequence[Finding]
    table: str = ""
    where: str = ""
    ours: bool = False
    variant: str = ""
    calibrated: bool = False

    @property
    def identity(self) -> tuple[str, str]:
        """What it shares with the same claim under another reading."""
        return self.table, self.text

    @property
    def title(self) -> str:
        """Its words and its variant."""
        return f"{self.text} ({self.variant})" if self.variant else self.text

    @property
    def origin(self) -> str:
        """Who makes it, and where."""
        return "our check" if self.ours else self.where

    @property
    def is_complete(self) -> bool:
        """Whether every case was run."""
        return all(finding.verdict != "not run" for finding in self.findings)

    @property
    def deciding(self) -> list[str]:
        """Where the paper prints a tie, a case counts only if the subject is clearly worse."""
        deciding = [
            finding
            for finding in self.findings
            if not finding.comparison.tie or finding.verdict == "contradicted"
        ]
        return [finding.verdict for finding in deciding or self.findings]

    @property
    def verdict(self) -> str:
        """The verdict over all its cases, under the settings of this run."""
        return overall(self.deciding)

    def shown(self, verdict: str) -> Judged:
        """A ``verdict`` on it, which is marked if it is support that rests on a calibration."""
        if self.calibrated and verdict == "supported":
            return Judged(verdict, [verdict, "(calibrated)"])
        return Judged(verdict)

    @property
    def trials_needed(self) -> int:
        """If it is inconclusive for want of trials, how many would do. Otherwise 0."""
        if self.verdict != "inconclusive":
            return 0
        return max(finding.pairs_needed for finding in self.findings)

    @property
    def counts(self) -> list[Phrase]:
        """The shares of its cases that are for it and against it."""
        verdicts = self.deciding
        return [
            Phrase("{}/{}", verdicts.count(verdict), len(verdicts))
            for verdict in ("supported", "contradicted")
        ]


@dataclass(frozen=True, eq=False)
class _Case(Comparison):
    """One case of a claim.

    Attributes:
        calibrated: Whether either side depends on a setting that was picked by its outcome.
        both_fail: Whether both sides are worse than a constant guess. Their order then says
            nothing about which solves the task better.
    """

    calibrated: bool = False
    both_fail: bool = False


class _Untested(NamedTuple):
    """A claim as it is configured, in one variant, with a comparison for each of its cases."""

    settings: Mapping[str, Any]
    variant: str
    comparisons: list[_Case]


def judge_claims(
    published: Mapping[str, Any], jobs: Sequence[JobResult], cells: Sequence[Cell] = ()
) -> list[Claim]:
    """Each claim that these jobs can test. All their cases are tested as one family."""
    printed = {(cell.job, cell.metric): cell.published for cell in cells if cell.published}
    untested: list[_Untested] = []
    for settings in published.get("claims", []):
        untested += _in_each_variant(settings, published, jobs, printed)

    family = [comparison for claim in untested for comparison in claim.comparisons]
    findings = dict(zip(family, judge(family), strict=True))
    for case, finding in findings.items():
        if case.both_fail and finding.verdict in ("supported", "contradicted"):
            findings[case] = replace(finding, verdict="not supported")
    return [
        Claim(
            text=settings["text"],
            findings=[findings[comparison] for comparison in comparisons],
            table=published["table"],
            where=settings.get("where", published["table"]),
            ours=settings.get("ours", False),
            variant=variant,
            calibrated=any(comparison.calibrated for comparison in comparisons),
        )
        for settings, variant, comparisons in untested
    ]


def _in_each_variant(
    claim: Mapping[str, Any],
    published: Mapping[str, Any],
    jobs: Sequence[JobResult],
    printed: _PrintedValues,
) -> Iterator[_Untested]:
    """The subject is a case plus ``subject``. Each item of ``than`` changes it into a reference.

    A claim is left out if none of its cases has a result, unless that is because jobs were skipped.
    """
    cases = published["rows"] if claim["cases"] == "rows" else claim["cases"]
    changes = claim["than"] if isinstance(claim["than"], list) else [claim["than"]]
    pairs = [(case | claim["subject"], than) for case in cases for than in changes]
    selectors = [selector for subject, than in pairs for selector in (subject, subject | than)]
    for variant, chosen in variants(jobs, selectors).items():
        comparisons = [
            _compare(chosen, subject, than, claim["is"], published, printed)
            for subject, than in pairs
        ]
        has_a_result = any(len(comparison.differences) for comparison in comparisons)
        if has_a_result or not all(job.was_run for job in chosen):
            yield _Untested(claim, variant, comparisons)


def _compare(
    jobs: Sequence[JobResult],
    subject: Selector,
    than: Selector,
    relation: str,
    published: Mapping[str, Any],
    printed: _PrintedValues,
) -> _Case:
    reference = {**subject, **than}
    labels = [*subject.get("label", [subject["metric"]]), *than.get("label", [])]
    case = " ".join(map(str, labels))
    if not (select(jobs, subject) and select(jobs, reference)):
        return _Case(case, np.empty(0), relation, math.nan)

    job, column = select(jobs, subject)[0], metric_of(subject)
    reference_job, reference_column = select(jobs, reference)[0], metric_of(reference)
    ours = printed.get((job, column))
    theirs = printed.get((reference_job, reference_column))
    is_a_tie = bool(relation in _NO_WORSE and ours and theirs and ours.ties_with(theirs))
    if is_a_tie:
        case = f"{case} (a printed tie)"
        relation = _NO_WORSE[relation]
    sides = [(job, column), (reference_job, reference_column)]
    both_fail = all(_is_worse_than_guessing(*side) for side in sides)
    if both_fail:
        case = f"{case} (both are worse than a constant guess)"
    return _Case(
        case,
        paired_differences(job, column, reference_job, reference_column),
        relation,
        reference_mean=reference_job.summary(reference_column).mean,
        tie=is_a_tie,
        is_withheld=not with_unfit_data(jobs).isdisjoint([job, reference_job]),
        calibrated=any(picked_settings(published, *side) for side in sides),
        both_fail=both_fail,
    )


def _is_worse_than_guessing(job: JobResult, column: str) -> bool:
    """Whether its mean score is worse than that of a constant answer, where its task has one."""
    score = job.summary(column).mean
    guesses = [job.summary(f"{prefix}_{column}").mean for prefix in _CONSTANT_GUESSES]
    # A baseline that the task lacks has the score NaN, with which every comparison is false.
    better = job.metric(column).better
    if better == "higher":
        return any(score < guess for guess in guesses)
    return better == "lower" and any(score > guess for guess in guesses)


def want_of_trials(claims: Sequence[Claim]) -> str:
    """A sentence on the claims that have too few trials to be decided, or nothing."""
    needed = [claim.trials_needed for claim in claims if claim.trials_needed]
    if not needed:
        return ""
    return (
        f"There are too few trials to decide {counted(len(needed), 'claim')}, whatever their "
        f"scores: that takes at least {max(needed)} trials."
    )


def claim_tables(published: Mapping[str, Any], claims: Sequence[Claim]) -> list[Table]:
    """The verdict on each claim, then the evidence for them."""
    if not claims:
        return []
    return [_verdict_table(published, claims), _evidence_table(claims)]


def _verdict_table(published: Mapping[str, Any], claims: Sequence[Claim]) -> Table:
    study_of_readings = published.get("readings")
    rows = []
    for number, claim in enumerate(claims, start=1):
        verdict = claim.shown(claim.verdict)
        if claim.verdict == "contradicted" and study_of_readings and not claim.ours:
            verdict = Judged(claim.verdict, ["fails under this reading"])
        rows.append([number, claim.title, verdict, *claim.counts, claim.origin])

    note = f"{want_of_trials(claims)} {_ties_note(claims)}".strip()
    if study_of_readings:
        note += " This is one reading of the paper. "
        note += f"experiment={study_of_readings} runs the others."
    title = f"Claims: {published['source']}, {published['table']}"
    header = ["#", "claim", "verdict", "cases for", "against", "where"]
    return Table("claims", title, header, rows, note.strip())


def _ties_note(claims: Sequence[Claim]) -> str:
    """Why some claims count fewer cases than the table of evidence lists."""
    said = [
        f"Claim {number} counts {len(claim.deciding)} of its {len(claim.findings)} cases."
        for number, claim in enumerate(claims, start=1)
        if len(claim.deciding) < len(claim.findings)
    ]
    if said:
        said.append(
            "In the others the paper itself prints a tie, which counts only if the claim's subject "
            "is clearly worse."
        )
    return " ".join(said)


def _evidence_table(claims: Sequence[Claim]) -> Table:
    header = ["#", "case", "pairs", "difference [95% bootstrap]", "effect d", "p (Holm)", "verdict"]
    rows = [
        [number, *_evidence(finding)]
        for number, claim in enumerate(claims, start=1)
        for finding in claim.findings
    ]
    title = "Evidence for the claims"
    return Table("evidence", title, header, rows, _EVIDENCE_NOTE, background=True)


def _evidence(finding: Finding) -> list[object]:
    differences = finding.comparison.differences
    summary = summarise(differences)
    diverged = len(differences) - summary.n
    pairs = Phrase("{} ({} diverged)", len(differences), diverged) if diverged else summary.n
    if finding.comparison.is_withheld:
        low = high = math.nan
    else:
        low, high = bootstrap_interval(differences)
    effect_size = summary.mean / summary.std if summary.std else math.nan
    return [
        finding.comparison.case,
        pairs,
        Estimate(summary.mean, low, high),
        Rounded(effect_size, 2),
        Rounded(finding.p_value, 2),
        Judged(finding.verdict),
    ]

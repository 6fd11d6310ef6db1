"""A paper's claims, tested on paired trials."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica.report.jobs import JobResult, metric_of, paired_differences, select
from plastica.report.naming import variants
from plastica.report.statistics import CONFIDENCE, bootstrap_interval, holm, locate, summarise
from plastica.report.tables import Table, estimate, number

MARGIN = 0.05

# Where a relation puts subject minus reference, in units of MARGIN times the reference's mean.
RELATIONS = {
    "lower": (-math.inf, 0.0),
    "higher": (0.0, math.inf),
    "similar": (-1.0, 1.0),
    "not_lower": (-1.0, math.inf),
    "not_higher": (-math.inf, 1.0),
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """One case of a claim: paired differences, and the relation claimed for them."""

    case: str
    differences: np.ndarray
    relation: str
    reference_mean: float

    def test(self) -> tuple[bool, float]:
        """Whether the evidence leans towards the claim, and the p-value for that side."""
        margin = MARGIN * abs(self.reference_mean)
        low, high = (b * margin if abs(b) == 1 else b for b in RELATIONS[self.relation])
        if math.isnan(low) or math.isnan(high):  # the reference never finished a trial
            return False, 1.0
        return locate(self.differences, low, high)


@dataclass(frozen=True)
class Finding:
    """A comparison with its Holm-corrected p-value."""

    comparison: Comparison
    p_value: float
    verdict: str

    @property
    def cells(self) -> list[str]:
        """Its row in a table of evidence."""
        differences = self.comparison.differences
        summary = summarise(differences)
        lost = len(differences) - summary.n
        return [
            self.comparison.case,
            f"{len(differences)} ({lost} diverged)" if lost else str(summary.n),
            estimate(summary.mean, *bootstrap_interval(differences)),
            number(summary.mean / summary.std if summary.std else math.nan, 2),
            number(self.p_value, 2),
            self.verdict,
        ]


EVIDENCE_HEADER = ["case", "pairs", "difference [95% bootstrap]", "effect d", "p (Holm)", "verdict"]


def judge(comparisons: Sequence[Comparison]) -> list[Finding]:
    """Test a family of comparisons together."""
    tests = [comparison.test() for comparison in comparisons]
    findings = []
    for comparison, (holds, _), p in zip(
        comparisons, tests, holm([p for _, p in tests]), strict=True
    ):
        decided = "supported" if holds else "contradicted"
        findings.append(Finding(comparison, p, decided if p < 1 - CONFIDENCE else "not supported"))
    return findings


def overall(verdicts: Sequence[str]) -> str:
    """A claim needs all its cases. It is contradicted if some case is, and none supports it."""
    if all(verdict == "supported" for verdict in verdicts):
        return "supported"
    refuted = "contradicted" in verdicts and "supported" not in verdicts
    return "contradicted" if refuted else "not supported"


@dataclass(frozen=True)
class Claim:
    """A claim's words, and the finding in each of its cases."""

    text: str
    findings: Sequence[Finding]

    @property
    def verdict(self) -> str:
        """The verdict over all its cases."""
        return overall([finding.verdict for finding in self.findings])

    @property
    def is_published(self) -> bool:
        """Whether the paper makes it. Our own begin with "Our check"."""
        return not self.text.startswith("Our check")

    @property
    def cells(self) -> list[str]:
        """Its row under ``CLAIM_HEADER``."""
        verdicts = [finding.verdict for finding in self.findings]
        counts = (f"{verdicts.count(v)}/{len(verdicts)}" for v in ("supported", "contradicted"))
        return [self.text, self.verdict, *counts]


CLAIM_HEADER = ["claim", "verdict", "cases for", "against"]


def judge_claims(published: Mapping[str, Any], jobs: Sequence[JobResult]) -> list[Claim]:
    """Each claim that these jobs can test. All their cases are tested as one family."""
    cases = [
        (f"{claim['text']} ({variant})" if variant else claim["text"], comparisons)
        for claim in published.get("claims", [])
        for variant, comparisons in _comparisons(claim, published, jobs)
    ]
    findings = iter(judge([item for _, comparisons in cases for item in comparisons]))
    return [Claim(text, [next(findings) for _ in comparisons]) for text, comparisons in cases]


def claim_tables(published: Mapping[str, Any], claims: Sequence[Claim]) -> list[Table]:
    """The verdict on each claim, then the evidence for them."""
    if not claims:
        return []
    numbered = [(str(index), claim) for index, claim in enumerate(claims, start=1)]
    summary = [[index, *claim.cells] for index, claim in numbered]
    evidence = [[index, *case.cells] for index, claim in numbered for case in claim.findings]
    header = ["#", *CLAIM_HEADER]
    note = (
        "The difference is the claim's subject minus its reference, and d is its mean over its "
        "standard deviation. p is from Wilcoxon's signed-rank test, corrected over this table."
    )
    return [
        Table("claims", f"Claims: {published['source']}, {published['table']}", header, summary),
        Table("evidence", "Evidence for the claims", ["#", *EVIDENCE_HEADER], evidence, note),
    ]


def _comparisons(
    claim: Mapping[str, Any], published: Mapping[str, Any], jobs: Sequence[JobResult]
) -> Iterator[tuple[str, list[Comparison]]]:
    """The subject is a case plus ``subject``. Each item of ``than`` changes it into a reference."""
    cases = published["rows"] if claim["cases"] == "rows" else claim["cases"]
    references = claim["than"] if isinstance(claim["than"], list) else [claim["than"]]
    pairs = [(case | claim["subject"], than) for case in cases for than in references]
    selectors = [s for subject, than in pairs for s in (subject, subject | than)]
    for variant, chosen in variants(jobs, selectors).items():
        comparisons = []
        for subject, than in pairs:
            reference = subject | than
            for ours, theirs in zip(
                select(chosen, subject), select(chosen, reference), strict=False
            ):
                metric = metric_of(reference)
                differences = paired_differences(ours, metric_of(subject), theirs, metric)
                words = [*subject.get("label", [subject["metric"]]), *than.get("label", [])]
                case, mean = " ".join(map(str, words)), theirs.summary(metric).mean
                if len(differences):
                    comparisons.append(Comparison(case, differences, claim["is"], mean))
        if comparisons:
            yield variant, comparisons

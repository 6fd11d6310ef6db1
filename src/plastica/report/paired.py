"""Tests of paired trials, corrected over a family of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.report.statistics import CONFIDENCE, bootstrap_interval, holm, locate, summarise
from plastica.report.values import Estimate, Phrase, Rounded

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
    """Paired differences, and the relation that is claimed for them.

    For a ``tie``, the relation is only that the subject is no worse.
    """

    case: str
    differences: np.ndarray
    relation: str
    reference_mean: float
    tie: bool = False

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
    def evidence(self) -> list[object]:
        """Its cells under ``EVIDENCE_HEADER``."""
        differences = self.comparison.differences
        summary = summarise(differences)
        lost = len(differences) - summary.n
        return [
            self.comparison.case,
            Phrase("{} ({} diverged)", len(differences), lost) if lost else summary.n,
            Estimate(summary.mean, *bootstrap_interval(differences)),
            Rounded(summary.mean / summary.std if summary.std else math.nan, 2),
            Rounded(self.p_value, 2),
        ]


EVIDENCE_HEADER = ["case", "pairs", "difference [95% bootstrap]", "effect d", "p (Holm)"]


def judge(comparisons: Sequence[Comparison]) -> list[Finding]:
    """Test a family of comparisons together. One without a pair of trials was not run."""
    tests = {item: item.test() for item in comparisons if len(item.differences)}
    findings = {item: Finding(item, math.nan, "not run") for item in comparisons}
    for (item, (holds, _)), p in zip(
        tests.items(), holm([p for _, p in tests.values()]), strict=True
    ):
        decided = "supported" if holds else "contradicted"
        findings[item] = Finding(item, p, decided if p < 1 - CONFIDENCE else "not supported")
    return list(findings.values())

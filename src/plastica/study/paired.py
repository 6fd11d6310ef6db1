"""Tests of claimed relations between paired trials, corrected over a family of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.study.statistics import SIGNIFICANCE, holm, locate, pairs_needed, smallest_p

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

    Attributes:
        case: What is compared, for display.
        differences: Subject minus reference in each trial. It is infinite if one side diverged.
        relation: A key of ``RELATIONS``.
        tie: Whether the source prints a tie. The relation is then only that the subject is no
            worse.
        is_withheld: Whether a caution says that the data can decide nothing.
    """

    case: str
    differences: np.ndarray
    relation: str
    reference_mean: float
    tie: bool = False
    is_withheld: bool = False

    def test(self) -> tuple[bool, float]:
        """Whether the evidence leans towards the claim, and the p-value for that side."""
        low, high = (self._in_units_of_scores(bound) for bound in RELATIONS[self.relation])
        if math.isnan(low) or math.isnan(high):  # the reference never finished a trial
            return False, 1.0
        return locate(self.differences, low, high)

    def _in_units_of_scores(self, bound: float) -> float:
        if bound == 0 or math.isinf(bound):  # these hold even if the reference has no mean
            return bound
        return bound * MARGIN * abs(self.reference_mean)


@dataclass(frozen=True)
class Finding:
    """What the test of a comparison found.

    Attributes:
        p_value: After Holm's correction over the family.
        verdict: ``supported``, ``contradicted``, ``not supported``, ``not run``, or
            ``inconclusive`` if no scores could have decided it.
        pairs_needed: If it is inconclusive for want of trials, how many would do. Otherwise 0.
    """

    comparison: Comparison
    p_value: float
    verdict: str
    pairs_needed: int = 0


def judge(comparisons: Sequence[Comparison]) -> list[Finding]:
    """Test a family of comparisons together, and give a finding for each."""
    findings = {}
    tested = []
    for comparison in comparisons:
        if not len(comparison.differences):
            findings[comparison] = Finding(comparison, math.nan, "not run")
        elif comparison.is_withheld:
            findings[comparison] = Finding(comparison, math.nan, "inconclusive")
        else:
            tested.append(comparison)

    tests = [comparison.test() for comparison in tested]
    p_values = holm([p_value for _, p_value in tests]).tolist()
    # Holm's correction is monotone, so no scores could give less than these.
    at_best = holm([smallest_p(len(comparison.differences)) for comparison in tested])
    for comparison, (holds, _), p_value, best in zip(tested, tests, p_values, at_best, strict=True):
        if p_value < SIGNIFICANCE:
            finding = Finding(comparison, p_value, "supported" if holds else "contradicted")
        elif best < SIGNIFICANCE:
            finding = Finding(comparison, p_value, "not supported")
        else:
            finding = Finding(comparison, p_value, "inconclusive", pairs_needed(len(tested)))
        findings[comparison] = finding
    return [findings[comparison] for comparison in comparisons]

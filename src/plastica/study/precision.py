"""How precise a study's main comparisons are so far, which is all that its stopping rule sees."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from plastica.study.differences import Difference, main_differences
from plastica.study.references import Comparison
from plastica.study.results import JobResult

Outlook = Literal["reached", "more searches", "more data", "no interval"]


class Precision(NamedTuple):
    """The interval of a main comparison so far.

    Attributes:
        searches: How many pairs of searches it rests on.
        ratio: With ``low`` and ``high``, as in ``differences.csv``.
        half_width: How far it reaches above the ratio, as a share of that. NaN without an interval.
        floor: The half-width that endless searches would leave, which is the luck of the data.
        is_limited_by_data: Whether that luck is most of the interval.
    """

    comparison: Comparison
    searches: int
    ratio: float
    low: float
    high: float
    half_width: float
    floor: float
    is_limited_by_data: bool

    def outlook(self, target: float) -> Outlook:
        """What it would take to reach a half-width of ``target``."""
        if math.isnan(self.half_width):
            return "no interval"
        if self.half_width <= target:
            return "reached"
        return "more searches" if self.can_narrow(target) else "more data"

    def can_narrow(self, target: float) -> bool:
        """Whether more searches could reach a half-width of ``target``, or come much closer."""
        return self.floor <= target or not self.is_limited_by_data


def precisions(jobs: Sequence[JobResult], main: Sequence[Comparison]) -> list[Precision]:
    """One for each of the ``main`` comparisons whose arms are among ``jobs``."""
    return [_precision(difference) for difference in main_differences(jobs, main)]


def _precision(difference: Difference) -> Precision:
    return Precision(
        difference.comparison,
        difference.units,
        *difference.ratio,
        difference.ratio.half_width,
        difference.floor,
        difference.is_limited_by_data,
    )

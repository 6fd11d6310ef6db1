"""A rule's share of what there was to gain, which is what ``rule=gradient`` gained."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from plastica.study.differences import Difference
from plastica.study.uncertainty import Interval


class Share(NamedTuple):
    """The logarithm of a rule's ratio to its plain network, over that of the yardstick's.

    Attributes:
        rule: The rule against the plain network.
        yardstick: ``gradient`` against the same network.
        interval: The share, with the least and the most that the two 95% intervals allow.
    """

    rule: Difference
    yardstick: Difference
    interval: Interval


def shares_of_gain(differences: Sequence[Difference]) -> list[Share]:
    """Those of all rules whose plain network ``gradient`` was shown to beat, on the main metric."""
    against_plain = [
        difference
        for difference in differences
        if difference.reference.kind == "plain" and difference.is_on_main_metric and difference.logs
    ]
    yardsticks = {}
    for difference in sorted(against_plain, key=lambda found: -found.test.mean):  # the best last
        if difference.job.record.yardstick == "gradient" and difference.verdict == "better":
            yardsticks[difference.reference.job] = difference

    shares = []
    for difference in against_plain:
        yardstick = yardsticks.get(difference.reference.job)
        if yardstick is not None and yardstick is not difference:
            shares.append(Share(difference, yardstick, quotient(difference.test, yardstick.test)))
    return shares


def quotient(part: Interval, whole: Interval) -> Interval:
    """``part`` over ``whole``. It has no ends unless all of ``whole`` lies below zero.

    >>> quotient(Interval(-0.2, -0.3, -0.1), Interval(-0.8, -1.0, -0.5))[:3]
    (0.25, 0.1, 0.6)
    """
    if math.isnan(part.low) or not whole.high < 0:
        return Interval(part.mean / whole.mean)
    ends = [top / bottom for top in (part.low, part.high) for bottom in (whole.low, whole.high)]
    return Interval(part.mean / whole.mean, min(ends), max(ends))

"""One comparison in words: which side was better, by how much, and how sure that is."""

import math

from plastica.measures.metrics import Metric
from plastica.report.differences import FEWEST_PAIRS, Difference
from plastica.report.references import in_words
from plastica.report.statistics import CONFIDENCE
from plastica.report.values import number
from plastica.report.words import counted, opening


def change(percent: float) -> str:
    """A signed percentage in words.

    >>> change(-12.3), change(0.5)
    ('12% lower', '0.5% higher')
    """
    direction = "higher" if percent > 0 else "lower"
    return f"{number(abs(percent), 2)}% {direction}"


def measure(metric: Metric) -> str:
    """A metric as a sentence names it, such as "error (NRMSE) 7 steps ahead"."""
    label, _, detail = metric.label.partition(", ")
    is_short_for_an_error = metric.perfect == 0 and label.isupper()
    if is_short_for_an_error:
        label = f"error ({label})"
    if metric.horizon:
        return f"{label} {counted(metric.horizon, 'step')} ahead"
    if detail:
        return f"{label} ({detail})"
    return label


def subject(difference: Difference) -> str:
    """The job of a comparison, in words."""
    return in_words(difference.job, difference.name)


def rival(difference: Difference) -> str:
    """The reference of a comparison, in words."""
    return difference.reference.words(difference.reference_name)


def size(difference: Difference) -> str:
    """As in "its error is 12% lower"."""
    percent = difference.percent[0]
    if difference.interval.mean == 0:
        return f"its {measure(difference.metric)} is the same"
    if math.isnan(percent):
        return f"its {measure(difference.metric)} differs by {number(difference.interval.mean)}"
    return f"its {measure(difference.metric)} is {change(percent)}"


def size_with_interval(difference: Difference) -> str:
    """As in "its error is 12% lower (95% interval: 20% lower to 4% lower)"."""
    _, low, high = difference.percent
    if math.isnan(low) or difference.pairs < FEWEST_PAIRS or low == high == 0:
        return size(difference)
    return f"{size(difference)} (95% interval: {change(low)} to {change(high)})"


def sentence(difference: Difference) -> str:
    """What a comparison found, followed by the trials that only one side lost."""
    losses = [
        f"{who} lost {counted(count, 'trial')} that the other finished"
        for who, count in zip(
            (subject(difference), rival(difference)), difference.lost, strict=True
        )
        if count
    ]
    if not losses:
        return _finding(difference)
    return f"{_finding(difference)} {opening(', and '.join(losses))}."


def _finding(difference: Difference) -> str:
    job = subject(difference)
    reference = rival(difference)
    interval = difference.interval
    if not difference.pairs:
        return f"{opening(job)} and {reference} finished no trial in common."
    if difference.is_withheld:
        return f"There is no verdict on {job} against {reference}, for the reason given above."
    if difference.verdict != "undecided":
        relation = f"did {difference.verdict} than" if difference.metric.better else "differs from"
        return f"{opening(job)} {relation} {reference}: {size_with_interval(difference)}."
    if difference.pairs < FEWEST_PAIRS:
        return (
            f"One trial is too few to tell {job} from {reference}: that takes at least "
            f"{FEWEST_PAIRS}. In it, {size(difference)}."
        )
    if interval.low == interval.high == 0:
        return f"{opening(job)} and {reference} have exactly the same {measure(difference.metric)}."
    if interval.low > 0 or interval.high < 0:
        finding = f"{opening(job)} may differ from {reference}: {size_with_interval(difference)}."
        if difference.p_value < 1 - CONFIDENCE:  # it is undecided for the trials that were lost
            return finding
        return f"{finding} Among {difference.family} comparisons, that may be chance."

    finding = f"These data cannot tell {job} from {reference}: {size(difference)}"
    _, low, high = difference.percent
    if math.isnan(low):
        return f"{finding}."
    return f"{finding}, and they rule out that it is more than {change(low)} or {change(high)}."

"""How much of what there was to gain each rule got, in a run that has ``rule=gradient``."""

import math
from collections.abc import Iterator, Sequence

from plastica.report.naming import dataset_titles
from plastica.report.sentences import Wording
from plastica.report.tables import Table
from plastica.report.values import RatioCell
from plastica.report.words import listed
from plastica.study.differences import Difference
from plastica.study.gain import Share, shares_of_gain
from plastica.study.results import JobResult

_MOST_NAMED = 4
_NOTE = (
    "Both ratios are to the same network without plasticity. A share is the logarithm of the "
    "first over that of the second, and its range spans both 95% intervals."
)


def paragraphs(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> list[str]:
    """One paragraph, if there are shares and all are of one gain."""
    shares = shares_of_gain(differences)
    if len({share.yardstick for share in shares}) != 1:
        return []
    wording = Wording(jobs)
    shares.sort(key=lambda share: share.interval.mean, reverse=True)
    parts = [f"{wording.job(share.rule.job)} got {_percentages(share)}" for share in shares]
    yardstick = wording.job(shares[0].yardstick.job)
    return [f"Of what {yardstick} showed there was to gain, {listed(parts, most=_MOST_NAMED)}."]


def tables(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> Iterator[Table]:
    """A row for each share, if there is any."""
    wording = Wording(jobs)
    titles = dataset_titles(jobs)
    rows = [
        [
            titles[share.rule.dataset],
            wording.name(share.rule.job),
            RatioCell(*share.rule.ratio),
            RatioCell(*share.yardstick.ratio),
            _percentages(share),
        ]
        for share in shares_of_gain(differences)
    ]
    if rows:
        header = ["task", "rule", "ratio [95% CI]", "of gradient (supervised)", "share"]
        yield Table("gain", "Share of what there was to gain", header, rows, _NOTE)


def _percentages(share: Share) -> str:
    mean, low, high, _ = share.interval
    if math.isnan(low):
        return f"{round(100 * mean)}%"
    return f"{round(100 * mean)}% ({round(100 * low)}% to {round(100 * high)}%)"

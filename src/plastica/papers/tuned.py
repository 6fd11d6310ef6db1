"""A paper's rule against its own network, both tuned, beside the ratio that the paper prints."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from plastica.report.tables import Table
from plastica.report.values import Judged, Phrase, RatioCell
from plastica.study.differences import Difference, differences
from plastica.study.results import JobResult

_HEADER = ("the paper's ratio", "ours, both tuned [95% CI]", "the rule is", "median errors")
_NOTE = "A ratio is the error with the rule over that without, so below 1 the rule helps."


def tuned_tables(published: Mapping[str, Any], jobs: Sequence[JobResult]) -> Iterator[Table]:
    """The table under ``tuned``, if any. Each row has a ``metric`` and its ``published`` ratio."""
    layout = published.get("tuned")
    if not layout:
        return
    against_plain = [found for found in differences(jobs) if found.reference.kind == "plain"]
    rows = [
        [*map(str, row["label"]), row["published"], *_cells(difference)]
        for row in layout["rows"]
        for difference in against_plain
        if difference.metric.name == row["metric"]
    ]
    header = [*layout["row_header"], *_HEADER]
    yield Table("tuned", layout["title"], header, rows, f"{_NOTE} {layout['note']}")


def _cells(difference: Difference) -> list[object]:
    verdict = Judged(difference.verdict)
    if difference.is_within_margin:
        verdict = Judged(
            difference.verdict, [f"{difference.verdict}, within {difference.margin:.0%}"]
        )
    sides = (difference.job, difference.reference.job)
    medians = [_median_error(job, difference.metric.name) for job in sides]
    return [RatioCell(*difference.ratio), verdict, Phrase("{} against {}", *medians)]


def _median_error(job: JobResult, metric: str) -> Phrase:
    losses = f"[{job.losses}]" if job.losses else ""
    return Phrase.joining(job.summary(metric).median, losses)

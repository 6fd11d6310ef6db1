"""How far a score moves with the origin of the forecast, beside the published one."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from plastica.report.tables import Table
from plastica.report.values import Phrase
from plastica.study.results import JobResult, select
from plastica.tasks.origins import BY_ORIGIN

_HEADER = ("published", "mean", "worst origin", "best origin", "origins that reach it")


def origin_tables(published: Mapping[str, Any], jobs: Sequence[JobResult]) -> Iterator[Table]:
    """The table under ``origins``, if any. Each row picks ``jobs``, and has a ``published`` FPP."""
    layout = published.get("origins")
    if not layout:
        return
    rows = []
    for row in layout["rows"]:
        finished = [job for job in select(jobs, row["jobs"]) if job.good]
        if finished:
            rows.append([*map(str, row["label"]), *_cells(finished[0], row["published"])])
    header = [*layout["row_header"], *_HEADER]
    yield Table("origins", layout["title"], header, rows, layout["note"])


def _cells(job: JobResult, published: float) -> list[object]:
    means = job.stack(BY_ORIGIN).mean(axis=0)  # over the networks
    reaching = Phrase("{} of {}", int((means >= published).sum()), len(means))
    losses = f"[{job.losses}]" if job.losses else ""
    mean = Phrase.joining(float(means.mean()), losses)
    return [published, mean, float(means.min()), float(means.max()), reaching]

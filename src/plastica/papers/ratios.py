"""One job's score over another's, on paired trials."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plastica.report.jobs import JobResult, Selector, metric_of, select
from plastica.report.statistics import pseudomedian
from plastica.report.tables import Table
from plastica.report.values import number

_EXTREME = 1e-100, 1e100

NOTE = (
    "Each ratio is the Hodges-Lehmann centre of the paired trials' ratios, with its 95% interval. "
    "A diverged trial counts as the worst."
)


class Ratio(NamedTuple):
    """The typical ratio of paired scores, and its interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        value, low, high = (
            number(math.inf if x > 1e20 else x if x > 1e-20 else 0 * x) for x in self
        )
        return value if math.isnan(self.low) else f"{value} [{low}, {high}]"


def ratio(jobs: Sequence[JobResult], subject: Selector, than: Selector) -> Ratio | None:
    """The score of ``subject`` over that of what ``than`` changes it into. None if not run."""
    logs = []
    for selector in (subject, {**subject, **than}):
        job = next((job for job in select(jobs, selector) if job.was_run), None)
        if job is None:
            return None
        logs.append(np.log(job.scores(metric_of(selector)).clip(*_EXTREME)))
    differences = np.array([ours - theirs for ours, theirs in zip(*logs, strict=False)])
    return Ratio(*np.exp(pseudomedian(differences[~np.isnan(differences)])).tolist())


def ratio_tables(published: Mapping[str, Any], jobs: Sequence[JobResult]) -> Iterator[Table]:
    """The table under ``ratios``, if any. Each of its columns has a ``subject`` and a ``than``."""
    if layout := published.get("ratios"):
        header = [*layout["row_header"], *(column["label"] for column in layout["columns"])]
        rows = [
            [
                *map(str, row["label"]),
                *(
                    ratio(jobs, row | column["subject"], column["than"]) or "not run"
                    for column in layout["columns"]
                ),
            ]
            for row in layout["rows"]
        ]
        yield Table("ratios", layout["title"], header, rows, f"{layout['note']} {NOTE}")

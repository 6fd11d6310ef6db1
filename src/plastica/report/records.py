"""``trials.csv`` and ``summary.csv``. Their columns are a public format."""

import math
from collections.abc import Iterator, Sequence

from plastica.papers.verdicts import Cell
from plastica.report.jobs import JobResult
from plastica.report.statistics import Summary
from plastica.results import LABELS


def trial_rows(jobs: Sequence[JobResult]) -> Iterator[list[object]]:
    """A header, then one row for each trial and metric. A lost trial keeps its rows."""
    yield [*LABELS, "trial", "metric", "value", "status"]
    for job in jobs:
        labels = [job.record.labels[label] for label in LABELS]
        for trial in job.trials:
            for metric in job.metrics:
                value = trial.metrics.get(metric, math.nan)
                yield [*labels, trial.number, metric, value, trial.status]


def summary_rows(jobs: Sequence[JobResult], cells: Sequence[Cell]) -> Iterator[list[object]]:
    """A header, then one row for each job and metric. ``n`` counts the trials that are ``ok``."""
    yield [*LABELS, "metric", *Summary._fields, "published", "verdict"]
    judged = {(c.job, c.metric): (c.published.mean, c.verdict) for c in cells if c.published}
    for job in jobs:
        labels = [job.record.labels[label] for label in LABELS]
        for metric in job.metrics:
            yield [*labels, metric, *job.summary(metric), *judged.get((job, metric), ("", ""))]

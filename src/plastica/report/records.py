"""The CSV files of a run, whose columns are a public format, and DVC's numbers."""

import json
import math
from collections.abc import Iterator

from plastica.report.analysis import Analysis
from plastica.report.naming import names
from plastica.report.statistics import Summary
from plastica.report.tables import as_csv
from plastica.study.record import LABELS


def trials_csv(analysis: Analysis) -> str:
    """One row for each trial and metric. A lost trial keeps its rows."""
    rows: list[list[object]] = [[*LABELS, "trial", "metric", "value", "status"]]
    for job in analysis.jobs:
        labels = [job.record.labels[label] for label in LABELS]
        for trial in job.trials:
            for metric in job.metrics:
                value = trial.metrics.get(metric, math.nan)
                rows.append([*labels, trial.number, metric, value, trial.status])
    return as_csv(rows)


def summary_rows(analysis: Analysis) -> Iterator[list[object]]:
    """A header, then one row for each job and metric. ``n`` counts the trials that are ``ok``."""
    yield [*LABELS, "metric", *Summary._fields, "published", "verdict"]
    for job in analysis.jobs:
        labels = [job.record.labels[label] for label in LABELS]
        for metric in job.metrics:
            judged = analysis.source.verdicts.get((job, metric), ("", ""))
            yield [*labels, metric, *job.summary(metric), *judged]


def differences_csv(analysis: Analysis) -> str:
    """One row for each comparison and metric. ``p`` is corrected for their number."""
    header = "task overrides metric rule reference difference ci_low ci_high p verdict"
    rows: list[list[object]] = [[*header.split(), "model", "reference_kind", "pairs"]]
    for own in analysis.differences:
        labels = own.job.record.labels
        keys = (
            labels["task"],
            labels["overrides"],
            own.metric.name,
            labels["rule"],
            own.reference_name,
        )
        more = labels["model"], own.reference.kind, own.pairs
        rows.append([*keys, *own.interval[:3], own.p_value, own.verdict, *more])
    return as_csv(rows)


def headline_json(analysis: Analysis) -> str:
    """For DVC: the mean of each job's headline metrics, or of the first alone if they are many."""
    jobs = [job for job in analysis.jobs if job.good]
    few = sum(len(job.record.headline) for job in jobs) <= 24
    means = {
        name: {
            metric: float(f"{job.summary(metric).mean:.4g}")
            for metric in (job.record.headline if few else [job.record.ranked_by])
        }
        for job, name in (names(jobs) if jobs else {}).items()
    }
    lost = sum(len(job.trials) - len(job.good) for job in analysis.jobs)
    return json.dumps({**means, "lost_trials": lost}, indent=1) + "\n"


def summary_csv(analysis: Analysis) -> str:
    """:func:`summary_rows` as text."""
    return as_csv(summary_rows(analysis))

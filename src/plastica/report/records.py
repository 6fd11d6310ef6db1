"""The CSV files of a run, whose columns are a public format, and DVC's numbers."""

import json
import math
from collections.abc import Iterator

from plastica.report.analysis import Analysis
from plastica.report.naming import full_names
from plastica.report.sentences import Wording
from plastica.report.tables import as_csv
from plastica.report.values import RatioCell, is_command, number
from plastica.study.record import LABELS
from plastica.study.results import JobResult
from plastica.study.statistics import Summary

_DIFFERENCE_COLUMNS = (
    *("task", "overrides", "metric", "rule", "reference"),
    *("difference", "ci_low", "ci_high", "p", "verdict"),
    *("model", "reference_kind", "pairs"),
    *("ratio", "ratio_low", "ratio_high", "within_margin"),
)
_MOST_HEADLINE_NUMBERS = 24


def _labels(job: JobResult) -> list[str]:
    labels = job.record.labels
    return [labels[column] for column in LABELS]


def trials_csv(analysis: Analysis) -> str:
    """One row for each trial and metric. A lost trial keeps its rows."""
    rows: list[list[object]] = [[*LABELS, "trial", "metric", "value", "status"]]
    for job in analysis.jobs:
        labels = _labels(job)
        for trial in job.trials:
            for metric in job.metrics:
                value = trial.metrics.get(metric, math.nan)
                rows.append([*labels, trial.number, metric, value, trial.status])
    return as_csv(rows)


def summary_rows(analysis: Analysis) -> Iterator[list[object]]:
    """A header, then one row for each job and metric. ``n`` counts the trials that are ``ok``."""
    yield [*LABELS, "metric", *Summary._fields, "published", "verdict"]
    for job in analysis.jobs:
        labels = _labels(job)
        for metric in job.metrics:
            published, verdict = analysis.source.verdicts.get((job, metric), ("", ""))
            yield [*labels, metric, *job.summary(metric), published, verdict]


def summary_csv(analysis: Analysis) -> str:
    """:func:`summary_rows` as text."""
    return as_csv(summary_rows(analysis))


def differences_csv(analysis: Analysis) -> str:
    """One row for each comparison and metric. ``p`` is corrected for their number."""
    wording = Wording(analysis.jobs)
    rows: list[list[object]] = [list(_DIFFERENCE_COLUMNS)]
    for difference in analysis.differences:
        cells = {
            **difference.job.record.labels,
            "metric": difference.metric.name,
            "reference": wording.typed_reference(difference.reference),
            "reference_kind": difference.reference.kind,
            "difference": difference.interval.mean,
            "ci_low": difference.interval.low,
            "ci_high": difference.interval.high,
            "p": difference.p_value,
            "verdict": difference.verdict,
            "pairs": difference.pairs,
            "ratio": difference.ratio.value,
            "ratio_low": difference.ratio.low,
            "ratio_high": difference.ratio.high,
            "within_margin": difference.is_within_margin,
        }
        rows.append([cells[column] for column in _DIFFERENCE_COLUMNS])
    return as_csv(rows)


def headline_json(analysis: Analysis) -> str:
    """For DVC: the mean of each job's headline metrics, or of its main one if they are many."""
    jobs = [job for job in analysis.jobs if job.good]
    are_few = sum(len(job.record.headline) for job in jobs) <= _MOST_HEADLINE_NUMBERS
    numbers: dict[str, object] = {}
    for job, name in full_names(jobs).items():
        metrics = job.record.headline if are_few else [job.record.ranked_by]
        means = {metric: float(f"{job.summary(metric).mean:.4g}") for metric in metrics}
        numbers[name.typed] = means
    numbers["lost_trials"] = sum(job.lost_trials for job in analysis.jobs)
    return json.dumps(numbers, indent=1) + "\n"


def answer_json(analysis: Analysis) -> str:
    """For MLflow: the answer, and each job's scores and comparisons with their intervals."""
    wording = Wording(analysis.jobs)
    findings = {job.record.folder: list(_scores_in_words(job)) for job in analysis.jobs}
    for difference in analysis.differences:
        job = difference.job
        line = f"{difference.metric.label} against {wording.reference(difference.reference)}"
        line += f": {difference.verdict}"
        if not math.isnan(difference.ratio.value):
            line += f", with an error ratio of {RatioCell(*difference.ratio)}"
        findings[job.record.folder].append(f"{line}.")
    answer = {
        "paragraphs": [text for text in analysis.answer if not is_command(text)],
        "findings": findings,
        "trials": {job.record.folder: len(job.good) for job in analysis.jobs},
    }
    return json.dumps(answer, indent=1) + "\n"


def _scores_in_words(job: JobResult) -> Iterator[str]:
    if job.lost_trials:
        yield f"Lost trials: {job.losses}."
    for metric in job.record.headline:
        summary = job.summary(metric)
        if not summary.n:
            continue
        line = f"This job's {job.metric(metric).label} is {number(summary.mean)}"
        if not math.isnan(summary.ci_low):
            line += f" (95% interval: {number(summary.ci_low)} to {number(summary.ci_high)})"
        yield f"{line}."

"""The table that every run gets: its jobs side by side, with their baselines."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.report.jobs import JobResult, group_by, paired_differences
from plastica.report.naming import differing_keys, names, tags
from plastica.report.statistics import summarise
from plastica.report.tables import Table, estimate, number, spread

BASELINES = {
    "naive": "last value",
    "mean": "training mean",
    "majority": "training majority",
    "constant": "best constant, in hindsight",
    "linear": "linear, no reservoir",
    "control": "matched control",
    "train": "training span",
}
OF_EACH_NETWORK = ("control", "train")
_CONTROLS = {"hadsp": "random", "hadsp_notebook": "random_notebook"}


def comparison_tables(jobs: Sequence[JobResult]) -> Iterator[Table]:
    """For each task: every job's headline metrics, with baselines and paired differences."""
    for task, group in group_by(jobs, "task").items():
        metrics = dict.fromkeys(name for job in group for name in job.record.headline)
        rows = [row for metric in metrics for row in _rows(group, metric)]
        header = ["metric", "rule", "n", "mean ± std", "median", "paired difference [95% CI]"]
        if rows:
            yield Table(f"comparison_{task}", f"Task {task}", header, rows)


def _rows(jobs: Sequence[JobResult], metric: str) -> Iterator[list[str]]:
    def row(name: str, job: JobResult, column: str, difference: str = "") -> list[str]:
        summary = job.summary(column)
        count = f"{summary.n} ({job.losses})" if job.losses else str(summary.n)
        return [metric, name, count, spread(summary), number(summary.median), difference]

    named = names(jobs)
    jobs = [job for job in jobs if metric in job.metrics]
    for job in jobs:
        reference, text = _reference(job, jobs), ""
        if reference is not job:
            pairs = zip(job.values(metric), reference.values(metric), strict=False)
            paired = summarise(np.array([ours - theirs for ours, theirs in pairs]))
            text = f"{estimate(paired.mean, paired.ci_low, paired.ci_high)} vs {named[reference]}"
            text += f" ({paired.n} pairs)" if paired.n < len(job.trials) else ""
        yield row(named[job], job, metric, text)

    for name, job, prefix in baselines(jobs, [metric]):
        yield row(f"({name})", job, f"{prefix}_{metric}")


def baselines(
    jobs: Sequence[JobResult], metrics: Sequence[str]
) -> Iterator[tuple[str, JobResult, str]]:
    """Each distinct baseline's name, a job that has its scores, and the prefix of those."""
    named = names(jobs)
    for prefix, name in BASELINES.items():
        holders = _holders(jobs, [f"{prefix}_{metric}" for metric in metrics])
        keys = [key for key in differing_keys(holders) if key != "rule"]
        alike = len({tuple(tags(job, keys)) for job in holders}) < len(holders)
        for job in holders:
            if prefix in OF_EACH_NETWORK or alike:
                yield f"{name} of {named[job]}", job, prefix
            else:
                yield " ".join([name, *tags(job, keys)]), job, prefix


def _holders(jobs: Sequence[JobResult], columns: Sequence[str]) -> list[JobResult]:
    """The fewest jobs that show every distinct value of ``columns``."""

    def same(job: JobResult, other: JobResult) -> bool:
        return not any(paired_differences(job, c, other, c).any() for c in columns)

    holders: list[JobResult] = []
    for job in sorted(jobs, key=lambda job: -len(job.good)):
        if job.summary(columns[0]).n and not any(same(job, other) for other in holders):
            holders.append(job)
    return holders


def _reference(job: JobResult, jobs: Sequence[JobResult]) -> JobResult:
    """Its matched control, else no plasticity, if possible among jobs that differ in no more."""
    alike = [other for other in jobs if set(differing_keys([job, other])) <= {"rule"}]
    peers = {other.settings["rule"]: other for other in alike}
    wanted = [_CONTROLS.get(job.settings["rule"]), "none", *_CONTROLS.values(), *peers]
    if len(peers) > 1:
        return next(peers[rule] for rule in wanted if rule in peers)
    return next((other for other in reversed(jobs) if other.settings["rule"] == "none"), jobs[0])

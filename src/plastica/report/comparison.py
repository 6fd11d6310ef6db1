"""The tables that every run gets: jobs side by side, and what became of their trials."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from plastica.report.jobs import JobResult, differing_keys, group_by, names, paired_differences
from plastica.report.statistics import summarise
from plastica.report.tables import Table, estimate, number, spread
from plastica.results import winner

BASELINES = {
    "naive": "last value",
    "mean": "training mean",
    "majority": "training majority",
    "constant": "best constant, in hindsight",
    "linear": "linear, no reservoir",
    "control": "matched control",
    "train": "training span",
}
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

    for prefix, name in BASELINES.items():
        column = f"{prefix}_{metric}"
        holders = baseline_holders(jobs, column)
        shared = len(holders) == 1 and prefix not in ("control", "train")
        for job in holders:
            yield row(f"({name})" if shared else f"({name} of {named[job]})", job, column)


def baseline_holders(jobs: Sequence[JobResult], column: str) -> list[JobResult]:
    """The fewest jobs that show every distinct value of a baseline. Rules do not change it."""
    holders: list[JobResult] = []
    for job in sorted(jobs, key=lambda job: -len(job.good)):
        repeats = (not paired_differences(job, column, other, column).any() for other in holders)
        if job.summary(column).n and not any(repeats):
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


def trial_table(jobs: Sequence[JobResult]) -> Table:
    """For each job: how its trials ended, and the networks that they ended with."""
    columns = [m for m in ("spectral_radius", "density") if any(m in j.metrics for j in jobs)]
    rows = [
        [
            name,
            ", ".join(filter(None, [f"{len(job.good)} ok", job.losses])),
            *(spread(job.summary(metric)) for metric in columns),
        ]
        for job, name in names(jobs).items()
    ]
    return Table("trials", "Trials", ["rule", "status", *columns], rows)


def tuning_tables(jobs: Sequence[JobResult]) -> Iterator[Table]:
    """If any job was tuned: how its candidates ended, and the settings that won."""
    rows = []
    for job, name in names(jobs).items():
        if job.candidates:
            best = winner(job.candidates)
            counts = Counter(candidate.status for candidate in job.candidates)
            chosen = (
                f"{k}={number(v) if isinstance(v, float) else v}" for k, v in best.settings.items()
            )
            rows.append(
                [name, ", ".join(f"{n} {word}" for word, n in counts.items()), " ".join(chosen)]
            )
    note = "Chosen on validation data. tuned/experiment/ holds each winner as a config."
    if rows:
        yield Table("tuning", "Tuning", ["rule", "candidates", "best settings"], rows, note)


def warnings(jobs: Sequence[JobResult]) -> Iterator[str]:
    """What a reader must know before trusting the tables."""
    unsettled = []
    losses: dict[str, list[str]] = {}
    for job, name in names(jobs).items():
        lost = (trial for trial in job.trials if trial.status != "ok")
        reasons = Counter(
            f"{trial.status} ({''.join(trial.message.splitlines()[:1])})" for trial in lost
        )
        for reason, count in reasons.items():
            losses.setdefault(reason, []).append(f"{name} ({count} of {len(job.trials)})")
        if count := int((job.values("settled") == 0).sum()):
            unsettled.append(f"{name} ({count} of {len(job.trials)})")
    yield from (f"Trials {reason}: {'; '.join(where)}." for reason, where in losses.items())
    if unsettled:
        which = "; ".join(unsettled) if len(unsettled) <= 4 else f"{len(unsettled)} of the jobs"
        yield (
            f"Growth did not settle in some trials: {which}. The metric settled marks them. Such "
            "a network is a snapshot of a changing one, and its readout may not be trustworthy."
        )

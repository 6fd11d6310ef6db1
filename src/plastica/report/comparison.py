"""The tables that every run gets: jobs side by side, and what became of their trials."""

from collections.abc import Iterator, Sequence

from plastica.report.jobs import JobResult, differing_keys, group_by, names, paired_differences
from plastica.report.statistics import summarise
from plastica.report.tables import Table, estimate, number, spread

BASELINES = {
    "naive": "last value",
    "mean": "training mean",
    "majority": "majority class",
    "linear": "linear, no reservoir",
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
            paired = summarise(paired_differences(job, metric, reference, metric))
            text = f"{estimate(paired.mean, paired.ci_low, paired.ci_high)} vs {named[reference]}"
        yield row(named[job], job, metric, text)

    for prefix, name in BASELINES.items():
        column = f"{prefix}_{metric}"
        for job in (holders := baseline_holders(jobs, column)):
            yield row(f"({name}{f' for {named[job]}' if len(holders) > 1 else ''})", job, column)


def baseline_holders(jobs: Sequence[JobResult], column: str) -> list[JobResult]:
    """The fewest jobs that show every distinct value of a baseline. Rules do not change it."""
    holders: list[JobResult] = []
    for job in sorted(jobs, key=lambda job: -len(job.good)):
        repeats = (not paired_differences(job, column, other, column).any() for other in holders)
        if job.summary(column).n and not any(repeats):
            holders.append(job)
    return holders


def _reference(job: JobResult, jobs: Sequence[JobResult]) -> JobResult:
    """Its matched control, else no plasticity, among jobs that differ only in the rule."""
    peers = {
        other.settings["rule"]: other
        for other in jobs
        if set(differing_keys([job, other])) <= {"rule"}
    }
    wanted = [_CONTROLS.get(job.settings["rule"]), "none", *_CONTROLS.values(), *peers]
    return next(peers[rule] for rule in wanted if rule in peers) if len(peers) > 1 else jobs[0]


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


def warnings(jobs: Sequence[JobResult]) -> Iterator[str]:
    """What a reader must know before trusting the tables."""
    unsettled = []
    for job, name in names(jobs).items():
        for lost in {t.status: t for t in reversed(job.trials) if t.status != "ok"}.values():
            count = sum(trial.status == lost.status for trial in job.trials)
            reason = lost.message.partition("\n")[0]
            yield f"{name}: {count} of {len(job.trials)} trials {lost.status} ({reason})."
        if count := int((job.values("settled") == 0).sum()):
            unsettled.append(f"{name} ({count} of {len(job.trials)})")
    if unsettled:
        yield (
            f"Growth never settled in these trials: {'; '.join(unsettled)}. Such a network is a "
            "snapshot of a changing one, and its readout may not be trustworthy."
        )

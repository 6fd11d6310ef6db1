"""The figure of a score against the horizon."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.measures.metrics import Metric
from plastica.report.figures.style import Drawing, grid, legend, log_if_wide, median_band, plain
from plastica.report.naming import names
from plastica.study.baselines import BASELINES
from plastica.study.results import JobResult


def _by_horizon(job: JobResult) -> list[Metric]:
    """The first metric that the task declares for each horizon, nearest first."""
    first: dict[int, Metric] = {}
    for metric in job.record.metrics.values():
        if metric.horizon:
            first.setdefault(metric.horizon, metric)
    return [first[horizon] for horizon in sorted(first)]


def with_horizons(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs that were scored at the same horizons as the first one that has any."""
    scored = [job for job in jobs if job.good and _by_horizon(job)]
    return [job for job in scored if _by_horizon(job) == _by_horizon(scored[0])]


def horizons(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """NRMSE against the number of steps ahead."""
    metrics = _by_horizon(jobs[0])
    steps = [metric.horizon for metric in metrics]
    figure, axes = grid(panel=(6.5, 3.8))
    panel = axes[0, 0]
    for job, name in names(jobs).items():
        samples = np.column_stack([job.values(metric.name) for metric in metrics])
        median_band(panel, steps, samples, label=plain(name))

    naive = BASELINES["naive"]
    columns = [naive.column(metric.name) for metric in metrics]
    if columns[0] in jobs[0].metrics:
        samples = np.column_stack([jobs[0].values(column) for column in columns])
        median_band(panel, steps, samples, label=naive.label, color="0.5", linestyle=":")
    panel.set(xlabel="steps ahead", ylabel="NRMSE", xticks=steps)
    log_if_wide(panel)
    legend(figure, panel)
    yield Drawing("horizons", figure, "Test error by horizon, as medians with quartiles.")

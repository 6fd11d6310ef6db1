"""Figures of a score against a swept key or the horizon."""

from collections.abc import Iterator, Sequence
from numbers import Real

import numpy as np
from matplotlib.axes import Axes

from plastica.measures.metrics import Metric
from plastica.report.figures.style import (
    Drawing,
    colour,
    grid,
    log_if_wide,
    mean_band,
    median_band,
    plain,
)
from plastica.report.naming import names
from plastica.study.baselines import BASELINES
from plastica.study.results import JobResult, differing_keys, group_by

_WIDEST_LINEAR_SCALE = 100


def _swept_numbers(jobs: Sequence[JobResult]) -> list[str]:
    keys = differing_keys(jobs)
    return [key for key in keys if all(isinstance(job.settings.get(key), Real) for job in jobs)]


def over_a_number(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs of the tasks in which a number is swept."""
    tasks = group_by((job for job in jobs if job.good), "task").values()
    return [job for group in tasks if _swept_numbers(group) for job in group]


def sweep(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each task: the first headline metric against the last swept key that is a number."""
    tasks = group_by(jobs, "task")
    figure, axes = grid(1, len(tasks), panel=(4.6, 3.3))
    for panel, (task, group) in zip(axes[0], tasks.items(), strict=True):
        _draw_sweep(panel, group)
        panel.set_title(plain(task))
    yield Drawing("sweep", figure, "Test scores, as means over trials with 95% intervals.")


def _draw_sweep(panel: Axes, jobs: Sequence[JobResult]) -> None:
    """A line for each rule, and a dashed one for its score on the training span if it has that."""
    key = _swept_numbers(jobs)[-1]
    metric = jobs[0].record.headline[0]
    in_training = BASELINES["train"].column(metric)
    for index, (rule, line) in enumerate(group_by(jobs, "rule").items()):
        values = [job.settings[key] for job in line]
        look = {"color": colour(index), "marker": "o", "markersize": 3}
        curves = {metric: (rule, "-"), in_training: (f"{rule}, training", "--")}
        for column, (label, dashes) in curves.items():
            if column in line[0].metrics:
                samples = np.column_stack([job.values(column) for job in line])
                mean_band(panel, values, samples, label=plain(label), linestyle=dashes, **look)

    panel.set(xlabel=plain(key), ylabel=plain(jobs[0].metric(metric).label))
    ticks = list(group_by(jobs, key))
    positive = [value for value in ticks if value > 0]
    if positive and max(positive) > _WIDEST_LINEAR_SCALE * min(positive):
        panel.set_xscale("symlog", linthresh=min(positive))  # which has a place for zero
        panel.set_xticks(ticks, [f"{value:g}" for value in ticks])
    log_if_wide(panel)
    panel.legend()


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
    panel.legend(fontsize=8)
    yield Drawing("horizons", figure, "Test error by horizon, as medians with quartiles.")

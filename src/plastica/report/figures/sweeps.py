"""Figures of a score against a swept key or the horizon."""

from collections.abc import Iterator, Sequence
from numbers import Real

import numpy as np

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
from plastica.report.jobs import JobResult, group_by
from plastica.report.naming import differing_keys, names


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
        key, metric = _swept_numbers(group)[-1], group[0].record.headline[0]
        rules = group_by(group, "rule")
        for index, (rule, line) in enumerate(rules.items()):
            x = [job.settings[key] for job in line]
            for column, label, style in (
                (metric, "", "-"),
                (f"train_{metric}", ", training", "--"),
            ):
                if column in line[0].metrics:
                    samples = np.column_stack([job.values(column) for job in line])
                    look = {
                        "color": colour(index),
                        "linestyle": style,
                        "marker": "o",
                        "markersize": 3,
                    }
                    mean_band(panel, x, samples, label=plain(f"{rule}{label}"), **look)
        panel.set(title=plain(task), xlabel=plain(key), ylabel=plain(group[0].metric(metric).label))
        positive = [value for value in x if value > 0]
        if positive and max(positive) > 100 * min(positive):
            panel.set_xscale("symlog", linthresh=min(positive))
            panel.set_xticks(x, [f"{value:g}" for value in x])
        log_if_wide(panel)
        panel.legend()
    yield Drawing("sweep", figure, "Test scores, as means over trials with 95% intervals.")


def _by_horizon(job: JobResult) -> list[Metric]:
    """The first metric that the task declares for each horizon, nearest first."""
    first = {own.horizon: own for own in reversed(list(job.record.metrics.values())) if own.horizon}
    return [first[horizon] for horizon in sorted(first)]


def with_horizons(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs that were scored at the same horizons as the first one that has any."""
    found = [job for job in jobs if job.good and _by_horizon(job)]
    return [job for job in found if _by_horizon(job) == _by_horizon(found[0])]


def horizons(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """NRMSE against the number of steps ahead."""
    metrics = _by_horizon(jobs[0])
    steps = [metric.horizon for metric in metrics]
    figure, axes = grid(panel=(6.5, 3.8))
    lines: list[tuple[JobResult, str, str, dict]] = [
        (job, "", name, {}) for job, name in names(jobs).items()
    ]
    if f"naive_{metrics[0].name}" in jobs[0].metrics:
        lines.append((jobs[0], "naive_", "last value", {"color": "0.5", "linestyle": ":"}))
    for job, prefix, label, look in lines:
        samples = np.column_stack([job.values(prefix + metric.name) for metric in metrics])
        median_band(axes[0, 0], steps, samples, label=plain(label), **look)
    axes[0, 0].set(xlabel="steps ahead", ylabel="NRMSE", xticks=steps)
    log_if_wide(axes[0, 0])
    axes[0, 0].legend(fontsize=8)
    yield Drawing("horizons", figure, "Test error by horizon, as medians with quartiles.")

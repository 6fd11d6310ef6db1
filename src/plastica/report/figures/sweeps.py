"""Figures of a score against a swept key or the horizon."""

import re
from collections.abc import Iterator, Sequence
from numbers import Real

import numpy as np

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


def sweep(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each task: the first headline metric against the last swept key that is a number."""
    tasks = group_by(jobs, "task")
    figure, axes = grid(1, len(tasks), panel=(4.6, 3.3))
    for panel, (task, group) in zip(axes[0], tasks.items(), strict=True):
        numeric = [k for k in differing_keys(group) if isinstance(group[0].settings.get(k), Real)]
        key, metric = numeric[-1], group[0].record.headline[0]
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
        panel.set(title=plain(task), xlabel=plain(key), ylabel=metric)
        positive = [value for value in x if value > 0]
        if max(positive) > 100 * min(positive):
            panel.set_xscale("symlog", linthresh=min(positive))
            panel.set_xticks(x, [f"{value:g}" for value in x])
        log_if_wide(panel)
        panel.legend()
    yield Drawing("sweep", figure, "Test scores, as means over trials with 95% intervals.")


def horizons(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """NRMSE against the number of steps ahead."""
    found = (re.fullmatch(r"nrmse_h(\d+)", metric) for metric in jobs[0].metrics)
    steps = sorted(int(match[1]) for match in found if match)
    figure, axes = grid(panel=(6.5, 3.8))
    lines: list[tuple[JobResult, str, str, dict]] = [
        (job, "", name, {}) for job, name in names(jobs).items()
    ]
    lines += [(jobs[0], "naive_", "last value", {"color": "0.5", "linestyle": ":"})]
    for job, prefix, label, look in lines:
        samples = np.column_stack([job.values(f"{prefix}nrmse_h{step}") for step in steps])
        median_band(axes[0, 0], steps, samples, label=plain(label), **look)
    axes[0, 0].set(xlabel="steps ahead", ylabel="NRMSE", xticks=steps)
    log_if_wide(axes[0, 0])
    axes[0, 0].legend(fontsize=8)
    yield Drawing("horizons", figure, "Test error by horizon, as medians with quartiles.")

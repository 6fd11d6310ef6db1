"""Figures for any run: predictions, and every trial's score."""

import re
from collections.abc import Iterator, Sequence
from numbers import Real

import numpy as np
from matplotlib.axes import Axes

from plastica.report.comparison import BASELINES, baseline_holders
from plastica.report.figures.style import (
    Drawing,
    colour,
    grid,
    legend,
    log_if_wide,
    mean_band,
    median_band,
    plain,
)
from plastica.report.jobs import JobResult, differing_keys, group_by, names

_MOST_TRACES = 6
_MOST_PANELS = 4
_STEPS = 300


def predictions(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each task and output: one trial's predictions and errors, and all trials' scores."""
    for task, group in group_by(jobs, "task").items():
        if "predictions" not in group[0].good[0].arrays:
            continue
        first, named = group[0].good[0], names(group)
        targets = first.arrays["targets"]
        outputs = first.arrays["outputs"][:_MOST_PANELS].tolist()
        figure, axes = grid(len(outputs), 3, panel=(3.9, 2.1), width_ratios=(3, 3, 2))
        for column, (metric, (series, errors, dots)) in enumerate(zip(outputs, axes, strict=True)):
            series.plot(targets[:_STEPS, column], color="0.75", linewidth=3, label="target")
            for index, job in enumerate(group[:_MOST_TRACES]):
                arrays = job.good[0].arrays
                if np.array_equal(arrays["outputs"], first.arrays["outputs"]):
                    predicted = arrays["predictions"][:_STEPS, column]
                    look = {"color": colour(index), "linewidth": 0.9}
                    series.plot(predicted, label=plain(named[job]), **look)
                    errors.plot(predicted - arrays["targets"][:_STEPS, column], **look)
            series.set(ylabel="value", xlabel="test step", title=plain(f"{task}: {metric}"))
            errors.set(ylabel="prediction − target", xlabel="test step")
            strip(dots, group, metric)
        legend(figure, axes[0, 0])
        caption = (
            f"Task {task}. Left and middle: predictions and errors in the first good trial. "
            "Right: every trial's score, with the mean and its 95% interval in black."
        )
        yield Drawing(f"predictions_{task}", figure, caption)


def scores(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each task and headline metric: all trials' scores."""
    for task, group in group_by(jobs, "task").items():
        metrics = group[0].record.headline[:_MOST_PANELS]
        figure, axes = grid(1, len(metrics), panel=(5.6, 1.2 + 0.3 * len(group)))
        for metric, panel in zip(metrics, axes[0], strict=True):
            strip(panel, group, metric)
        figure.suptitle(plain(task))
        caption = f"Task {task}: every trial's score, with the mean and its 95% interval in black."
        yield Drawing(f"scores_{task}", figure, caption)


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


def strip(axes: Axes, jobs: Sequence[JobResult], metric: str) -> None:
    """One row of dots for each job and baseline."""
    rows = [(name, job, metric, colour(i)) for i, (job, name) in enumerate(names(jobs).items())]
    for prefix, name in BASELINES.items():
        column = f"{prefix}_{metric}"
        holders = baseline_holders(jobs, column)
        rows += [(name, holders[0], column, "0.6")] if len(holders) == 1 else []
    for position, (_, job, column, shade) in enumerate(rows):
        values, summary = job.values(column), job.summary(column)
        heights = position + np.linspace(-0.25, 0.25, len(values))
        axes.plot(values, heights, "o", color=shade, markersize=3, alpha=0.7)
        axes.plot([summary.ci_low, summary.ci_high], [position] * 2, "k-")
        axes.plot(summary.mean, position, "k|", markersize=10)
    labels = [f"{name}\n({job.losses})" if job.losses else name for name, job, _, _ in rows]
    axes.set_yticks(range(len(rows)), map(plain, labels))
    axes.set(xlabel=plain(metric), ylim=(len(rows) - 0.5, -0.5))

    values = np.concatenate([job.values(column) for _, job, column, _ in rows])
    values = values[np.isfinite(values)]
    if len(values) and 0 < 30 * values.min() < values.max():
        axes.set(xscale="log", xlim=(values.min() / 1.5, values.max() * 1.5))
    else:
        axes.locator_params(axis="x", nbins=4)

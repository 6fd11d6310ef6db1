"""Figures for any run: predictions, and every trial's score."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from plastica.report.comparison import BASELINES, baseline_holders
from plastica.report.figures.style import Drawing, colour, grid, legend, plain
from plastica.report.jobs import JobResult, group_by, names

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
        figure, axes = grid(1, len(metrics), panel=(4.8, 1.2 + 0.25 * len(group)))
        for metric, panel in zip(metrics, axes[0], strict=True):
            strip(panel, group, metric)
        figure.suptitle(plain(task))
        caption = f"Task {task}: every trial's score, with the mean and its 95% interval in black."
        yield Drawing(f"scores_{task}", figure, caption)


def strip(axes: Axes, jobs: Sequence[JobResult], metric: str) -> None:
    """One row of dots for each job and baseline."""
    rows = [(name, job, metric, colour(i)) for i, (job, name) in enumerate(names(jobs).items())]
    for prefix, name in BASELINES.items():
        column = f"{prefix}_{metric}"
        rows += [(name, job, column, "0.6") for job in baseline_holders(jobs, column)[:1]]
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

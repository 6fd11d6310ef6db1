"""Figures for any run: predictions, and every trial's score."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from plastica.report.comparison import OF_EACH_NETWORK, baselines
from plastica.report.figures.style import Drawing, colour, grid, legend, plain
from plastica.report.jobs import JobResult, by_dataset
from plastica.report.naming import dataset_title, names
from plastica.study.record import Trial

_MOST_TRACES = 6
_MOST_PANELS = 4
_STEPS = 300


class _Row(NamedTuple):
    """One row of dots: a job's own scores, or those of a baseline, which have a prefix."""

    label: str
    job: JobResult
    prefix: str
    colour: str


def predictions(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset and output: one trial's predictions and errors, and all trials' scores."""
    for stem, group in by_dataset(jobs).items():
        task = dataset_title(group, jobs)
        shown, named = _one_trial_each(group[:_MOST_TRACES]), names(group)
        first = shown[group[0]]
        targets, outputs = first.arrays["targets"][:_STEPS], first.arrays["outputs"].tolist()
        outputs = outputs[:_MOST_PANELS]
        height = max(2.1, 0.8 + 0.17 * len(_rows(group, outputs[:1])))
        figure, axes = grid(len(outputs), 3, panel=(3.9, height), width_ratios=(3, 3, 2))
        for column, (metric, (series, errors, dots)) in enumerate(zip(outputs, axes, strict=True)):
            series.plot(targets[:, column], color="0.75", linewidth=3, label="target")
            for job, trial in shown.items():
                predicted = trial.arrays["predictions"][:_STEPS, column]
                look = {"color": colour(group.index(job)), "linewidth": 0.9}
                series.plot(predicted, label=plain(named[job]), **look)
                errors.plot(predicted - targets[:, column], **look)
            series.set(ylabel="value", xlabel="test step", title=plain(f"{stem}: {metric}"))
            errors.set(ylabel="prediction − target", xlabel="test step")
            _strip(dots, _rows(group, [metric]), metric, ticks=3)
        legend(figure, axes[0, 0])
        caption = (
            f"Task {task}. Left and middle: predictions and errors in trial {first.number}. "
            "Right: every trial's score, with the mean and its 95% interval in black."
        )
        yield Drawing(f"predictions_{stem}", figure, caption)


def _one_trial_each(jobs: Sequence[JobResult]) -> dict[JobResult, Trial]:
    """The earliest good trial of the first job that most others share, with the same targets."""

    def sharing(first: Trial) -> dict[JobResult, Trial]:
        return {
            job: trial
            for job in jobs
            for trial in job.trials[first.number : first.number + 1]
            if trial.status == "ok"
            and np.array_equal(trial.arrays["outputs"], first.arrays["outputs"])
            and trial.arrays["targets"].shape == first.arrays["targets"].shape
            and np.allclose(trial.arrays["targets"], first.arrays["targets"], equal_nan=True)
        }

    return max(map(sharing, jobs[0].good), key=len)


def scores(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset and headline metric: all trials' scores."""
    for stem, group in by_dataset(jobs).items():
        task = dataset_title(group, jobs)
        metrics = group[0].record.headline[:_MOST_PANELS]
        rows = _rows(group, metrics)
        margin = 0.07 * min(max(len(row.label) for row in rows), 100)  # inches for the labels
        size = (4.4 + margin / len(metrics), 1.0 + 0.3 * len(rows))
        figure, axes = grid(1, len(metrics), panel=size, sharey=True)
        for metric, panel in zip(metrics, axes[0], strict=True):
            _strip(panel, rows, metric, ticks=5)
        figure.suptitle(plain(task))
        caption = f"Task {task}: every trial's score, with the mean and its 95% interval in black."
        yield Drawing(f"scores_{stem}", figure, caption)


def _rows(jobs: Sequence[JobResult], metrics: Sequence[str]) -> list[_Row]:
    rows = [
        _Row(f"{name}\n({job.losses})" if job.losses else name, job, "", colour(index))
        for index, (job, name) in enumerate(names(jobs).items())
    ]
    return rows + [
        _Row(name, job, f"{prefix}_", "0.6")
        for name, job, prefix in baselines(jobs, metrics)
        if prefix not in OF_EACH_NETWORK or len(jobs) == 1
    ]


def _strip(axes: Axes, rows: Sequence[_Row], metric: str, ticks: int) -> None:
    for position, row in enumerate(rows):
        values, summary = row.job.values(row.prefix + metric), row.job.summary(row.prefix + metric)
        heights = position + np.linspace(-0.25, 0.25, len(values))
        axes.plot(values, heights, "o", color=row.colour, markersize=3, alpha=0.7)
        axes.plot([summary.ci_low, summary.ci_high], [position] * 2, "k-")
        axes.plot(summary.mean, position, "k|", markersize=10)
    axes.set_yticks(range(len(rows)), [plain(row.label) for row in rows])
    axes.set(xlabel=plain(rows[0].job.metric(metric).label), ylim=(len(rows) - 0.5, -0.5))
    values = np.concatenate([row.job.values(row.prefix + metric) for row in rows])
    values = values[np.isfinite(values)]
    if len(values) and 0 < 30 * values.min() < values.max():
        axes.set(xscale="log", xlim=(values.min() / 1.5, values.max() * 1.5))
    else:
        axes.locator_params(axis="x", nbins=ticks)

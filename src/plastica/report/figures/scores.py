"""Figures for any run: predictions, and every trial's score."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from plastica.report.comparison import shown_baselines
from plastica.report.figures.style import (
    INCHES_FOR_A_LETTER,
    Drawing,
    colour,
    each_dataset,
    grid,
    legend,
    plain,
)
from plastica.report.naming import names
from plastica.report.values import number
from plastica.study.baselines import Baseline
from plastica.study.record import Trial
from plastica.study.results import JobResult

_MOST_TRACES = 7
_MOST_PANELS = 4
_STEPS_SHOWN = 300
_LONGEST_LABEL = 100
_WIDEST_LINEAR_SCALE = 30
_REACH = 1.5
"""A baseline stays on the axis within this many times the width that the networks cover."""
_HOW_TO_READ = (
    "every trial's score, with the mean and its 95% interval in black. An arrow gives the mean of "
    "a baseline that lies beyond the axis."
)


class _Row(NamedTuple):
    """One row of dots: a job's own scores, or those of one of its baselines."""

    label: str
    colour: str
    job: JobResult
    baseline: Baseline | None = None

    def column(self, metric: str) -> str:
        return self.baseline.column(metric) if self.baseline else metric


def predictions(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset and output: one trial's predictions and errors, and all trials' scores."""
    for dataset, title, group in each_dataset(jobs):
        named = names(group)
        shown = _one_trial_each(group[:_MOST_TRACES])
        first = shown[group[0]]
        targets = first.arrays["targets"][:_STEPS_SHOWN]
        metrics = first.arrays["outputs"].tolist()[:_MOST_PANELS]  # one scores each output

        height = max(2.1, 0.8 + 0.17 * len(_rows(group, metrics[:1])))
        figure, axes = grid(len(metrics), 3, panel=(3.6, height), width_ratios=(3, 3, 2))
        for output, metric in enumerate(metrics):
            series, errors, dots = axes[output]
            series.plot(targets[:, output], color="0.75", linewidth=3, label="target")
            for job, trial in shown.items():
                predicted = trial.arrays["predictions"][:_STEPS_SHOWN, output]
                look = {"color": colour(group.index(job)), "linewidth": 0.9}
                look["zorder"] = 3 if job.has_rule else 2  # close predictions hide each other
                series.plot(predicted, label=plain(named[job]), **look)
                errors.plot(predicted - targets[:, output], **look)
            heading = f"{title}: {group[0].metric(metric).label}"
            series.set(ylabel="value", xlabel="test step", title=plain(heading))
            errors.set(ylabel="prediction − target", xlabel="test step")
            _strip(dots, _rows(group, [metric]), metric, ticks=3)
        legend(figure, axes[0, 0])
        caption = (
            f"Task {title}: predictions and their errors in trial {first.number}. Then "
            f"{_HOW_TO_READ}"
        )
        if len(shown) < len(group):
            caption += f" Only {len(shown)} of the {len(group)} jobs have lines."
        yield Drawing(f"predictions_{dataset}", figure, caption)


def _one_trial_each(jobs: Sequence[JobResult]) -> dict[JobResult, Trial]:
    """The earliest good trial of the first job that most others share, with the same targets."""

    def partners(first: Trial) -> dict[JobResult, Trial]:
        paired = {job: job.trials[first.number] for job in jobs if first.number < len(job.trials)}
        return {job: trial for job, trial in paired.items() if _has_same_targets(trial, first)}

    return max(map(partners, jobs[0].good), key=len)


def _has_same_targets(trial: Trial, other: Trial) -> bool:
    if trial.status != "ok" or not np.array_equal(trial.arrays["outputs"], other.arrays["outputs"]):
        return False
    ours, theirs = trial.arrays["targets"], other.arrays["targets"]
    return ours.shape == theirs.shape and np.allclose(ours, theirs, equal_nan=True)


def scores(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset and headline metric: all trials' scores."""
    for dataset, title, group in each_dataset(jobs):
        metrics = group[0].record.headline[:_MOST_PANELS]
        rows = _rows(group, metrics)
        letters = min(max(len(row.label) for row in rows), _LONGEST_LABEL)
        margin = INCHES_FOR_A_LETTER * letters
        size = (4.4 + margin / len(metrics), 1.0 + 0.3 * len(rows))
        figure, axes = grid(1, len(metrics), panel=size, sharey=True)
        for metric, panel in zip(metrics, axes[0], strict=True):
            _strip(panel, rows, metric, ticks=5)
        figure.suptitle(plain(title))
        caption = f"Task {title}: {_HOW_TO_READ}"
        yield Drawing(f"scores_{dataset}", figure, caption)


def _rows(jobs: Sequence[JobResult], metrics: Sequence[str]) -> list[_Row]:
    """The jobs, then their baselines. Those that each network has would crowd out several jobs."""
    rows = []
    for index, (job, name) in enumerate(names(jobs).items()):
        label = f"{name} ({job.losses})" if job.losses else name
        rows.append(_Row(label, colour(index), job))
    for name, baseline, job in shown_baselines(jobs, metrics):
        if len(jobs) == 1 or not baseline.is_of_each_network:
            rows.append(_Row(name, "0.6", job, baseline))
    return rows


def _strip(axes: Axes, rows: Sequence[_Row], metric: str, ticks: int) -> None:
    """A dot for each trial, and the mean with its interval, in one line for each of ``rows``."""
    low, high = _reach(rows, metric)
    drawn = []
    for position, row in enumerate(rows):
        values = row.job.values(row.column(metric))
        summary = row.job.summary(row.column(metric))
        if summary.mean < low or summary.mean > high:
            _point_beyond(axes, position, summary.mean, to_the_right=summary.mean > high)
            continue
        heights = position + np.linspace(-0.25, 0.25, len(values))
        axes.plot(values, heights, "o", color=row.colour, markersize=3, alpha=0.7)
        axes.plot([summary.ci_low, summary.ci_high], [position, position], "k-")
        axes.plot(summary.mean, position, "k|", markersize=10)
        drawn += values[np.isfinite(values)].tolist()

    axes.set_yticks(range(len(rows)), [plain(row.label) for row in rows])
    axes.set(xlabel=plain(rows[0].job.metric(metric).label), ylim=(len(rows) - 0.5, -0.5))
    if drawn and 0 < _WIDEST_LINEAR_SCALE * min(drawn) < max(drawn):
        axes.set(xscale="log", xlim=(min(drawn) / 1.5, max(drawn) * 1.5))
    else:
        axes.locator_params(axis="x", nbins=ticks)


def _reach(rows: Sequence[_Row], metric: str) -> tuple[float, float]:
    """The scores that the axis may show, so that a far baseline does not merge the networks."""
    networks = [row.job for row in rows if row.baseline is None]
    values = np.concatenate([job.values(metric) for job in networks])
    values = values[np.isfinite(values)]
    if len(networks) < 2 or len(np.unique(values)) < 2:
        return -np.inf, np.inf
    room = _REACH * np.ptp(values)
    summaries = [job.summary(metric) for job in networks]
    low = np.nanmin([values.min() - room, *(summary.ci_low for summary in summaries)])
    high = np.nanmax([values.max() + room, *(summary.ci_high for summary in summaries)])
    return low, high


def _point_beyond(axes: Axes, position: int, mean: float, to_the_right: bool) -> None:
    look: dict[str, Any] = {"color": "0.35", "va": "center", "fontsize": 7}
    look["transform"] = axes.get_yaxis_transform()
    if to_the_right:
        axes.text(1, position, f"{number(mean)} →", ha="right", **look)
    else:
        axes.text(0.01, position, f"← {number(mean)}", ha="left", **look)

"""Figures of what happens from epoch to epoch."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from plastica.report.figures.style import Drawing, colour, grid, log_if_wide, median_band, plain
from plastica.report.naming import names
from plastica.study.results import JobResult

BANDS = "Lines are medians over trials and bands are quartiles."


def curve_label(job: JobResult, name: str) -> str:
    """The job's ``name``, and how many of its trials have no curve."""
    lost = len(job.trials) - len(job.observed)
    return plain(f"{name} ({lost} lost while adapting)" if lost else name)


def with_curves(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs that have curves, of the same metrics as the first such."""
    observed = [job for job in jobs if job.observed]
    return [job for job in observed if job.record.headline == observed[0].record.headline]


def score_by_epoch(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Headline metrics against epochs. Jobs that train equally long share a panel."""
    looks = {
        job: {"color": colour(index), "label": curve_label(job, name)}
        for index, (job, name) in enumerate(names(jobs).items())
    }
    by_length: dict[int, list[JobResult]] = {}
    for job in jobs:
        last_epoch = job.observed[0].arrays["curve/epoch"][-1]
        by_length.setdefault(last_epoch, []).append(job)

    metrics = jobs[0].record.headline
    figure, axes = grid(len(metrics), len(by_length), panel=(5.4, 3.1), sharex="col")
    for column, group in zip(axes.T, by_length.values(), strict=True):
        for panel, metric in zip(column, metrics, strict=True):
            _draw_curves(panel, group, metric, looks)
        column[0].legend(fontsize=8)
        column[-1].set_xlabel("epoch")
        column[-1].locator_params(axis="x", integer=True)
    caption = f"Test scores as adaptation goes on. {BANDS} A run that blew up counts as worst."
    yield Drawing("epochs", figure, caption)


def _draw_curves(
    panel: Axes, jobs: Sequence[JobResult], metric: str, looks: Mapping[JobResult, dict[str, str]]
) -> None:
    for job in jobs:
        epochs, samples = job.curve(metric)
        median_band(panel, epochs, samples, **looks[job])
    _, samples = jobs[0].curve(metric)
    before_adapting = float(np.median(samples[:, 0]))
    panel.axhline(before_adapting, color="0.4", linestyle=":", label="no plasticity")
    panel.set(ylabel=plain(jobs[0].metric(metric).label))
    log_if_wide(panel)

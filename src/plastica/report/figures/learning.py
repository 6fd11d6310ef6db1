"""Figures of what happens from epoch to epoch."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.report.figures.style import Drawing, colour, grid, log_if_wide, median_band, plain
from plastica.report.jobs import JobResult
from plastica.report.naming import names

BANDS = "Lines are medians over trials and bands are quartiles."


def curve_label(job: JobResult, name: str) -> str:
    """The job's ``name``, and how many of its trials have no curve."""
    lost = len(job.trials) - len(job.observed)
    return plain(f"{name} ({lost} lost while adapting)" if lost else name)


def with_curves(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs that have curves, of the same metrics as the first such."""
    found = [job for job in jobs if job.observed]
    return [job for job in found if job.record.headline == found[0].record.headline]


def score_by_epoch(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Headline metrics against epochs. Jobs that train equally long share a panel."""
    named = names(jobs)
    panels: dict[int, list[JobResult]] = {}
    for job in jobs:
        panels.setdefault(job.observed[0].arrays["curve/epoch"][-1], []).append(job)
    metrics = jobs[0].record.headline
    figure, axes = grid(len(metrics), len(panels), panel=(5.4, 3.1), sharex="col")
    for column, group in zip(axes.T, panels.values(), strict=True):
        for panel, metric in zip(column, metrics, strict=True):
            for job in group:
                look = {"color": colour(jobs.index(job)), "label": curve_label(job, named[job])}
                epochs, samples = job.curve(metric)
                median_band(panel, epochs, samples, **look)
            start = np.median(group[0].curve(metric)[1][:, 0])
            panel.axhline(start, color="0.4", linestyle=":", label="no plasticity")
            panel.set(ylabel=plain(jobs[0].metric(metric).label))
            log_if_wide(panel)
        column[0].legend(fontsize=8)
        column[-1].set_xlabel("epoch")
        column[-1].locator_params(axis="x", integer=True)
    caption = f"Test scores as adaptation goes on. {BANDS} A run that blew up counts as worst."
    yield Drawing("epochs", figure, caption)

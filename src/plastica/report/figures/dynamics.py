"""Figures of what networks do: their dynamics before and after adapting, and their attractors."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from plastica.measures.diagnostics import LABELS, STAGES
from plastica.report.diagnostics import NOTE
from plastica.report.figures.style import Drawing, colour, each_dataset, grid, legend, plain
from plastica.report.naming import names
from plastica.study.results import JobResult

_MOST_ATTRACTORS = 3
_STAGE_SHIFTS = (-0.17, 0.17)  # in rows
_STAGE_COLOURS = ("0.6", colour(0))


def before_and_after(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset and measure: every trial's value before and after adapting."""
    for dataset, title, group in each_dataset(jobs):
        figure, axes = grid(1, len(LABELS), panel=(2.9, 1.1 + 0.42 * len(group)), sharey=True)
        for (measure, label), panel in zip(LABELS.items(), axes[0], strict=True):
            for row, job in enumerate(group):
                _draw_stages(panel, row, job, measure)
            panel.set(xlabel=label, ylim=(len(group) - 0.5, -0.5))
            panel.locator_params(axis="x", nbins=4)
        axes[0, 0].set_yticks(range(len(group)), [plain(name) for name in names(group).values()])
        legend(figure, axes[0, 0])
        caption = f"Task {title}: each dot is one trial's network. {NOTE}"
        yield Drawing(f"diagnostics_{dataset}", figure, caption)


def _draw_stages(panel: Axes, row: int, job: JobResult, measure: str) -> None:
    for stage, shift, ink in zip(STAGES, _STAGE_SHIFTS, _STAGE_COLOURS, strict=True):
        values = job.values(f"{measure}_{stage}")
        heights = np.full(len(values), row + shift)
        label = f"{stage} adapting" if row == 0 else ""
        panel.plot(values, heights, "o", alpha=0.7, color=ink, markersize=3.5, label=label)
        if np.isneginf(values).any():
            left_edge = panel.get_yaxis_transform()
            panel.text(0.01, row + shift, "−∞", color=ink, va="center", transform=left_edge)


def attractors(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset: the true attractor, those that the networks generate, and their errors."""
    for dataset, title, group in each_dataset(jobs):
        named = names(group)
        shown = group[:_MOST_ATTRACTORS]
        figure, axes = grid(1, len(shown) + 2, panel=(2.9, 2.8))
        truth, *generated, validity = axes[0]

        true_path = shown[0].good[0].arrays["true_path"]
        _draw_path(truth, true_path, "true", "0.3", frame=true_path)
        truth.set(ylabel="last variable")
        for index, (job, panel) in enumerate(zip(shown, generated, strict=True)):
            arrays = job.good[0].arrays
            _draw_path(panel, arrays["generated_path"], named[job], colour(index), frame=true_path)
            share = job.stack("still_valid").mean(axis=0)
            validity.plot(arrays["lyapunov_times"], share, color=colour(index))
        validity.set(xlabel="Lyapunov times", ylabel="share of origins still valid", ylim=(0, 1.02))
        caption = (
            f"Task {title}: the system's path, and a free run of each network from the same "
            "start, in its first trial. Last: how long the forecasts stay valid."
        )
        yield Drawing(f"attractor_{dataset}", figure, caption)


def _draw_path(panel: Axes, path: np.ndarray, name: str, ink: str, frame: np.ndarray) -> None:
    """The last variable of ``path`` against its first, in a view that fits the path ``frame``."""
    room = 0.15 * np.ptp(frame, axis=0)
    low = frame.min(axis=0) - room
    high = frame.max(axis=0) + room
    panel.plot(path[:, 0], path[:, -1], color=ink, linewidth=0.4)
    panel.set(title=plain(name), xlabel="first variable")
    panel.set(xlim=(low[0], high[0]), ylim=(low[-1], high[-1]))

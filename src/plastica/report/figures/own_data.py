"""Figures for a user's own data: forecasts against its dates, and which classes get confused."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from plastica.report.figures.style import Drawing, colour, each_dataset, grid, legend, plain
from plastica.report.naming import names
from plastica.study.ranking import median_shortfall
from plastica.study.results import JobResult

_MOST_JOBS = 3
_MOST_MARKED_STEPS = 100
_MOST_NAMED_CLASSES = 30
_MOST_WRITTEN_CLASSES = 12
_LONGEST_CLASS_NAME = 20
_LONGEST_LEVEL_NAME = 3
_DARK_FROM_PERCENT = 55

# The columns of a trial's array ``forecast/<n>``.
_DATA, _FORECAST, _LOW, _HIGH = range(4)


def best_few(jobs: Sequence[JobResult]) -> list[JobResult]:
    """By test score: the first with a rule, the first without one, and then the next of either."""
    best_first = sorted(jobs, key=lambda job: median_shortfall(job, job.record.ranked_by))
    rules = [job for job in best_first if job.has_rule and not job.record.is_control]
    fixed = [job for job in best_first if not job.has_rule]
    return list(dict.fromkeys([*rules[:1], *fixed[:1], *best_first]))[:_MOST_JOBS]


def choice_note(jobs: Sequence[JobResult]) -> str:
    """The end of a caption, if :func:`best_few` leaves any job out."""
    if len(jobs) <= _MOST_JOBS:
        return ""
    return f" Of {len(jobs)} jobs, {_MOST_JOBS} are shown, chosen by their test scores."


def forecasts(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset: the history, what followed, and the forecasts with an interval."""
    for dataset, title, group in each_dataset(jobs):
        named = names(group)
        shown = best_few(group)
        looks = {job: (plain(named[job]), colour(group.index(job))) for job in shown}
        count = len(shown[0].good[0].arrays["forecast_titles"])
        figure, axes = grid(count, 1, panel=(9.0, 2.3))
        for place, panel in enumerate(axes[:, 0]):
            _draw_forecast(panel, place, looks)
        axes[-1, 0].set_xlabel("time")
        legend(figure, axes[0, 0], columns=3)
        caption = (
            f"Task {title}: the end of the training span and the start of the test span, in the "
            f"first trial. Each forecast is drawn at the time that it is for.{choice_note(group)}"
        )
        yield Drawing(f"forecast_{dataset}", figure, caption)


def _draw_forecast(panel: Axes, place: int, looks: Mapping[JobResult, tuple[str, str]]) -> None:
    """One series. ``looks`` has each job's label and colour. The first job gets an interval."""
    leader = next(iter(looks))
    arrays = leader.good[0].arrays
    title = arrays["forecast_titles"].tolist()[place]
    lines = arrays[f"forecast/{place}"]
    times = arrays[f"forecast_times/{place}"]
    if times.dtype.kind == "m":  # Matplotlib has no axis for durations
        times = np.datetime64(0, "D") + times

    panel.plot(times, lines[:, _DATA], color="0.2", linewidth=1, label="data")
    name, band_colour = looks[leader]
    panel.fill_between(
        times,
        lines[:, _LOW],
        lines[:, _HIGH],
        label=f"80% interval of {name}",
        color=band_colour,
        alpha=0.2,
        linewidth=0,
    )
    marker = "." if len(lines) < _MOST_MARKED_STEPS else ""
    for job, (name, line_colour) in looks.items():
        its_arrays = job.good[0].arrays
        its_lines = its_arrays.get(f"forecast/{place}", lines[:0])
        if its_lines.shape == lines.shape and title in its_arrays["forecast_titles"]:
            look: dict[str, Any] = {"label": name, "color": line_colour, "marker": marker}
            look["zorder"] = 3 if job is leader else 2  # close forecasts hide each other
            panel.plot(times, its_lines[:, _FORECAST], **look)

    panel.set_title(plain(title))
    if times.dtype.kind == "M":
        locator = dates.AutoDateLocator()
        panel.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))


def confusion(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset and its best jobs: what each true class was taken for."""
    for dataset, title, group in each_dataset(jobs):
        named = names(group)
        shown = best_few(group)
        classes = shown[0].good[0].arrays["classes"].tolist()
        side = min(2.4 + 0.17 * len(classes), 6)
        figure, axes = grid(1, len(shown), panel=(side + 1 / len(shown), side), sharey=True)
        for job, panel in zip(shown, axes[0], strict=True):
            image = _draw_confusion(panel, job.stack("confusion").sum(axis=0), classes)
            panel.set(title=plain(named[job]), xlabel="predicted class")
        axes[0, 0].set_ylabel("true class")
        figure.colorbar(image, ax=axes[0], format=ticker.PercentFormatter(), shrink=0.8)
        caption = (
            f"Task {title}: the percentage of each true class's test cases that went to each "
            f"class, over all trials.{choice_note(group)}"
        )
        least_width = side if _MOST_WRITTEN_CLASSES < len(classes) <= _MOST_NAMED_CLASSES else 0
        yield Drawing(f"confusion_{dataset}", figure, caption, least_width)


def _draw_confusion(panel: Axes, counts: np.ndarray, classes: Sequence[str]) -> AxesImage:
    """``counts`` has a row for each true class, and a column for each predicted one."""
    percent = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    image = panel.imshow(percent, cmap="Blues", vmin=0, vmax=100, aspect="auto")
    if len(classes) <= _MOST_WRITTEN_CLASSES:
        for (row, column), value in np.ndenumerate(percent):
            if value >= 0.5:  # less would be written as 0
                ink = "w" if value > _DARK_FROM_PERCENT else "k"
                text = f"{value:.0f}"
                panel.text(column, row, text, ha="center", va="center", color=ink, fontsize=7.5)
    if len(classes) <= _MOST_NAMED_CLASSES:
        labels = [plain(name[:_LONGEST_CLASS_NAME]) for name in classes]
        rotation = 90 if max(map(len, labels)) > _LONGEST_LEVEL_NAME else 0
        panel.set_xticks(range(len(classes)), labels, rotation=rotation)
        panel.set_yticks(range(len(classes)), labels)
    return image

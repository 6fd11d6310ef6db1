"""The figure of a score against the keys that a run swept."""

import math
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

from plastica.report.figures.style import Drawing, colour, legend, log_if_wide, panels, plain
from plastica.report.naming import Name, name_by, shown
from plastica.report.values import number
from plastica.study.baselines import BASELINES
from plastica.study.record import GROUPS, as_typed
from plastica.study.results import JobResult, differing_keys, group_by

_WIDEST_LINEAR_AXIS = 100
_WIDEST_LINEAR_COLOURS = 20
_FEWEST_VALUES_OF_A_MAP = 3
_MOST_PANELS = 12
_DARK_FROM = 0.5  # on the scale of colours
# In inches.
_CELL_WIDTH = 0.42
_AROUND_THE_CELLS = 0.8
_DODGE = 0.3  # how far apart the points at one named value spread, in steps between values


class _Panel(NamedTuple):
    """Some jobs of one task, against the key ``across``. A heat map also has a key ``down``."""

    title: str
    jobs: list[JobResult]
    across: str
    down: str | None = None


def swept(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs of the tasks in which a key is swept, and some trial finished."""
    kept = []
    for of_task in group_by(jobs, "task").values():
        if _swept_keys(of_task) and any(job.good for job in of_task):
            kept += of_task
    return kept


def sweep(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """The main score against one key, with a heat map or further panels for any others."""
    wanted = [panel for of_task in group_by(jobs, "task").values() for panel in _panels(of_task)]
    drawn = wanted[:_MOST_PANELS]
    most_cells = max(len(_values(panel.jobs, panel.across)) if panel.down else 0 for panel in drawn)
    least_width = _AROUND_THE_CELLS + _CELL_WIDTH * most_cells
    figure, axes = panels(len(drawn), most_columns=3, panel=(max(3.8, least_width), 2.8))

    lines = list(dict.fromkeys(_network(job, jobs) for job in jobs))
    for panel, its_axes in zip(drawn, axes, strict=True):
        if panel.down:
            _draw_heat_map(its_axes, panel, panel.down, jobs)
        else:
            _draw_lines(its_axes, panel, lines, jobs)
        its_axes.set(title=plain(panel.title), xlabel=plain(shown(jobs[0], panel.across)))
    _share_scales(drawn, axes)
    if any(not panel.down for panel in drawn):
        legend(figure, *axes)
    yield Drawing("sweep", figure, _caption(drawn, len(wanted)), least_width)


def _caption(drawn: Sequence[_Panel], wanted: int) -> str:
    said = ["Test scores, as means over the trials."]
    if any(panel.down for panel in drawn):
        said.append("In a heat map, darker is better.")
    if any(not panel.down for panel in drawn):
        said.append("Bars are 95% intervals.")
    if any(job.lost_trials for panel in drawn for job in panel.jobs):
        said.append("A cross marks a setting that lost trials, which its mean leaves out.")
    if wanted > len(drawn):
        said.append(f"These are the first {len(drawn)} of {wanted} panels.")
    return " ".join(said)


def _value(job: JobResult, key: str) -> str | None:
    """The job's setting as it would be typed. None if the job has no such key."""
    return as_typed(job.settings[key]) if key in job.settings else None


def _is_a_number(jobs: Sequence[JobResult], key: str) -> bool:
    settings = [job.settings[key] for job in jobs if key in job.settings]
    return all(isinstance(setting, Real) and not isinstance(setting, bool) for setting in settings)


def _values(jobs: Sequence[JobResult], key: str) -> list[str]:
    """Those that the key takes: numbers in rising order, and others as they were given."""
    given = dict.fromkeys(_value(job, key) for job in jobs)
    values = [value for value in given if value is not None]
    return sorted(values, key=float) if _is_a_number(jobs, key) else values


def _swept_keys(jobs: Sequence[JobResult]) -> list[str]:
    """The keys that take several values. Numbers come first, and of those the most varied."""
    keys = dict.fromkeys(key for job in jobs for key in job.record.swept)
    varied = [key for key in keys if len(_values(jobs, key)) > 1]
    return sorted(varied, key=lambda key: (not _is_a_number(jobs, key), -len(_values(jobs, key))))


def _network(job: JobResult, jobs: Sequence[JobResult]) -> Name:
    """What the jobs on one line share: their rule, and any other group that is swept."""
    groups = [key for key in differing_keys(jobs) if key in GROUPS and key not in ("rule", "task")]
    return name_by(job, groups)


def _varies_freely(key: str, across: str, jobs: Sequence[JobResult]) -> bool:
    """Whether it sets apart jobs that would fall on one point. It may only follow other keys."""
    values_at: dict[tuple[Name, str | None], set[str | None]] = {}
    for job in jobs:
        point = (_network(job, jobs), _value(job, across))
        values_at.setdefault(point, set()).add(_value(job, key))
    return any(len(values) > 1 for values in values_at.values())


def _suits_a_map(jobs: Sequence[JobResult], key: str) -> bool:
    is_of_all = all(key in job.settings for job in jobs)
    return is_of_all and len(_values(jobs, key)) >= _FEWEST_VALUES_OF_A_MAP


def _panels(jobs: list[JobResult]) -> Iterator[_Panel]:
    """Those of one task: one for each value of the keys that no axis shows."""
    across, *others = _swept_keys(jobs)
    others = [key for key in others if _varies_freely(key, across, jobs)]
    task = shown(jobs[0], jobs[0].settings["task"])
    if not (others and _suits_a_map(jobs, across) and _suits_a_map(jobs, others[0])):
        for title, of_panel in _split(task, jobs, others):
            yield _Panel(title, of_panel, across)
        return

    down, *others = others
    by_network: dict[Name, list[JobResult]] = {}
    for job in jobs:
        by_network.setdefault(_network(job, jobs), []).append(job)
    for network, of_network in by_network.items():
        heading = f"{jobs[0].main_metric.label} on {task}"
        if len(by_network) > 1:
            heading += f", {network}"
        for title, of_panel in _split(heading, of_network, others):
            yield _Panel(title, of_panel, across, down)


def _split(
    title: str, jobs: list[JobResult], keys: Sequence[str]
) -> Iterator[tuple[str, list[JobResult]]]:
    """The jobs for each value of ``keys``, under a title. One that lacks a key goes with all."""
    if not keys:
        yield title, jobs
        return
    key, *others = keys
    values = _values(jobs, key)
    if not values:
        yield from _split(title, jobs, others)
    for value in values:
        chosen = [job for job in jobs if _value(job, key) in (value, None)]
        setting = f"{shown(jobs[0], key)}={shown(jobs[0], value)}"
        yield from _split(f"{title}, {setting}", chosen, others)


def _draw_lines(
    axes: Axes, panel: _Panel, networks: Sequence[Name], jobs: Sequence[JobResult]
) -> None:
    """A line for each network, which is level if that does not have the key."""
    values = _values(panel.jobs, panel.across)
    is_a_number = _is_a_number(panel.jobs, panel.across)
    metric = panel.jobs[0].main_metric
    for index, network in enumerate(networks):
        line = [job for job in panel.jobs if _network(job, jobs) == network]
        look: dict[str, Any] = {"color": colour(index), "label": plain(str(network))}
        at_value = {_value(job, panel.across): job for job in line}
        if None in at_value:
            axes.axhline(at_value[None].summary(metric.name).mean, linestyle=":", **look)
        elif line and is_a_number:
            points = {float(value): at_value[value] for value in values if value in at_value}
            _draw_points(axes, points, metric.name, linestyle="-", **look)
        elif line:
            shift = _DODGE * ((index + 0.5) / len(networks) - 0.5)
            points = {values.index(value) + shift: job for value, job in at_value.items() if value}
            _draw_points(axes, points, metric.name, linestyle="none", **look)

    axes.set_ylabel(plain(metric.label))
    if is_a_number:
        _scale_to(axes, [float(value) for value in values])
    else:
        labels = [plain(shown(jobs[0], value)) for value in values]
        axes.set_xticks(range(len(values)), labels)
        axes.set_xlim(-0.5, len(values) - 0.5)


def _draw_points(axes: Axes, points: dict[float, JobResult], metric: str, **look: Any) -> None:
    """Each job's score at its place, and dashed, its score on the training span if it has one."""
    places = list(points)
    summaries = [job.summary(metric) for job in points.values()]
    axes.plot(places, [summary.mean for summary in summaries], marker="o", markersize=3, **look)
    lows = [summary.ci_low for summary in summaries]
    highs = [summary.ci_high for summary in summaries]
    axes.vlines(places, lows, highs, color=look["color"], alpha=0.5)

    in_training = BASELINES["train"].column(metric)
    if any(in_training in job.metrics for job in points.values()):
        means = [job.summary(in_training).mean for job in points.values()]
        label = f"{look['label']}, training"
        axes.plot(places, means, "--", color=look["color"], label=label)
    lossy = [place for place, job in points.items() if job.lost_trials]
    along_the_top = axes.get_xaxis_transform()
    for place in lossy:
        axes.text(
            place, 1, "×", color=look["color"], ha="center", va="top", transform=along_the_top
        )
        axes.update_datalim([(place, 0)], updatey=False)  # even if no trial finished there


def _scale_to(axes: Axes, values: Sequence[float]) -> None:
    positive = [value for value in values if value > 0]
    if positive and max(positive) >= _WIDEST_LINEAR_AXIS * min(positive):
        axes.set_xscale("symlog", linthresh=min(positive))  # which has a place for zero
        axes.set_xticks(values, [f"{value:g}" for value in values])
        axes.set_xticks([], minor=True)
    elif all(value.is_integer() for value in values):
        axes.locator_params(axis="x", integer=True)
    axes.autoscale_view()


def _share_scales(drawn: Sequence[_Panel], axes: Sequence[Axes]) -> None:
    """Give the lines of one task the same y axis in all their panels."""
    by_task: dict[str, list[Axes]] = {}
    for panel, its_axes in zip(drawn, axes, strict=True):
        if not panel.down:
            by_task.setdefault(panel.jobs[0].settings["task"], []).append(its_axes)
    for first, *others in by_task.values():
        for other in others:
            other.sharey(first)
        first.autoscale(axis="y")
        log_if_wide(first, *others)


def _draw_heat_map(axes: Axes, panel: _Panel, down: str, jobs: Sequence[JobResult]) -> None:
    """Each cell has its mean written in it. All maps of a task share their colours."""
    of_task = group_by(jobs, "task")[panel.jobs[0].settings["task"]]
    columns = _values(of_task, panel.across)
    rows = _values(of_task, down)
    metric = panel.jobs[0].main_metric
    scale = _colour_scale([job.summary(metric.name).mean for job in of_task])

    darkness = np.full((len(rows), len(columns)), np.nan)
    for job in panel.jobs:
        row = rows.index(as_typed(job.settings[down]))
        column = columns.index(as_typed(job.settings[panel.across]))
        mean = job.summary(metric.name).mean
        text = "×" if job.lost_trials else ""
        if math.isfinite(mean):
            height = float(scale(mean))
            darkness[row, column] = height if metric.better == "higher" else 1 - height
            text = f"{number(mean)}\n{text}".strip()
        ink = "w" if darkness[row, column] > _DARK_FROM else "k"
        axes.text(column, row, text, ha="center", va="center", color=ink, fontsize=7)

    axes.imshow(darkness, cmap="Blues", vmin=-0.1, vmax=1, aspect="auto", origin="lower")
    axes.set_xticks(range(len(columns)), [plain(shown(jobs[0], value)) for value in columns])
    axes.set_yticks(range(len(rows)), [plain(shown(jobs[0], value)) for value in rows])
    axes.set_ylabel(plain(shown(jobs[0], down)))


def _colour_scale(means: Sequence[float]) -> Normalize:
    finite = [mean for mean in means if math.isfinite(mean)] or [0.0]
    if 0 < _WIDEST_LINEAR_COLOURS * min(finite) < max(finite):
        return LogNorm(min(finite), max(finite))
    return Normalize(min(finite), max(finite))

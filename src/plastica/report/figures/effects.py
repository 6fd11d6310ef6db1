"""The forest plot: each rule against each of its references."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from plastica.report.comparison import main_effects
from plastica.report.figures.style import Drawing, colour, grid, plain
from plastica.report.naming import dataset_titles
from plastica.report.over_tasks import PooledRule, pooled_rules
from plastica.report.sentences import Wording, coverage_note, sameness
from plastica.report.values import RatioCell
from plastica.study.differences import Difference, Percentages, Ratio
from plastica.study.results import JobResult

_COLOURS = {"better": colour(0), "worse": colour(1)}
_UNDECIDED = "0.35"
_BETTER_SIDE = {"lower": ": left is better", "higher": ": right is better", None: ""}
_LINES_AND_ARROWS = (
    "The main comparisons have thick lines, and an arrow points to a ratio beyond the axis."
)
_MARGIN = 0.7  # in rows, above and below
_ROOM = 1.15  # how far the axis reaches beyond what it shows, on its logarithmic scale
_LARGEST_LOG_RATIO = math.log(1000)
_MOST_TICKS = 8
_TICKS = (
    [step / 20 for step in range(1, 60)],
    [step / 10 for step in range(1, 30)],
    [0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 1.25, 1.6, 2, 3, 5, 10],
    [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100],
    [0.001, 0.01, 0.1, 1, 10, 100, 1000],
)


class _Row(NamedTuple):
    """A line of the plot. The rows of one ``rule`` stand under its name.

    A baseline is often far behind, and would squeeze the others if it had to fit on the axis.
    """

    rule: str
    label: str
    estimate: Ratio | Percentages
    verdict: str
    is_main: bool
    sets_the_scale: bool = True


def has_effects(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> bool:
    """Whether a rule among the jobs was compared with anything."""
    return bool(main_effects(differences))


def forest(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> Iterator[Drawing]:
    """For each dataset, and then over all: the ratios on the main metric, with their intervals."""
    effects = main_effects(differences)
    wording = Wording(jobs)
    titles = dataset_titles(jobs)
    for dataset, title in titles.items():
        shown = [effect for effect in effects if effect.dataset == dataset]
        if shown:
            figure, how_to_read = _of_one_dataset(shown, wording)
            caption = f"Task {title}: {how_to_read} {coverage_note(shown)}".strip()
            yield Drawing(f"effects_{dataset}", figure, caption)

    rules = pooled_rules(jobs, differences)
    if rules:
        margin = effects[0].margin
        rows = [row for rule in rules for row in _over_tasks(rule, titles)]
        caption = f"Each rule on each task, and pooled over all of them: {_how_to_read(margin)}"
        yield Drawing("effects_pooled", _ratios(rows, margin, "error"), caption)


def _how_to_read(margin: float) -> str:
    return (
        "each ratio with its 95% interval. A filled dot survives the correction for the number of "
        f"comparisons. An interval inside the grey band means {sameness(margin)}."
    )


def _of_one_dataset(effects: Sequence[Difference], wording: Wording) -> tuple[Figure, str]:
    """The figure, and how to read it. It shows differences if no main comparison has a ratio."""
    leading = [effect for effect in effects if effect.is_main] or effects
    has_ratios = any(effect.logs for effect in leading)
    rows = []
    for effect in effects:
        rule = wording.name(effect.job)
        label = f"vs {wording.reference(effect.reference)}"
        estimate = effect.ratio if has_ratios else effect.percent
        is_a_network = effect.reference.kind != "baseline"
        rows.append(_Row(rule, label, estimate, effect.verdict, effect.is_main, is_a_network))

    first = effects[0]
    if has_ratios:
        figure = _ratios(rows, first.margin, f"error ({first.metric.label})")
        return figure, f"{_how_to_read(first.margin)} {_LINES_AND_ARROWS}"
    figure, panel = _rows(rows)
    panel.axvline(0, color="0.6", linewidth=0.8, zorder=1)
    side = _BETTER_SIDE[first.metric.better]
    panel.set_xlabel(plain(f"difference in {first.metric.label} (%){side}"))
    how_to_read = (
        "each difference with its 95% interval. A filled dot survives the correction for the "
        "number of comparisons."
    )
    return figure, how_to_read


def _over_tasks(rule: PooledRule, titles: Mapping[str, str]) -> Iterator[_Row]:
    for task in rule.tasks:
        label = f"on {titles[task.dataset]}"
        yield _Row(rule.name, label, task.ratio, task.verdict, is_main=False)
    yield _Row(rule.name, "pooled", rule.ratio, rule.verdict, is_main=True)


def _heights(rows: Sequence[_Row]) -> list[int]:
    """The place of each row from the top, with one left free above each rule for its name."""
    rules = list(dict.fromkeys(row.rule for row in rows))
    return [index + rules.index(row.rule) + 1 for index, row in enumerate(rows)]


def _rows(rows: Sequence[_Row]) -> tuple[Figure, Axes]:
    heights = _heights(rows)
    figure, axes = grid(panel=(7.5, 0.5 + 0.22 * (heights[-1] + 1)))
    panel = axes[0, 0]
    for height, row in zip(heights, rows, strict=True):
        value, low, high = row.estimate
        line_colour = _COLOURS.get(row.verdict, _UNDECIDED)
        fill = _COLOURS.get(row.verdict, "w")
        width = 2.0 if row.is_main else 1.0
        panel.plot([low, high], [height, height], "-", color=line_colour, linewidth=width)
        panel.plot(value, height, "o", color=line_colour, markerfacecolor=fill, markersize=5)

    labels: dict[int, str] = {}
    for height, row in zip(heights, rows, strict=True):
        labels.setdefault(height - 1, plain(row.rule))
        labels[height] = plain(row.label)
    panel.set_yticks(list(labels), list(labels.values()))
    panel.tick_params(axis="y", length=0)
    for height, label in zip(labels, panel.get_yticklabels(), strict=True):
        label.set_fontweight("normal" if height in heights else "bold")
    panel.set_ylim(heights[-1] + _MARGIN, -_MARGIN)
    return figure, panel


def _ratios(rows: Sequence[_Row], margin: float, error: str) -> Figure:
    figure, panel = _rows(rows)
    panel.axvspan(1 - margin, 1 + margin, color="0.93", zorder=0)
    panel.axvline(1, color="0.6", linewidth=0.8, zorder=1)
    panel.set_xscale("log")
    panel.set_xlabel(plain(f"ratio of the {error}: left is better"))

    on_the_axis = [row for row in rows if row.sets_the_scale] or rows
    shown = [1 - margin, 1 + margin, *(bound for row in on_the_axis for bound in row.estimate)]
    logs = np.clip(np.log(shown), -_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO)
    left, right = np.exp(_ROOM * np.array([np.nanmin(logs), np.nanmax(logs)]))
    ticks = _round_ratios(left, right)
    panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.set_xticks([], minor=True)
    panel.set_xlim(left, right)
    for height, row in zip(_heights(rows), rows, strict=True):
        value, _, _ = row.estimate
        look: dict[str, Any] = {"color": _COLOURS.get(row.verdict, _UNDECIDED), "clip_on": False}
        if value < left:
            panel.plot(left, height, "<", **look)
        elif value > right:
            panel.plot(right, height, ">", **look)

    figures = panel.secondary_yaxis("right")
    figures.set_yticks(_heights(rows), [str(RatioCell(*row.estimate)) for row in rows])
    figures.tick_params(length=0)
    figures.spines["right"].set_visible(False)
    return figure


def _round_ratios(left: float, right: float) -> list[float]:
    """Ticks between two ratios: the finest of several sets that does not crowd the axis."""
    for ticks in _TICKS:
        inside = [tick for tick in ticks if left <= tick <= right]
        closest = np.diff(np.log(inside)).min(initial=np.inf)
        if closest >= math.log(right / left) / _MOST_TICKS:
            break
    return inside

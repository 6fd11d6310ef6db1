"""A paper's central effects under every reading."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator, LogLocator, MaxNLocator, NullFormatter

from plastica.papers import ratios
from plastica.papers.readings import MAIN, Reading
from plastica.report.figures.style import Drawing, colour, grid, plain

_WIDEST = 1000.0  # a ratio beyond this, or below its inverse, is drawn off the axis
_INCHES_FOR_A_LETTER = 0.065


def forest(record: Mapping[str, Any], readings: Sequence[Reading]) -> Iterator[Drawing]:
    """One panel for each effect, and one row for each reading."""
    readings = [reading for reading in readings if reading.effects]
    were_run = {label for reading in readings for label in reading.effects}
    effects = [effect for effect in record["effects"] if effect["label"] in were_run]
    if not effects:
        return
    margin = _INCHES_FOR_A_LETTER * max(len(reading.name) for reading in readings)
    size = (2.1 + margin / len(effects), 0.9 + 0.26 * len(readings))
    figure, axes = grid(1, len(effects), panel=size, sharey=True)
    for panel, effect in zip(axes[0], effects, strict=True):
        _draw_effect(panel, effect, readings)
    axes[0, 0].set_yticks(range(len(readings)), [plain(reading.name) for reading in readings])
    axes[0, 0].set_ylim(len(readings) - 0.5, -0.5)
    figure.supxlabel(plain(record["effect"]))
    caption = (
        f"{record['effect']}. {ratios.NOTE} The solid line is no effect, and the dashed line is "
        "the ratio of the published means. An empty row was not run."
    )
    yield Drawing("readings", figure, caption)


def _draw_effect(axes: Axes, effect: Mapping[str, Any], readings: Sequence[Reading]) -> None:
    shown = [1.0, effect.get("published", 1.0)]
    axes.axvline(1, color="0.3", linewidth=0.8)
    if "published" in effect:
        axes.axvline(effect["published"], color=colour(2), linestyle="--")
    for row, reading in enumerate(readings):
        if effect["label"] not in reading.effects:
            continue
        value, low, high = np.clip(reading.effects[effect["label"]], 1 / _WIDEST, _WIDEST)
        ink = colour(1) if reading.name == MAIN else colour(0)
        axes.plot([low, high], [row, row], color=ink, linestyle="-")
        axes.plot(value, row, color=ink, linestyle="-", marker="o", markersize=4)
        shown += [ratio for ratio in (value, low, high) if 1 / _WIDEST < ratio < _WIDEST]
    axes.set_title(plain(effect["label"]))
    _fit_ratio_axis(axes, min(shown), max(shown))
    axes.grid(axis="y", color="0.92")


def _fit_ratio_axis(axes: Axes, least: float, greatest: float) -> None:
    """A logarithmic x axis with a few round ticks, however narrow or wide its span."""
    span = max(greatest / least, 1.01)
    margin = span**0.06
    axes.set(xscale="log", xlim=(least / margin, greatest * margin))
    axes.xaxis.set_major_locator(_ticks_for(span))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda ratio, _: f"{ratio:.3g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _ticks_for(span: float) -> Locator:
    if span > 100:
        return LogLocator(subs=(1.0,))
    if span > 20:
        return LogLocator(subs=(1.0, 3.0))
    if span > 4:
        return LogLocator(subs=(1.0, 2.0, 5.0))
    return MaxNLocator(4)

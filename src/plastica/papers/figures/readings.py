"""A paper's central effects under every reading."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from plastica.papers import ratios
from plastica.papers.readings import MAIN, Reading
from plastica.report.figures.style import Drawing, colour, grid, plain

_WIDEST = 1000.0


def forest(record: Mapping[str, Any], readings: Sequence[Reading]) -> Iterator[Drawing]:
    """One panel for each effect, and one row for each reading."""
    readings = [reading for reading in readings if reading.effects]
    effects = [e for e in record["effects"] if any(e["label"] in r.effects for r in readings)]
    if not effects:
        return
    margin = 0.065 * max(len(reading.name) for reading in readings)  # inches for the labels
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
        if found := reading.effects.get(effect["label"]):
            value, low, high = np.clip(found, 1 / _WIDEST, _WIDEST)
            look: dict[str, Any] = {"color": colour(reading.name == MAIN), "linestyle": "-"}
            axes.plot([low, high], [row, row], **look)
            axes.plot(value, row, marker="o", markersize=4, **look)
            shown += [x for x in (value, low, high) if 1 / _WIDEST < x < _WIDEST]
    span = max(max(shown) / min(shown), 1.01)
    limits = min(shown) / span**0.06, max(shown) * span**0.06
    axes.set(xscale="log", xlim=limits, title=plain(effect["label"]))
    steps = (1.0,) if span > 100 else (1.0, 3.0) if span > 20 else (1.0, 2.0, 5.0)
    axes.xaxis.set_major_locator(LogLocator(subs=steps) if span > 4 else MaxNLocator(4))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:.3g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(axis="y", color="0.92")

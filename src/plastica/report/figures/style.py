"""The one look that all figures share."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from plastica.report.naming import dataset_titles
from plastica.study.differences import Difference
from plastica.study.results import JobResult, by_dataset
from plastica.study.statistics import mean_intervals

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")

INCHES_FOR_A_LETTER = 0.065

_INCHES_FOR_A_KEY = 0.55  # the sample of a line in a legend, with the space around it
_DIVERGED = 1e100  # stands in for infinity, of which NumPy takes no median without a warning
_WIDEST_LINEAR_SCALE = 20

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(linestyle=["-", "--"]) * cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.titley": 1.0,  # to find each title a place would take a third of the time to draw
    "figure.autolayout": False,  # whatever the user's matplotlibrc says, as with the next
    "figure.constrained_layout.use": False,
    "figure.labelsize": 9,
    "figure.titlesize": 10,
    "font.size": 8,
    "image.cmap": "viridis",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,
    "savefig.dpi": 130,
}


class Drawing(NamedTuple):
    """A figure, the stem of its files, and its caption.

    ``least_width``, in inches, is for one that would be illegible in a column, as a large heat map.
    """

    name: str
    figure: Figure
    caption: str
    least_width: float = 0.0


Selection = Callable[[Sequence[JobResult]], Sequence[JobResult]]


class Plot(NamedTuple):
    """A kind of figure. ``paint`` is given the jobs that ``select`` keeps, if it keeps any."""

    paint: Callable[[Sequence[JobResult]], Iterator[Drawing]]
    select: Selection

    def drawings(
        self, jobs: Sequence[JobResult], differences: Sequence[Difference]
    ) -> Iterator[Drawing] | None:
        """None if it does not suit the jobs."""
        suited = self.select(jobs)
        return self.paint(suited) if suited else None


class EffectPlot(NamedTuple):
    """A kind of figure that shows a run's comparisons, if it ``suits`` them."""

    paint: Callable[[Sequence[JobResult], Sequence[Difference]], Iterator[Drawing]]
    suits: Callable[[Sequence[JobResult], Sequence[Difference]], bool]

    def drawings(
        self, jobs: Sequence[JobResult], differences: Sequence[Difference]
    ) -> Iterator[Drawing] | None:
        """None if it does not suit the comparisons."""
        return self.paint(jobs, differences) if self.suits(jobs, differences) else None


def having(*arrays: str) -> Selection:
    """Keep the jobs that have a good trial, with these arrays in it."""

    def select(jobs: Sequence[JobResult]) -> list[JobResult]:
        return [job for job in jobs if job.good and set(arrays) <= job.good[0].arrays.keys()]

    return select


def each_dataset(jobs: Sequence[JobResult]) -> Iterator[tuple[str, str, list[JobResult]]]:
    """For each dataset: its part of a figure's file name, its title, and its jobs."""
    titles = dataset_titles(jobs)
    for dataset, group in by_dataset(jobs).items():
        yield dataset, titles[dataset], group


def grid(
    rows: int = 1, columns: int = 1, panel: tuple[float, float] = (4.2, 2.9), **options: Any
) -> tuple[Figure, np.ndarray]:
    """A figure with a 2-D array of axes, each ``panel`` inches wide and high."""
    width, height = panel
    figure = Figure(figsize=(width * columns, height * rows + 0.4), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def panels(count: int, most_columns: int, panel: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """A figure with ``count`` axes, in as few rows as will hold them."""
    rows = math.ceil(count / most_columns)
    figure, axes = grid(rows, math.ceil(count / rows), panel)
    for unused in axes.flat[count:]:
        unused.set_axis_off()
    return figure, list(axes.flat[:count])


def colour(index: int) -> str:
    """The palette's colour for the series ``index``."""
    return COLOURS[index % len(COLOURS)]


def plain(text: str) -> str:
    """``text`` with nothing in it that Matplotlib would read as mathematics."""
    return text.replace("$", r"\$")


def mean_band(axes: Axes, x: Any, samples: np.ndarray, **options: Any) -> None:
    """The mean over trials (the first axis), with its 95% interval shaded."""
    mean, half = mean_intervals(samples)
    (line,) = axes.plot(x, mean, **options)
    axes.fill_between(x, mean - half, mean + half, color=line.get_color(), alpha=0.2, linewidth=0)


def median_band(axes: Axes, x: Any, samples: np.ndarray, **options: Any) -> None:
    """The median over trials, with the quartiles shaded. A diverged trial counts as the largest."""
    has_diverged = np.isnan(samples) | (samples >= _DIVERGED)
    ceiling = 3 * samples.max(where=~has_diverged, initial=0)
    samples = np.where(has_diverged, _DIVERGED, samples)
    low, high = np.quantile(samples, (0.25, 0.75), axis=0, method="nearest")
    median = np.median(samples, axis=0)
    is_finite = median < _DIVERGED / 10  # it may lie halfway to a diverged trial

    (line,) = axes.plot(x, np.where(is_finite, median, np.nan), **options)
    band: dict[str, Any] = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
    axes.fill_between(x, low, np.minimum(high, ceiling), where=is_finite, **band)


def log_if_wide(axes: Axes, *sharing: Axes) -> None:
    """Use a logarithmic y axis if the lines on it are positive and span a wide range."""
    lines = [line for panel in (axes, *sharing) for line in panel.lines]
    values = np.concatenate([np.asarray(line.get_ydata(), float) for line in lines])
    values = values[np.isfinite(values)]
    if len(values) and 0 < _WIDEST_LINEAR_SCALE * values.min() < values.max():
        axes.set(yscale="log", ylim=(values.min() / 2, values.max() * 2))


def legend(figure: Figure, *axes: Axes, columns: int = 4) -> None:
    """Put one legend above the whole figure, with each label that any of ``axes`` has."""
    entries: dict[str, Any] = {}
    for panel in axes:
        handles, labels = panel.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    columns = min(columns, legend_columns(figure.get_figwidth(), list(entries)))
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)


def legend_columns(width: float, labels: Sequence[str]) -> int:
    """How many columns of a legend with these labels fit in ``width`` inches."""
    entry = _INCHES_FOR_A_KEY + INCHES_FOR_A_LETTER * max(map(len, labels), default=0)
    return max(int(width / entry), 1)

"""Rearrange a finished figure for a narrow place: a column of a paper, or a phone.

Its type keeps its size. The panels go one below another, and long labels wrap.
"""

import itertools
import math
import textwrap

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import ScaledTranslation

from plastica.report.figures.style import legend_columns

# All sizes are in inches. These two are those of a two-column journal.
COLUMN_WIDTH = 3.4
TEXT_WIDTH = 7.0

_TALLEST_ON_A_PAGE = 8.5
_TALLEST_SINGLE_PANEL = 2.6
_TALLEST_STACKED_PANEL = 1.8
_AROUND_A_PANEL = 0.55  # for its title and the labels of its x axis
_BELOW_A_PANEL = 0.32
_PANEL_WIDTH = 2.7  # what the labels of its y axis leave of a column
_LINE = 0.16
_LONGEST_ROW_LABEL = 24  # in letters, as are the next two
_LONGEST_AXIS_LABEL = 34
_LONGEST_HEADING = 44


def can_be_stacked(figure: Figure) -> bool:
    """Whether its panels are the cells of one grid."""
    return len({panel.get_gridspec() for panel in _panels(figure)}) == 1


def fits_in_a_column(figure: Figure) -> bool:
    """Whether it is no taller than a page once its panels are stacked."""
    return can_be_stacked(figure) and sum(_heights(figure)) <= _TALLEST_ON_A_PAGE


def narrow(figure: Figure, width: float) -> None:
    """Make it no wider than ``width``, with each panel where it is."""
    figure.set_figwidth(min(width, figure.get_figwidth()))
    _refit_legends(figure)


def stack(figure: Figure, width: float) -> None:
    """Put its panels one below another, each with the labels that it shared with its row."""
    _repeat_y_labels(_panels(figure))
    panels = _in_reading_order(_panels(figure))
    heights = _heights(figure)
    for unused in [axes for axes in figure.axes if not axes.axison]:
        unused.remove()
    cells = figure.add_gridspec(len(panels), 1, height_ratios=heights)
    have_rows = [bool(_row_labels(panel)) for panel in panels]
    for row, panel in enumerate(panels):
        cell = cells[row]
        if have_rows[row] and not all(have_rows):  # or the others would get its wide margin
            cell = cell.subgridspec(1, 1)[0]
        panel.set_subplotspec(cell)
        _show_own_axes(panel)
        _wrap_labels(panel)
        _put_legend_below(panel)
    for heading in figure.texts:
        _wrap(heading, _LONGEST_HEADING)

    figure.set_figwidth(width)
    legends = [legend for panel in panels if (legend := panel.get_legend())]
    lines_outside = _refit_legends(figure) + len(figure.texts)
    lines_outside += sum(_lines(_labels(legend), _PANEL_WIDTH) for legend in legends)
    figure.set_figheight(sum(heights) + _LINE * (lines_outside + 1))


def tilt_crowded_ticks(figure: Figure) -> bool:
    """Tilt the labels of each x axis on which they overlap. Returns whether there was one."""
    crowded = [panel for panel in _panels(figure) if _has_crowded_ticks(panel)]
    for panel in crowded:
        for label in panel.get_xticklabels():
            label.set(rotation=40, horizontalalignment="right", rotation_mode="anchor")
    return bool(crowded)


def _has_crowded_ticks(panel: Axes) -> bool:
    level = [label for label in panel.get_xticklabels() if not label.get_rotation()]
    boxes = [label.get_window_extent().padded(1) for label in level if label.get_text()]
    return any(left.overlaps(right) for left, right in itertools.pairwise(boxes))


def _panels(figure: Figure) -> list[Axes]:
    """Its axes, less the colour bars and the unused cells of its grid."""
    return [axes for axes in figure.axes if axes.get_subplotspec() and axes.axison]


def _in_reading_order(panels: list[Axes]) -> list[Axes]:
    """Row by row, unless each column has one x axis at its foot, and so belongs together."""
    if panels[0].get_xlabel() or not panels[-1].get_xlabel():
        return panels
    _, columns = _shape(panels[0])
    return [panel for column in range(columns) for panel in panels[column::columns]]


def _shape(panel: Axes) -> tuple[int, int]:
    """The rows and columns of the grid that it is in."""
    grid = panel.get_gridspec()
    assert grid is not None
    return grid.get_geometry()


def _heights(figure: Figure) -> list[float]:
    """What each panel needs in a stack, in reading order."""
    panels = _in_reading_order(_panels(figure))
    rows, _ = _shape(panels[0])
    tallest = _TALLEST_SINGLE_PANEL if len(panels) == 1 else _TALLEST_STACKED_PANEL
    usual = min(figure.get_figheight() / rows, tallest)
    return [max(usual, _height_of_rows(panel)) for panel in panels]


def _row_labels(panel: Axes) -> list[str]:
    """The wrapped labels of a y axis whose ticks were set by hand. Any other has none."""
    axis = panel.yaxis
    if not isinstance(axis.get_major_locator(), FixedLocator):
        return []
    labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    return [_wrapped(label, _LONGEST_ROW_LABEL) for label in labels]


def _height_of_rows(panel: Axes) -> float:
    labels = _row_labels(panel)
    if len(labels) < 2:
        return 0.0
    most_lines = max(label.count("\n") + 1 for label in labels)
    closest = np.abs(np.diff(panel.get_yticks())).min()
    rows = min(np.ptp(panel.get_ylim()) / closest, 2 * len(labels))  # there may be gaps
    return float(_AROUND_A_PANEL + _LINE * most_lines * rows)


def _repeat_y_labels(panels: list[Axes]) -> None:
    """A label at the left of a row holds for those of its panels that have none."""
    _, columns = _shape(panels[0])
    for place, panel in enumerate(panels):
        leftmost = panels[place - place % columns]
        if not (panel.get_ylabel() or _row_labels(panel)):
            panel.set_ylabel(leftmost.get_ylabel())


def _show_own_axes(panel: Axes) -> None:
    panel.tick_params(labelleft=True, labelbottom=True)
    for second_axis in list(panel.child_axes):  # it would leave the data no room
        second_axis.remove()


def _wrap_labels(panel: Axes) -> None:
    _wrap(panel.title, _LONGEST_AXIS_LABEL)
    _wrap(panel.xaxis.label, _LONGEST_AXIS_LABEL)
    _wrap(panel.yaxis.label, _LONGEST_ROW_LABEL)
    labels = _row_labels(panel)
    if labels:
        limits = panel.get_ylim()
        panel.set_yticks(panel.get_yticks(), labels)
        panel.set_ylim(limits)


def _refit_legends(figure: Figure) -> int:
    """Give each legend above the figure as many columns as fit. Returns their lines of text."""
    lines = 0
    for legend in list(figure.legends):
        labels = _labels(legend)
        legend.remove()
        columns = legend_columns(figure.get_figwidth(), labels)
        figure.legend(_handles(legend), labels, loc="outside upper center", ncols=columns)
        lines += _lines(labels, figure.get_figwidth())
    return lines


def _put_legend_below(panel: Axes) -> None:
    """Within a narrow panel it would hide the data, and beside it there is no room."""
    legend = panel.get_legend()
    if legend is None:
        return
    labels = _labels(legend)
    more_lines = max((tick.get_text().count("\n") for tick in panel.get_xticklabels()), default=0)
    drop = _BELOW_A_PANEL + _LINE * more_lines
    under_the_labels = ScaledTranslation(0, -drop, panel.figure.dpi_scale_trans)
    panel.legend(
        _handles(legend),
        labels,
        title=legend.get_title().get_text() or None,
        ncols=legend_columns(_PANEL_WIDTH, labels),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=panel.transAxes + under_the_labels,
    )


def _handles(legend: Legend) -> list[Artist]:
    return [handle for handle in legend.legend_handles if handle is not None]


def _labels(legend: Legend) -> list[str]:
    return [_wrapped(text.get_text(), _LONGEST_AXIS_LABEL) for text in legend.get_texts()]


def _lines(labels: list[str], width: float) -> int:
    """How many lines of text high a legend is, with as many columns as fit in ``width``."""
    lines = sum(label.count("\n") + 1 for label in labels)
    return math.ceil(lines / legend_columns(width, labels))


def _wrap(text: Text, letters: int) -> None:
    text.set_text(_wrapped(text.get_text(), letters))


def _wrapped(text: str, letters: int) -> str:
    """A word may run over by half, as a long key does. Beyond that it is broken."""
    longest_word = max(map(len, text.split()), default=0)
    width = min(max(letters, longest_word), letters * 3 // 2)
    lines = [textwrap.fill(line, width, break_on_hyphens=False) for line in text.split("\n")]
    return "\n".join(lines)

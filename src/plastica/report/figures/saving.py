"""The files of one figure: a wide picture, a narrow one for phones, and a PDF for a paper."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from plastica.core import files
from plastica.report.figures import column
from plastica.report.figures.fonts import make_legible
from plastica.report.figures.style import Drawing
from plastica.report.page import narrow_picture

_FINE_DPI = 220  # of the narrow picture, and of any image within the PDF
_OPTIONS: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},  # or the same PDF would differ from run to run
    "png": {"pil_kwargs": {"compress_level": 3}},  # which is much quicker, and hardly larger
}


def save(drawing: Drawing, folder: Path) -> Path:
    """Write all three, which rearranges the figure. Returns the path of the wide picture.

    The PDF is as wide as a column, or as the text if it would be too tall for a page in a column.
    """
    figure = drawing.figure
    stem = drawing.name.replace("/", "_")
    wide = folder / f"{stem}.png"
    pdf = folder / f"{stem}.pdf"
    # While a figure has an engine of its own, Matplotlib draws it twice for each file.
    figure.set_layout_engine(None)
    _lay_out(figure)
    _write(figure, wide)

    is_for_a_column = drawing.least_width <= column.COLUMN_WIDTH and column.fits_in_a_column(figure)
    if not is_for_a_column:
        column.narrow(figure, max(column.TEXT_WIDTH, drawing.least_width))
        _lay_out(figure)
        _write(figure, pdf, _FINE_DPI)
    if column.can_be_stacked(figure):
        column.stack(figure, max(column.COLUMN_WIDTH, drawing.least_width))
        _lay_out(figure)
    if is_for_a_column:
        _write(figure, pdf, _FINE_DPI)
    _write(figure, narrow_picture(wide), _FINE_DPI)
    return wide


def _lay_out(figure: Figure) -> None:
    make_legible(figure)
    engine = ConstrainedLayoutEngine()
    engine.execute(figure)
    if column.tilt_crowded_ticks(figure):
        engine.execute(figure)


def _write(figure: Figure, path: Path, dpi: float | None = None) -> None:
    kind = path.suffix.removeprefix(".")
    path.parent.mkdir(exist_ok=True)
    with files.replacing(path) as temporary:
        figure.savefig(temporary, format=kind, dpi=dpi, **_OPTIONS[kind])

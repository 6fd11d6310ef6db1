"""The parts of the docs that come from results.

A page asks for a table with a pair of comments, ``<!-- table: EXPERIMENT/NAME -->`` and
``<!-- /table -->``, and for a figure by linking to ``results/EXPERIMENT-NAME.png``.
"""

import re
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from plastica.core import files
from plastica.papers.assessment import Assessment
from plastica.report import records, tables
from plastica.report.tables import Table

_TABLE = re.compile(
    r"(?P<start><!-- table: (?P<name>\S+) -->\n).*?(?P<end><!-- /table -->)", re.DOTALL
)
_FIGURE = re.compile(r"results/(\w+)-(\w+)\.png")


def write_summary(run: Assessment, path: Path) -> None:
    """The headline and published rows of ``summary.csv``, rounded so that a rerun diffs cleanly."""
    header, *rows = records.summary_rows(run.analysis)
    shown = {metric for job in run.analysis.jobs for metric in job.record.headline}
    shown |= {cell.metric for cell in run.cells}
    metric_column = header.index("metric")
    kept = [list(map(_rounded, row)) for row in rows if row[metric_column] in shown]
    files.write_text(path, tables.as_csv([header, *kept]))


def write_table(table: Table, path: Path) -> None:
    """A table that is too long for a page, as CSV, with each cell as a page would show it."""
    files.write_text(path, tables.as_csv(table.text))


def _rounded(cell: object) -> object:
    return float(f"{cell:.4g}") if isinstance(cell, float) else cell


def fill(
    pages: Iterable[Path], known: Mapping[str, Table], figures: Mapping[str, Path], target: Path
) -> None:
    """Rewrite the tables in ``pages``, and copy the figures that they show into ``target``.

    Args:
        known: The tables, each under ``EXPERIMENT/NAME``.
        figures: Each experiment's folder of figures.
    """

    def current(marked: re.Match[str]) -> str:
        if marked["name"] not in known:  # its experiment was skipped here, so the old table stays
            return marked[0]
        body = tables.as_untitled_markdown(known[marked["name"]])
        return f"{marked['start']}\n{body}\n{marked['end']}"

    for page in pages:
        text = page.read_text(encoding="utf-8")
        files.write_text(page, _TABLE.sub(current, text))
        for experiment, name in _FIGURE.findall(text):
            if experiment in figures:
                drawn = figures[experiment] / f"{name}.png"
                shutil.copyfile(drawn, target / f"{experiment}-{name}.png")

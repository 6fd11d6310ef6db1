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

_TABLE = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- /table -->)", re.DOTALL)
_FIGURE = re.compile(r"results/(\w+)-(\w+)\.png")


def write_summary(found: Assessment, path: Path) -> None:
    """The headline and published rows of ``summary.csv``, rounded so that a rerun diffs cleanly."""
    header, *rows = records.summary_rows(found.analysis)
    shown = {name for job in found.analysis.jobs for name in job.record.headline}
    shown |= {cell.metric for cell in found.cells}
    kept = [row for row in rows if row[header.index("metric")] in shown]
    rounded = [[float(f"{c:.4g}") if isinstance(c, float) else c for c in row] for row in kept]
    files.write_text(path, tables.as_csv([header, *rounded]))


def fill(
    pages: Iterable[Path], known: Mapping[str, Table], figures: Mapping[str, Path], target: Path
) -> None:
    """Rewrite the tables in ``pages``, and copy the figures that they show into ``target``.

    ``figures`` has each experiment's folder of them.
    """

    def current(match: re.Match[str]) -> str:
        if match[2] not in known:  # its experiment was skipped here, so the old table stays
            return match[0]
        body = tables.as_markdown(known[match[2]]).partition("\n\n")[2]
        return f"{match[1]}\n{body}\n{match[3]}"

    for page in pages:
        text = page.read_text(encoding="utf-8")
        files.write_text(page, _TABLE.sub(current, text))
        for experiment, name in _FIGURE.findall(text):
            if experiment in figures:
                shutil.copyfile(
                    figures[experiment] / f"{name}.png", target / f"{experiment}-{name}.png"
                )

"""Write a run's report from its stored trials."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from plastica.core import files
from plastica.papers.figures.readings import forest
from plastica.report import figures, page, records, tables
from plastica.report.analysis import Analysis
from plastica.results import Store


def write_report(store: Store) -> str:
    """Write the tables, figures and pages into the run's folder. Returns the text to print."""
    found = Analysis.of(store)
    warnings = found.warnings + write_files(found, store.out)
    return "\n\n".join(
        [
            *map(tables.as_text, found.lead),
            *(textwrap.fill(f"Warning: {text}", 100) for text in warnings),
            f"Results are in {store.out}: trials.csv, summary.csv, summary.md, report.html, "
            "tables/ and figures/",
        ]
    )


def write_files(found: Analysis, out: Path) -> list[str]:
    """Give the findings all their forms in ``out``. Returns a line for each undrawn figure."""
    files.write_text(out / "trials.csv", tables.as_csv(records.trial_rows(found.jobs)))
    files.write_text(
        out / "summary.csv", tables.as_csv(records.summary_rows(found.jobs, found.cells))
    )
    for table in found.lead + found.detail:
        stem = table.name.replace("/", "_")
        for suffix, text in {
            "csv": tables.as_csv([table.header, *table.rows]),
            "md": tables.as_markdown(table),
            "tex": tables.as_latex(table),
        }.items():
            files.write_text(out / "tables" / f"{stem}.{suffix}", text)

    report = found.run.report
    more = forest(report["readings"], found.readings) if found.readings else ()
    drawn, problems = figures.draw(report["figures"], found.jobs, out / "figures", more)
    found = replace(found, warnings=found.warnings + problems)
    captions = {path.name: caption for path, caption in drawn.items()}
    files.write_text(out / "figures" / "captions.json", json.dumps(captions, indent=1) + "\n")
    files.write_text(out / "summary.md", "\n".join(_markdown(found, drawn)))
    files.write_text(out / "report.html", page.document(found.title, html_parts(found, drawn)))

    return problems


def read_captions(out: Path) -> dict[Path, str]:
    """The figures of a run that has been reported, with their captions."""
    captions = json.loads((out / "figures" / "captions.json").read_bytes())
    return {out / "figures" / name: caption for name, caption in captions.items()}


def _markdown(found: Analysis, drawn: Mapping[Path, str]) -> Iterator[str]:
    text = tables.markdown_text
    yield f"# {text(found.title)}\n"
    yield from (f"> **Warning:** {text(warning)}\n" for warning in found.warnings)
    yield from map(tables.as_markdown, found.lead + found.detail)
    yield from (f"![](<figures/{path.name}>)\n\n{text(words)}\n" for path, words in drawn.items())
    yield f"### Provenance\n\n    {' '.join(found.command.splitlines())}\n"
    yield "".join(f"- {name}: {text(value)}\n" for name, value in found.provenance.items())


def html_parts(found: Analysis, drawn: Mapping[Path, str]) -> Iterator[str]:
    """The body of a run's page. ``drawn`` maps each figure's file to its caption."""
    if found.command != found.title:
        yield f"<p>{page.element('code', found.command)}</p>"
    yield from (page.element("p", warning, "warning") for warning in found.warnings)
    yield from (page.table(table, fold=_is_background(table, found)) for table in found.lead)
    yield from (page.figure(path, caption) for path, caption in drawn.items())
    yield from (page.table(table, fold=True) for table in found.detail)
    published = found.run.report["published"] or found.run.report.get("readings")
    source = {"published values": published["citation"]} if published else {}
    yield page.folded("Provenance", page.definitions(source | found.provenance))


def _is_background(table: tables.Table, found: Analysis) -> bool:
    """Whether a page can fold a table away: evidence, and what only repeats a paper's table."""
    general = table.name == "trials" or table.name.startswith("comparison")
    return table.name == "evidence" or (general and found.run.report["title"] is not None)

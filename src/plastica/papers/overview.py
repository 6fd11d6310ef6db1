"""All experiments on one page, and the results that the repository keeps."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from plastica.core import files
from plastica.core.provenance import stored_experiments
from plastica.papers import docs_tables, headlines, scoreboard
from plastica.papers.assessment import Assessment
from plastica.papers.opening import Opening
from plastica.papers.scoreboard import PAPERS, READINGS, Runs, of_paper, paper_of, target_of
from plastica.report import page
from plastica.report.tables import Table
from plastica.report.write import read_captions
from plastica.study.record import Store

_SECTIONS = {**PAPERS, "arena": "The arena"}
_READINGS_FIRST, _TABLE, _FIGURE, _OTHER = range(4)


def write_overview(results: Path, docs: Path, target: str | None = None) -> None:
    """From the reported runs under ``results``: ``report.html`` there, and the docs' results.

    With a ``target``, only the page of its experiments is written, as ``<target>.html``.
    """
    folders = sorted((path.parent for path in results.glob("*/run.json")), key=_reading_order)
    wanted = [folder for folder in folders if target in (None, target_of(folder.name))]
    runs = {folder.name: Assessment.of(Store(folder)) for folder in wanted}
    totals = list(scoreboard.tables(runs))
    page_name = target or "report"
    files.write_text(results / f"{page_name}.html", _page(runs, totals))
    for warning in _warnings(runs):
        print(f"Warning: {warning}")
    if target is None and not _any_quick(runs):  # such numbers must not reach the docs
        _keep_results(runs, totals, docs)


def _any_quick(runs: Runs) -> bool:
    return any(run.analysis.run.report["quick"] for run in runs.values())


def _keep_results(runs: Runs, totals: list[Table], docs: Path) -> None:
    """The metrics, and what the docs show. Incomplete runs leave their part of the docs alone."""
    kept = docs / "results"
    lacking_a_run = {paper_of(name) for name in stored_experiments() if name not in runs}
    for part in headlines.HEADLINES:
        if part not in lacking_a_run:
            row = json.dumps(headlines.metrics(runs, part), indent=1)
            files.write_text(kept / f"{part}.json", row + "\n")

    complete = {name: run for name, run in runs.items() if run.analysis.is_complete}
    unfinished = lacking_a_run | {paper_of(name) for name in runs if name not in complete}
    tables = {}
    for table in totals:
        if unfinished.isdisjoint(_papers_counted_by(table)):
            tables[f"overview/{table.name}"] = table
    for paper in PAPERS:
        name = scoreboard.claims_table_name(paper)
        if claims := tables.get(f"overview/{name}"):
            docs_tables.write_table(claims, kept / f"{name}.csv")
    for name, run in complete.items():
        docs_tables.write_summary(run, kept / f"{name}.csv")
        tables |= {f"{name}/{table.name}": table for table in run.analysis.tables}
        if calibration := tables.get(f"{name}/calibration"):
            docs_tables.write_table(calibration, kept / f"{name}-calibration.csv")

    pages = [*docs.parent.glob("README.md"), *docs.rglob("*.md")]
    figures = {name: run.store.out / "figures" for name, run in complete.items()}
    docs_tables.fill(pages, tables, figures, kept)


def _papers_counted_by(total: Table) -> list[str]:
    """One of the scoreboard's tables is either about one paper's claims, or about all papers."""
    about_one = [paper for paper in PAPERS if total.name.endswith(f"_{paper}")]
    return about_one or list(PAPERS)


def _reading_order(folder: Path) -> tuple[int, int, str]:
    """The readings, then tables, then figures, each by number, and then the rest."""
    if folder.name.endswith(f"_{READINGS}"):
        return _READINGS_FIRST, 0, folder.name
    numbered = re.search(r"_(?P<kind>table|fig)(?P<number>\d+)", folder.name)
    if numbered is None:
        return _OTHER, 0, folder.name
    group = _TABLE if numbered["kind"] == "table" else _FIGURE
    return group, int(numbered["number"]), folder.name


def _warnings(runs: Runs) -> Iterator[str]:
    if _any_quick(runs):
        yield "Some of these runs are in quick mode: no reproduction."
    incomplete = [name for name, run in runs.items() if not run.analysis.is_complete]
    if incomplete:
        yield (
            f"Trials were skipped or failed in {', '.join(incomplete)}. Their pages say why. "
            "Their cells and claims are shown as not run, and count neither for nor against."
        )
    papers = [paper for paper in PAPERS if of_paper(runs, paper)]
    if any(f"{paper}_{READINGS}" not in runs for paper in papers):
        yield (
            "This page lacks the readings of a paper, which vary the settings that it leaves open. "
            "A claim that is not supported here may hold under one of those."
        )


def _page(runs: Runs, totals: list[Table]) -> str:
    by_name = {table.name: table for table in totals}
    sections = [
        {
            "key": part,
            "title": title,
            "opening": Opening.of(runs, part),
            "claims": by_name.get(scoreboard.claims_table_name(part)),
            "runs": of_paper(runs, part),
        }
        for part, title in _SECTIONS.items()
        if of_paper(runs, part)
    ]
    return page.html(
        "overview.html",
        "plastica.papers",
        title="plastica: do plasticity rules make reservoirs better?",
        caveats=list(_warnings(runs)),
        scoreboards=[by_name["scoreboard_claims"], by_name["scoreboard"]],
        sections=sections,
        figures={name: read_captions(run.store.out) for name, run in runs.items()},
    )

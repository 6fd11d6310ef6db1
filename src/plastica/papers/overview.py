"""All experiments on one page, and the results that the repository keeps."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from plastica.core import files
from plastica.core.provenance import stored_experiments
from plastica.papers import docs_tables, headlines, scoreboard
from plastica.papers.assessment import Assessment
from plastica.papers.opening import Opening
from plastica.papers.stages import READINGS, target_of
from plastica.report import page
from plastica.report.tables import Table
from plastica.report.write import read_captions
from plastica.study.record import Store

_SECTIONS = {**scoreboard.PAPERS, "arena": "The arena"}


def write_overview(results: Path, docs: Path, target: str | None = None) -> None:
    """From the reported runs under ``results``: ``report.html`` there, and the docs' results.

    With a ``target``, only the page of its experiments is written, as ``<target>.html``.
    """
    folders = sorted((path.parent for path in results.glob("*/run.json")), key=_reading_order)
    wanted = [folder for folder in folders if target in (None, target_of(folder.name))]
    runs = {folder.name: Assessment.of(Store(folder)) for folder in wanted}
    totals = list(scoreboard.tables(runs))
    files.write_text(results / f"{target or 'report'}.html", _page(runs, totals))
    for warning in _warnings(runs):
        print(f"Warning: {warning}")
    if target is None and not _any_quick(runs):  # such numbers must not reach the docs
        _keep_results(runs, totals, results, docs)


def _any_quick(runs: Mapping[str, Assessment]) -> bool:
    return any(found.analysis.run.report["quick"] for found in runs.values())


def _keep_results(
    runs: Mapping[str, Assessment], totals: list[Table], results: Path, docs: Path
) -> None:
    """The metrics, and what the docs show. Incomplete runs leave their part of the docs alone."""
    kept = docs / "results"
    absent = {name.partition("_")[0] for name in stored_experiments() if name not in runs}
    for part in (part for part in headlines.HEADLINES if part not in absent):
        row = json.dumps(headlines.metrics(runs, part), indent=1)
        files.write_text(kept / f"{part}.json", row + "\n")
    complete = {name: found for name, found in runs.items() if found.analysis.is_complete}
    unfinished = absent | {name.partition("_")[0] for name in runs.keys() - complete.keys()}
    known = {
        f"overview/{table.name}": table for table in totals if not unfinished & _papers_of(table)
    }
    for name, found in complete.items():
        docs_tables.write_summary(found, kept / f"{name}.csv")
        known |= {
            f"{name}/{table.name}": table for table in found.analysis.lead + found.analysis.detail
        }
    pages = [*docs.parent.glob("README.md"), *docs.rglob("*.md")]
    docs_tables.fill(pages, known, {name: results / name / "figures" for name in complete}, kept)


def _papers_of(total: Table) -> set[str]:
    """The papers that one of the scoreboard's tables counts."""
    return {paper for paper in scoreboard.PAPERS if total.name.endswith(paper)} or {
        *scoreboard.PAPERS
    }


def _reading_order(folder: Path) -> tuple[int, int, str]:
    """The readings, then tables, then figures, each by number."""
    if folder.name.endswith("_readings"):
        return -1, 0, folder.name
    found = re.search(r"_(table|fig)(\d+)", folder.name)
    return (found[1] == "fig", int(found[2]), folder.name) if found else (2, 0, folder.name)


def _warnings(runs: Mapping[str, Assessment]) -> Iterator[str]:
    if _any_quick(runs):
        yield "Some of these runs are in quick mode: no reproduction."
    if incomplete := [name for name, found in runs.items() if not found.analysis.is_complete]:
        yield (
            f"Trials were skipped or failed in {', '.join(incomplete)}. Their pages say why. "
            "Their cells and claims are shown as not run, and count neither for nor against."
        )
    papers = [paper for paper in scoreboard.PAPERS if scoreboard.of_paper(runs, paper)]
    if any(f"{paper}_{READINGS}" not in runs for paper in papers):
        yield (
            "This page lacks the readings of a paper, which vary the settings that it leaves open. "
            "A claim that is not supported here may hold under one of those."
        )


def _page(runs: Mapping[str, Assessment], totals: list[Table]) -> str:
    by_name = {table.name: table for table in totals}
    sections = [
        {
            "key": key,
            "title": title,
            "opening": Opening.of(runs, key),
            "claims": by_name.get(f"claims_{key}"),
            "runs": own,
        }
        for key, title in _SECTIONS.items()
        if (own := scoreboard.of_paper(runs, key))
    ]
    return page.html(
        "overview.html",
        "plastica.papers",
        title="plastica: do plasticity rules make reservoirs better?",
        caveats=list(_warnings(runs)),
        scoreboards=[by_name["scoreboard_claims"], by_name["scoreboard"]],
        sections=sections,
        figures={name: read_captions(found.store.out) for name, found in runs.items()},
    )

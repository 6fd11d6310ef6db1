"""Give a run's analysis its forms: files in the run's folder, and text for a terminal."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from plastica.core import files
from plastica.report import figures, latex, page, paper_table, records, tables
from plastica.report.analysis import Analysis
from plastica.report.values import is_command


class FigureError(RuntimeError):
    """A fault in the code of a figure. The rest of the report has been written."""


def as_text(analysis: Analysis) -> str:
    """The answer, the lead tables and the warnings."""
    blocks = [text if is_command(text) else _wrapped(text) for text in analysis.answer]
    blocks += [tables.as_text(table) for table in analysis.lead]
    blocks += [_wrapped(f"Warning: {warning}") for warning in analysis.warnings]
    return "\n\n".join(blocks)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, tables.TERMINAL_WIDTH)


def as_html(analysis: Analysis, drawn: Mapping[Path, str]) -> str:
    """The run's page, with the ``drawn`` figures and their captions."""
    return page.html("run.html", title=analysis.title, analysis=analysis, figures=drawn)


def write_report(
    analysis: Analysis, out: Path, wanted: Mapping[str, figures.Plot | figures.EffectPlot]
) -> Analysis:
    """Write the tables, the ``wanted`` figures and the pages. Undrawn figures add warnings."""
    files.write_text(out / "trials.csv", records.trials_csv(analysis))
    files.write_text(out / "summary.csv", records.summary_csv(analysis))
    files.write_text(out / "differences.csv", records.differences_csv(analysis))
    files.write_text(out / "headline.json", records.headline_json(analysis))
    files.write_text(out / "answer.json", records.answer_json(analysis))
    for_a_paper = paper_table.tables(analysis.jobs, analysis.differences, analysis.run.report)
    for table in (*analysis.tables, *for_a_paper):
        _write_table(table, out / "tables")
    _write_method(analysis, out / "methods")

    drawn = figures.draw(wanted, analysis.jobs, analysis.differences, out / "figures")
    analysis = replace(analysis, warnings=analysis.warnings + drawn.warnings)
    captions = {path.name: caption for path, caption in drawn.captions.items()}
    files.write_text(out / "figures" / "captions.json", json.dumps(captions, indent=1) + "\n")
    files.write_text(out / "summary.md", "\n".join(_markdown(analysis, drawn.captions)))
    files.write_text(out / "report.html", as_html(analysis, drawn.captions))
    if drawn.faults:
        problem = f"the code of the figure {', '.join(drawn.faults)} failed"
        message = f"{problem}. The trials, tables and other figures are in {out}"
        first_fault = next(iter(drawn.faults.values()))
        raise FigureError(message) from first_fault
    return analysis


def _write_table(table: tables.Table, folder: Path) -> None:
    stem = table.name.replace("/", "_")
    files.write_text(folder / f"{stem}.csv", tables.as_csv(table.text))
    files.write_text(folder / f"{stem}.md", tables.as_markdown(table))
    files.write_text(folder / f"{stem}.tex", latex.as_latex(table))


def _write_method(analysis: Analysis, folder: Path) -> None:
    paragraph = textwrap.fill(
        latex.cell(analysis.method),
        tables.TERMINAL_WIDTH,
        break_long_words=False,
        break_on_hyphens=False,
    )
    entries = [work.as_bibtex() for work in analysis.works_cited]
    files.write_text(folder / "methods.tex", f"{paragraph}\n")
    files.write_text(folder / "references.bib", "\n".join(entries))


def read_captions(out: Path) -> dict[Path, str]:
    """The figures of a run that has been reported, with their captions."""
    captions = json.loads((out / "figures" / "captions.json").read_bytes())
    return {out / "figures" / name: caption for name, caption in captions.items()}


def _markdown(analysis: Analysis, drawn: Mapping[Path, str]) -> Iterator[str]:
    """The blocks of ``summary.md``."""
    escaped = tables.markdown_text
    yield f"# {escaped(analysis.title)}\n"
    for paragraph in analysis.answer:
        yield f"    {paragraph}\n" if is_command(paragraph) else f"{escaped(paragraph)}\n"
    for warning in analysis.warnings:
        yield f"> **Warning:** {escaped(warning)}\n"
    for table in analysis.tables:
        yield tables.as_markdown(table)
    for path, caption in drawn.items():
        yield f"![](<figures/{path.name}>)\n\n{escaped(caption)}\n"
    yield f"### Method\n\n{escaped(str(analysis.method))}\n"
    yield "".join(f"- {escaped(str(work))}\n" for work in analysis.works_cited)
    command = " ".join(analysis.command.splitlines())
    yield f"### Provenance\n\n    {command}\n"
    yield "".join(f"- {name}: {escaped(value)}\n" for name, value in analysis.provenance.items())

"""A table, and its forms: terminal, Markdown and CSV."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from plastica.report.values import render

TERMINAL_WIDTH = 100

# An underscore within a word is no emphasis, and a bracket opens a link only after another.
_MARKDOWN_SYNTAX = re.compile(r"[\\`*|<&$~]|(?<!\w)_|_(?!\w)|(?<=\])\(")
# A sign begins no formula if only numbers follow it.
_SPREADSHEET_FORMULA = re.compile(r"[=@\t\r]|[+-](?![-+\d.e ,\[\]±]*$)")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f]")


@dataclass(frozen=True)
class Table:
    """Rows of text, numbers and the other kinds of cell in :mod:`~plastica.report.values`.

    Attributes:
        name: The stem of its files.
        note: How to read it.
        background: Whether an experiment's page may fold it away.
        label: Its label in LaTeX, if that is not made from its name.
        rule_above: The row that LaTeX draws a line above, if any but the first.
        legend: What the marks and verdicts in its cells mean. Only a page and LaTeX have it.
    """

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    background: bool = False
    label: str = ""
    rule_above: int = 0
    legend: str = ""

    @property
    def text(self) -> list[list[str]]:
        """The header and then the rows, rendered."""
        return [list(map(render, row)) for row in (self.header, *self.rows)]


def as_text(table: Table) -> str:
    """Aligned columns for a terminal."""
    rows = [[one_line(cell) for cell in row] for row in table.text]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    title = textwrap.wrap(table.title, TERMINAL_WIDTH)
    note = textwrap.wrap(table.note, TERMINAL_WIDTH)
    return "\n".join([*title, *lines, *note])


def markdown_text(text: str) -> str:
    """``text`` with nothing in it that Markdown would act on."""
    return _MARKDOWN_SYNTAX.sub(r"\\\g<0>", one_line(text))


def as_markdown(table: Table) -> str:
    """A heading, a pipe table and the note."""
    return f"### {markdown_text(table.title)}\n\n{as_untitled_markdown(table)}"


def as_untitled_markdown(table: Table) -> str:
    """A pipe table and the note."""
    header, *rows = table.text
    rule = ["---" for _ in header]
    lines = [f"| {' | '.join(map(markdown_text, row))} |" for row in (header, rule, *rows)]
    if table.note:
        lines += ["", markdown_text(table.note)]
    return "\n".join(lines) + "\n"


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which NaN is empty and no text can be taken for a spreadsheet formula."""

    def cell(value: object) -> object:
        if isinstance(value, float) and math.isnan(value):
            return ""
        if isinstance(value, str) and _SPREADSHEET_FORMULA.match(value):
            return f"'{value}"
        return value

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def one_line(text: str) -> str:
    """``text`` with a space for each line break or other control character."""
    return _CONTROL_CHARACTER.sub(" ", text)

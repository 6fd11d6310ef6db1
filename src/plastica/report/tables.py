"""A table of text, and its forms: terminal, Markdown, LaTeX and CSV. Cells always stay text."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from plastica.report.statistics import Summary


@dataclass(frozen=True)
class Judged:
    """A cell that holds a verdict, which a page tints. A page gives each of ``lines`` its own."""

    verdict: str
    lines: Sequence[str] = ()

    def __str__(self) -> str:
        return " ".join(self.lines) or self.verdict


@dataclass(frozen=True)
class Table:
    """``name`` is the stem of its files, and ``note`` says how to read it."""

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | Judged]]
    note: str = ""


def number(value: float, digits: int = 3) -> str:
    """``value`` to some significant digits, or a dash if there is none.

    >>> number(0.0123456), number(1234.5), number(float("nan"))
    ('0.0123', '1234', '-')
    """
    if math.isnan(value):
        return "-"
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e6 else f"{value:.{digits}g}"


def spread(summary: Summary) -> str:
    """``mean ± std``, or the mean alone for a single trial."""
    std = summary.std if summary.std > 1e-12 * abs(summary.mean) else 0.0  # hide rounding error
    return number(summary.mean) + (f" ± {number(std, 2)}" if summary.n > 1 else "")


def estimate(value: float, low: float, high: float) -> str:
    """``+value [low, high]``"""
    interval = "" if math.isnan(low) else f" [{number(low, 2)}, {number(high, 2)}]"
    return f"{'+' if value > 0 else ''}{number(value, 2)}{interval}"


def as_text(table: Table) -> str:
    """Aligned columns for a terminal."""
    rows = [[_one_line(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*textwrap.wrap(table.title, 100), *lines, *textwrap.wrap(table.note, 100)])


def markdown_text(text: str | Judged) -> str:
    """``text`` with nothing in it that Markdown would act on."""
    return re.sub(r"[\\`*|<&$~]|(?<!\w)_|_(?!\w)|(?<=\])\(", r"\\\g<0>", _one_line(text))


def as_markdown(table: Table) -> str:
    """A heading, a pipe table and the note."""
    rows = [table.header, ["---"] * len(table.header), *table.rows]
    lines = "\n".join(f"| {' | '.join(map(markdown_text, row))} |" for row in rows)
    parts = [f"### {markdown_text(table.title)}", lines, markdown_text(table.note)]
    return "\n\n".join(filter(None, parts)) + "\n"


_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "*": "{*}",
        "±": r"$\pm$",
        "×": r"$\times$",
        "ρ": r"$\rho$",
        "β": r"$\beta$",
        "γ": r"$\gamma$",
        "σ": r"$\sigma$",
        "π": r"$\pi$",
        "−": "$-$",
    }
)


def as_latex(table: Table) -> str:
    """A ``table`` environment. It needs the packages booktabs and adjustbox."""

    def escape(text: str | Judged) -> str:
        return _one_line(text).translate(_LATEX)

    header, *rows = (" & ".join(map(escape, row)) + r" \\" for row in (table.header, *table.rows))
    return "\n".join(
        [
            r"% \usepackage{booktabs,adjustbox}",
            r"\begin{table}",
            rf"\caption{{{escape(table.title)}. {escape(table.note)}}}",
            r"\centering\begin{adjustbox}{max width=\linewidth,max totalheight=0.85\textheight}",
            rf"\begin{{tabular}}{{{'l' * len(table.header)}}}",
            *[r"\toprule", header, r"\midrule", *rows, r"\bottomrule"],
            r"\end{tabular}",
            r"\end{adjustbox}",
            "\\end{table}\n",
        ]
    )


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which NaN is empty and no text can be taken for a spreadsheet formula."""

    def cell(value: object) -> object:
        if isinstance(value, float) and math.isnan(value):
            return ""
        risky = isinstance(value, str) and re.match(r"[=@\t\r]|[+-](?![-+\d.e ,\[\]±]*$)", value)
        return f"'{value}" if risky else value

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def _one_line(text: str | Judged) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", str(text))

"""Text and tables for LaTeX, in ASCII, so that they compile under any engine and font encoding."""

import re
import unicodedata
from collections.abc import Sequence

from anyascii import anyascii

from plastica.report.tables import Table, one_line
from plastica.report.values import Citation, Judged, Marked, Phrase, render

_SIGNS = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "[": "{[}",  # after the end of a row, these two would be read as its options
    "*": "{*}",
    "–": "--",
    "—": "---",
    "“": "``",
    "”": "''",
    "ß": r"{\ss}",
    "æ": r"{\ae}",
    "ø": r"{\o}",
    "Ø": r"{\O}",
    "ł": r"{\l}",
    "Ł": r"{\L}",
    "†": r"$^\dagger$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "→": r"$\rightarrow$",
    "°": r"$^\circ$",
    "²": "$^2$",
    "³": "$^3$",
    "µ": r"$\mu$",
    "λ": r"$\lambda$",  # which Unicode spells "lamda"
    "Λ": r"$\Lambda$",
}
_GREEK = "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"  # the others look like Latin letters
# The combining accents that LaTeX has in every font encoding.
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u0308": '"',
    "\u030a": "r",
    "\u030b": "H",
    "\u030c": "v",
    "\u0327": "c",
}
_NUMBER = re.compile(r"([-+]?[\d.]+)(?:e([-+]\d+))?")
_NOT_IN_A_LABEL = re.compile(r"[^A-Za-z0-9:_.-]")
# These shrink a table that would not fit on the page, and leave any other as it is.
_NO_WIDER = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"
_NO_TALLER = r"\resizebox*{!}{\ifdim\totalheight>.85\textheight.85\textheight\else\totalheight\fi}"


def escape(text: str) -> str:
    r"""``text`` as it must be typed. A script that LaTeX lacks is spelt in Latin letters.

    >>> print(escape("50% of β & Größe"))
    50\% of $\beta$ \& Gr{\"{o}}{\ss}e
    """
    return "".join(map(_character, unicodedata.normalize("NFC", one_line(text))))


def _character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if character.isascii():
        return character
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1]
        command = name.capitalize() if character.isupper() else name.lower()
        return f"$\\{command}$"
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and accent in _ACCENTS:
        return f"{{\\{_ACCENTS[accent]}{{{letter}}}}}"
    return escape(anyascii(character))


def is_a_label(text: str) -> bool:
    r"""Whether ``\label`` can take it as it is."""
    return bool(text) and not _NOT_IN_A_LABEL.search(text)


def cell(value: object) -> str:
    r"""A cell of any kind. Its numbers get a true minus sign and powers of ten.

    >>> print(cell(Phrase("{} on a_1e-05", -2.5e-07)))
    $-2.5{\times}10^{-7}$ on a\_1e-05
    """
    if isinstance(value, str):
        return escape(value)
    if isinstance(value, Citation):
        return rf"\cite{{{','.join(value.keys)}}}"
    if isinstance(value, Marked):
        text = cell(value.value)
        if value.is_best:
            text = rf"\textbf{{\boldmath {text}}}"
        return text + escape(value.mark)
    if isinstance(value, Judged):
        return " ".join(map(cell, value.lines)) or escape(value.verdict)
    if isinstance(value, Phrase):
        first, *others = map(escape, value.template.split("{}"))
        pairs = zip(value.values, others, strict=True)
        return first + "".join(cell(part) + words for part, words in pairs)
    return _NUMBER.sub(_typeset, escape(render(value)))


def _typeset(number: re.Match[str]) -> str:
    digits, exponent = number.groups()
    if exponent:
        return rf"${digits}{{\times}}10^{{{int(exponent)}}}$"
    return f"${digits}$" if digits[0] in "+-" else digits


def as_latex(table: Table) -> str:
    """A ``table`` environment. It needs the packages booktabs and graphicx."""

    def line(row: Sequence[object]) -> str:
        return " & ".join(map(cell, row)) + r" \\"

    body = [line(row) for row in table.rows]
    if 0 < table.rule_above < len(body):
        body.insert(table.rule_above, r"\midrule")
    title = table.title if table.title.endswith((".", "?", "!")) else f"{table.title}."
    caption = escape(" ".join(filter(None, (title, table.note, table.legend))))
    label = table.label or f"tab:{_NOT_IN_A_LABEL.sub('-', table.name)}"
    lines = [
        r"% \usepackage{booktabs,graphicx}",
        r"\begin{table}",
        rf"\caption{{{caption}}}",
        rf"\label{{{label}}}",
        r"\centering\smallskip",
        f"{_NO_TALLER}{{{_NO_WIDER}{{%",
        rf"\begin{{tabular}}{{{'l' * len(table.header)}}}",
        r"\toprule",
        line(table.header),
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"

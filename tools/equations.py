"""The equations of our docstrings as LaTeX.

A docstring states an equation in plain characters, so that ``help()`` stays readable:

- A space multiplies, and a bracket without a space belongs to the name before it: ``a f(x[t])``.
- ``x_ij`` has an index, and ``x²``, ``x^2`` and ``x^(T − t)`` have a power.
- ``/`` makes a fraction of the one term on each side of it.
- A word is set upright, as the name of a setting or a function.
- Two spaces make a gap. Words alone after such a gap are a remark.
"""

import re
import unicodedata
from collections.abc import Iterator

_TOKEN = re.compile(r"\d+(?:\.\d+)?|[A-Za-z]{2,}(?:_[a-z]{2,})*|[_^][A-Za-z0-9]*|\s+|.")
_REMARK = re.compile(r"  +([a-z][a-z ]+[a-z])$")
_RELATION = re.compile(r"[=←≤≥<>]")
_PYTHON = re.compile(r"[A-Za-z]\.[A-Za-z]|\"")
_CLOSING = {"(": ")", "[": "]", "⟨": "⟩", "‖": "‖"}
_SIGNS = {
    "−": "-",
    "←": r"\leftarrow",
    "≤": r"\le",
    "≥": r"\ge",
    "…": r"\dots",
    "·": r"\cdot",
    "∂": r"\partial",
    "Σ": r"\sum",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "‖": r"\Vert",
}
_POWERS = {"²": "2", "³": "3", "ᵀ": r"\top"}
_PREFIXES = ("Δ", "∂")  # these belong to the letter that follows


def is_equation(block: str) -> bool:
    """Whether a docstring's literal ``block`` is mathematics, and not code or a table."""
    has_relations = all(_RELATION.search(line) for line in block.strip().splitlines())
    return has_relations and not _PYTHON.search(block)


def as_latex(line: str) -> str:
    """One equation."""
    formula = _REMARK.sub("", line.strip())
    latex = _joined(_terms(iter(_TOKEN.findall(formula)), until=None))
    remark = _REMARK.search(line.strip())
    if remark:
        return rf"{latex} \quad \text{{{remark[1]}}}"
    return latex


def _terms(tokens: Iterator[str], until: str | None) -> list[str]:
    """The LaTeX of each term and sign, up to the closing bracket ``until``."""
    terms: list[str] = []
    previous = " "
    for token in tokens:
        if token == until:
            return terms
        follows_a_name = previous[-1].isalnum() or previous in ")]'"
        if token in _CLOSING:
            latex = _bracketed(token, tokens)
            belongs_to_previous = follows_a_name
            token = _CLOSING[token]
        elif token[0] in "_^":
            latex = f"{token[0]}{{{_script(token[1:], tokens)}}}"
            belongs_to_previous = True
            token = ")"
        elif token in _POWERS:
            latex = f"^{{{_POWERS[token]}}}"
            belongs_to_previous = True
        else:
            latex = _symbol(token)
            belongs_to_previous = token == "'" or previous in _PREFIXES

        if belongs_to_previous:
            terms[-1] += f" {latex}" if previous in _PREFIXES else latex
        elif latex:
            terms.append(latex)
        previous = token
    if until:
        raise ValueError(f"an equation lacks a closing {until}")
    return terms


def _bracketed(opening: str, tokens: Iterator[str]) -> str:
    closing = _CLOSING[opening]
    inside = _joined(_terms(tokens, until=closing))
    left = _symbol(opening)
    right = _symbol(closing)
    if r"\frac" in inside:
        return rf"\left{left} {inside} \right{right}"
    return f"{left} {inside} {right}"


def _script(text: str, tokens: Iterator[str]) -> str:
    """An index or a power. Without ``text``, it is the next sign or bracket."""
    if text:
        is_word = text.isalpha() and not set(text) <= set("ijk") and len(text) > 1
        return rf"\mathrm{{{text}}}" if is_word else text
    token = next(tokens)
    if token == "(":
        return _joined(_terms(tokens, until=")"))
    return _symbol(token)


def _symbol(token: str) -> str:
    if token.isspace():
        return r"\quad" if len(token) > 1 else ""
    if token in _SIGNS:
        return _SIGNS[token]
    if token.isascii():
        is_word = len(token) > 1 and token[0].isalpha()
        return r"\text{" + token.replace("_", r"\_") + "}" if is_word else token
    words = unicodedata.name(token).split()
    if words[0] != "GREEK":
        raise ValueError(f"an equation has {token!r}, which tools/equations.py does not know")
    letter = words[-1].lower().replace("lamda", "lambda")
    return f"\\{letter.capitalize() if token.isupper() else letter}"


def _joined(terms: list[str]) -> str:
    """With its fractions, and a thin space between a word and a factor beside it."""
    joined: list[str] = []
    remaining = iter(terms)
    for term in remaining:
        if term == "/":
            joined[-1] = rf"\frac{{{_bare(joined[-1])}}}{{{_bare(next(remaining))}}}"
            continue
        if term == "-" and (not joined or _is_sign(joined[-1])):
            term = "{-}"  # a sign, which needs less room than a subtraction
        are_factors = bool(joined) and not _is_sign(joined[-1]) and not _is_sign(term)
        if are_factors and any(factor.startswith(r"\text") for factor in (joined[-1], term)):
            joined.append(r"\,")
        joined.append(term)
    return " ".join(joined)


def _is_sign(term: str) -> bool:
    return term in {"+", "=", "<", ">", ",", ":", r"\quad", *_SIGNS.values()}


def _bare(term: str) -> str:
    """Without the round brackets that a fraction's bar makes needless."""
    whole = re.fullmatch(r"(?:\\left)?\( (.*) (?:\\right)?\)", term)
    return whole[1] if whole else term

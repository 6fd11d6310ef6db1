"""Our docstrings as Markdown, for the catalogue and for the site's API reference."""

import inspect
import re
import textwrap
from collections.abc import Mapping
from typing import Any

import equations
import griffe

_ROLE = re.compile(r":(?:class|func|meth|attr|mod|data):`(~?)([\w.]+)`")
_LITERAL = re.compile(r"::\n\n((?:    .*(?:\n|$))+)")
_EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)
_ARGUMENTS = re.compile(r"^Args:\n((?:    .*(?:\n|$))+)", re.MULTILINE)


def as_markdown(text: str, links: Mapping[str, str] | None = None) -> str:
    """``links`` has what to write for the names of some classes."""

    def name(match: re.Match[str]) -> str:
        shown = match[2].rpartition(".")[2] if match[1] else match[2]
        return (links or {}).get(shown, f"`{shown}`")

    text = _ROLE.sub(name, text).replace("``", "`")
    text = _LITERAL.sub(_fenced, text)
    return _EXAMPLE.sub(r"```pycon\n\g<0>\n```", text).strip()


def _fenced(literal: re.Match[str]) -> str:
    """A literal block as typeset equations, one to a line, or else as it is."""
    block = textwrap.dedent(literal[1]).rstrip()
    if not equations.is_equation(block):
        return f":\n\n```text\n{block}\n```\n"
    fences = [f"```math\n{equations.as_latex(line)}\n```\n" for line in block.splitlines()]
    return ":\n\n" + "\n".join(fences)


def description(kind: type) -> str:
    """A class's docstring without its arguments and examples."""
    return _EXAMPLE.sub("", _ARGUMENTS.sub("", inspect.getdoc(kind) or "")).strip()


def meanings(kind: type) -> dict[str, tuple[str, type]]:
    """What each argument means, and which of the class and its bases says so last."""
    found = {}
    for base in reversed(kind.__mro__):
        for section in _ARGUMENTS.findall(inspect.cleandoc(base.__doc__ or "")):
            for item in re.split(r"\n(?=\S)", textwrap.dedent(section)):
                key, _, meaning = item.partition(": ")
                found[key] = " ".join(meaning.split()), base
    return found


class MarkdownDocstrings(griffe.Extension):
    """Converts each docstring as the site's builder reads it."""

    def on_instance(self, *, obj: griffe.Object, **options: Any) -> None:
        if obj.docstring:
            obj.docstring.value = as_markdown(obj.docstring.value)

"""Published works: as a sentence cites them, as a list gives them, and as BibTeX does."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from typing import Any

import yaml

from plastica.report import latex
from plastica.report.values import Citation, Phrase
from plastica.report.words import listed

_OTHERS = "others"  # BibTeX's last author for "et al."


@functools.cache
def table(name: str) -> dict[str, Any]:
    """One of the YAML files among the templates."""
    text = (resources.files("plastica.report") / "templates" / name).read_text(encoding="utf-8")
    return yaml.safe_load(text)


@dataclass(frozen=True)
class Work:
    """An entry of ``sources.yaml``. Each of its ``authors`` is a surname, a comma and initials."""

    key: str
    authors: list[str]
    year: int
    title: str
    where: str
    doi: str = ""

    @classmethod
    def of(cls, key: str) -> "Work":
        """The entry ``key``."""
        return cls(key, **table("sources.yaml")[key])

    @property
    def in_brief(self) -> str:
        """As a sentence cites it.

        >>> Work.of("rodan2011").in_brief, Work.of("cho2014").in_brief
        ('Rodan and Tiňo, 2011', 'Cho et al., 2014')
        """
        surnames = [author.partition(",")[0] for author in self.authors]
        if len(surnames) > 2 or _OTHERS in surnames:
            return f"{surnames[0]} et al., {self.year}"
        return f"{listed(surnames)}, {self.year}"

    def __str__(self) -> str:
        entry = f"{listed(self.authors)} ({self.year}). {self.title}. {self.where}."
        return f"{entry} doi:{self.doi}" if self.doi else entry

    def as_bibtex(self) -> str:
        """An entry that every style prints in full. The inner braces keep the title's capitals."""
        fields = {
            "author": latex.escape(" and ".join(self.authors)),
            "title": f"{{{latex.escape(self.title)}}}",
            "howpublished": latex.escape(self.where),
            "year": str(self.year),
            "doi": self.doi,
        }
        lines = [f"  {name} = {{{value}}},\n" for name, value in fields.items() if value]
        return f"@misc{{{self.key},\n{''.join(lines)}}}\n"


def cite(*keys: str) -> Citation:
    """The citation of one or more works."""
    return Citation(keys, "; ".join(Work.of(key).in_brief for key in keys))


def cited_in(text: Phrase) -> list[Work]:
    """The works that ``text`` cites, each once, in the order of their keys."""
    return [Work.of(key) for key in sorted(set(_keys(text)))]


def _keys(part: object) -> Iterator[str]:
    if isinstance(part, Citation):
        yield from part.keys
    if isinstance(part, Phrase):
        for value in part.values:
            yield from _keys(value)

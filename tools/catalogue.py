"""Write the entries of the rules, models, readouts and tasks, from their classes and configs.

A page asks for some with ``<!-- entries: GROUP NAME ... -->`` and ``<!-- /entries -->``. An entry
has its class's docstring, the comment that opens its config file, and a table of its keys.
"""

import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import docstrings

from plastica.config.build import locate
from plastica.config.loader import Loader
from plastica.config.resolving import resolve
from plastica.core.provenance import CONF
from plastica.io.cells import ReadOptions
from plastica.rules.combinators import Combination
from plastica.study.meanings import MEANINGS

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [DOCS / f"{group}s.md" for group in ("rule", "model", "readout", "task")]
METRICS_PAGE = DOCS / "results.md"
_METRICS = re.compile(r"(?<=<!-- metrics -->\n).*?(?=<!-- /metrics -->)", re.DOTALL)
MARKER = re.compile(r"(<!-- entries: (\w+) (.*?) -->\n).*?(<!-- /entries -->)", re.DOTALL)
_CITATION = re.compile(
    r"([A-Z]\w+)(?:\set\sal\.|(?:,\s[A-Z]\w+)*\sand\s[A-Z]\w+)?(?:,\s(\d{4})|\s\((\d{4})\))"
)


class Option(NamedTuple):
    """One choice of a group, such as ``rule=hadsp``."""

    group: str
    name: str
    kind: type
    values: dict[str, Any]
    ranges: dict[str, Any]

    @classmethod
    def of(cls, loader: Loader, group: str, name: str) -> "Option":
        values = resolve(loader.compose([f"{group}={name}"]), [group], allow_missing=True)[group]
        return cls(group, name, locate(values.pop("_target_")), values, values.pop("_search_", {}))

    @property
    def link(self) -> str:
        return f"[`{self.name}`](#{self.name})"

    @property
    def comment(self) -> str:
        text = (CONF / self.group / f"{self.name}.yaml").read_text(encoding="utf-8")
        lines = re.findall(r"^# (.*)", re.split(r"^[^#]", text, flags=re.MULTILINE)[0], re.M)
        return re.sub(r"[\w./]+=[\w.-]*\w|\b\w+_\w+", r"`\g<0>`", " ".join(lines))


def filled(page: Path) -> str:
    """The page's text with all its entries written anew."""
    loader, text = Loader(), page.read_text(encoding="utf-8")
    lists = [[(m[2], name) for name in m[3].split()] for m in MARKER.finditer(text)]
    options = [Option.of(loader, *choice) for own in lists for choice in own]
    entries = {own.name: "\n\n".join(filter(None, _entry(own, options))) for own in options}

    def section(match: re.Match[str]) -> str:
        body = "\n\n".join(entries[name] for name in match[3].split())
        return f"{match[1]}\n{_with_citations(body)}\n\n{match[4]}"

    return MARKER.sub(section, text)


def _entry(option: Option, options: list[Option]) -> Iterator[str]:
    links = {own.kind.__name__: own.link for own in reversed(options)}
    earlier = options[: options.index(option)]
    parents = [own for base in option.kind.__mro__ for own in earlier if own.kind is base]
    parent = min(
        (own for own in parents if own.kind is parents[0].kind),
        key=lambda own: len(_changed(option, own)),
        default=None,
    )
    combined = issubclass(option.kind, Combination)
    yield f"### `{option.name}`"
    if not combined and not (parent and parent.kind is option.kind):
        yield docstrings.as_markdown(docstrings.description(option.kind), links)
    yield textwrap.fill(option.comment, 100, break_on_hyphens=False)
    if combined:
        parts = (
            f"`{option.group}.{key}` ({_value(own, links)})" for key, own in option.values.items()
        )
        yield f"The keys of its parts are under {' and '.join(parts)}."
        return
    keys = _changed(option, parent) if parent else list(option.values)
    if parent:
        yield f"Its keys are those of {parent.link}{', apart from these:' if keys else '.'}"
    first_users = {key: _first_to_explain(key, option, earlier) for key in keys}
    yield _table(option, [key for key in keys if not first_users[key]], links)
    for first in {user.name: user for user in first_users.values() if user}.values():
        shared = [key for key in keys if first_users[key] is first]
        changed = _changed(option, first)
        said = [
            _in_brief(option, key, first, links) if key in changed else f"`{key}`" for key in shared
        ]
        yield f"As in {first.link}: {', '.join(said)}."


def _first_to_explain(key: str, option: Option, earlier: list[Option]) -> Option | None:
    """The first entry of the page whose table has the key with the same meaning, if any."""
    meaning, owner = docstrings.meanings(option.kind)[key]
    if owner is ReadOptions:
        return None
    for other in earlier:
        is_listed = key in other.values and not issubclass(other.kind, Combination)
        if is_listed and docstrings.meanings(other.kind)[key][0] == meaning:
            return other
    return None


def _in_brief(option: Option, key: str, first: Option, links: dict[str, str]) -> str:
    """A key's default, and its range if that is not the one that it has in ``first``."""
    value = _value(option.values[key], links)
    is_one_literal = re.fullmatch(r"`[^`]*`", value)
    text = f"`{key}={value[1:]}" if is_one_literal else f"`{key}` ({value})"
    if option.ranges and option.ranges.get(key) != first.ranges.get(key):
        text += f" ({_range(option.ranges.get(key)) or 'not searched'})"
    return text


def _changed(option: Option, parent: Option) -> list[str]:
    return [
        key
        for key, value in option.values.items()
        if (value, option.ranges.get(key)) != (parent.values.get(key, ...), parent.ranges.get(key))
    ]


def _table(option: Option, keys: list[str], links: dict[str, str]) -> str:
    meanings, searched = docstrings.meanings(option.kind), bool(option.ranges.keys() & keys)
    rows = [
        [f"`{key}`", _value(option.values[key], links), _meaning(meanings[key][0], links)]
        + [_range(option.ranges.get(key))] * searched
        for key in keys
        if meanings[key][1] is not ReadOptions  # the page on reading files has those
    ]
    header = ["Key", "Default", "Meaning", *["Searched"] * searched]
    lines = [header, ["---"] * len(header), *rows] if rows else []
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _meaning(text: str, links: dict[str, str]) -> str:
    """In the words of a config, and safe in a table."""
    text = re.sub(r"\bNone\b", "`null`", docstrings.as_markdown(text, links))
    return text.replace("`|x|^2`", "the squared length of x")


def _value(value: Any, links: dict[str, str]) -> str:
    if isinstance(value, dict) and "_target_" in value:
        kind = value["_target_"].rpartition(".")[2]
        return links.get(kind, f"`{value.get('name', kind)}`")
    if isinstance(value, dict):
        return ", ".join(f"`{key}`" for key in value) or "none"
    if isinstance(value, list) and len(value) > 7:
        return f"{len(value)} values from `{value[0]}` to `{value[-1]}`"
    if value == "???":
        return "required"
    return f"`{value if isinstance(value, str) else json.dumps(value)}`"


def _range(spec: dict[str, Any] | None) -> str:
    return f"{spec['low']:g} to {spec['high']:g}" if spec else ""


def _with_citations(text: str) -> str:
    """Link each author and year to the bibliography."""
    return _CITATION.sub(lambda m: f"[{m[0]}](bibliography.md#{m[1].lower()}{m[2] or m[3]})", text)


def with_metrics(text: str) -> str:
    """A page's text with its table of metrics written anew."""
    rows = [f"| `{name}` | {words[0].upper()}{words[1:]}. |" for name, words in MEANINGS.items()]
    table = "\n".join(["| Metric | Meaning |", "| --- | --- |", *rows])
    return _METRICS.sub(lambda _: f"\n{table}\n\n", text)


if __name__ == "__main__":
    METRICS_PAGE.write_text(with_metrics(METRICS_PAGE.read_text("utf-8")), encoding="utf-8")
    for path in PAGES:
        path.write_text(filled(path), encoding="utf-8")

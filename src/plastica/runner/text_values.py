"""Paths and column names on the command line, which are text whatever they look like.

Hydra's grammar would make a number of ``2026_12_20``, refuse ``Größe``, and look up ``${USD}``.
"""

import re
from pathlib import Path

from hydra.errors import HydraException

from plastica.config.changes import in_quotes, parse_line

# A comma sweeps none of these.
_ONE_TEXT = (
    "out",
    "cache",
    "reuse",
    "tracking.uri",
    "name",
    "report.title",
    "report.caption",
    "report.reference",
)
_PATHS = ("task.path", "task.test_path", "model.path", "model.input_path")
_NAMES = (
    *(
        f"task.{key}"
        for key in ("target", "inputs", "sequence", "series", "time", "sheet", "speaker")
    ),
    *(f"model.{key}" for key in ("columns", "sheet", "input_sheet")),
)
_MARKERS = ("task.missing", "task.real", "task.test_speakers")  # each is a number or text
_SWITCHES = ("task.time", "task.series")  # names that may also be true or false
_LONGEST_FILE_NAME = 255

_SWEEP = re.compile(r"(choice|range|sort|shuffle|glob)\(.*\)")
_POSITION = re.compile(r"0|-?[1-9]\d*")
# A quoted string that does not begin within a word, an escaped character, or any other character.
_TOKEN = re.compile(r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|\\.|.""", re.DOTALL)
# What follows "${" in a lookup that is meant: a resolver, or a key of the run.
_LOOKUP = r"[\w.]+:|(seed|trials|out|cache)\}|(model|rule|task|readout|probe|protocol|tune|hydra)\."
_FALSE_LOOKUP = re.compile(rf"(?<!\\)\$\{{(?!{_LOOKUP})")


def protected(key: str, text: str) -> str:
    """The value ``text`` of ``key``, with quotes wherever Hydra would change a path or a name.

    Sweeps, lists, ``null``, and lookups of a resolver or of a key of the run keep their meaning.

    >>> protected("out", "2026_12_20"), protected("task.target", "[y,2,1.50,Größe]")
    ("'2026_12_20'", "[y,2,'1.50','Größe']")
    """
    key = key.lstrip("+").replace("adapt_on.", "task.")
    if key not in (*_ONE_TEXT, *_PATHS, *_NAMES, *_MARKERS) or not text:
        return text
    if key in _ONE_TEXT or (key in _PATHS and _names_a_file(text)):
        return _protected_item(key, text)
    if _SWEEP.fullmatch(text):
        return text

    values = []
    for value in _split(text):
        is_list = value.startswith("[") and value.endswith("]")
        if is_list and key not in _PATHS:
            items = [_protected_item(key, item) for item in _split(value[1:-1]) if item]
            values.append(f"[{','.join(items)}]")
        else:
            values.append(_protected_item(key, value))
    return ",".join(values)


def _names_a_file(text: str) -> bool:
    return len(text) < _LONGEST_FILE_NAME and Path(text).expanduser().exists()


def _split(text: str) -> list[str]:
    """At the commas that are not quoted, escaped or in brackets."""
    items = [""]
    depth = 0
    for token in _TOKEN.findall(text):
        if token in ("(", "[", "{"):
            depth += 1
        elif token in (")", "]", "}"):
            depth -= 1
        if token == "," and depth <= 0:
            items.append("")
        else:
            items[-1] += token
    return [item.strip() for item in items]


def _protected_item(key: str, text: str) -> str:
    """One value of ``key``, in quotes unless Hydra reads it as it was meant."""
    value = _as_hydra_reads(text)
    is_switch = key in _SWITCHES and isinstance(value, bool)
    is_position = key in _NAMES and _POSITION.fullmatch(text)
    is_marker = key in _MARKERS and type(value) in (int, float)
    if value is None or is_switch or is_position or is_marker:
        return text

    meant = value if isinstance(value, str) else text
    escaped = _FALSE_LOOKUP.sub(r"\\${", meant)
    return text if value == escaped else in_quotes(escaped)


def _as_hydra_reads(text: str) -> object:
    """The value that Hydra makes of ``text``. It is ``...`` if that is not one value."""
    try:
        override = parse_line(f"key={text}")
    except HydraException:
        return ...
    return ... if override.is_sweep_override() else override.value()

"""Paths and column names on the command line, which are text whatever they look like.

Hydra's grammar would make a number of ``2026_12_20``, refuse ``Größe``, and look up ``${USD}``.
"""

import re
from pathlib import Path

from hydra.errors import HydraException

from plastica.config.changes import in_quotes, parse_line
from plastica.config.resolving import literal

_ONE_TEXT = ("out", "cache", "reuse", "tracking.uri", "report.title")
_PATHS = ("task.path", "task.test_path")
_NAMES = tuple(
    f"task.{key}" for key in ("target", "inputs", "sequence", "series", "time", "sheet", "speaker")
)
_MARKERS = ("task.missing", "task.real", "task.test_speakers")
_SWEEP = re.compile(r"(choice|range|sort|shuffle|glob)\(.*\)")
_NUMBER = re.compile(r"0|-?[1-9]\d*")
_LOOKUP = r"[\w.]+:|(seed|trials|out|cache)\}|(model|rule|task|readout|probe|protocol|tune|hydra)\."


def quoted(key: str, text: str) -> str:
    """An override that sets ``key`` to ``text``, whatever characters it holds."""
    return f"{key}={in_quotes(literal(text))}"


def protected(key: str, text: str) -> str:
    """The value ``text`` of ``key``, with quotes wherever Hydra would change a path or a name.

    Sweeps, lists, ``null``, and lookups of a resolver or of a key of the run keep their meaning.

    >>> protected("out", "2026_12_20"), protected("task.target", "[y,2,1.50,Größe]")
    ("'2026_12_20'", "[y,2,'1.50','Größe']")
    """
    key = key.lstrip("+")
    if key not in (*_ONE_TEXT, *_PATHS, *_NAMES, *_MARKERS) or not text:
        return text
    if key in _ONE_TEXT or (key in _PATHS and len(text) < 255 and Path(text).expanduser().exists()):
        return _item(key, text)
    if _SWEEP.fullmatch(text):
        return text
    values = []
    for value in _split(text):
        if key not in _PATHS and value.startswith("[") and value.endswith("]"):
            values.append(f"[{','.join(_item(key, item) for item in _split(value[1:-1]) if item)}]")
        else:
            values.append(_item(key, value))
    return ",".join(values)


def _split(text: str) -> list[str]:
    """At the commas that are not quoted, escaped or in brackets."""
    items, depth = [""], 0
    for token in re.findall(
        r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|\\.|.""", text, re.S
    ):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == "," and depth <= 0:
            items.append("")
        else:
            items[-1] += token
    return [item.strip() for item in items]


def _item(key: str, text: str) -> str:
    try:
        override = parse_line(f"key={text}")
        value = text if override.is_sweep_override() else override.value()
        is_plain = not override.is_sweep_override()
    except HydraException:
        value, is_plain = text, False
    is_switch = isinstance(value, bool) and key in ("task.time", "task.series")
    is_position = key in _NAMES and _NUMBER.fullmatch(text)
    is_marker = key in _MARKERS and type(value) in (int, float)
    if value is None or is_switch or is_position or is_marker:
        return text
    meant = value if isinstance(value, str) else text
    escaped = re.sub(rf"(?<!\\)\$\{{(?!{_LOOKUP})", r"\\${", meant)
    return text if is_plain and value == escaped else in_quotes(escaped)

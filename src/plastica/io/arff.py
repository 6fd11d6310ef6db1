"""Weka's ARFF, dense, sparse or relational. SciPy's reader names no line and reads no strings."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Sheet, listed, shown
from plastica.io.labels import sameness
from plastica.io.sequences import Sequences
from plastica.io.sources import at_line
from plastica.io.times import calendar

_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|%.*|[{},]|[^\s,{}%]+""")
_NEEDS_TOKENS = re.compile(r"""['"%{\s]""")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|[0-3][0-7]{2}|.)")
_ESCAPED_LETTERS = {"n": "\n", "t": "\t", "r": "\r"}
_NUMERIC_KINDS = ("numeric", "real", "integer")
_KINDS = (*_NUMERIC_KINDS, "string", "date", "relational")

# A piece of a pattern of Java's SimpleDateFormat: quoted text, a run of one letter, or a % sign.
_JAVA_FIELD = re.compile(r"'([^']*)'|([A-Za-z])\2*|%")
_STRPTIME = {
    **{"y": "%Y", "yy": "%y", "M": "%m", "MMM": "%b", "MMMM": "%B", "d": "%d", "D": "%j"},
    **{"H": "%H", "h": "%I", "m": "%M", "s": "%S", "S": "%f", "a": "%p"},
    **{"E": "%a", "EEEE": "%A", "Z": "%z", "X": "%z", "z": "%Z", "%": "%%"},
}


@dataclass
class _Attribute:
    """``details`` are a nominal's classes or a date's format. A relation has ``inner`` ones."""

    name: str
    kind: str
    details: list[str]
    inner: list["_Attribute"] = field(default_factory=list)


def read_arff(path: str, content: str) -> Sheet | Sequences:
    """A table, or sequences if an attribute is relational."""
    lines = _lines(content)
    attributes = _read_header(path, lines)
    sheet = _read_data(path, lines, attributes)
    for index, attribute in enumerate(attributes):
        if attribute.kind == "nominal":
            sheet.classes[index] = attribute.details
            _require_declared(sheet, index)
        elif attribute.kind == "date" and attribute.details:
            sheet.columns[index] = _dates(sheet, index, " ".join(attribute.details))
    if any(attribute.inner for attribute in attributes):
        return _relational(sheet, attributes)
    return sheet


def _lines(content: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, with their numbers."""
    for number, line in enumerate(re.split(r"\r\n?|\n", content), start=1):
        line = line.strip()
        if line and not line.startswith("%"):
            yield number, line


def _read_header(path: str, lines: Iterator[tuple[int, str]]) -> list[_Attribute]:
    """The attributes. It takes ``lines`` up to and including ``@data``."""
    attributes: list[_Attribute] = []
    open_list = attributes
    for number, line in lines:
        tokens = _tokens(line)
        keyword = tokens[0].lower()
        if keyword == "@data":
            break
        if keyword == "@end":
            open_list = attributes
        elif keyword == "@attribute":
            with at_line(path, number):
                attribute = _attribute(tokens)
            open_list.append(attribute)
            if attribute.kind == "relational":
                open_list = attribute.inner
    return attributes


def _attribute(tokens: list[str]) -> _Attribute:
    """From the tokens of ``@attribute NAME KIND`` or ``@attribute NAME {CLASSES}``."""
    if len(tokens) > 4 and tokens[2] == "{" and tokens[-1] == "}":
        return _Attribute(_text(tokens[1]), "nominal", _fields(tokens[3:-1]))
    if len(tokens) < 3 or tokens[2].lower() not in _KINDS:
        raise ValueError(f"an attribute needs a name, and {{classes}} or one of {listed(_KINDS)}")
    _, name, kind, *details = tokens
    return _Attribute(_text(name), kind.lower(), [_text(token) for token in details])


def _read_data(path: str, lines: Iterator[tuple[int, str]], attributes: list[_Attribute]) -> Sheet:
    rows = []
    line_numbers = []
    has_weights = False
    for number, line in lines:
        with at_line(path, number):
            cells, has_weight = _row(line, attributes)
        rows.append(cells)
        line_numbers.append(number)
        has_weights |= has_weight
    if not rows:
        raise InputError(f"{path} has no rows after @data")

    names = [attribute.name for attribute in attributes]
    columns = list(np.array(rows, dtype=object).T)
    sheet = Sheet(path, names, columns, np.array(line_numbers), delimiter=",", decimal="point")
    if has_weights:
        sheet.notes.append("The rows' weights are not used: each counts once.")
    return sheet


def _row(line: str, attributes: list[_Attribute]) -> tuple[list[str], bool]:
    """The cells of one instance, and whether it ends in a weight such as ``{5}``."""
    has_weight = False
    if _NEEDS_TOKENS.search(line):
        tokens = _tokens(line)
        has_weight = len(tokens) > 3 and tokens[-3] == "{" and tokens[-1] == "}"
        if has_weight:
            del tokens[-3:]
            if tokens[-1] == ",":
                tokens.pop()
        if tokens and tokens[0] == "{":
            return _sparse_row(tokens, attributes), has_weight
        cells = _fields(tokens, len(attributes))
    else:  # most lines, and much quicker
        cells = ["" if cell == "?" else cell for cell in line.split(",")]
    if len(cells) != len(attributes):
        raise ValueError(f"{len(cells)} values for {len(attributes)} attributes")
    return cells, has_weight


def _sparse_row(tokens: list[str], attributes: list[_Attribute]) -> list[str]:
    """What is left out is zero, which for a nominal attribute is its first class."""
    cells = [
        attribute.details[0] if attribute.kind == "nominal" else "0" for attribute in attributes
    ]
    texts = [_text(token) for token in tokens[1:-1] if token != ","]
    places = texts[::2]
    values = texts[1::2]
    places_fit = all(place.isdecimal() and int(place) < len(cells) for place in places)
    if tokens[-1] != "}" or len(places) != len(values) or not places_fit:
        form = "{index value, ...}"
        raise ValueError(f"a sparse row must be {form}, with indices below {len(cells)}")
    for place, value in zip(places, values, strict=True):
        cells[int(place)] = value
    return cells


def _tokens(line: str) -> list[str]:
    """The words, quoted strings, commas and braces of a line, less its comment."""
    return [token for token in _TOKEN.findall(line) if not token.startswith("%")]


def _fields(tokens: list[str], expected: int | None = None) -> list[str]:
    """The values. White space parts them too, unless the commas alone give the number expected."""
    between_commas: list[list[str]] = [[]]
    for token in tokens:
        if token == ",":
            between_commas.append([])
        else:
            between_commas[-1].append(_text(token))
    count = len(between_commas)
    if count == expected or (expected is None and count > 1):
        return [" ".join(words) for words in between_commas]
    fields = []
    for words in between_commas:
        fields += words or [""]
    return fields


def _text(token: str) -> str:
    """What a token says. An unquoted ? is a gap, and so is empty."""
    is_quoted = len(token) >= 2 and token[0] in "'\"" and token[-1] == token[0]
    if is_quoted:
        return _ESCAPE.sub(_unescaped, token[1:-1])
    return "" if token == "?" else token


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    if len(code) == 1:
        return _ESCAPED_LETTERS.get(code, code)
    if code.startswith("u"):
        return chr(int(code[1:], 16))
    return chr(int(code, 8))


def _require_declared(sheet: Sheet, index: int) -> None:
    cells = sheet.columns[index].tolist()
    known = {sameness(name) for name in ["", *sheet.classes[index]]}
    for cell in dict.fromkeys(cells):
        if sameness(cell) not in known:
            problem = f"is none of the declared {listed(sheet.classes[index])}. Correct the line"
            raise sheet.problem(cells.index(cell), index, problem)


def _dates(sheet: Sheet, index: int, pattern: str) -> np.ndarray:
    """A column in the format of Java's SimpleDateFormat, rewritten in that of ISO 8601."""
    form = _strptime_format(sheet.path, pattern)
    times = {}
    for row, cell in enumerate(sheet.columns[index]):
        if not cell:
            continue
        try:
            times[row] = datetime.datetime.strptime(cell, form)
        except (ValueError, re.error):
            problem = f"does not have the declared format {shown(pattern)}. Correct it"
            raise sheet.problem(row, index, problem) from None

    years = np.array([time.year for time in times.values()])
    if times and "%y" in form:  # strptime gives each its century with no regard to the others
        years = calendar.full_years(years % 100)
    texts = np.full(len(sheet.lines), "", dtype=object)
    for (row, time), year in zip(times.items(), years, strict=True):
        texts[row] = f"{year:04}{time.isoformat()[4:]}"
    return texts


def _strptime_format(path: str, pattern: str) -> str:
    def translated(match: re.Match[str]) -> str:
        letters, quoted = match[0], match[1]
        if quoted is not None:
            return quoted.replace("%", "%%") or "'"  # two quotes in a row stand for one
        directive = _STRPTIME.get(letters[:4]) or _STRPTIME.get(letters[0])
        if directive is None:
            problem = f"{letters} in the date format {shown(pattern)} is not read"
            raise InputError(f"{path}: {problem}. Write the dates as yyyy-MM-dd")
        return directive

    return _JAVA_FIELD.sub(translated, pattern)


def _relational(sheet: Sheet, attributes: list[_Attribute]) -> Sequences:
    """The archives write a channel on each inner row. Weka's own files write a step on each."""
    index = next(index for index, attribute in enumerate(attributes) if attribute.inner)
    inner = attributes[index].inner
    blocks = []
    for row, cell in enumerate(sheet.columns[index]):
        try:
            blocks.append(_inner_table(cell, inner))
        except ValueError as error:
            raise sheet.problem(row, index, f"is no table of numbers: {error}") from None

    are_numbered = len({re.sub(r"\d+$", "", attribute.name) for attribute in inner}) == 1
    heights = {len(block) for block in blocks}
    inner_row = "step"
    if are_numbered and len(heights) == 1 and len(blocks[0]) < len(inner):
        inner_row = "channel"
        blocks = [block.T for block in blocks]

    last = attributes[-1]
    answers = sheet.columns[-1].tolist()
    targets = None
    if last.kind in _NUMERIC_KINDS:
        try:
            targets = _as_floats(answers)
        except ValueError as error:
            raise InputError(f"{sheet.path}, attribute {shown(last.name)}: {error}") from None
    return Sequences(
        sheet.path,
        f"relational ARFF, with a {inner_row} on each inner row",
        blocks,
        labels=answers if last.kind in ("nominal", "string") else None,
        classes=sheet.classes.get(len(attributes) - 1, ()),
        targets=targets,
        notes=sheet.notes,
    )


def _inner_table(cell: str, attributes: list[_Attribute]) -> np.ndarray:
    """The rows inside one relational cell, as an array of (rows, attributes)."""
    values = []
    for line in cell.splitlines():
        if line.strip():
            cells, _ = _row(line.strip(), attributes)
            values += cells
    return _as_floats(values).reshape(-1, len(attributes))


def _as_floats(cells: list[str]) -> np.ndarray:
    return np.array([cell or "nan" for cell in cells], float)

"""From the bytes of a text file to rows of cells."""

import codecs
import contextlib
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from plastica.core.settings import InputError
from plastica.io.cells import ReadOptions
from plastica.io.numbers import MISSING, is_number, shared_unit, unit_of
from plastica.io.rows import Row, is_comment, is_value

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gbk")
_HEAD_BYTES = 4096

NO_DELIMITER = "\0"
"""Stands for the delimiter of a file with one column. Decoded text never has it."""

_WIDE_SPACE = "  "  # stands for two or more spaces, so that a single one may be inside a cell
_DELIMITERS = ("\t", ";", "|", ",", _WIDE_SPACE, " ")
_DELIMITER_NAMES = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    "none": NO_DELIMITER,
}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?(?=[\r\n])')
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_LINES = 200


def decode(path: str, raw: bytes, encoding: str | None, names: Sequence[str]) -> tuple[str, str]:
    """The text, and a note if its code page was assumed: the first that spells all ``names``."""
    encoding = encoding or _evident_encoding(raw[:_HEAD_BYTES])
    note = ""
    try:
        text = raw.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise InputError(f"{path} cannot be read as {encoding}: check task.encoding") from error
        page = _code_page(raw[:_HEAD_BYTES], names)
        note = f"Not UTF-8, so read as {page}. If names look wrong, set task.encoding."
        try:
            text = raw.decode(page)
        except UnicodeError:
            text = raw.decode("latin-1")  # which has a character for every byte

    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with \x1a
    if "\0" in text and text.count("\0") > 1 + len(text) / 2000:  # more than a logger's glitches
        raise InputError(f"{path} is not a text file. Save it as CSV, xlsx, Parquet or .npy")
    return text.replace("\0", "\ufffd"), note


def _evident_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by a byte-order mark or by the zero bytes that go with Latin letters."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.count(0) <= len(head) / 4:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _code_page(head: bytes, names: Sequence[str]) -> str:
    for page in _CODE_PAGES:
        text = head.decode(page, "replace")
        if all(name in text for name in names):
            return page
    return _CODE_PAGES[0]


def find_delimiter(path: str, text: str, options: ReadOptions) -> tuple[str, str]:
    """The text without any hint at its delimiter, and the delimiter."""
    delimiter = options.delimiter
    if delimiter is not None:
        delimiter = _DELIMITER_NAMES.get(delimiter, delimiter)
        if len(delimiter) != 1:
            allowed = "one character, tab, space, comma, semicolon or none"
            raise InputError(f"task.delimiter={options.delimiter}: must be {allowed}")
    hint = _EXCEL_HINT.match(text)
    if hint:
        delimiter = delimiter or hint[1]
        text = text[hint.end() :]
    with _well_quoted(path):
        return text, delimiter or _sniff(path, text[:_SAMPLE_CHARACTERS], options)


def split(path: str, text: str, delimiter: str, first_line: int = 1) -> list[Row]:
    """The rows, with their line numbers counted from ``first_line``."""
    with _well_quoted(path):
        return list(_rows(text, delimiter, first_line))


@contextlib.contextmanager
def _well_quoted(path: str) -> Iterator[None]:
    try:
        yield
    except csv.Error as error:
        raise InputError(f"{path}: {error}. Look for a quote that is not closed") from None


def _rows(text: str, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    lines: Iterator[str] = map(_without_stray_quote, io.StringIO(text, newline=""))
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    elif delimiter == _WIDE_SPACE:
        lines = (re.sub(r"\s{2,}", "\t", line.strip()) for line in lines)
        delimiter = "\t"
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = first_line
    for cells in reader:
        yield Row(start, [trimmed(cell) for cell in cells])
        start = first_line + reader.line_num  # a quoted cell may span lines


def _without_stray_quote(line: str) -> str:
    """A quote that a comment leaves open would swallow the lines after it."""
    if line.startswith("# ") and line.count('"') % 2:
        return line.replace('"', "")
    return line


def trimmed(cell: str) -> str:
    """A cell without the space and the quotes around it."""
    cell = cell.strip().strip("\u200b\ufeff")
    if cell.startswith('="') and cell.endswith('"'):  # a spreadsheet's way of forcing text
        return cell[2:-1]
    if len(cell) > 1 and cell[0] == cell[-1] == "'":
        return cell[1:-1].strip()
    return cell


def _sniff(path: str, text: str, options: ReadOptions) -> str:
    """The delimiter that the start of a file seems to have."""
    uncommented = [line for line in text.splitlines(keepends=True) if not is_comment(line)]
    text = "".join(uncommented) or text
    lines = [line.strip().strip('"') for line in text.splitlines()[:_SAMPLE_LINES] if line.strip()]
    unit = shared_unit(lines)
    others = [
        line for line in lines if not is_number(line, unit) and line.casefold() not in MISSING
    ]
    if len(others) < len(lines) / 2:  # most lines could be one number each
        if any("," in line for line in lines):
            return _comma_or_none(path, lines, others, options)
        if unit:
            return NO_DELIMITER

    merits = {delimiter: _merit(text, delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    return best if merits[best] > 0 else NO_DELIMITER


def _comma_or_none(path: str, lines: list[str], others: list[str], options: ReadOptions) -> str:
    """Lines such as 20,7 are one column with a decimal comma, or two of whole numbers.

    ``others`` are those of the ``lines`` that are no number. The first is likely to be the header.
    """
    if options.decimal == "point" or (others and "," in others[0]):
        return ","
    if options.decimal == "comma" or others or not all("," in line for line in lines):
        return NO_DELIMITER
    raise InputError(
        f"{path}, line 1: {lines[0]!r} may be one number or two. "
        "Add task.decimal=comma or task.delimiter=comma"
    )


def _merit(text: str, delimiter: str) -> float:
    """Higher where more rows have the same width and more cells are values. 0 for one column."""
    rows = [row.cells for row in islice(_rows(text, delimiter), _SAMPLE_LINES) if any(row.cells)]
    if not rows:
        return 0
    width, regular_rows = Counter(map(len, rows)).most_common(1)[0]
    if width == 1:
        return 0
    cells = [cell for row in rows[-50:] for cell in row[:50]]  # the last rows are below any title
    values = sum(
        cell.casefold() in MISSING or is_value(cell, unit_of(cell) or "") for cell in cells
    )
    trust = 0.8 if delimiter.startswith(" ") else 1  # a space may also part a date and its time
    return trust * regular_rows / len(rows) * (0.01 + values / len(cells))

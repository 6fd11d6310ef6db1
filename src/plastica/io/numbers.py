"""Numbers as people write them."""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from plastica.io.cells import ReadOptions, Sheet, first_row

MISSING = frozenset(
    {"", "na", "n/a", "nan", "nat", "null", "none", "<na>", "?", "-", "--", "–", "—", "."}
    | {"#n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!"}
)

_SYMBOLS = re.compile(r"^([-+]?)[$€£¥]\s*|\s*[$€£¥%]$")
_SPACED_GROUPS = re.compile(r"(?<=\d)[ '\u2019\u00a0\u2009\u202f](?=\d{3}(?!\d))")
_FULL_WIDTH = {0xFEE0 + ord(character): character for character in "0123456789.,+-"}
_PLAIN = _FULL_WIDTH | {ord("−"): "-", ord("–"): "-"}
_INFINITE = re.compile(r"[-+]?(inf|infinity)", re.IGNORECASE)


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}})"
    return re.compile(rf"[-+]?({whole}({mark}\d*)?|{mark}\d+)([eE][-+]?\d+)?", re.ASCII)


_STYLES = {"point": (_pattern(r"\.", ","), ".", ","), "comma": (_pattern(",", r"\."), ",", ".")}


def parse(cell: str, style: str) -> float | None:
    """The value of a cell whose decimal mark is a ``point`` or a ``comma``, if it has one.

    >>> parse("1.234,5", "comma"), parse("1,234.5", "point"), parse("1,5", "point")
    (1234.5, 1234.5, None)
    """
    pattern, mark, group = _STYLES[style]
    if not pattern.fullmatch(cell):
        if _INFINITE.fullmatch(cell):
            return float(cell)
        if cell.startswith("(") and cell.endswith(")"):
            cell = f"-{cell[1:-1]}"
        cell = _SPACED_GROUPS.sub("", _SYMBOLS.sub(r"\1", cell.translate(_PLAIN)))
        cell = f"-{cell[:-1]}" if cell.endswith("-") else cell
        if not pattern.fullmatch(cell):
            return None
    return float(cell.replace(group, "").replace(mark, "."))


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return parse(cell, "point") is not None or parse(cell, "comma") is not None


class Numbers:
    """The columns of a sheet as floats, with NaN for gaps."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet, self.options = sheet, options
        self.markers = {str(marker).casefold() for marker in options.missing or ()}
        self._read: dict[int, np.ndarray] = {}

    def is_missing(self, cell: str) -> bool:
        """Whether a cell marks a gap."""
        return cell.casefold() in MISSING or cell.casefold() in self.markers

    def _sample(self, index: int) -> list[str]:
        column = self.sheet.columns[index]
        present = [c for c in column[:: 1 + len(column) // 500] if not self.is_missing(c)]
        return present or [cell for cell in dict.fromkeys(column) if not self.is_missing(cell)]

    def is_numeric(self, index: int) -> bool:
        """Whether most of a column's cells, gaps aside, are numbers."""
        if self.sheet.columns[index].dtype != object:
            return True
        sample = self._sample(index)
        return 2 * sum(map(is_number, sample)) >= len(sample)

    def __getitem__(self, index: int) -> np.ndarray:
        if index not in self._read:
            column = self.sheet.columns[index]
            values = self._from_text(index) if column.dtype == object else column.astype(float)
            sentinels = [parse(marker, "point") for marker in self.markers]
            values[np.isin(values, [value for value in sentinels if value is not None])] = np.nan
            if (row := first_row(np.abs(values) > 1e150)) is not None:
                fix = f"To treat it as a gap, add 'task.missing=[\"{column[row]}\"]'"
                raise self.sheet.problem(row, index, f"is infinite or too large. {fix}")
            self._read[index] = values
        return self._read[index]

    def _from_text(self, index: int) -> np.ndarray:
        column = self.sheet.columns[index]
        cells = [cell for cell in dict.fromkeys(column) if not self.is_missing(cell)]
        style = self.options.decimal or self._style(index, cells)
        values = {cell: parse(cell, style) for cell in cells}
        for cell in (cell for cell, value in values.items() if value is None):
            row = column.tolist().index(cell)
            if is_number(cell):
                fix = "Correct it, or set task.decimal to point or comma"
                raise self.sheet.problem(row, index, f"does not have a decimal {style}. {fix}")
            fix = f"To treat it as a gap, add 'task.missing=[\"{cell[:60]}\"]'"
            raise self.sheet.problem(row, index, f"is not a number. {fix}")
        return np.array([values.get(cell, np.nan) for cell in column], float)

    def _style(self, index: int, cells: list[str]) -> str:
        """The column's decimal mark. Cells such as 1,234 cannot tell, so the file is asked."""
        marked = [cell for cell in cells if "," in cell or "." in cell]
        if style := _evident_style(marked[:2000]) or _evident_style(marked) or self._file_style:
            return style
        unclear = [cell for cell in marked if is_number(cell)]
        if not unclear or ("." in unclear[0] and self.sheet.delimiter != ";"):
            return "point"
        if any(re.fullmatch(r"-?\d{3}", cell) for cell in cells):  # 987 beside 1,234
            return "point" if "," in unclear[0] else "comma"
        row = self.sheet.columns[index].tolist().index(unclear[0])
        fix = "Add task.decimal=point or task.decimal=comma"
        raise self.sheet.problem(row, index, f"may have a decimal or a thousands mark. {fix}")

    @cached_property
    def _file_style(self) -> str | None:
        text = [i for i, column in enumerate(self.sheet.columns) if column.dtype == object]
        return _evident_style(cell for i in text if self.is_numeric(i) for cell in self._sample(i))


def _evident_style(cells: Iterable[str]) -> str | None:
    """The decimal mark of most of the cells that can be read in only one way."""
    lead = sum((parse(c, "point") is not None) - (parse(c, "comma") is not None) for c in cells)
    return "point" if lead > 0 else "comma" if lead < 0 else None

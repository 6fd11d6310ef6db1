"""What the readers share: their options, and a file's cells before they have a meaning."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from plastica.core.settings import InputError, Settings, Whole

Name = str | int


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Settings):
    """How to read a file. None works it out from the file, and asks where that is not certain.

    Args:
        encoding: Of a text file.
        delimiter: One character, or ``tab``, ``space``, ``comma``, ``semicolon`` or ``none``.
        decimal: The decimal mark. The other mark may then group thousands.
        header: The line that holds the column names, or 0 for none.
        sheet: The sheet of a workbook, or the array of an ``.npz`` file.
        missing: More values that mark a gap.
        time: The column that orders the rows, or false to take them as they stand.
        date_order: Whether 01/02/2024 has the day or the month first.
        repeats: What to do with rows that have the same time.
        sort: Whether rows that are out of order may be sorted.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal["point", "comma"] | None = None
    header: Whole | None = None
    sheet: Name | None = None
    missing: Sequence[str | float] | None = None
    time: Name | bool | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    repeats: Literal["first", "last", "keep"] | None = None
    sort: bool = False


@dataclass
class Sheet:
    """A file's data rows as columns: of stripped text, or of floats where the format has types.

    Attributes:
        names: The column names. Without a header they are 1, 2, and so on.
        lines: Where each row is in the file.
        delimiter: That of a text file.
        notes: What was assumed or left out on the way here.
    """

    path: str
    names: list[str]
    columns: list[np.ndarray]
    lines: np.ndarray
    has_header: bool = True
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)

    def problem(self, row: int, column: int, text: str) -> InputError:
        """An error that points at one cell."""
        cell = shown(self.columns[column][row])
        place = f"{self.path}, line {self.lines[row]}, column {shown(self.names[column])}"
        return InputError(f"{place}: {cell} {text}")

    def matching(self, name: Name) -> list[int]:
        """The columns called ``name``, else so in any letter case, else at that position from 1."""
        for same in (str, folded):
            if found := [i for i, own in enumerate(self.names) if same(own) == same(str(name))]:
                return found
        numbered = str(name).isdecimal() and 1 <= int(name) <= len(self.names)
        return [int(name) - 1] if numbered else []

    def find(self, name: Name, key: str) -> int:
        """The one column that ``name`` matches. ``key`` is the option that gave it."""
        found = self.matching(name)
        if len(found) == 1:
            return found[0]
        have = "has the columns" if self.has_header else "has no header, so its columns are"
        problem = f"no such column. {self.path} {have} {listed(self.names)}"
        if found:
            places = listed([index + 1 for index in found])
            problem = f"columns {places} of {self.path} have that name. Give the number of one"
        raise InputError(f"task.{key}={name}: {problem}")


def first_row(wrong: np.ndarray) -> int | None:
    """The first place at which ``wrong`` is true, if any."""
    return int(wrong.argmax()) if wrong.any() else None


def folded(name: str) -> str:
    """A name without its letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def shown(value: object) -> str:
    """A cell or a name, quoted and cut short for a message."""
    return repr(str(value)[:60])


def listed(names: Sequence[object], most: int = 20) -> str:
    """Names for a message, with no control characters in them."""
    texts = [str(name) if str(name).isprintable() else shown(name) for name in names[:most]]
    return ", ".join(texts) + (f" and {len(names) - most} more" if len(names) > most else "")

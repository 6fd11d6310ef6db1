"""What the readers share: their options, and a file's cells before they have a meaning."""

import shlex
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Annotated, Any, Literal

import numpy as np

from plastica.core.settings import InputError, Interval, Settings, Whole

Name = str | int
"""A column's name, or its position from 1."""

_LONGEST_SHOWN = 60


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Settings):
    """How to read a file. None works it out from the file, and asks where that is not certain.

    Args:
        encoding: Of a text file.
        delimiter: One character, or ``tab``, ``space``, ``comma``, ``semicolon`` or ``none``.
        decimal: The decimal mark. The other mark may then group thousands.
        header: The line that holds the column names, or 0 for none.
        sheet: The sheet of a workbook, the array of an ``.npz`` or ``.mat`` file, or the file in
            a ``.zip``.
        missing: More values that mark a gap. ``COLUMN=VALUE`` marks one in that column alone.
        real: Values that are data, although they look like marks for a gap.
        time: The column or columns that order the rows, or false to take them as they stand.
        date_order: The order of day, month and year in a date such as 01/02/03.
        repeats: What to do with rows that have the same time.
        sort: Whether rows that are out of order may be sorted.
        layout: Whether a series runs down the ``columns``, or along each of the ``rows``.
        series: The column that tells the series of a long table apart, or false if there is one.
        names: Where WAV files' names have the label and the speaker, as in ``label_speaker_x``.
        sample_rate: Sound is resampled to this, in Hz.
        mfccs: How many cepstral coefficients describe each frame of sound.
        absolute_mfccs: Drop their signs.
        frame_ms: The length of a frame.
        hop_ms: The time from one frame to the next.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal["point", "comma"] | None = None
    header: Whole | None = None
    sheet: Name | None = None
    missing: Sequence[str | float] | None = None
    real: Sequence[str | float] | None = None
    time: Name | Sequence[Name] | bool | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    repeats: Literal["first", "last", "keep"] | None = None
    sort: bool = False
    layout: Literal["columns", "rows"] | None = None
    series: Name | bool | None = None
    names: str | None = None
    sample_rate: Annotated[int, Interval(1000, 192_000)] = 8000
    mfccs: Annotated[int, Interval(1, 40)] = 13
    absolute_mfccs: bool = False
    frame_ms: Annotated[float, Interval(1, 1000)] = 25.0
    hop_ms: Annotated[float, Interval(1, 1000)] = 10.0


def set_options(options: ReadOptions) -> dict[str, Any]:
    """The read options that differ from their defaults, by key."""
    values = {}
    for option in fields(ReadOptions):
        value = getattr(options, option.name)
        if value != option.default:
            values[option.name] = value
    return values


@dataclass
class Sheet:
    """A file's data rows as columns: of stripped text, or of floats or dates where that is plain.

    Attributes:
        path: The file, for messages.
        names: The column names. Without a header they are 1, 2, and so on.
        columns: A vector for each name, of ``str`` objects, floats or ``datetime64[us]``.
        lines: Where each row is in the file, from 1.
        has_header: Whether the file names its columns.
        delimiter: That of a text file.
        notes: What was assumed or left out on the way here.
        decimal: The decimal mark that the format fixes, or that columns now made floats had.
        classes: The labels that the format declares, by column.
    """

    path: str
    names: list[str]
    columns: list[np.ndarray]
    lines: np.ndarray
    has_header: bool = True
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    decimal: str | None = None
    classes: dict[int, list[str]] = field(default_factory=dict)

    @classmethod
    def of_arrays(cls, path: str, names: Sequence[str], arrays: Sequence[np.ndarray]) -> "Sheet":
        """From vectors of one length and of any type."""
        if not arrays or len(arrays[0]) == 0:
            raise InputError(f"{path} has no rows of data")
        columns = [_as_column(array) for array in arrays]
        lines = 1 + np.arange(len(arrays[0]))
        return cls(path, [name.strip() for name in names], columns, lines)

    def with_rows(self, rows: slice) -> "Sheet":
        """The same sheet with fewer rows. The two share their notes."""
        columns = [column[rows] for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def other_columns(self, taken: Collection[int]) -> list[int]:
        """The columns that are not among ``taken``, in order."""
        taken = set(taken)
        return [index for index in range(len(self.names)) if index not in taken]

    def is_named(self, index: int) -> bool:
        """Whether the file gives that column a name, and not a number or pandas's stand-in."""
        name = folded(self.names[index])
        return self.has_header and not name.isdecimal() and not name.startswith("unnamed: ")

    def texts(self, index: int) -> np.ndarray:
        """A column as text, whatever its type."""
        column = self.columns[index]
        if column.dtype.kind != "f":
            return column.astype(str)
        values, places = np.unique(column, return_inverse=True)
        return np.array([f"{value:.15g}" for value in values])[places]

    def problem(self, row: int, column: int, text: str) -> InputError:
        """An error that points at one cell. ``text`` goes on from the cell, as in "is no date"."""
        cell = shown(self.columns[column][row])
        place = f"{self.path}, line {self.lines[row]}, column {shown(self.names[column])}"
        return InputError(f"{place}: {cell} {text}")

    def matching(self, name: Name) -> list[int]:
        """The columns called ``name``, else so in any letter case, else at that position from 1."""
        wanted = str(name)
        exact = [index for index, column in enumerate(self.names) if column == wanted]
        if exact:
            return exact
        alike = [i for i, column in enumerate(self.names) if folded(column) == folded(wanted)]
        if alike:
            return alike
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            return [int(wanted) - 1]
        return []

    def find(self, name: Name, key: str) -> int:
        """The one column that ``name`` matches. ``key`` is the option that gave it."""
        found = self.matching(name)
        if len(found) == 1:
            return found[0]
        if found:
            places = listed([index + 1 for index in found])
            problem = f"columns {places} of {self.path} have that name. Give the number of one"
        else:
            has = "has the columns" if self.has_header else "has no header, so its columns are"
            problem = f"no such column. {self.path} {has} {listed(self.names)}"
        raise InputError(f"task.{key}={name}: {problem}")


def _as_column(array: np.ndarray) -> np.ndarray:
    if array.dtype.kind == "M":
        return array.astype("datetime64[us]")
    if array.dtype.kind in "iuf":
        return array.astype(float)
    return np.array([cell.strip() for cell in array.astype(str).tolist()], dtype=object)


def as_list(names: Name | Sequence[Name] | None) -> list[Name]:
    """No name, one name or several, as a list."""
    if names is None:
        return []
    if isinstance(names, str | int):
        return [names]
    return list(names)


def spread_over(rows: Any, most: int) -> Any:
    """At most ``most`` items of an array or a list, from all through it."""
    return rows[:: 1 + len(rows) // most]


def first_row(wrong: np.ndarray) -> int | None:
    """The first place at which ``wrong`` is true, if any."""
    return int(wrong.argmax()) if wrong.any() else None


def has_fractions(values: np.ndarray) -> bool:
    """Whether an array holds floats of which some are not whole. NaN does not count."""
    return values.dtype.kind == "f" and bool((np.nan_to_num(values) % 1).any())


def folded(name: str) -> str:
    """A name without its letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def shown(value: object) -> str:
    """A cell or a name, quoted and cut short for a message."""
    if isinstance(value, np.datetime64):
        text = str(np.datetime_as_string(value, "auto"))
    elif isinstance(value, float):
        text = f"{value:.15g}"
    else:
        text = str(value)
    return repr(text[:_LONGEST_SHOWN])


def list_option(key: str, values: Sequence[str | float]) -> str:
    """The argument that sets ``task.key`` to ``values``, quoted for a shell.

    >>> print(list_option("missing", [-99.0, "n. a."]))
    'task.missing=[-99,"n. a."]'
    """
    items = []
    for value in dict.fromkeys(values):
        if isinstance(value, str):
            escaped = value.replace('"', r"\"")
            items.append(f'"{escaped}"')
        else:
            items.append(repr(float(value)).removesuffix(".0"))
    return shlex.quote(f"task.{key}=[{','.join(items)}]")


def listed(names: Sequence[object], most: int = 20) -> str:
    """Up to ``most`` names for a message, with no control characters in them."""
    texts = [str(name) if str(name).isprintable() else shown(name) for name in names[:most]]
    text = ", ".join(texts)
    if len(names) > most:
        text += f" and {len(names) - most} more"
    return text

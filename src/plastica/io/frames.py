"""Arrays and DataFrames in memory, read by the rules that hold for a file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.io import long
from plastica.io.cells import Name, ReadOptions, Sheet, as_list, folded, listed
from plastica.io.columns import Numbers
from plastica.io.formats import sheet_of_frame
from plastica.io.numbers import given_markers, numbers_among
from plastica.io.table import DataTable
from plastica.io.times.finding import find_time, require_no_hidden_time
from plastica.io.times.timeline import Timeline

_LARGEST_VALUE = 1e150  # its square is still finite


class Steps(NamedTuple):
    """One series: its ``values`` of shape (steps, columns) with NaN for gaps, and their times."""

    values: np.ndarray
    timeline: Timeline


def is_pandas(data: Any) -> bool:
    """Whether ``data`` is a DataFrame or a Series. Asking does not import pandas."""
    return hasattr(data, "iloc")


def as_floats(data: Any) -> np.ndarray:
    """``data`` as an array of floats, with NaN wherever it is masked, None or ``pandas.NA``.

    >>> as_floats(np.ma.masked_equal([1, -999, 3], -999))
    array([ 1., nan,  3.])
    """
    array = np.ma.asanyarray(data.to_numpy() if is_pandas(data) else data)
    if array.dtype.kind in "cmM":
        raise TypeError(f"it holds values of the type {array.dtype}")
    gaps = np.ma.getmaskarray(array)
    cells = np.asarray(array)
    if cells.dtype == object:
        import pandas as pd

        gaps = gaps | pd.isna(cells)
    if gaps.any():
        cells = np.where(gaps, np.nan, cells)
    return cells.astype(float, copy=False)


def read_series(
    label: str, data: Any, names: Sequence[str], options: ReadOptions, ties: bool = False
) -> list[Steps]:
    """The columns ``names`` of an array, a Series or a DataFrame, for each series that it holds.

    Args:
        label: What to call ``data`` in a message.
        data: Only a DataFrame can hold several series, as a long table.
        names: Numbers from 1 stand for columns that had no names.
        options: Those of the file that the names come from. Any that name a column which ``data``
            does not have are passed over.
        ties: Whether a series may repeat a time.
    """
    if not is_pandas(data) and not hasattr(data, "columns"):
        values = _read_array(label, data, names, options)
        return [Steps(values, Timeline.in_file_order(np.arange(len(values))))]

    frame = _as_frame(data)
    if not len(frame):
        raise InputError(f"{label} has no rows")
    columns = find_columns(label, list(frame.columns), names)
    sheet = _sheet(label, frame)
    for column, name in zip(columns, names, strict=True):
        sheet.names[column] = name  # so that a mark of gaps for one column finds it
    with _advice_for_python():
        table = _table(sheet, options, columns, ties)
        values = np.column_stack([table.column(column) for column in columns])
    timelines = list(table.series.values())
    ends = np.cumsum([len(timeline.rows) for timeline in timelines])
    return list(map(Steps, np.split(values, ends[:-1]), timelines))


def read_index(label: str, index: Any, ties: bool = False) -> Timeline:
    """The steps of one series whose rows have this pandas ``index``."""
    import pandas as pd

    options = ReadOptions(series=False)
    with _advice_for_python():
        return _table(_sheet(label, pd.DataFrame(index=index)), options, [], ties).timeline


def may_hold_times(index: Any) -> bool:
    """Whether a pandas ``index`` does more than count the rows."""
    is_named = any(name is not None for name in index.names)
    return is_named or index.dtype.kind not in "iu"


def _read_array(label: str, data: Any, names: Sequence[str], options: ReadOptions) -> np.ndarray:
    """An array has no names, so its columns are ``names`` in that order."""
    try:
        array = as_floats(data)
    except (TypeError, ValueError) as error:
        raise InputError(f"{label} must be an array of numbers or a DataFrame: {error}") from None
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2 or array.shape[1] != len(names) or not len(array):
        raise InputError(
            f"{label} has shape {array.shape}: must be (time, {len(names)}), for {list(names)}"
        )
    counted = _counted(len(names))
    if sorted(names) == sorted(counted) and list(names) != counted:
        raise InputError(
            f"the model reads the columns {listed(names)} of its training data, in that order, and "
            f"an array could hold them either way. Pass pandas.DataFrame({label}), with the "
            "columns in the order of the training data"
        )

    for column, name in enumerate(names):
        markers = numbers_among(given_markers(options, name))
        if markers:
            array = array.copy()
            array[np.isin(array[:, column], markers), column] = np.nan
    too_large = np.argwhere(np.abs(array) > _LARGEST_VALUE)
    if len(too_large):
        row, column = too_large[0]
        raise InputError(
            f"{label}[{row}, {column}] is {array[row, column]:g}, which is infinite or too large. "
            "Correct it, or make it NaN to treat it as a gap"
        )
    return array


def _counted(count: int) -> list[str]:
    """What columns without names are called."""
    return [str(number) for number in range(1, count + 1)]


def _as_frame(data: Any) -> Any:
    import pandas as pd

    if is_pandas(data):
        return pd.DataFrame(data)
    # The table of another library, such as Polars.
    return pd.DataFrame({name: np.asarray(data[name]) for name in data.columns})


def find_columns(label: str, headings: list[Any], names: Sequence[str]) -> list[int]:
    """The place of each of ``names`` among a DataFrame's ``headings``.

    Places decide only where one side has no names, so that no name can mean otherwise.
    """
    is_unnamed = headings == list(range(len(headings)))
    texts = [] if is_unnamed else [str(heading) for heading in headings]
    numbers = _counted(len(headings))
    is_as_wide = len(names) == len(headings)

    names_are_places = set(names) <= set(numbers) and not any(map(str.isdecimal, texts))
    # A model that reads all of its training columns must not pick some from a wider table.
    reads_all = set(names) == set(_counted(len(names)))
    if names_are_places and (is_as_wide or not reads_all):
        return [numbers.index(name) for name in names]
    if is_unnamed and is_as_wide:
        return list(range(len(names)))
    return _find_by_name(label, texts, names)


def _find_by_name(label: str, headings: list[str], names: Sequence[str]) -> list[int]:
    """Each name as it is spelt, or else in any letter case and spacing."""
    loose = [folded(heading) for heading in headings]
    columns = []
    for name in names:
        found = [place for place, heading in enumerate(headings) if heading == name]
        if not found:
            found = [place for place, heading in enumerate(loose) if heading == folded(name)]
        if len(found) > 1:
            raise InputError(f"{label} has {len(found)} columns called {name!r}: rename one")
        if not found or found[0] in columns:
            raise InputError(
                f"{label} has no column {name!r}. It has {listed(headings) or 'no names'}, and the "
                f"model needs {listed(names)}. Rename the columns, or pass those alone as an array"
            )
        columns.append(found[0])
    return columns


def _sheet(label: str, frame: Any) -> Sheet:
    """The columns of a DataFrame, and after them any index that does more than count."""
    import pandas as pd

    names = list(frame.columns)
    columns = [_as_numbers_if_possible(column) for _, column in frame.items()]
    if may_hold_times(frame.index) or not columns:
        for level, name in enumerate(frame.index.names):
            names.append("index" if name is None else name)
            columns.append(frame.index.get_level_values(level))
    by_place = pd.DataFrame(dict(enumerate(columns)))
    return sheet_of_frame(label, by_place.set_axis(names, axis="columns"))


def _as_numbers_if_possible(column: Any) -> Any:
    """The values of a pandas column. Numbers that are held as objects need not be read as text."""
    if column.dtype.kind not in "bO":
        return column.array
    cells = column.dropna()
    if all(isinstance(cell, int | float | np.number | np.bool_) for cell in cells):
        return as_floats(column)
    return column.array


def _table(sheet: Sheet, options: ReadOptions, used: list[int], ties: bool) -> DataTable:
    """The sheet in time order. The columns ``used`` are no times, and name no series."""
    if not _has_columns(sheet, options.time):
        options = replace(options, time=None)
    if not _has_columns(sheet, options.series):
        options = replace(options, series=None)
    numbers = Numbers(sheet, options)
    if isinstance(options.series, str):
        used = [*used, *sheet.matching(options.series)]
    time = find_time(numbers, used)
    owners = long.series_columns(numbers, time, used)
    if time is None:
        require_no_hidden_time(numbers, [*used, *owners])
    return DataTable(numbers, time, owners, ties)


def _has_columns(sheet: Sheet, option: Name | Sequence[Name] | bool | None) -> bool:
    """Whether the columns that an option names are there. A place in a file says nothing here."""
    if isinstance(option, bool):
        return True
    return all(not str(name).isdecimal() and sheet.matching(name) for name in as_list(option))


@contextmanager
def _advice_for_python() -> Iterator[None]:
    """The readers advise options of the command line, which a method has no place for."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"{error}. In Python, correct the DataFrame instead, or pass an array to have the "
            "rows taken as they stand"
        ) from None

"""Long tables: many series one under another, with a column that tells them apart."""

import shlex
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from plastica.io.cells import folded, listed
from plastica.io.columns import Numbers
from plastica.io.times.calendar import rises_and_falls
from plastica.io.times.calendar_columns import is_calendar
from plastica.io.times.order import take_turns
from plastica.io.times.parts import Found

_ID_NAMES = {"unique_id", "series_id", "item_id", "series_name"}
# These often name a series too, but not so surely that a table is split by them unasked.
_LIKELY_ID_NAMES = {"id", "unit", "machine", "engine", "device", "sensor", "station", "site"}
_LIKELY_ID_NAMES |= {"subject", "patient", "participant", "run", "trial", "recording", "session"}
_MOST_CANDIDATES = 8
_MOST_COLUMNS_IN_A_NAME = 3
_SHORTEST_BLOCK = 3  # rows, on average


def series_columns(numbers: Numbers, found: Found | None, used: list[int]) -> list[int]:
    """The columns that name each row's series. Empty if the table holds one series.

    They are known by a usual name, or because they explain why times repeat or start again.

    Args:
        numbers: The table's cells.
        found: Its time, if it has one.
        used: Columns that have another purpose.
    """
    sheet = numbers.sheet
    choice = numbers.options.series
    if choice is False:
        return []
    if choice is not None and choice is not True:
        return [sheet.find(choice, "series")]

    free = sheet.other_columns([*used, *(found.columns if found else ())])
    id_names = _ID_NAMES if found else {*_ID_NAMES, "series"}
    for index in free:
        if folded(sheet.names[index]) not in id_names:
            continue
        if 1 < len(set(sheet.texts(index))) <= len(sheet.lines) / 2:
            return [index]

    if found is None:
        return []
    runs_one_way = max(rises_and_falls(found.times.instants)) >= len(sheet.lines) - 1
    if runs_one_way:
        return []
    return _explaining_columns(numbers, free, found.times.instants)


def members(numbers: Numbers, columns: list[int]) -> dict[str, np.ndarray]:
    """The rows of each series, by its name, in the order in which the series first appear."""
    codes = _codes(numbers, columns)
    ends = np.bincount(codes).cumsum()
    groups = np.split(np.argsort(codes, kind="stable"), ends[:-1])
    groups.sort(key=lambda rows: rows[0])
    texts = [numbers.sheet.texts(index) for index in columns]
    rows_by_name = {}
    for rows in groups:
        name = "/".join(str(column[rows[0]]) for column in texts)
        rows_by_name[name] = rows
    return rows_by_name


def series_hint(numbers: Numbers, used: Sequence[int]) -> str | None:
    """A note for a table with no time that is read as one series, and looks like several.

    The sign is a column that keeps each of its values for one block of rows. Either another column
    counts up anew in every block, or its own name is a usual one for a series. A day beside its
    hours looks the same, so the user decides.
    """
    sheet = numbers.sheet
    free = sheet.other_columns(used)
    for index in free:
        starts = _block_starts(sheet.columns[index])
        if starts is None or not _may_name(numbers, index):
            continue
        counters = [other for other in free if _counts_anew(numbers, other, starts)]
        if counters:
            return _hint_with_counter(numbers, index, counters[0], starts)
        name = folded(sheet.names[index])
        if name in _LIKELY_ID_NAMES or name.endswith(("_id", " id")):
            return _hint(numbers, index, len(starts) + 1, None)
    return None


def _hint_with_counter(numbers: Numbers, blocked: int, counter: int, starts: np.ndarray) -> str:
    """If the rows of the series take turns, it is the time that stays the same in a block."""
    rows = len(numbers.sheet.lines)
    lengths = np.diff(np.r_[0, starts, rows])
    if lengths.min() == lengths.max() and numbers.get(blocked) is not None:
        measurements = numbers.readable_besides([blocked, counter])
        if any(take_turns(values, lengths[0]) for values in measurements):
            return _hint(numbers, counter, lengths[0], blocked)
    return _hint(numbers, blocked, len(lengths), counter)


def _hint(numbers: Numbers, owner: int, count: int, time: int | None) -> str:
    names = numbers.sheet.names
    options = [f"task.series={_as_argument(names, owner)}"]
    if time is not None and numbers.options.time is not False:
        options.append(f"task.time={_as_argument(names, time)}")
    return (
        f"The rows are read as one series, but column {listed([names[owner]])} seems to tell "
        f"{count:,} series apart. If so, add {shlex.join(options)}. If not, add task.series=false."
    )


def _as_argument(names: Sequence[str], index: int) -> str:
    """A column's name if that can be typed as it is, and else its number."""
    if names[index].isidentifier() and names[index].isascii():
        return names[index]
    return str(index + 1)


def _block_starts(cells: np.ndarray) -> np.ndarray | None:
    """The rows at which a new value starts, if there are several and none of them comes back."""
    changes = cells[1:] != cells[:-1]
    if not 0 < np.count_nonzero(changes) < len(cells) / _SHORTEST_BLOCK:
        return None
    starts = 1 + np.flatnonzero(changes)
    values = cells[np.r_[0, starts]].tolist()
    return starts if len(set(values)) == len(values) else None


def _counts_anew(numbers: Numbers, index: int, starts: np.ndarray) -> bool:
    """Whether a column rises from row to row, and is back at its first value at ``starts``."""
    values = numbers.get(index)
    if values is None or (values[starts] != values[0]).any():
        return False
    not_rising = 1 + np.flatnonzero(~(np.diff(values) > 0))
    if not np.array_equal(not_rising, starts):
        return False
    return not is_calendar(numbers.sheet.names[index], values, None)


def _explaining_columns(numbers: Numbers, free: Sequence[int], times: np.ndarray) -> list[int]:
    """The fewest of the columns ``free`` that split the rows into series, if any do."""
    ranks = np.unique(times, return_inverse=True)[1]
    codes = {index: _codes(numbers, [index]) for index in free if _may_name(numbers, index)}
    candidates = [index for index in codes if 0 < codes[index].max() < len(ranks) / 2]
    # Text is likelier to be a name than a number is, and a few values are likelier than many.
    candidates.sort(key=lambda index: (not numbers.is_text(index), codes[index].max()))
    candidates = candidates[:_MOST_CANDIDATES]

    for index in candidates:
        if _explains(codes[index], ranks):
            return [index]
    for size in range(2, _MOST_COLUMNS_IN_A_NAME + 1):
        for columns in combinations(candidates, size):
            if _explains(_codes(numbers, columns), ranks):
                return sorted(columns)
    return []


def _may_name(numbers: Numbers, index: int) -> bool:
    """Whether a column holds text or whole numbers."""
    if numbers.is_text(index):
        return True
    values = numbers.get(index)
    return values is not None and bool((values % 1 == 0).all())


def _codes(numbers: Numbers, columns: Sequence[int]) -> np.ndarray:
    """For each row, a number from 0 that stands for its combination of cells in ``columns``."""
    codes = np.zeros(len(numbers.sheet.lines), int)
    for index in columns:
        cell_codes = np.unique(numbers.sheet.texts(index), return_inverse=True)[1]
        combined = codes * (cell_codes.max() + 1) + cell_codes
        codes = np.unique(combined, return_inverse=True)[1]
    return codes


def _explains(codes: np.ndarray, ranks: np.ndarray) -> bool:
    """Whether each group of rows is a series of its own, and the groups overlap in time.

    Args:
        codes: The group of each row, from 0.
        ranks: The place of each row's time among the distinct times, from 0.
    """
    groups = codes.max() + 1
    distinct_times = ranks.max() + 1
    order = np.lexsort((ranks, codes))
    in_same_group = np.diff(codes[order]) == 0
    steps = np.diff(ranks[order])[in_same_group]
    if 2 * len(steps) < len(codes):  # the groups have fewer than two rows on average
        return False
    if (steps == 0).mean() > 0.02:  # times still repeat within the groups
        return False
    times_spanned = steps.sum() + groups
    if times_spanned <= 1.2 * distinct_times:  # they follow each other, as a label's runs do
        return False
    stand_in_blocks = np.count_nonzero(np.diff(codes)) == groups - 1
    share_times = distinct_times < 0.8 * len(ranks)
    skip_few_times = (steps == 1).mean() > 0.8
    return bool(stand_in_blocks or (share_times and skip_few_times))

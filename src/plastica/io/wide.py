"""Tables that have one series in each row, as the UCR archive and the M4 competition do.

Their *step columns* hold the values. Any other column is a name, a label or a number to predict.
"""

import re
from collections.abc import Hashable
from itertools import groupby

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Sheet, has_fractions, listed
from plastica.io.columns import Numbers
from plastica.io.sequences import Sequences
from plastica.io.times.calendar import Times
from plastica.io.times.dates import read_dates
from plastica.io.times.order import time_order
from plastica.io.times.parts import Found
from plastica.io.times.timeline import Timeline
from plastica.io.times.written import is_date

_FEWEST_STEPS = 6
_MOST_OTHER_NUMBERS = 2  # columns: a name and a label
_ARCHIVE_NAME = re.compile(r"_(TRAIN|TEST)\.")
_NUMBERED = re.compile(r"(\D*)(\d+)")
_YEAR = re.compile(r"(1[6-9]|2[01])\d\d")
_DATES = "dates"


def series_in_rows(numbers: Numbers, name: str, used: list[int]) -> Sequences | None:
    """The rows as series, if the table has that layout or the options say so.

    Args:
        numbers: The table's cells.
        name: The file's name, which may be that of an archive's file.
        used: The columns that the user named.
    """
    sheet = numbers.sheet
    is_stated = numbers.options.layout == "rows"
    steps, are_dated = _step_columns(numbers)
    if is_stated:
        if len(steps) < 2:
            steps = list(filter(numbers.is_numeric, range(len(sheet.names))))
        if len(steps) < 2:
            raise InputError(f"task.layout=rows: {sheet.path} has no rows of several numbers")
    elif len(steps) < _FEWEST_STEPS:
        return None

    if not are_dated and len(steps) == len(sheet.names):
        steps = _without_label(numbers, steps, used)
    if is_stated or are_dated or _rows_seem_series(numbers, steps, used, name):
        return _as_sequences(numbers, steps, are_dated, used)
    return None


def _step_columns(numbers: Numbers) -> tuple[list[int], bool]:
    """The longest run of numeric columns whose names count or are dates, and whether dates."""
    count = len(numbers.sheet.names)
    longest: list[int] = []
    are_dated = False
    if count >= _FEWEST_STEPS:
        for key, group in groupby(range(count), lambda index: _run_key(numbers, index)):
            run = list(group)
            if key is not None and len(run) > len(longest):
                longest = run
                are_dated = key == _DATES
    return longest, are_dated


def _run_key(numbers: Numbers, index: int) -> Hashable | None:
    """What the step columns of one run have in common. None if the column can be no step."""
    sheet = numbers.sheet
    name = sheet.names[index]
    if not numbers.is_numeric(index) or index in sheet.classes:
        return None
    if sheet.has_header and _YEAR.fullmatch(name) and int(name) > len(sheet.names):
        return _DATES
    numbered = _NUMBERED.fullmatch(name)
    if numbered:
        stem, number = numbered.groups()
        return stem, int(number) - index  # which stays the same along V2, V3, V4
    return _DATES if is_date(name) else None


def _without_label(numbers: Numbers, steps: list[int], used: list[int]) -> list[int]:
    """Where all columns look like steps, the first or the last may still be the label."""
    if steps[0] in used or _is_label(numbers, steps[0], steps[1]):
        return steps[1:]
    if steps[-1] in used or _is_label(numbers, steps[-1], steps[-2]):
        return steps[:-1]
    return steps


def _is_label(numbers: Numbers, index: int, neighbour: int) -> bool:
    """Whether a column has whole numbers that recur, and is unlike the column beside it."""
    values = numbers.get(index)
    beside = numbers.get(neighbour)
    if values is None or beside is None or np.isnan(values).any() or has_fractions(values):
        return False
    classes = len(np.unique(values))
    if not 1 < classes < len(values):
        return False
    return has_fractions(beside) or 1.5 * classes < len(np.unique(beside))


def _is_measured(numbers: Numbers, index: int) -> bool:
    values = numbers.get(index)
    return values is not None and has_fractions(values)


def _values(numbers: Numbers, steps: list[int]) -> np.ndarray:
    """Of shape (rows, steps)."""
    return np.column_stack([numbers[index] for index in steps])


def _name_columns(numbers: Numbers, others: list[int]) -> list[int]:
    """Those of the columns ``others`` that differ in every row, and are no measurements."""
    sheet = numbers.sheet
    return [
        index
        for index in others
        if len(set(sheet.texts(index))) == len(sheet.lines) and not _is_measured(numbers, index)
    ]


def _rows_seem_series(numbers: Numbers, steps: list[int], used: list[int], name: str) -> bool:
    """Whether numbered columns are the steps of many series, and not the channels of one.

    They must stand beside a label or a name. The rest is told by the values: neighbours are more
    alike along a series than across series. Less is asked of them if the file's form is telling.
    """
    others = numbers.sheet.other_columns(steps)
    if not others or sum(map(numbers.is_numeric, others)) > _MOST_OTHER_NUMBERS:
        return False
    is_archived = bool(_ARCHIVE_NAME.search(name))
    if not is_archived and any(numbers.get(index) is None for index in steps):
        return False

    values = _values(numbers, steps)
    has_text_names = any(map(numbers.is_text, _name_columns(numbers, others)))
    form_tells = is_archived or has_text_names or len(steps) > len(values) or _is_ragged(values)
    if len(values) < 3:
        return form_tells

    block = _standardised(values[:500, :200])
    down = (block[1:] * block[:-1]).mean()  # the correlation of neighbours in a column
    along = (block[:, 1:] * block[:, :-1]).mean()  # and in a row
    user_named_a_step = not set(used).isdisjoint(steps)
    if form_tells:
        if user_named_a_step and along < 0.3:
            return False
        return bool(down < 0.7 or down < along + 0.1)
    if user_named_a_step:
        return False
    # Channels that share a signal are alike at any distance. Steps are less so when far apart.
    distance = block.shape[1] // 3
    far_along = (block[:, distance:] * block[:, :-distance]).mean()
    return bool(along > max(0.5, down + 0.1, far_along + 0.05) and down < 0.8)


def _is_ragged(values: np.ndarray) -> bool:
    """Whether many rows end early, and none has a gap before its end."""
    gaps = np.isnan(values)
    return len(set(gaps.sum(axis=1))) > 2 and bool((gaps[:, :-1] <= gaps[:, 1:]).all())


def _standardised(block: np.ndarray) -> np.ndarray:
    """Each column with a mean of 0 and a deviation of 1, after its gaps are set to its mean."""
    means = np.ma.masked_invalid(block).mean(axis=0).filled(0)
    block = np.where(np.isnan(block), np.nan_to_num(means), block)
    deviations = block.std(axis=0)
    return (block - block.mean(axis=0)) / np.where(deviations > 0, deviations, 1)


def _as_sequences(
    numbers: Numbers, steps: list[int], are_dated: bool, used: list[int]
) -> Sequences:
    sheet = numbers.sheet
    values = _values(numbers, steps)
    others = sheet.other_columns(steps)
    name_column = next(iter(_name_columns(numbers, others)), None)
    answer = next((index for index in others if index in used), None)
    if answer is None and not are_dated:
        answer = _last_varying(sheet, [index for index in others if index != name_column])

    layout = "one series in each row"
    labels = None
    targets = None
    classes: list[str] = []
    if answer is not None:
        classes = sheet.classes.get(answer, [])
        if _is_measured(numbers, answer):
            targets = numbers[answer]
            layout += f", with its target in column {sheet.names[answer]}"
        else:
            labels = sheet.texts(answer).tolist()
            layout += f", with its label in column {sheet.names[answer]}"

    notes = list(sheet.notes)
    unused = [sheet.names[index] for index in others if index not in (answer, name_column)]
    if unused:
        notes.append(f"left out: {listed(unused)}")
    timelines = None
    if are_dated:
        timeline = _timeline(numbers, steps, notes)
        values = np.where(timeline.rows >= 0, values[:, timeline.rows], np.nan)
        timelines = [timeline] * len(values)
    return Sequences(
        sheet.path,
        layout,
        list(values[:, :, None]),
        names=[] if name_column is None else sheet.texts(name_column).tolist(),
        labels=labels,
        classes=classes,
        targets=targets,
        timelines=timelines,
        notes=notes,
    )


def _last_varying(sheet: Sheet, columns: list[int]) -> int | None:
    return next((i for i in reversed(columns) if len(set(sheet.texts(i))) > 1), None)


def _timeline(numbers: Numbers, steps: list[int], notes: list[str]) -> Timeline:
    """The order of the step columns. Their names are read as a column of times would be."""
    names = np.array([numbers.sheet.names[index] for index in steps], dtype=object)
    lines = np.full(len(steps), numbers.sheet.lines[0] - 1)
    header = Sheet(numbers.sheet.path, ["header"], [names], lines, notes=notes)
    if all(name.isdecimal() for name in names):  # years
        times = Times(names.astype(float))
    else:
        times = read_dates(header, 0, numbers.options)
    return time_order(Numbers(header, numbers.options), Found([0], times), np.arange(len(steps)))

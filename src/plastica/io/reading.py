"""The way in: from a path to a table or to sequences."""

from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from plastica.core.settings import InputError
from plastica.io import idle_options, long, sources
from plastica.io.audio import is_audio, read_audio
from plastica.io.cells import Name, ReadOptions, Sheet, as_list, first_row, shown
from plastica.io.columns import Numbers
from plastica.io.formats import read_format
from plastica.io.labels import as_classes
from plastica.io.selection import choose_inputs, require_apart
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.io.times.finding import cycle_note, find_time, require_no_hidden_time
from plastica.io.times.parts import Found
from plastica.io.totals import without_totals
from plastica.io.wide import series_in_rows

_SAMPLE_ROWS = 1000


def read(
    path: str, options: ReadOptions, reserved: Sequence[Name] = (), sequence: Name | None = None
) -> DataTable | Sequences:
    """Read a file in whichever layout it has.

    Args:
        path: The file.
        options: How to read it.
        reserved: Columns that have a use, and so are not taken for the time or a series' name.
        sequence: The column that tells the labelled sequences of a long table apart.
    """
    if is_audio(path):
        return read_audio(path, options)
    named = [*reserved, *as_list(sequence)]
    contents, file_name, options = _contents(path, options, named)
    if isinstance(contents, Sequences):
        return contents.cleaned(options)

    numbers = without_totals(contents, options)
    if not isinstance(options.series, bool):
        named += as_list(options.series)
    used = [index for name in named for index in contents.matching(name)]
    time = None
    if options.layout != "rows":
        time = find_time(numbers, used)
    if _may_have_series_in_rows(options, time, sequence):
        sequences = series_in_rows(numbers, file_name.name, used)
        if sequences:
            return sequences.cleaned(options)
    return _as_table(numbers, time, used, sequence)


def _contents(
    path: str, options: ReadOptions, named: Sequence[Name]
) -> tuple[Sheet | Sequences, PurePosixPath, ReadOptions]:
    """What the file holds, its unpacked name, and the options that unpacking has not used up.

    The file's bytes are freed on return, before its cells are made numbers.
    """
    source, options = sources.load(path, options)
    contents = read_format(source, options, [str(name) for name in named])
    return contents, source.name, options


def _may_have_series_in_rows(
    options: ReadOptions, time: Found | None, sequence: Name | None
) -> bool:
    """Not if an option says otherwise, nor if most rows have a time of their own."""
    if options.layout is not None:
        return options.layout == "rows"
    if sequence is not None or options.series:
        return False
    if time is None:
        return True
    sample = time.times.local[:_SAMPLE_ROWS]
    return len(np.unique(sample)) <= len(sample) / 2


def _as_table(
    numbers: Numbers, time: Found | None, used: list[int], sequence: Name | None
) -> DataTable:
    """The table of a sheet that has a time step in each row, of one series or of many."""
    sheet = numbers.sheet
    if sequence is not None:
        owners = [sheet.find(sequence, "sequence")]
    else:
        time, owners = _time_and_owners(numbers, time, used)

    options = numbers.options
    if time is None:
        sheet.notes += idle_options.notes_on(options, idle_options.FOR_TIMES, "rows with no time")
    elif all(map(numbers.is_numeric, time.columns)):
        sheet.notes += idle_options.notes_on(options, ["date_order"], "times that are numbers")
    return DataTable(numbers, time, owners, ties=sequence is not None)


def _time_and_owners(
    numbers: Numbers, time: Found | None, used: list[int]
) -> tuple[Found | None, list[int]]:
    """The time, and the columns that name each row's series.

    The two are settled together. A period that starts again is the time if another column says
    whose it is. If none does, it is a place in the day or the year.
    """
    owners = long.series_columns(numbers, time, used)
    if time is not None and not owners:
        note = cycle_note(numbers, time)
        if note:
            numbers.sheet.notes.append(note)
            used = [*used, *time.columns]
            return _time_and_owners(numbers, find_time(numbers, used), used)
    if time is None:
        require_no_hidden_time(numbers, [*used, *owners])
        if not owners and numbers.options.series is not False:
            hint = long.series_hint(numbers, used)
            if hint:
                numbers.sheet.notes.append(hint)
    return time, owners


def one_series(found: DataTable | Sequences) -> DataTable:
    """``found``, if it is one series. Any other layout is refused by name."""
    fix = "Put the one that you want in a file of its own"
    if isinstance(found, DataTable):
        if len(found.series) == 1:
            return found
        holds = f"{found.sheet.path} holds {len(found.series):,} series ({found.layout})"
    else:
        holds = f"{found.path} holds {found.contents}"
        if found.labels:
            fix = "Use task=classify"
    raise InputError(f"{holds}, and this task takes one series. {fix}")


def read_table(path: str, options: ReadOptions, reserved: Sequence[Name] = ()) -> DataTable:
    """Read a file that must hold one series."""
    return one_series(read(path, options, reserved))


def holds_sequences(found: DataTable | Sequences) -> bool:
    """Whether a classifier is to give one label to each of many series, and not to each step."""
    return isinstance(found, Sequences) or bool(found.owners)


def as_sequences(
    found: DataTable | Sequences,
    options: ReadOptions,
    target: Name | None = None,
    inputs: Sequence[Name] = (),
    speaker: Name | None = None,
    weight: Name | None = None,
) -> Sequences:
    """The sequences of any layout.

    Args:
        found: What :func:`read` gave.
        options: How it was read.
        target: In a long table, the column that has each sequence's label on all of its rows.
        inputs: The columns or channels to keep. Empty keeps all that are of use.
        speaker: In a long table, the column that says who each sequence is from.
        weight: In a long table, the column whose first row in a sequence has its weight.
    """
    if isinstance(found, Sequences):
        if weight is not None:
            raise InputError(f"task.sample_weight={weight}: {found.path} has no named columns")
        return found.with_channels(inputs) if inputs else found
    table = found
    sheet = table.sheet
    if not table.owners:
        fix = "name the column that tells sequences apart in task.sequence"
        raise InputError(f"{sheet.path} is a table: {fix}")
    targets = table.find(as_list(target), "target")
    speakers = table.find(as_list(speaker), "speaker")
    weight_columns = table.find(as_list(weight), "sample_weight")
    taken = [*targets, *speakers, *weight_columns]
    columns, left_out = choose_inputs(table, inputs or None, taken, None)
    require_apart(table.names(targets), table.names(columns))
    if not columns:
        raise InputError(f"{sheet.path} has no column that can be an input")

    # A sequence is made of its rows alone: a time that has no row is no gap here.
    has_row = table.rows >= 0
    lengths = np.array([(timeline.rows >= 0).sum() for timeline in table.series.values()])
    starts = lengths.cumsum() - lengths
    labels = None
    classes: Sequence[str] = ()
    if targets:
        labels = _label_of_each(table, targets[0], starts, lengths, options)
        classes = sheet.classes.get(targets[0], ())
    groups = None
    if speakers:
        groups = table.labels(speakers[0])[has_row][starts].tolist()
    weights = None
    if weight_columns:
        weights = table.column(weight_columns[0])[has_row][starts]
    values = table.numbers(columns)[has_row]
    _, *description = table.describe(columns, targets, left_out)
    return Sequences(
        sheet.path,
        table.layout,
        np.split(values, starts[1:]),
        names=list(table.series),
        channels=table.names(columns),
        labels=labels,
        groups=groups,
        weights=weights,
        classes=classes,
        notes=[line.strip() for line in description],
    )


def labels_change(table: DataTable, column: int, options: ReadOptions) -> bool:
    """Whether a long table has a label for each step, and not one for each of its series.

    A single odd row in all the file is a slip, which :func:`as_sequences` points out.
    """
    sheet = table.sheet
    declared = sheet.classes.get(column, ())
    classes, _ = as_classes(table.labels(column), options, declared, sheet.names[column])
    odd_rows = 0
    for of_series in np.split(classes, table.lengths.cumsum()[:-1]):
        _, counts = np.unique(of_series[of_series != ""], return_counts=True)
        odd_rows += counts.sum() - counts.max(initial=0)
    return odd_rows > 1


def _label_of_each(
    table: DataTable, column: int, starts: np.ndarray, lengths: np.ndarray, options: ReadOptions
) -> list[str]:
    """The label of each series as its first row spells it. Its other rows must agree."""
    sheet = table.sheet
    has_row = table.rows >= 0
    cells = table.labels(column)[has_row]
    classes, _ = as_classes(cells, options, sheet.classes.get(column, ()), sheet.names[column])
    expected = np.repeat(classes[starts], lengths)
    odd = first_row(classes != expected)
    if odd is not None:
        problem = f"differs from {shown(expected[odd])}, the label of its sequence"
        fix = f"The file is {table.layout}, and each must have one label"
        raise sheet.problem(table.rows[has_row][odd], column, f"{problem}. {fix}")
    return cells[starts].tolist()

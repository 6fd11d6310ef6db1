"""``plastica inspect``: what a run would read from a file."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from plastica.core.settings import OpenFraction, check
from plastica.interface.file_options import file_options
from plastica.io import selection
from plastica.io.cells import Name, ReadOptions, as_list, listed, shown
from plastica.io.labels import as_classes
from plastica.io.reading import as_sequences, read
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.io.times.timeline import span_of

_MOST_COLUMNS = 60
_MOST_CLASSES = 10
_MOST_WORDS = 5
_OTHER_KEYS = ("task", "target", "inputs", "sequence", "test_fraction")


def inspect_file(path: str, overrides: Sequence[str]) -> Iterator[str]:
    """The lines to print. What a run would refuse is raised, after as many as can be given."""
    options, given = file_options(overrides, _OTHER_KEYS, {"test_fraction": 0.2})
    check("task.test_fraction", given["test_fraction"], OpenFraction)
    for key in ("target", "inputs", "sequence"):
        check(f"task.{key}", given.get(key), Name | Sequence[Name] | None)
    target = given.get("target")
    inputs = as_list(given.get("inputs"))
    found = read(path, options, [*as_list(target), *inputs], given.get("sequence"))
    if isinstance(found, Sequences) or "sequence" in given:
        yield from _describe_sequences(as_sequences(found, options, target, inputs), options)
    else:
        yield from _describe_layout(found)
        yield from _describe_columns(found, options, given)


def _describe_layout(table: DataTable) -> Iterator[str]:
    sheet = table.sheet
    yield f"Read {len(sheet.lines):,} rows from {sheet.path}"
    yield f"  layout: {table.layout}"
    if table.owners:
        lengths = np.array([len(timeline.rows) for timeline in table.series.values()])
        yield f"  series: {len(lengths):,}, of {_range(lengths)} steps"
    time, *time_remarks = table.describe_time()
    for line in [time, *dict.fromkeys(sheet.notes), *time_remarks]:
        yield f"  {line}"


def _describe_columns(
    table: DataTable, options: ReadOptions, given: dict[str, Any]
) -> Iterator[str]:
    """A line for each column, with its range, gaps and role, and then the notes on them."""
    sheet = table.sheet
    classify = given.get("task") == "classify"
    targets = _targets(table, as_list(given.get("target")), classify)
    labels = [
        index
        for index in targets
        if classify or not table.is_numeric(index) or index in sheet.classes
    ]
    training = _training_span(table, given["test_fraction"])
    named_inputs = as_list(given.get("inputs")) or None
    inputs, left_out = selection.choose_inputs(table, named_inputs, targets, training)
    numeric = [index for index in (*targets, *inputs) if index not in labels]

    # A later role takes the place of an earlier one.
    roles = dict.fromkeys(inputs, "input")
    roles |= {index: f"left out: {reason}" for index, reason in left_out.items()}
    roles |= dict.fromkeys(table.time_columns, "time")
    roles |= dict.fromkeys(table.owners, "series")
    roles |= dict.fromkeys(targets, "target")
    roles |= dict.fromkeys(labels, "label")

    rows = []
    notes = []
    for index, role in sorted(roles.items()):
        name = sheet.names[index]
        if index in labels:
            declared = sheet.classes.get(index, ())
            classes, label_notes = as_classes(table.labels(index), options, declared, name)
            notes += label_notes
            facts = [_class_counts(classes), f"{(classes == '').sum():,}"]
        elif index in numeric or (role != "time" and table.is_readable(index)):
            facts = _range_and_gaps(table.column(index))
        else:
            facts = [_sample_of_text(sheet.columns[index], table.timeline.rows), ""]
        rows.append([str(index + 1), listed([name]), *facts, role])
    yield from _aligned(["", "column", "range", "gaps", "role"], rows)

    notes += table.doubts(numeric)
    if not targets and not table.owners:
        notes.append("A run needs task.target, which may be any of the inputs.")
    for note in notes:
        yield f"  {note}"
    if numeric:
        table.numbers(numeric)  # refuses a value such as -9999, as a run would


def _targets(table: DataTable, named: Sequence[Name], classify: bool) -> list[int]:
    """The columns that a run would predict. Empty if it would have to ask."""
    if named:
        return table.find(named, "target")
    if classify:
        return [len(table.sheet.names) - 1]
    candidates = selection.candidate_targets(table)
    return candidates if len(candidates) == 1 else []


def _training_span(table: DataTable, test_fraction: float) -> slice | None:
    """The steps to train on, if the table is one series that is long enough."""
    steps = len(table.rows)
    if steps < selection.FEWEST_STEPS or table.owners:
        return None
    return slice(selection.training_steps(table.sheet.path, steps, test_fraction))


def _describe_sequences(found: Sequences, options: ReadOptions) -> Iterator[str]:
    yield from found.describe()
    if found.timelines:
        yield f"  time: {span_of(found.timelines)}"
    else:
        yield "  time: none, so the first value of each is taken as the oldest"
    if found.labels:
        classes, notes = as_classes(np.array(found.labels), options, found.classes)
        yield f"  labels: {_class_counts(classes)}"
        for note in notes:
            yield f"  {note}"
    if found.targets is not None:
        yield f"  targets: {_range(found.targets)}"
    channels = zip(found.channels, np.vstack(found.sequences).T, strict=True)
    rows = [[name, *_range_and_gaps(values)] for name, values in channels]
    yield from _aligned(["channel", "range", "gaps"], rows)


def _range(values: np.ndarray) -> str:
    """From the lowest known value to the highest. Empty if none is known."""
    known = values[~np.isnan(values)]
    if len(known) == 0:
        return ""
    low, high = f"{known.min():.7g}", f"{known.max():.7g}"
    return low if low == high else f"{low} to {high}"


def _range_and_gaps(values: np.ndarray) -> list[str]:
    return [_range(values), f"{np.isnan(values).sum():,}"]


def _sample_of_text(cells: np.ndarray, rows: np.ndarray) -> str:
    """A few short words in full, and else the cells of the oldest row and the newest."""
    distinct = sorted(set(cells[:10_000].tolist()))
    are_few = len(distinct) <= _MOST_WORDS and len(cells) > 2 * _MOST_WORDS
    if are_few and all(len(str(cell)) < 10 for cell in distinct):
        return listed([shown(cell) for cell in distinct])
    return f"{shown(cells[rows[0]])} ... {shown(cells[rows[-1]])}"


def _class_counts(classes: np.ndarray) -> str:
    counts = Counter(classes[classes != ""].tolist())
    texts = [f"{name} ({count:,})" for name, count in sorted(counts.items())]
    return listed(texts, _MOST_CLASSES)


def _aligned(header: list[str], rows: list[list[str]]) -> Iterator[str]:
    """A blank line, and then a table whose cells are padded to their column's width."""
    lines = [header, *rows[:_MOST_COLUMNS]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    yield ""
    for line in lines:
        cells = (cell.ljust(width) for cell, width in zip(line, widths, strict=True))
        yield f"  {'  '.join(cells)}".rstrip()
    if len(rows) > _MOST_COLUMNS:
        yield f"  and {len(rows) - _MOST_COLUMNS:,} more"

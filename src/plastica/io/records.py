"""Several records of one system, and the checks that they belong together.

A *record* is one unbroken series: a run, a recording, or the whole of a test file.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import ReadOptions, listed, shown
from plastica.io.panel import Panel, panel_of, reserved_names
from plastica.io.reading import read
from plastica.io.selection import require_apart
from plastica.io.sequences import Sequences
from plastica.io.sources import existing
from plastica.io.table import DataTable
from plastica.io.time_steps import common_step, same_step
from plastica.io.times.timeline import Timeline

__all__ = ["read_test_panel", "records_of", "require_apart", "require_columns", "require_one_step"]

Record = tuple[str, Timeline]
"""What a message calls a record, and its steps."""


def records_of(path: str, names: Sequence[str], timelines: Sequence[Timeline]) -> list[Record]:
    """The series of the file at ``path``. A lone series has an empty name."""
    labels = [f"the series {shown(name)} of {path}" if name else path for name in names]
    return list(zip(labels, timelines, strict=True))


def require_one_step(records: Sequence[Record]) -> None:
    """Refuse records whose time steps differ. Those with no times, or uneven ones, fit any."""
    steps = [(label, common_step([timeline])) for label, timeline in records]
    timed = [(label, step) for label, step in steps if step is not None]
    for label, step in timed[1:]:
        first_label, first_step = timed[0]
        if not same_step(step, first_step):
            raise InputError(
                f"{label} has a time step of {step}, and {first_label} has one of {first_step}. "
                "One model cannot serve both: resample them to one step"
            )


def require_columns(found: DataTable | Sequences, names: Sequence[str]) -> None:
    """Refuse a test file that lacks any of the training file's columns with these ``names``."""
    if isinstance(found, Sequences):
        return  # its channels are numbered, and are checked as they are taken
    sheet = found.sheet
    missing = [name for name in dict.fromkeys(names) if not sheet.matching(name)]
    any_name_fits = len(set(names)) == 1 and not sheet.has_header
    if missing and not any_name_fits:
        raise InputError(
            f"task.test_path: {sheet.path} lacks the column {listed(missing)}, "
            f"which the model is trained with. It has {listed(sheet.names)}. Add the column, or "
            "name only columns that both files have"
        )


def read_test_panel(path: str, options: ReadOptions, training: Panel, training_path: str) -> Panel:
    """The file of ``task.test_path``, which must have the columns and the step of ``training``."""
    existing(path, "test_path")
    columns = [*training.input_names, *training.target_names]
    found = read(path, options, reserved_names(training.input_names, training.target_names))
    require_columns(found, columns)
    test = panel_of(found, training.input_names, training.target_names)
    _require_values(path, test)
    require_one_step(
        records_of(training_path, training.names, training.timelines)
        + records_of(path, test.names, test.timelines)
    )
    return replace(test, known_names=training.known_names)


def _require_values(path: str, test: Panel) -> None:
    """An input with no value at all is as missing as one with no column."""
    is_blank = np.isnan(test.inputs).all(axis=0)
    blank = [test.input_names[column] for column in np.flatnonzero(is_blank)]
    if blank:
        raise InputError(
            f"task.test_path: {path} has no value in the column {listed(blank)}, which the model "
            "is trained with. Fill it in, or name only columns that both files have"
        )

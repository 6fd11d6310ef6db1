"""Reading options that were set, and have no effect on the file at hand.

They are noted and not refused. One set of options serves a training file, its test file and all
that a saved model reads later, and those need not be of one format.
"""

from collections.abc import Collection, Sequence

from plastica.io.cells import ReadOptions, folded, listed, set_options
from plastica.io.numbers import marked_column

FOR_SOUND = ("names", "sample_rate", "mfccs", "absolute_mfccs", "frame_ms", "hop_ms")
FOR_TIMES = ("date_order", "repeats", "sort")
FOR_TABLES = ("decimal", "time", *FOR_TIMES, "layout", "series")
FOR_SOME_FORMATS = ("encoding", "delimiter", "header", "sheet")


def notes_on(options: ReadOptions, idle: Collection[str], subject: str) -> list[str]:
    """A note if any of the options ``idle`` is set. ``subject`` is what they do not apply to."""
    keys = [f"task.{key}" for key in set_options(options) if key in idle]
    if not keys:
        return []
    verb = "has" if len(keys) == 1 else "have"
    return [f"{listed(keys)} {verb} no effect on {subject}."]


def notes_on_markers(options: ReadOptions, columns: Sequence[str]) -> list[str]:
    """A note for each ``COLUMN=VALUE`` in ``options.missing`` that names none of ``columns``."""
    known = {folded(name) for name in columns}
    notes = []
    for marker in map(str, options.missing or ()):
        column = marked_column(marker)
        if column and column not in known:
            notes.append(f"{listed([marker])} in task.missing names no column of this file.")
    return notes

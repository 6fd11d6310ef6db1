"""The text formats of two archives: ``.ts`` of UEA and UCR, and ``.tsf`` of Monash.

Both have tags such as ``@frequency monthly``, then ``@data``, then one series on each line.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Sheet
from plastica.io.sequences import Sequences
from plastica.io.sources import at_line
from plastica.io.times.calendar import Times
from plastica.io.times.timeline import Timeline, on_grid

_TIME_AND_VALUE = re.compile(r"\(([^()]*),([^(),]*)\)")
_COLON_AFTER_PAIR = re.compile(r"(?<=\))\s*:")  # a time of day has colons too
# The step of each frequency, as a count and a unit of NumPy's.
_STEPS: dict[str, tuple[int, Any]] = {
    "yearly": (12, "M"),
    "quarterly": (3, "M"),
    "monthly": (1, "M"),
    "weekly": (7, "D"),
    "daily": (1, "D"),
    "hourly": (60, "m"),
    "half_hourly": (30, "m"),
    "10_minutes": (10, "m"),
    "minutely": (1, "m"),
    "4_seconds": (4, "s"),
}


class _Tag(NamedTuple):
    """A line of the header: its first word in lower case, and the one or more words after it."""

    name: str
    words: list[str]


def _split(path: str, content: str) -> tuple[list[_Tag], list[tuple[int, str]]]:
    """The tags, and the lines after ``@data`` with their numbers."""
    tags = []
    data = []
    in_data = False
    for number, line in enumerate(map(str.strip, content.splitlines()), start=1):
        if not line or line.startswith(("#", "%")):
            continue
        if in_data:
            data.append((number, line))
            continue
        name, *words = line.split()
        in_data = name.lower().startswith("@data")
        if words:
            tags.append(_Tag(name.lower(), words))
    if not data:
        raise InputError(f"{path} has no sequences after @data")
    return tags, data


def _values(cells: list[str]) -> np.ndarray:
    try:
        return np.array([cell.replace("?", "nan") for cell in cells], float)
    except ValueError as error:
        raise ValueError(f"{error}, and a gap is written as ?") from None


def read_ts(path: str, content: str) -> Sequences:
    """Sequences with a label, with a number, or with neither. Values may have time stamps."""
    tags, lines = _split(path, content)
    # As in "@classLabel true a b", where the classes follow.
    switched_on = {tag.name: tag.words[1:] for tag in tags if tag.words[0].lower() == "true"}
    has_labels = "@classlabel" in switched_on
    has_targets = "@targetlabel" in switched_on
    has_times = "@timestamps" in switched_on

    sequences: list[np.ndarray] = []
    labels = []
    targets = []
    timelines = []
    for number, line in lines:
        with at_line(path, number):
            if has_labels or has_targets:
                line, _, answer = line.rpartition(":")
                labels.append("" if answer.strip() == "?" else answer.strip())
            if has_targets:
                targets.append(_values([answer])[0])
            if has_times:
                values, timeline = _stamped_sequence(line)
                timelines.append(timeline)
            else:
                values = _plain_sequence(line)
            if sequences and values.shape[1] != sequences[0].shape[1]:
                raise ValueError("its number of channels is not that of the first sequence")
            sequences.append(values)
    return Sequences(
        path,
        "a .ts file with time stamps" if has_times else "a .ts file",
        sequences,
        labels=labels if has_labels else None,
        classes=switched_on.get("@classlabel", ()),
        targets=np.array(targets) if has_targets else None,
        timelines=timelines or None,
    )


def _plain_sequence(line: str) -> np.ndarray:
    """Of shape (time, channels). Colons part the channels, and commas their values."""
    channels = [_values(channel.split(",")) for channel in line.split(":")]
    if len(set(map(len, channels))) != 1:
        raise ValueError("its channels differ in length")
    return np.array(channels).T


def _stamped_sequence(line: str) -> tuple[np.ndarray, Timeline]:
    """Channels of (time, value) pairs, in time order. A time that a channel lacks is a gap."""
    channels = [_stamped_channel(channel) for channel in _COLON_AFTER_PAIR.split(line)]
    if len({times.dtype for times, _ in channels}) > 1:
        raise ValueError("some time stamps are dates and some are numbers")
    all_times = np.unique(np.concatenate([times for times, _ in channels]))
    table = np.full((len(all_times), len(channels)), np.nan)
    for column, (times, values) in enumerate(channels):
        table[np.searchsorted(all_times, times), column] = values
    timeline = on_grid(np.arange(len(all_times)), Times(all_times))
    has_row = timeline.rows >= 0
    return np.where(has_row[:, None], table[timeline.rows], np.nan), timeline


def _stamped_channel(text: str) -> tuple[np.ndarray, np.ndarray]:
    """The times and the values."""
    pairs = _TIME_AND_VALUE.findall(text)
    leftover = _TIME_AND_VALUE.sub("", text).strip(", ")
    if leftover or not pairs:
        raise ValueError("each value must be written as (time,value)")
    stamps = [stamp.strip() for stamp, _ in pairs]
    try:
        times = np.array(stamps, float)
    except ValueError:
        times = np.array(stamps, "datetime64[us]")
    if len(np.unique(times)) < len(times):
        raise ValueError("a channel has the same time twice")
    return times, _values([value for _, value in pairs])


def read_tsf(path: str, content: str) -> Sequences | Sheet:
    """Series with a name and perhaps a start. A file of one series is an ordinary table."""
    tags, lines = _split(path, content)
    kinds = [tag.words[-1].lower() for tag in tags if tag.name == "@attribute"]
    stated = {tag.name: tag.words[0] for tag in tags}
    step = _STEPS.get(stated.get("@frequency", ""))

    names: list[str] = []
    sequences = []
    timelines = []
    for number, line in lines:
        with at_line(path, number):
            *attributes, cells = line.split(":")
            if len(attributes) != len(kinds):
                declared = f"and {len(kinds)} are declared"
                raise ValueError(f"it has {len(attributes)} attributes, {declared}")
            if "string" in kinds:
                names.append(attributes[kinds.index("string")])
            else:
                names.append(str(len(names) + 1))
            values = _values(cells.split(","))
            sequences.append(values[:, None])
            if step and "date" in kinds:
                timelines.append(_timeline_from(attributes[kinds.index("date")], step, len(values)))

    if len(sequences) == 1:
        columns = {}
        if timelines:
            columns["time"] = timelines[0].times
        columns[names[0]] = sequences[0][:, 0]
        return Sheet.of_arrays(path, list(columns), list(columns.values()))
    facts = [f"{tag[1:]} {stated[tag]}" for tag in ("@frequency", "@horizon") if tag in stated]
    notes = [f"The file states: {', '.join(facts)}."] if facts else []
    return Sequences(
        path, "a .tsf file", sequences, names, timelines=timelines or None, notes=notes
    )


def _timeline_from(start: str, step: tuple[int, Any], length: int) -> Timeline:
    """Even steps from a ``start`` such as ``2022-01-31 12-00-00``."""
    count, unit = step
    day, _, clock = start.partition(" ")
    first = np.datetime64(f"{day}T{clock.replace('-', ':') or '00'}", unit)
    steps = np.arange(length)
    return Timeline(steps, first + count * steps, np.timedelta64(count, unit))

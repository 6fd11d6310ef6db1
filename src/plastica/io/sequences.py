"""Many series, each perhaps with a label or a number to predict."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from plastica.core.settings import InputError
from plastica.io import sentinels
from plastica.io.cells import Name, ReadOptions
from plastica.io.numbers import LARGEST_VALUE, given_markers, numbers_among
from plastica.io.times.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Sequences:
    """The series of one file.

    Attributes:
        path: The file, for messages.
        layout: How the file holds them, in words.
        sequences: Each is of shape (time, channels), with NaN for gaps.
        names: One for each sequence. By default they are numbered from 1, as are the channels.
        labels: One for each sequence as the file spells it, if it has labels.
        classes: The labels that the format declares.
        targets: One number for each sequence, if the file has those in place of labels.
        groups: Who each sequence is from, if that is known.
        weights: How much each sequence counts in training, if a column says so.
        timelines: The times of each sequence, if the file has them.
        training: How many of the first sequences the file itself sets apart for training.
        notes: What was assumed or left out in reading them.
    """

    path: str
    layout: str
    sequences: list[np.ndarray]
    names: list[str] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    labels: list[str] | None = None
    classes: Sequence[str] = ()
    targets: np.ndarray | None = None
    groups: list[str] | None = None
    timelines: list[Timeline] | None = None
    training: int | None = None
    notes: list[str] = field(default_factory=list)
    weights: np.ndarray | None = None

    def __post_init__(self) -> None:
        if not self.sequences:
            raise InputError(f"{self.path} has no sequences")
        if not self.names:
            self.names.extend(_numbered(len(self.sequences)))
        if not self.channels:
            self.channels.extend(_numbered(self.sequences[0].shape[1]))

    @property
    def contents(self) -> str:
        """What the file holds, for a message."""
        if self.targets is not None:
            kind = "sequences, each with a number to predict"
        elif self.labels:
            kind = "labelled sequences"
        else:
            kind = "series"
        return f"{len(self.sequences):,} {kind} ({self.layout})"

    def cleaned(self, options: ReadOptions) -> "Sequences":
        """With gaps as NaN, and without the gaps that pad a sequence's end.

        A code such as -9999 that the options do not explain is refused.
        """
        marked_values = numbers_among(given_markers(options))
        sequences = []
        for name, values in zip(self.names, self.sequences, strict=True):
            if marked_values:
                values = np.where(np.isin(values, marked_values), np.nan, values)
            known_steps = np.flatnonzero(~np.isnan(values).all(axis=1))
            if len(known_steps) == 0 or (np.abs(values) > LARGEST_VALUE).any():
                problem = "is empty or infinite. Correct or remove it"
                raise InputError(f"{self.path}: sequence {name} {problem}")
            sequences.append(values[: known_steps[-1] + 1])
        notes = self._check_for_marks(np.concatenate(sequences).ravel(), options)
        return replace(self, sequences=sequences, notes=[*self.notes, *notes])

    def _check_for_marks(self, values: np.ndarray, options: ReadOptions) -> list[str]:
        """Refuse a repeated code among ``values``, and return notes on other possible marks.

        The values are of all series and channels together. Their scales may differ, so that lying
        far from the rest is weaker evidence here than in a table's column.
        """
        suspects, doubts = sentinels.examine(values, options)
        repeated = [suspect for suspect in suspects if suspect.times > 1]
        codes = [suspect for suspect in repeated if sentinels.is_code(suspect.value)]
        if codes:
            problem = f"{codes[0].value:g} occurs {codes[0].times} times, far from the other values"
            fix = sentinels.advice({"": codes}, {}, options)
            raise InputError(f"{self.path}: {problem}. {fix}")
        for suspect in repeated:
            doubts.append(sentinels.Doubt(suspect.value, suspect.times, suspect.reason))
        return [doubt.note("", options) for doubt in doubts]

    def with_channels(self, inputs: Sequence[Name]) -> "Sequences":
        """With those channels only, in that order."""
        names = [str(name) for name in inputs]
        for name in names:
            if name not in self.channels:
                problem = f"has the channels 1 to {len(self.channels)}, and no {name}"
                raise InputError(f"task.inputs: {self.path} {problem}")
        chosen = [self.channels.index(name) for name in names]
        sequences = [values[:, chosen] for values in self.sequences]
        return replace(self, sequences=sequences, channels=names)

    def describe(self) -> list[str]:
        """What was read, for the user to check."""
        lengths = [len(values) for values in self.sequences]
        steps = f"{min(lengths):,}"
        if max(lengths) > min(lengths):
            steps += f" to {max(lengths):,}"
        channels = "channels" if len(self.channels) > 1 else "channel"
        gaps = sum(np.isnan(values).sum() for values in self.sequences)
        heading = (
            f"Read {len(lengths):,} sequences of {steps} steps from {self.path}, "
            f"with {len(self.channels)} {channels} and {gaps:,} gaps"
        )
        return [heading, f"  layout: {self.layout}", *(f"  {note}" for note in self.notes)]


def _numbered(count: int) -> list[str]:
    return [str(place) for place in range(1, count + 1)]

"""Labelled sequences of unequal length, from UEA ``.ts`` files, 3-D arrays and long tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Name, ReadOptions, listed, shown
from plastica.io.formats import read_arrays, read_text
from plastica.io.table import DataTable, choose_inputs


@dataclass(frozen=True, eq=False)
class Sequences:
    """Each sequence is of shape (time, channels). A label that is not known is empty."""

    sequences: list[np.ndarray]
    names: list[str]
    labels: list[str]
    channels: list[str]
    notes: list[str]


def holds_sequences(path: str) -> bool:
    """Whether the file's format alone says that it holds many sequences."""
    suffix = Path(path).suffix.lower()
    if suffix in (".npy", ".npz"):
        return any(array.ndim == 3 for array in read_arrays(path).values())
    return suffix == ".ts"


def read_sequences(
    path: str,
    options: ReadOptions,
    sequence: Name | None = None,
    target: Name | None = None,
    inputs: Sequence[Name] | None = None,
) -> Sequences:
    """Read a file of sequences. In a table, the column ``sequence`` says whose each row is."""
    if not holds_sequences(path):
        return _from_table(path, options, sequence, target, inputs)
    is_ts = Path(path).suffix.lower() == ".ts"
    sequences, labels = _from_ts(path, options) if is_ts else _from_arrays(path)
    names = [str(index + 1) for index in range(sequences[0].shape[1])]
    if absent := [name for name in inputs or () if str(name) not in names]:
        problem = f"has the channels 1 to {len(names)}, and no {absent[0]}"
        raise InputError(f"task.inputs: {path} {problem}")
    chosen = [names.index(str(name)) for name in inputs or names]
    sequences = [_without_padding(path, number, s[:, chosen]) for number, s in enumerate(sequences)]
    channels = [names[index] for index in chosen]
    return Sequences(
        sequences,
        [str(i + 1) for i in range(len(labels))],
        labels,
        channels,
        [_summary(path, sequences, channels)],
    )


def _summary(path: str, sequences: list[np.ndarray], channels: list[str]) -> str:
    lengths, gaps = list(map(len, sequences)), sum(np.isnan(s).sum() for s in sequences)
    return (
        f"Read {len(sequences):,} sequences of {min(lengths)} to {max(lengths)} steps from {path}, "
        f"with {len(channels)} channels and {gaps} gaps"
    )


def _without_padding(path: str, number: int, sequence: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(~np.isnan(sequence).all(axis=1))
    if len(known) == 0 or (np.abs(sequence) > 1e150).any():
        raise InputError(
            f"{path}: sequence {number + 1} is empty or infinite. Correct or remove it"
        )
    return sequence[: known[-1] + 1]


def _from_ts(path: str, options: ReadOptions) -> tuple[list[np.ndarray], list[str]]:
    tags: dict[str, list[str]] = {}
    sequences: list[np.ndarray] = []
    labels = []
    for number, line in enumerate(
        map(str.strip, read_text(path, options)[0].splitlines()), start=1
    ):
        if not line or line[0] in "#%":
            continue
        if "@data" not in tags:
            tag, *words = line.lower().split()
            tags[tag] = words
            if tag in ("@timestamps", "@targetlabel") and words[:1] == ["true"]:
                raise InputError(
                    f"{path}, line {number}: only class labels and plain values are read"
                )
            continue
        fields = line.split(":")
        labels.append(fields.pop().strip() if tags.get("@classlabel", [""])[0] == "true" else "")
        try:
            rows = [[float(v.replace("?", "nan")) for v in field.split(",")] for field in fields]
        except ValueError as error:
            raise InputError(f"{path}, line {number}: {error}. Write a gap as ?") from None
        if len({len(row) for row in rows}) != 1 or (
            sequences and len(rows) != sequences[0].shape[1]
        ):
            problem = "its channels differ in length, or in number from the first sequence's"
            raise InputError(f"{path}, line {number}: {problem}")
        sequences.append(np.array(rows).T)
    if not sequences:
        raise InputError(f"{path} has no sequences after @data")
    return sequences, ["" if label == "?" else label for label in labels]


def _from_arrays(path: str) -> tuple[list[np.ndarray], list[str]]:
    arrays = read_arrays(path)
    blocks = [array for array in arrays.values() if array.ndim == 3 and array.dtype.kind in "iuf"]
    vectors = [array for array in arrays.values() if array.ndim == 1]
    if (
        len(blocks) != 1
        or not blocks[0].size
        or [len(v) for v in vectors] not in ([], [len(blocks[0])])
    ):
        need = "one array of (sequences, time, channels), and one of as many labels"
        raise InputError(f"{path} must hold {need}. It has {listed(list(arrays))}")
    labels = vectors[0].astype(str).tolist() if vectors else [""] * len(blocks[0])
    return list(blocks[0].astype(float)), labels


def _from_table(
    path: str,
    options: ReadOptions,
    sequence: Name | None,
    target: Name | None,
    inputs: Sequence[Name] | None,
) -> Sequences:
    if sequence is None:
        raise InputError(
            f"{path} is a table: name the column that tells sequences apart in task.sequence"
        )
    named = [name for name in (sequence, target, *(inputs or ())) if name is not None]
    table = DataTable.read(path, options, named, in_time_order=False)
    (owner,) = table.find([sequence], "sequence")
    targets = [] if target is None else table.find([target], "target")
    columns, left_out = choose_inputs(table, inputs, [owner, *targets], None)
    if not columns:
        raise InputError(f"{path} has no column that can be an input")

    values = table.numbers(columns)
    members: dict[str, list[int]] = {}
    for row, name in enumerate(table.labels(owner).tolist()):
        members.setdefault(name, []).append(row)
    cells = table.labels(targets[0]) if targets else np.full(len(values), "")
    for rows in members.values():
        if odd := [row for row in rows if cells[row] != cells[rows[0]]]:
            problem = f"differs from {shown(cells[rows[0]])}, its sequence's label. Correct it"
            raise table.sheet.problem(odd[0], targets[0], f"{problem}, or leave out task.sequence")
    sequences, channels = [values[rows] for rows in members.values()], table.names(columns)
    notes = [_summary(path, sequences, channels), *table.describe(columns, targets, left_out)[2:]]
    return Sequences(
        sequences,
        list(members),
        [str(cells[rows[0]]) for rows in members.values()],
        channels,
        notes,
    )

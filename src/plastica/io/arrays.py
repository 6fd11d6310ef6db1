"""Files of named arrays: NumPy's ``.npy`` and ``.npz``, and MATLAB's ``.mat``.

A *block* is an array that holds many sequences: one of three dimensions, or MATLAB's cell array of
matrices. A file with no block is a table.
"""

import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import issparse

from plastica.core.settings import InputError
from plastica.io import sources
from plastica.io.cells import ReadOptions, Sheet, has_fractions, listed
from plastica.io.sequences import Sequences
from plastica.io.sources import Source, readable

_TEST_NAME = re.compile(r"test|te$|te[_.]|_te", re.IGNORECASE)
_LENGTHS_NAME = re.compile(r"len", re.IGNORECASE)

# A .mat file of version 5 to 7 has a header, and then a tag before each of its elements.
_HEADER_BYTES = 128
_TAG_BYTES = 8
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}  # by the last two bytes of the header
_COMPRESSED = 15
_PIECE_BYTES = 2**14


def read_arrays(source: Source, options: ReadOptions) -> Sheet | Sequences:
    """The sequences of a file's blocks, or else its table. ``options.sheet`` picks one array."""
    arrays = {name: array for name, array in named_arrays(source).items() if not issparse(array)}
    blocks = [name for name, array in arrays.items() if _is_block(array)]
    if options.sheet is None:
        if blocks:
            return _sequences(source.path, arrays, blocks)
        return _table(source.path, arrays)

    chosen = str(options.sheet)
    if chosen not in arrays:
        raise InputError(f"task.sheet={chosen}: {source.path} has {listed(list(arrays))}")
    if chosen in blocks:
        return _sequences(source.path, arrays, [chosen])
    return _table(source.path, {"": arrays[chosen]})


def named_arrays(source: Source) -> dict[str, Any]:
    """All arrays of the file by name. Those of MATLAB may be sparse."""
    if source.suffix == ".mat":
        return _matlab(source)
    return _numpy(source)


def _numpy(source: Source) -> dict[str, np.ndarray]:
    """The arrays by name. That of an ``.npy`` file has an empty one."""
    with readable(source.path, "NumPy"):
        loaded = np.load(source.open(), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return {"": loaded}
        return dict(loaded)


def _matlab(source: Source) -> dict[str, np.ndarray]:
    from scipy.io import loadmat

    if source.content.startswith(b"MATLAB 7.3"):
        raise InputError(f"{source.path} is in MATLAB's format 7.3. Save it again with -v7")
    arrays: dict[str, np.ndarray] = {}
    with readable(source.path, "MATLAB"):
        _require_unpacked_size(source)
        for name, value in loadmat(source.open()).items():
            if not name.startswith("__"):
                arrays.update(_flattened(name, value))
    return arrays


def _require_unpacked_size(source: Source) -> None:
    """Count what the variables of a version 5 to 7 file unpack to, without keeping it."""
    byte_order = _BYTE_ORDERS.get(source.content[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if byte_order is None:  # version 4, which is never compressed
        return
    content = memoryview(source.content)
    unpacked_size = 0
    place = _HEADER_BYTES
    while place + _TAG_BYTES <= len(content):
        kind, size = struct.unpack_from(f"{byte_order}II", content, place)
        element = content[place + _TAG_BYTES : place + _TAG_BYTES + size]
        place += _TAG_BYTES + size
        if kind != _COMPRESSED:
            continue
        stream = zlib.decompressobj()
        for start in range(0, len(element), _PIECE_BYTES):
            unpacked_size += len(stream.decompress(element[start : start + _PIECE_BYTES]))
            sources.require_size(source.path, unpacked_size, sources.LARGEST_UNPACKED)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """The arrays in one variable. A struct's fields are arrays of their own, and a scalar is none.

    MATLAB has no vectors, so they are made here.
    """
    if issparse(value):
        yield name, value
    if not isinstance(value, np.ndarray) or value.size == 0:
        return
    if value.dtype.names:
        if value.size == 1:
            for key in value.dtype.names:
                yield from _flattened(f"{name}.{key}", value[key].item())
    elif value.dtype == object and all(np.size(cell) == 1 for cell in value.flat):
        yield name, np.array([np.ravel(cell)[0] for cell in value.flat])
    elif value.size > 1:
        is_vector = value.size == max(value.shape)
        yield name, value.ravel() if is_vector else value


def _is_block(array: np.ndarray) -> bool:
    if array.dtype == object:
        return all(np.ndim(cell) == 2 and cell.dtype.kind in "iuf" for cell in array.flat)
    return array.ndim == 3 and array.dtype.kind in "iuf" and array.size > 0


def _is_for_testing(name: str) -> bool:
    return bool(_TEST_NAME.search(name))


def _sequences(path: str, arrays: dict[str, np.ndarray], blocks: list[str]) -> Sequences:
    """One block of sequences, or one to train on and one to test on."""
    blocks = sorted(blocks, key=_is_for_testing)
    if len(blocks) > 1 and list(map(_is_for_testing, blocks)) != [False, True]:
        raise InputError(f"{path}: choose an array with task.sheet. It has {listed(blocks)}")

    sequences: list[np.ndarray] = []
    sizes = []
    answers = []
    notes = []
    for name in blocks:
        part = _unpacked(arrays[name])
        labels_name, lengths_name = _companions(path, arrays, name, len(part))
        origins = [name]
        if labels_name is not None:
            answers.append(_answers(path, labels_name, arrays[labels_name]))
            origins.append(f"labels from {labels_name}")
        if lengths_name is not None:
            lengths = arrays[lengths_name].ravel()
            part = [values[: int(length)] for values, length in zip(part, lengths, strict=True)]
            origins.append(f"lengths from {lengths_name}")
        if name:
            notes.append(f"{len(part):,} sequences from {', '.join(origins)}.")
        sequences += part
        sizes.append(len(part))
    if len({values.shape[1] for values in sequences}) > 1:
        raise InputError(f"{path}: its sequences differ in their number of channels")

    labels = None
    targets = None
    if len(answers) == len(blocks):
        joined = np.concatenate(answers)
        if has_fractions(joined):
            targets = joined
        else:
            labels = joined.astype(str).tolist()
    return Sequences(
        path,
        "arrays of (sequences, time, channels)",
        sequences,
        labels=labels,
        targets=targets,
        training=sizes[0] if len(blocks) > 1 else None,
        notes=notes,
    )


def _companions(
    path: str, arrays: dict[str, np.ndarray], block: str, count: int
) -> tuple[str | None, str | None]:
    """The names of the labels and of the lengths for the ``count`` sequences of a ``block``."""
    others = {name: array for name, array in arrays.items() if not _is_block(array)}
    fitting = [name for name, array in others.items() if len(np.atleast_1d(array)) == count]
    same_part = [name for name in fitting if _is_for_testing(name) == _is_for_testing(block)]
    fitting = same_part or fitting
    lengths = next(filter(_LENGTHS_NAME.search, fitting), None)
    labels = [name for name in fitting if name != lengths]
    if len(labels) == 1:
        return labels[0], lengths

    # A vector of another length is probably labels that do not fit, and is not passed over.
    has_other_vector = any(array.ndim == 1 for name, array in others.items() if name != lengths)
    if labels or has_other_vector:
        need = "one array of (sequences, time, channels), and one of as many labels"
        raise InputError(f"{path} must hold {need}. It has {listed(list(arrays))}")
    return None, lengths


def _unpacked(block: np.ndarray) -> list[np.ndarray]:
    """The sequences, each of (time, channels).

    In a cell array, the channels are the side that all matrices share, or else the shorter.
    """
    if block.dtype != object:
        return list(block.astype(float))
    matrices = [cell.astype(float) for cell in block.flat]
    heights = {matrix.shape[0] for matrix in matrices}
    widths = {matrix.shape[1] for matrix in matrices}
    if len(heights) == 1 and (len(widths) > 1 or min(heights) < min(widths)):
        return [matrix.T for matrix in matrices]
    return matrices


def _answers(path: str, name: str, array: np.ndarray) -> np.ndarray:
    """Labels as a vector. A row that is 1 in one column alone gives that column's place, from 0."""
    if array.ndim == 1 or array.shape[1:] == (1,):
        return array.ravel()
    if array.ndim != 2 or not ((array == 1).sum(axis=1) == 1).all():
        raise InputError(f"{path}: the array {name} must have one label for each sequence")
    return (array == 1).argmax(axis=1)


def _table(path: str, arrays: dict[str, np.ndarray]) -> Sheet:
    """Each vector is a column under its name. A matrix's columns are ``<name>1``, and so on."""
    columns: dict[str, np.ndarray] = {}
    for name, array in arrays.items():
        if array.ndim not in (1, 2) or array.dtype.kind in "cO":
            problem = f"must be real and shaped (time,) or (time, features), not {array.shape}"
            raise InputError(f"{path}: the array {name} {problem}")
        if array.dtype.names:
            columns |= {field: array[field] for field in array.dtype.names}
        elif array.ndim == 1:
            columns[name or "1"] = array
        else:
            stem = name if len(arrays) > 1 else ""
            columns |= {f"{stem}{place}": column for place, column in enumerate(array.T, start=1)}
    if len({len(column) for column in columns.values()}) > 1:
        fix = f"Choose one with task.sheet: {listed(list(arrays))}"
        raise InputError(f"{path}: its arrays differ in length. {fix}")
    sheet = Sheet.of_arrays(path, list(columns), list(columns.values()))
    sheet.has_header = not all(name.isdecimal() for name in columns)
    return sheet

"""``model=file``: a network of the user's, and its control."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from plastica.core.settings import InputError, SettingError, Whole
from plastica.data.cache import fingerprint
from plastica.io import matrices, model_file, sources
from plastica.io.cells import Name, ReadOptions, listed
from plastica.models.given import GivenWeights, Rewired
from plastica.networks.reservoir import Reservoir

_MOST_UNITS = 1_000_000
_RADIUS_WORTH_A_NOTE = 2.0


@dataclass(frozen=True, kw_only=True)
class NetworkFile:
    """Where a network is, and how to read it.

    Args:
        path: The recurrent weights, or a saved ``Reservoir``.
        transpose: Read every connection the other way round.
        undirected: A connection that is given one way also runs the other way.
        layout: Whether a table is a ``matrix`` or a list of ``edges``. None works that out.
        columns: The source, the target and perhaps the weight in an edge list. None finds them.
        sheet: The array or the sheet, if there are several.
        input_path: The input weights, with a row for each neuron. None draws them in each trial.
        input_sheet: Their array or sheet. Without ``input_path``, it is in ``path``.
        encoding: Of a text file.
        delimiter: One character, or ``tab``, ``space``, ``comma`` or ``semicolon``.
        decimal: The decimal mark, ``point`` or ``comma``.
        header: The line that holds the column names, or 0 for none.
    """

    path: str
    transpose: bool = False
    undirected: bool = False
    layout: matrices.Layout | None = None
    columns: Sequence[Name] | None = None
    sheet: Name | None = None
    input_path: str | None = None
    input_sheet: Name | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal["point", "comma"] | None = None
    header: Whole | None = None


class _Contents(NamedTuple):
    """A network as it was read, a hash of it, and what to tell the user of how it was read."""

    reservoir: Reservoir
    fingerprint: str
    notes: list[str]


@dataclass(frozen=True, kw_only=True)
class FileModel(GivenWeights, NetworkFile):
    """A network of your own, such as a connectome or one that an earlier run has adapted."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.columns is not None and len(self.columns) not in (2, 3):
            problem = "must name the source, the target and perhaps the weight"
            raise SettingError("columns", self.columns, problem)
        self._contents  # noqa: B018 (a bad file is refused before any work)

    @functools.cached_property
    def _contents(self) -> _Contents:
        settings = {field.name: getattr(self, field.name) for field in fields(NetworkFile)}
        settings["columns"] = self.columns and tuple(self.columns)
        paths = {key: settings[key] for key in ("path", "input_path") if settings[key] is not None}
        stamps = tuple(_stamp(key, path) for key, path in paths.items())
        return _read(NetworkFile(**settings), stamps)

    @property
    def given(self) -> Reservoir:
        return self._contents.reservoir

    @property
    def fingerprint(self) -> str:
        return self._contents.fingerprint

    @property
    def notes(self) -> list[str]:
        notes = list(self._contents.notes)
        radius = self.given.spectral_radius
        if radius == 0:
            notes.append(
                "Its spectral radius is 0. If it lists each pair once, set model.undirected."
            )
        elif radius > _RADIUS_WORTH_A_NOTE and self.spectral_radius is None:
            notes.append(
                f"Its spectral radius is {radius:.3g}, which may saturate it. A search rescales "
                "it, and so does model.spectral_radius=0.9."
            )
        else:
            notes.append(f"Its spectral radius is {radius:.3g} in the file.")
        return ["\n  ".join(notes)]


@dataclass(frozen=True, kw_only=True)
class RewiredFileModel(FileModel, Rewired):
    """The control of :class:`FileModel`: random wiring that keeps each neuron's degree and sign.

    In each trial, connections of one sign swap their targets (Maslov and Sneppen, 2002). Each
    neuron still sends the same weights, and gets as many of either sign. The result is rescaled to
    the same spectral radius.
    """


def _stamp(key: str, path: str) -> tuple[object, ...]:
    """What changes when the file at ``path`` does."""
    file = Path(path).expanduser()
    if not file.is_file():
        raise SettingError(key, path, "no such file")
    status = file.stat()
    return file.resolve(), status.st_size, status.st_mtime_ns, status.st_ctime_ns


@functools.lru_cache(maxsize=4)
def _read(file: NetworkFile, stamps: object) -> _Contents:
    """A search builds its model for every candidate, so this is kept while the ``stamps`` last."""
    if model_file.holds_network(Path(file.path).expanduser()):
        reservoir = _saved_reservoir(file)
        names: Sequence[str] = ()
        notes = [f"Read {_size(reservoir)} from {file.path}, as the Reservoir that was saved."]
    else:
        with _naming_keys_of_the_model("sheet"):
            source, options = sources.load(file.path, _options(file, file.sheet))
            matrix = matrices.read_square(source, options, file.layout, file.columns)
        reservoir = _reservoir(matrix, file)
        names = matrix.names
        notes = [f"Read {_size(reservoir)} from {file.path}", *_direction(matrix, file)]
        notes += matrix.notes

    if file.input_path is not None or file.input_sheet is not None:
        path = file.input_path or file.path
        reservoir = reservoir.replace(input_weights=_input_weights(path, file, reservoir, names))
        notes.append(f"The input weights are from {path}.")
    elif not reservoir.input_weights.any():
        notes.append("The input weights are drawn, as no model.input_path is given.")
    return _Contents(reservoir, fingerprint(reservoir.to_arrays()), notes)


def _options(file: NetworkFile, sheet: Name | None) -> ReadOptions:
    return ReadOptions(
        encoding=file.encoding,
        delimiter=file.delimiter,
        decimal=file.decimal,
        header=file.header,
        sheet=sheet,
    )


@contextlib.contextmanager
def _naming_keys_of_the_model(sheet_key: str) -> Iterator[None]:
    """The readers advise on the keys of a task, which have the same names under ``model``."""
    try:
        yield
    except InputError as error:
        message = str(error).replace("task.sheet", f"model.{sheet_key}")
        for field in fields(NetworkFile):
            message = message.replace(f"task.{field.name}", f"model.{field.name}")
        raise InputError(message) from None


def _size(reservoir: Reservoir) -> str:
    return f"{reservoir.units:,} neurons and {reservoir.weights.nnz:,} connections"


def _saved_reservoir(file: NetworkFile) -> Reservoir:
    network = model_file.read_network(Path(file.path).expanduser())
    if not isinstance(network, Reservoir):
        problem = f"holds a {type(network).__name__}. Save one of its reservoirs instead"
        raise SettingError("path", file.path, problem)
    return network.replace(weights=_turned(network.weights, file))


def _reservoir(matrix: matrices.Matrix, file: NetworkFile) -> Reservoir:
    """A reservoir with these recurrent weights, and no input weights yet."""
    units = matrix.values.shape[0]
    if units > _MOST_UNITS:
        raise SettingError("path", file.path, f"has {units:,} neurons: at most {_MOST_UNITS:,}")
    return Reservoir(_turned(matrix.values, file), input_weights=np.zeros(units))


def _turned(weights: sparse.csr_array, file: NetworkFile) -> sparse.csr_array:
    """``weights`` with the directions that the settings ask for."""
    if file.transpose:
        weights = weights.T
    if file.undirected:
        given_both_ways = weights.T.multiply(weights != 0)
        weights = weights + (weights.T - given_both_ways)
    return weights


def _direction(matrix: matrices.Matrix, file: NetworkFile) -> list[str]:
    """Which way round the file was read."""
    if matrix.edge_columns:
        source, target = reversed(matrix.edge_columns) if file.transpose else matrix.edge_columns
        reading = f"It is an edge list. A connection runs from {source} to {target}."
    elif file.transpose:
        reading = "Rows are sources: row i, column j is the weight from neuron i to neuron j."
    else:
        reading = "Columns are sources: row i, column j is the weight from neuron j to neuron i."
    if file.undirected:
        return [reading, "One that is given one way also runs the other way."]
    return [
        reading,
        f"For the other way round, set model.transpose={str(not file.transpose).lower()}.",
    ]


def _input_weights(
    path: str, file: NetworkFile, reservoir: Reservoir, names: Sequence[str]
) -> np.ndarray:
    """Of shape (units, channels). Rows go by their ``names``, where both files have the same."""
    with _naming_keys_of_the_model("input_sheet"):
        matrix = matrices.read_matrix(*sources.load(path, _options(file, file.input_sheet)))
    weights = matrix.values.toarray()
    if reservoir.units not in weights.shape:
        raise InputError(
            f"{path}: the input weights have the shape {weights.shape}, and need a row for each of "
            f"the {reservoir.units:,} neurons"
        )
    if not weights.any():
        raise InputError(
            f"{path}: the input weights are all 0, so no input would reach the network"
        )
    if len(weights) != reservoir.units:
        return weights.T

    row_of = {name: row for row, name in enumerate(matrix.names)}
    unknown = [name for name in names if name not in row_of]
    if names and not unknown:
        return weights[[row_of[name] for name in names]]
    if len(unknown) < len(names) and not all(name.isdecimal() for name in row_of):
        raise InputError(f"{path}: the input weights have no row for {listed(unknown, 5)}")
    return weights

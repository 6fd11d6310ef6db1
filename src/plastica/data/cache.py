"""Generated datasets on disk, shared by ``run.py`` and DVC."""

import dataclasses
import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from plastica.core import files
from plastica.core.settings import SettingError, Settings

FORMAT = 1


@dataclasses.dataclass(frozen=True, kw_only=True)
class Dataset(Settings, ABC):
    """The recipe for an array of shape (time, features).

    Args:
        name: The stem of its file in the cache.
    """

    name: str

    revision: ClassVar[int] = 1
    """Raised when a change to the code changes the array, so that cached copies are not used."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.name.isidentifier():
            raise SettingError("name", self.name, "must be letters, digits and underscores")

    @abstractmethod
    def generate(self, cache: "Cache") -> np.ndarray:
        """Make the array. Datasets that it is made from come from ``cache``."""

    def redrawn(self, rng: np.random.Generator, length: int) -> "Dataset | None":
        """The recipe for ``length`` independent samples of the same process, if it is random."""
        return None

    def shifted(self, values: np.ndarray, shifts: np.ndarray) -> np.ndarray:
        """Its ``values``, had their level moved by ``shifts`` (time, 1) standard deviations."""
        return values + shifts * values.std(axis=0)


@dataclasses.dataclass(frozen=True)
class Cache:
    """A folder of datasets, each stored with the recipe that made it. None stores nothing.

    ``<name>.npz`` is the file that DVC tracks. If it holds another recipe, as after an override
    on the command line, it is left alone and ``variants/<name>-<hash>.npz`` is used. A damaged
    file fails its checksum and is made again.
    """

    folder: Path | None = None

    def get(self, dataset: Dataset) -> np.ndarray:
        """The dataset's array, generated only if no stored file has its recipe."""
        if self.folder is None:
            return dataset.generate(self)
        # The round trip makes lists of tuples, as they are in a header that is read back.
        header = json.loads(json.dumps({"format": FORMAT, "recipe": _recipe(dataset)}))
        key = hashlib.sha256(json.dumps(header, sort_keys=True).encode()).hexdigest()[:12]
        tracked = self.folder / f"{dataset.name}.npz"
        variant = self.folder / "variants" / f"{dataset.name}-{key}.npz"

        destination = variant
        for path in (tracked, variant):
            try:
                stored_header, arrays = files.read_arrays(path)
            except OSError:  # it is absent or damaged, so its place is free
                destination = path
                break
            if stored_header == header and "values" in arrays:
                return arrays["values"]
        values = dataset.generate(self)
        files.write_arrays(destination, header, {"values": values})
        return values


def fingerprint(arrays: Mapping[str, np.ndarray]) -> str:
    """A hash of the arrays' names, shapes and contents. ``notes`` are for people, and left out."""
    digest = hashlib.sha256()
    for name in sorted(arrays.keys() - {"notes"}):
        array = arrays[name]
        digest.update(f"{name} {array.dtype} {array.shape}".encode())
        as_bytes = np.ascontiguousarray(array).reshape(-1).view(np.uint8)  # without a copy
        digest.update(as_bytes.data)
    return digest.hexdigest()[:16]


def _recipe(value: Any) -> Any:
    """A dataset's kind, revision and settings, with any dataclass among those spelt out too."""
    if not dataclasses.is_dataclass(value):
        return value
    recipe = {"kind": type(value).__name__, "revision": getattr(value, "revision", None)}
    for setting in dataclasses.fields(value):
        recipe[setting.name] = _recipe(getattr(value, setting.name))
    return recipe

"""Public data files: where they are looked for, and downloading them when the user asks."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from plastica.core import files
from plastica.core.settings import InputError, UnavailableError


class PublicFile(NamedTuple):
    """A file's name on disk, its address and its :func:`checksum`."""

    name: str
    url: str
    sha256: str


_UCI = "https://archive.ics.uci.edu/ml/machine-learning-databases"
_VOWELS = (
    "https://raw.githubusercontent.com/sktime/sktime/d083d009d6907fd0c3d5634926edffe7c085faa1"
    "/sktime/datasets/data/JapaneseVowels"
)

DATASETS: Mapping[str, list[PublicFile]] = {
    # Recorded and labelled by Oliver Roesler; UCI Machine Learning Repository.
    "eeg_eye": [
        PublicFile(
            "eeg-eye-state.arff",
            f"{_UCI}/00264/EEG%20Eye%20State.arff",
            "86a531b039b4aa76dddf70e13290ff616793b076c8576083c9257e90190a4424",
        )
    ],
    # Kudo, Toyama and Shimbo (1999); UCI Machine Learning Repository, in the UEA archive's form.
    "japanese_vowels": [
        PublicFile(
            "JapaneseVowels_TRAIN.ts",
            f"{_VOWELS}/JapaneseVowels_TRAIN.ts",
            "b891a433cf96ec59f79ec530da6f2d5803a2a59f9c9fa496365c1cbad29da31d",
        ),
        PublicFile(
            "JapaneseVowels_TEST.ts",
            f"{_VOWELS}/JapaneseVowels_TEST.ts",
            "bc5c3bd309c8b3a53f4c0980ebad55f798deb166e542e2b66f8af15d9d587ef6",
        ),
    ],
}


def data_folder() -> Path:
    """``PLASTICA_DATA``, else ``data`` in the working folder."""
    return Path(os.environ.get("PLASTICA_DATA") or "data")


def local_paths(dataset: str) -> list[Path]:
    """The dataset's files. Raises an ``UnavailableError`` if one is missing. Never downloads."""
    paths = [data_folder() / file.name for file in DATASETS[dataset]]
    for path in paths:
        if not path.is_file():
            raise UnavailableError(
                f"{path.name} was not found. Get it with: plastica fetch {dataset}. Or point "
                "PLASTICA_DATA to its folder, or task.path to the file"
            )
    return paths


def checksum(path: Path) -> str:
    """The SHA-256 of all that follows ``@data``, less white space.

    Copies of these files differ in their comments and line endings, but not in their values.
    """
    values = path.read_bytes().lower().rpartition(b"@data")[2]
    return hashlib.sha256(b"".join(values.split())).hexdigest()


def fetch(dataset: str, mirror: str | None = None) -> list[Path]:
    """Download the files that are missing, and check every file's checksum.

    Args:
        dataset: A key of ``DATASETS``.
        mirror: The address of a folder that holds the files under their local names.
    """
    import pooch

    for file in DATASETS[dataset]:
        path = data_folder() / file.name
        if path.exists():
            if checksum(path) != file.sha256:
                raise InputError(f"{path} differs from the published data: move it away, and retry")
            continue
        url = file.url if mirror is None else f"{mirror.rstrip('/')}/{file.name}"
        with files.replacing(path) as temporary:
            try:
                pooch.HTTPDownloader(timeout=30)(url, str(temporary), None)
            except OSError as error:
                reason = " ".join(str(error).split())[:200]
                raise OSError(f"could not download {url}: {reason}") from None
            if checksum(temporary) != file.sha256:
                raise OSError(f"{url} has the wrong checksum, so it was not kept")
    return local_paths(dataset)

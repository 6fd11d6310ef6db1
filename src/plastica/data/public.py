"""Public data files: where they are looked for, and downloading them when the user asks."""

import hashlib
import os
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from plastica.core.settings import InputError, UnavailableError


class PublicFile(NamedTuple):
    """A file's name on disk, its address if it has a stable one, and its :func:`checksum`."""

    name: str
    url: str
    sha256: str


_TIMEOUT_SECONDS = 30
_BY_HAND = "It has no stable address: put a copy from its archive under data/"
_UCI = "https://archive.ics.uci.edu/ml/machine-learning-databases"
_VOWELS = (
    "https://raw.githubusercontent.com/sktime/sktime/d083d009d6907fd0c3d5634926edffe7c085faa1"
    "/sktime/datasets/data/JapaneseVowels"
)

_AEON = "https://raw.githubusercontent.com/aeon-toolkit/aeon/v1.6.0/aeon/datasets/data"
_TSML = "https://raw.githubusercontent.com/time-series-machine-learning/tsml-java"
_TSML_UCR = f"{_TSML}/2fee42c5ca73d0f920c26d7be118597cb7de151c/src/main/java/experiments/data/tsc"
_TSML_UEA = f"{_TSML}/62ab0e0d5c2f5b221fc1a84cd4ed80f23cbbef1d/src/main/java/experiments/data/mtsc"


def _archived(
    pattern: str, address: str = "", train_sha256: str = "", test_sha256: str = ""
) -> list[PublicFile]:
    """The two files of a set of the UCR or UEA archive (Dau et al., 2019; Bagnall et al., 2018).

    ``pattern`` is their name, with ``{}`` for the part. ``address`` has a folder for each set.
    """
    files = []
    for part, sha256 in (("TRAIN", train_sha256), ("TEST", test_sha256)):
        name = pattern.format(part)
        folder = name.partition("_")[0]
        url = f"{address}/{folder}/{name}" if address else ""
        files.append(PublicFile(f"sequences/{name}", url, sha256))
    return files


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
    # Schoukens and Noël (2017).
    "cascaded_tanks": [
        PublicFile(
            "systems/cascaded_tanks.csv",
            "https://raw.githubusercontent.com/MiladBnit/GreyBox-Neural-State-Space-Normalization"
            "/0cde3c32bdddea46ee77f92b525321d314bf82df/dataBenchmark.csv",
            "87fb075cf6b79e1ac756a40b823599525660d88d177697cf03c51ff950d121a3",
        )
    ],
    # Wigren and Schoukens (2013).
    "silverbox": [
        PublicFile(
            "systems/SNLS80mV.csv",
            "https://raw.githubusercontent.com/biaslab/nsi-silverbox"
            "/728f07e4539d4f7da76a4778b52a756260b488ac/data/Silverbox/SNLS80mV.csv",
            "56c2e3d11457730d62d858f2f478754dd1771bf54162a26fcdefb5f29fbeceec",
        )
    ],
    "arrow_head": _archived(
        "ArrowHead_{}.ts",
        _AEON,
        "4c8f22bf9466d2572892090ea44ce59d3f51e79f14351a33317c40f8164692b8",
        "8e05e4d54aaf48db52c9fbe66f0ddcfc538d5b98b9106dc62594de46f71e117b",
    ),
    "basic_motions": _archived(
        "BasicMotions_{}.ts",
        _AEON,
        "4e357b508964d660f85a5914d5dc4408067753b9db2784e7db99d5cace5a780c",
        "a80fcb0ba9abbd360616b220fce93d34af7415e560be074ac54f313761d79475",
    ),
    "beef": _archived(
        "Beef_{}.ts",
        _TSML_UCR,
        "35dc08e74888712d00e2ab75cb82530cf818eb04868ffb95359cdc4a246e3dec",
        "ecc1a497bbd0132db6d870ad1dbc808e2aa66c9c4a40d5907f26a5e0ed0320af",
    ),
    "chinatown": _archived(
        "Chinatown_{}.ts",
        _TSML_UCR,
        "c33a070a42a031bea1db0a43a6095a7534611270a838f3870300699159c44aca",
        "296d063ed7dd9662789f3fad722418b15acf6e8dd535cc3cf81a1ad89773fce2",
    ),
    "gun_point": _archived(
        "GunPoint_{}.ts",
        _AEON,
        "33c513b99ad3a84e4be52a965cc0d8cd570dc5e46709b38a74c978306c2ea977",
        "dd4b0723d411edd84d759f23b3bc257c9ae77cd173122b42bdcdc046e76fb38b",
    ),
    "italy_power_demand": _archived(
        "ItalyPowerDemand_{}.ts",
        _AEON,
        "40e6cc7a772803ec09b81ba167b18ed1a5718b3a7d7f5166226c1743add25ba3",
        "31ddd6d3256ca5066e493c9b385672b29e32460d35fa14e092d4dfc9cf3ee632",
    ),
    "ering": _archived(
        "ERing_{}.arff",
        _TSML_UEA,
        "c1f604e910184d8b31dbd883e34840ab1b0a496b32ca411e75af6a6cb0c14968",
        "08e82e29cd24373c1d1980dd48c4ccf837648c223029fed08aa9ade716f437f4",
    ),
    # Bedda and Hammami; UCI Machine Learning Repository, doi 10.24432/C52C9Q. The files hold X,
    # padded with NaN, and y.
    "arabic_digits": _archived("SpokenArabicDigits_{}.npz"),
    # The Free Spoken Digit Dataset, by Zohar Jackson and contributors, under CC BY-SA 4.0.
    "fsdd": [
        PublicFile(
            "fsdd",
            "https://github.com/Jakobovski/free-spoken-digit-dataset"
            "/archive/26eb9aaf76e81b692f806f9140c2d2777410d7a1.zip",
            "45a9b976ba3397a2fd5c70a9f2e43c34f442a3a6be47392ecfc41174b678f37e",
        )
    ],
}


def data_folder() -> Path:
    """``PLASTICA_DATA``, else ``data`` in the working folder."""
    return Path(os.environ.get("PLASTICA_DATA") or "data")


def local_paths(dataset: str) -> list[Path]:
    """The dataset's files. Raises an ``UnavailableError`` if one is missing. Never downloads."""
    paths = []
    for file in DATASETS[dataset]:
        path = data_folder() / file.name
        if not path.exists():
            fix = f"Get it with: plastica fetch {dataset}" if file.url else _BY_HAND
            raise UnavailableError(
                f"{file.name} was not found. {fix}. Or point PLASTICA_DATA to its folder, or "
                "task.path to the file"
            )
        paths.append(path)
    return paths


def checksum(path: Path) -> str:
    """The SHA-256 of all that follows ``@data``, less white space.

    Copies of these files differ in their comments and line endings, but not in their values. For a
    folder, it is that of the names and the contents of its WAV files.
    """
    if path.is_dir():
        digest = hashlib.sha256()
        for recording in sorted(path.glob("*.wav")):
            digest.update(recording.name.encode())
            digest.update(recording.read_bytes())
        return digest.hexdigest()
    _, _, values = path.read_bytes().lower().rpartition(b"@data")
    return hashlib.sha256(b"".join(values.split())).hexdigest()


def fetch(dataset: str, mirror: str | None = None) -> list[Path]:
    """Download the files that are missing, and check every file's checksum.

    Args:
        dataset: A key of ``DATASETS``.
        mirror: The address of a folder that holds the files under their local names.
    """
    for file in DATASETS[dataset]:
        path = data_folder() / file.name
        if not path.exists():
            _fetch_file(file, mirror)
        elif file.sha256 and checksum(path) != file.sha256:
            raise InputError(f"{path} differs from the published data: move it away, and retry")
    return local_paths(dataset)


def _fetch_file(file: PublicFile, mirror: str | None) -> None:
    """The file gets its name only once it is whole and checked."""
    is_zipped_folder = file.url.endswith(".zip")
    url = file.url
    if mirror is not None:
        url = f"{mirror.rstrip('/')}/{file.name}"
        if is_zipped_folder:
            url += ".zip"
    if not url or not file.sha256:
        raise InputError(f"{file.name} cannot be fetched. {_BY_HAND}")

    data_folder().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=data_folder()) as scratch:
        downloaded = _download(url, Path(scratch, "download"))
        if is_zipped_folder:
            downloaded = _recordings(downloaded, url)
        if checksum(downloaded) != file.sha256:
            raise OSError(f"{url} has the wrong checksum, so it was not kept")
        path = data_folder() / file.name
        path.parent.mkdir(exist_ok=True)
        downloaded.replace(path)


def _download(url: str, path: Path) -> Path:
    import pooch

    try:
        pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, str(path), None)
    except OSError as error:
        reason = " ".join(str(error).split())[:200]
        raise OSError(f"could not download {url}: {reason}") from None
    return path


def _recordings(archive: Path, url: str) -> Path:
    """A folder beside ``archive``, with the WAV files that it holds under ``recordings/``."""
    folder = archive.with_name("recordings")
    folder.mkdir()
    try:
        with zipfile.ZipFile(archive) as packed:
            for name in packed.namelist():
                if Path(name).match("recordings/*.wav"):
                    (folder / Path(name).name).write_bytes(packed.read(name))
    except zipfile.BadZipFile:
        raise OSError(f"{url} is not a whole zip file, so it was not kept") from None
    return folder

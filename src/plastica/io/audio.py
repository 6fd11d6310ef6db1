"""A folder of WAV files as sequences of MFCCs, with labels and speakers from their names."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from plastica.core.settings import InputError, SettingError, UnavailableError
from plastica.io import idle_options
from plastica.io.cells import ReadOptions, listed
from plastica.io.sequences import Sequences
from plastica.io.sources import LARGEST_FILE, readable, require_size

_SEPARATORS = r"[/_\-]"
_HIDDEN = re.compile(r"(^|/)(\.|__MACOSX/)")
_LARGEST_FOLDER = 8 * LARGEST_FILE  # only one recording is in memory at a time
_MEL_BANDS = 40
_SHORTEST_TRANSFORM = 256  # samples


def is_audio(path: str) -> bool:
    """Whether ``path`` is a folder or a WAV file."""
    if not path:
        return False
    place = Path(path).expanduser()
    return place.is_dir() or (place.suffix.lower() == ".wav" and place.is_file())


def read_audio(path: str, options: ReadOptions) -> Sequences:
    """Every WAV file under ``path``, in the order of their names, each of (frames, MFCCs)."""
    folder, names = _recordings(path)
    stems = [name[: -len(".wav")] for name in names]
    pattern = options.names or _usual_pattern(stems)
    labels = _words_at("label", pattern, stems, must_fit=bool(options.names))
    speakers = _words_at("speaker", pattern, stems, must_fit=bool(options.names))

    frames = f"of {options.frame_ms:g} ms every {options.hop_ms:g} ms"
    who = listed(sorted(set(speakers))) if speakers else "not known, so cases are split at random"
    idle = [*idle_options.FOR_TABLES, *idle_options.FOR_SOME_FORMATS]
    notes = [
        f"{options.mfccs} MFCCs at {options.sample_rate:,} Hz, {frames}",
        f"names: read as {pattern}, as in {names[0]}. Give another order in task.names",
        f"speakers: {who}",
        *idle_options.notes_on(options, idle, "WAV files"),
    ]
    sequences = [_mfccs(folder / name, options) for name in names]
    return Sequences(
        path, "WAV files", sequences, names, labels=labels, groups=speakers, notes=notes
    )


def _recordings(path: str) -> tuple[Path, list[str]]:
    """A folder, and the paths from there to the WAV files that are not hidden."""
    place = Path(path).expanduser()
    if place.is_dir():
        folder = place
        files = sorted(place.rglob("*.[wW][aA][vV]"))
    else:
        folder = place.parent
        files = [place]
    names = [file.relative_to(folder).as_posix() for file in files]
    names = [name for name in names if not _HIDDEN.search(name)]
    if not names:
        raise InputError(f"task.path={path}: is a folder with no WAV file in it. Name a file")
    require_size(path, sum((folder / name).stat().st_size for name in names), _LARGEST_FOLDER)
    return folder, names


def _usual_pattern(stems: Sequence[str]) -> str:
    """A folder names the label, or else the first word does. The speaker is the word beside it."""
    depth, _ = Counter(stem.count("/") for stem in stems).most_common(1)[0]
    if depth > 1:
        return "x/" * (depth - 2) + "speaker/label/x"
    label = "label/" if depth == 1 else "label_"
    if _second_word_is_speaker(stems):
        return f"{label}speaker_x"
    return f"{label}x"


def _second_word_is_speaker(stems: Sequence[str]) -> bool:
    """Whether it takes a few values, which recur with more than one first word."""
    names = [re.split(_SEPARATORS, stem) for stem in stems]
    if any(len(words) < 3 for words in names):
        return False
    second_words = {words[1] for words in names}
    pairs = {(words[0], words[1]) for words in names}
    return 1 < len(second_words) < min(len(pairs), len(stems) / 2)


def _words_at(role: str, pattern: str, stems: Sequence[str], must_fit: bool) -> list[str] | None:
    """What stands in each name where ``role`` stands in the pattern, if all names have it.

    With ``must_fit``, a pattern that fits some of the names and not the others is refused.
    """
    if role not in re.split(_SEPARATORS, pattern):
        return None
    expression = _expression(role, pattern)
    words = []
    misfits = []
    for stem in stems:
        match = expression.match(stem)
        if match:
            words.append(match[1])
        else:
            misfits.append(stem)
    if not misfits:
        return words
    if must_fit and words:
        raise SettingError("names", pattern, f"does not fit {misfits[0]}.wav. Rename or remove it")
    return None


def _expression(role: str, pattern: str) -> re.Pattern[str]:
    """Captures the word at ``role``. The pattern's other words match anything."""
    words = re.split(_SEPARATORS, pattern)
    separators = [*re.findall(_SEPARATORS, pattern), ""]
    expression = ""
    for word, separator in zip(words, separators, strict=True):
        anything = "[^/]+" if separator == "/" else "[^/_-]+"  # a folder's name may have _ and -
        expression += f"({anything})" if word == role else anything
        expression += "[_-]" if separator in ("_", "-") else separator
    return re.compile(expression)


def _mfccs(file: Path, options: ReadOptions) -> np.ndarray:
    """One recording, mixed to one channel and scaled to a peak of 1, as (frames, MFCCs)."""
    try:
        import librosa
        import soundfile
    except ImportError:
        raise UnavailableError(
            "WAV files need the extra audio: pip install librosa soundfile"
        ) from None

    with readable(str(file), "WAV"):
        channels, rate = soundfile.read(file, always_2d=True)
    if len(channels) == 0 or not np.isfinite(channels).all():
        raise InputError(f"{file} holds no sound. Remove it")
    sound = channels.mean(axis=1)
    if rate != options.sample_rate:
        sound = librosa.resample(sound, orig_sr=rate, target_sr=options.sample_rate)
    peak = np.abs(sound).max()
    if peak > 0:
        sound = sound / peak

    frame = _samples_in(options.frame_ms, options.sample_rate)
    transform_size = max(_SHORTEST_TRANSFORM, 2 ** int(np.ceil(np.log2(frame))))
    if len(sound) < transform_size:
        sound = np.pad(sound, (0, transform_size - len(sound)))
    mfccs = librosa.feature.mfcc(
        y=sound,
        sr=options.sample_rate,
        n_mfcc=options.mfccs,
        n_fft=transform_size,
        win_length=frame,
        hop_length=_samples_in(options.hop_ms, options.sample_rate),
        n_mels=_MEL_BANDS,
    ).T
    return np.abs(mfccs) if options.absolute_mfccs else mfccs


def _samples_in(milliseconds: float, rate: int) -> int:
    return max(round(milliseconds * rate / 1000), 2)

"""What the tasks share that give each of many sequences a label or a number."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica.core.settings import InputError, SettingError, Several
from plastica.data.features import Features
from plastica.data.scaling import Scaler, Scaling
from plastica.evaluation.splits import hold_out
from plastica.io.audio import is_audio
from plastica.io.cells import Name, as_list, listed
from plastica.io.reading import as_sequences, read
from plastica.io.sequences import Sequences
from plastica.io.sources import existing
from plastica.io.table import DataTable
from plastica.prediction.pooling import SequencePooling
from plastica.prediction.predictor import Blueprint, Schema
from plastica.tasks.base import Data
from plastica.tasks.own_file import FileTask


@dataclass(frozen=True, kw_only=True)
class LabelledTask(FileTask):
    """A task on a file that gives the right answers.

    By default, inputs are scaled by their median and quartiles on the training data, and glitches
    are clipped.

    Args:
        target: The column of answers in a table. For labels of steps, None is the last column.
        test_path: A file to test on. None holds out part of ``path``, or its own test arrays.
        sequence: In a table of many sequences, the column that tells them apart.
        pooling: How a sequence is judged: by several statistics of each unit over several time
            ``scales``, by its ``mean`` state, or by its ``last``.
        scaling: How inputs are scaled: ``robust`` by their median and quartiles, ``unit_range``
            by their range, or ``well_covered`` by their 1st and 99th percentiles.
        speaker: In a table of sequences, the column that says who or what each comes from. No
            speaker is then on both sides of a split. WAV files have theirs in their names.
        test_speakers: The speakers to hold out. None takes ``test_fraction`` of them, and at
            least two if there are five or more.
        sample: Train on at most this many sequences, which are the same in every trial.
    """

    target: Name | None
    test_path: str | None
    sequence: Name | None
    pooling: SequencePooling
    scaling: Scaling = "robust"
    speaker: Name | None = None
    test_speakers: Sequence[str | float] | None = None
    sample: Several | None = None

    def _read(self, path: str, inputs: Sequence[Name]) -> DataTable | Sequences:
        if self.test_path is not None and not is_audio(self.test_path):
            existing(self.test_path, "test_path")
        return read(
            path, self, [*as_list(self.target), *as_list(self.speaker), *inputs], self.sequence
        )

    def _load_sequences(
        self, found: DataTable | Sequences
    ) -> tuple[dict[str, np.ndarray], list[Sequences]]:
        """The arrays but for the answers, and the sequences of the one file or of the two."""
        if self.target is None and isinstance(found, DataTable):
            problem = f"{self.path} is {found.layout}. Name the column of labels"
            raise InputError(f"task.target is required: {problem}")
        parts = [as_sequences(found, self, self.target, as_list(self.inputs), self.speaker)]
        channels = parts[0].channels
        if self.test_path:
            test = self._read(self.test_path, channels if isinstance(found, DataTable) else [])
            parts.append(as_sequences(test, self, self.target, channels, self.speaker))
        sequences = [sequence for part in parts for sequence in part.sequences]
        training = len(parts[0].sequences)
        data = {
            "inputs": np.vstack(sequences),
            "lengths": np.array(list(map(len, sequences))),
            "given_training": np.array(
                training if self.test_path else parts[0].training or training
            ),
            "names": np.array(channels),
            "notes": np.array([note for part in parts for note in part.describe()]),
        }
        if all(part.groups for part in parts):
            data["speakers"] = np.array([own for part in parts for own in part.groups or ()])
        if held := self._held_speakers(data):
            data["notes"] = np.append(data["notes"], f"  held out: the speakers {listed(held)}")
        return data, parts

    def _held_speakers(self, data: Data) -> list[str]:
        """Those who make up the test data, unless a file sets that apart."""
        everyone = np.unique(data.get("speakers", [])).tolist()
        if data["given_training"] < len(data["lengths"]) or len(everyone) < 2:
            if self.test_speakers:
                problem = "needs two or more speakers, and no separate test data"
                raise SettingError("test_speakers", self.test_speakers, problem)
            return []
        if self.test_speakers:
            if not set(named := list(map(str, self.test_speakers))) < set(everyone):
                problem = f"must be some, and not all, of {listed(everyone)}"
                raise SettingError("test_speakers", self.test_speakers, problem)
            return named
        count = max(round(self.test_fraction * len(everyone)), 1 + (len(everyone) >= 5))
        drawn = np.random.default_rng(0).permutation(everyone)
        return sorted(drawn[: min(count, len(everyone) - 1)].tolist())

    def _blueprint(self, data: Data, training: np.ndarray, **schema: Any) -> Blueprint:
        reading = self.reading | ({} if self.sequence is None else {"sequence": self.sequence})
        described = Schema(inputs=data["names"].tolist(), reading=reading, **schema)
        return Blueprint(described, Features(Scaler.fit(self.scaling, training)))

    def _split_sequences(
        self,
        data: Data,
        known: np.ndarray,
        kinds: np.ndarray,
        rng: np.random.Generator,
        **schema: Any,
    ) -> dict[str, Any]:
        """The arguments of a sequence problem. A random split takes some of all ``kinds``."""
        sequences = np.split(data["inputs"], data["lengths"].cumsum()[:-1])
        train, test = np.split(known, [np.searchsorted(known, data["given_training"])])
        if held := self._held_speakers(data):
            tested = np.isin(data["speakers"][known], held)
            train, test = known[~tested], known[tested]
        elif data["given_training"] == len(sequences):
            # One split for all trials, so that tuning never sees a test sequence.
            train, test = hold_out(known, kinds, self.test_fraction, np.random.default_rng(0))
        if self.sample:
            train = np.sort(np.random.default_rng(0).permutation(train)[: self.sample])
        if len(train) < 2 or len(test) < 1:
            raise InputError(f"{self.path} has too few labelled sequences to train and to test")
        training = np.vstack([sequences[index] for index in train])
        blueprint = self._blueprint(data, training, pooling=self.pooling, **schema)
        used = {*train, *test}
        scaled = [
            blueprint.features.apply(own) if index in used else own
            for index, own in enumerate(sequences)
        ]
        return {
            "sequences": scaled,
            "labels": data["labels"],
            "train": rng.permutation(train),
            "test": test,
            "pooling": self.pooling,
            "linear_lags": min(self.linear_lags, int(np.median(data["lengths"]))),
            "blueprint": blueprint.with_views([scaled[index] for index in train]),
            "groups": data.get("speakers"),
        }

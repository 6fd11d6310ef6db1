"""What the tasks share that give each of many sequences a label or a number."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from plastica.core.settings import InputError, SettingError, Several
from plastica.data.features import Features
from plastica.data.scaling import Scaler, Scaling
from plastica.evaluation.splits import hold_out
from plastica.evaluation.weights import usable_weights
from plastica.io.audio import is_audio
from plastica.io.cells import Name, as_list, listed
from plastica.io.reading import as_sequences, read
from plastica.io.records import require_columns
from plastica.io.sequences import Sequences
from plastica.io.sources import existing
from plastica.io.table import DataTable
from plastica.prediction.blueprint import Blueprint, Schema
from plastica.prediction.pooling import SequencePooling
from plastica.tasks.base import Data, Subject
from plastica.tasks.own_file import FileTask

# What is held out must not depend on the trial, or tuning would see another trial's test data.
_SPLIT_SEED = 0
_SPEAKERS_ENOUGH_TO_HOLD_OUT_TWO = 5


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
        shift_inputs: An excitatory network reads each input that goes below zero as if it ran from
            0 to 1 in training. Negative inputs would make HADSP grow that network without bound.
        speaker: In a table of sequences, the column that says who or what each comes from. No
            speaker is then on both sides of a split. WAV files have theirs in their names.
        test_speakers: The speakers to hold out. None takes ``test_fraction`` of them, and at
            least two if there are five or more.
        sample: Train on at most this many sequences, which are the same in every trial.
        sample_weight: The column that says how much each step counts in the readout's fit. For a
            whole sequence, its first row says so. It is no input, and the scores are not weighted.
    """

    target: Name | None
    test_path: str | None
    sequence: Name | None
    pooling: SequencePooling
    scaling: Scaling = "robust"
    shift_inputs: bool = True
    speaker: Name | None = None
    test_speakers: Sequence[str | float] | None = None
    sample: Several | None = None
    sample_weight: Name | None = None

    @property
    def is_weighted(self) -> bool:
        """Whether some training cases may count more than others."""
        return self.sample_weight is not None

    def check(self, data: Data, subject: Subject) -> None:
        super().check(data, subject)
        if self.is_weighted:
            subject.readout.require_weights()

    def _weights(self, data: Data, train: np.ndarray, fitted: np.ndarray) -> np.ndarray | None:
        """Those of all cases. The first fit has the cases ``train``, and all fits ``fitted``."""
        if self.sample_weight is None:
            return None
        return usable_weights(data["weights"], fitted, f"task.sample_weight={self.sample_weight}")

    def unused_settings(self, data: Data) -> dict[str, str]:
        unused = {"washout": "each sequence is judged whole, from its first step"}
        if _has_test_data(data):
            unused["test_fraction"] = "the test sequences are given"
        elif self.test_speakers:
            unused["test_fraction"] = "task.test_speakers says who is held out"
        return unused

    def _read(self, path: str, inputs: Sequence[Name]) -> DataTable | Sequences:
        if self.test_path is not None and not is_audio(self.test_path):
            existing(self.test_path, "test_path")
        needed_columns = [*as_list(self.target), *as_list(self.speaker), *inputs]
        needed_columns += as_list(self.sample_weight)
        return read(path, self, needed_columns, self.sequence)

    def _load_sequences(
        self, found: DataTable | Sequences
    ) -> tuple[dict[str, np.ndarray], list[Sequences]]:
        """The arrays but for the answers, and the sequences of the one file or of the two.

        ``inputs`` holds all sequences end to end, and ``lengths`` says where to cut it. The first
        ``given_training`` sequences are not set apart for testing by the files themselves.
        """
        is_table = isinstance(found, DataTable)
        if self.target is None and isinstance(found, DataTable):
            problem = f"{self.path} is {found.layout}. Name the column of labels"
            raise InputError(f"task.target is required: {problem}")
        first = as_sequences(
            found, self, self.target, as_list(self.inputs), self.speaker, self.sample_weight
        )
        files = [first]
        given_training = first.training or len(first.sequences)
        if self.test_path:
            tested = self._read(self.test_path, first.channels if is_table else [])
            require_columns(tested, first.channels)
            files.append(as_sequences(tested, self, self.target, first.channels, self.speaker))
            given_training = len(first.sequences)

        sequences: list[np.ndarray] = []
        speakers: list[str] = []
        notes: list[str] = []
        for file in files:
            sequences.extend(file.sequences)
            speakers.extend(file.groups or ())
            notes.extend(file.describe())
        data = {
            "inputs": np.vstack(sequences),
            "lengths": np.array([len(sequence) for sequence in sequences]),
            "given_training": np.array(given_training),
            "names": np.array(first.channels),
        }
        if all(file.groups for file in files):
            data["speakers"] = np.array(speakers)
        if first.weights is not None:
            data["weights"] = np.ones(len(sequences))
            data["weights"][: len(first.weights)] = first.weights
        data["notes"] = np.array([*notes, *self._notes_on_speakers(data)])
        return data, files

    def _notes_on_speakers(self, data: Data) -> list[str]:
        held_speakers = self._held_speakers(data)
        if not held_speakers:
            return []
        return [f"  held out: the speakers {listed(held_speakers)}"]

    def _held_speakers(self, data: Data) -> list[str]:
        """Those who make up the test data, unless a file sets that apart."""
        everyone = np.unique(data.get("speakers", [])).tolist()
        if _has_test_data(data) or len(everyone) < 2:
            if self.test_speakers:
                problem = "needs two or more speakers, and no separate test data"
                raise SettingError("test_speakers", self.test_speakers, problem)
            return []
        if self.test_speakers:
            named = [str(speaker) for speaker in self.test_speakers]
            if not set(named) < set(everyone):
                problem = f"must be some, and not all, of {listed(everyone)}"
                raise SettingError("test_speakers", self.test_speakers, problem)
            return named

        fewest = 2 if len(everyone) >= _SPEAKERS_ENOUGH_TO_HOLD_OUT_TWO else 1
        count = max(round(self.held_fraction * len(everyone)), fewest)
        count = min(count, len(everyone) - 1)
        drawn = np.random.default_rng(_SPLIT_SEED).permutation(everyone)
        return sorted(drawn[:count].tolist())

    def _blueprint(self, data: Data, training: np.ndarray, **schema: Any) -> Blueprint:
        """How a saved model reads a file, with a scaler for the ``training`` (time, inputs)."""
        reading = self.reading
        if self.sequence is not None:
            reading["sequence" if schema.get("pooling") else "series"] = self.sequence
        described = Schema(inputs=data["names"].tolist(), reading=reading, **schema)
        return Blueprint(described, Features(Scaler.fit(self.scaling, training)))

    def _split_sequences(
        self, data: Data, known: np.ndarray, strata: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The numbers of the training and of the test sequences.

        Args:
            data: As loaded.
            known: The rising numbers of the sequences that have an answer.
            strata: A number for every sequence. A random split holds out some of each stratum.
        """
        held_speakers = self._held_speakers(data)
        if held_speakers:
            is_tested = np.isin(data["speakers"][known], held_speakers)
            train, test = known[~is_tested], known[is_tested]
        elif _has_test_data(data):
            is_tested = known >= data["given_training"]
            train, test = known[~is_tested], known[is_tested]
        else:
            rng = np.random.default_rng(_SPLIT_SEED)
            train, test = hold_out(known, strata, self.held_fraction, rng)
        if self.sample:
            shuffled = np.random.default_rng(_SPLIT_SEED).permutation(train)
            train = np.sort(shuffled[: self.sample])
        if len(train) < 2 or len(test) < 1:
            raise InputError(f"{self.path} has too few labelled sequences to train and to test")
        return train, test

    def _in_training_order(self, data: Data, train: np.ndarray) -> np.ndarray:
        """The sequences ``train`` in an order that may be cut into folds.

        Files often come sorted by class, so it is shuffled. Each speaker's stay together.
        """
        order = np.random.default_rng(_SPLIT_SEED).permutation(train)
        if "speakers" not in data:
            return order
        return order[np.argsort(data["speakers"][order], kind="stable")]

    def _sequence_problem_fields(
        self,
        data: Data,
        train: np.ndarray,
        test: np.ndarray,
        rng: np.random.Generator,
        kind: Literal["classes", "regression"],
        outputs: Sequence[str],
    ) -> dict[str, Any]:
        """The fields of a ``SequenceProblem`` with that split, scaled on its training sequences."""
        sequences = np.split(data["inputs"], data["lengths"].cumsum()[:-1])
        training = np.vstack([sequences[index] for index in train])
        blueprint = self._blueprint(
            data, training, kind=kind, outputs=outputs, pooling=self.pooling
        )
        for index in {*train, *test}:
            sequences[index] = blueprint.features.apply(sequences[index])
        return {
            "sequences": sequences,
            "labels": data["labels"],
            "train": rng.permutation(train),  # a rule should not meet the classes one by one
            "test": test,
            "pooling": self.pooling,
            "linear_lags": min(self.linear_lags, int(np.median(data["lengths"]))),
            "blueprint": blueprint.with_views([sequences[index] for index in train]),
            "groups": data.get("speakers"),
            "shift_inputs": self.shift_inputs,
            "weights": self._weights(data, train, train),
        }


def _has_test_data(data: Data) -> bool:
    """Whether the files themselves set some sequences apart for testing."""
    return bool(data["given_training"] < len(data["lengths"]))

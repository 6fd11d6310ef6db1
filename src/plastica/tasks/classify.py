"""Classifying the steps or the sequences of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from plastica.core.settings import InputError, SettingError, at_most
from plastica.core.streams import Streams
from plastica.data import public
from plastica.data.cache import Cache
from plastica.data.features import fill_gaps
from plastica.evaluation.classification import Classification
from plastica.evaluation.label_blend import affordable_lags
from plastica.evaluation.problem import Problem
from plastica.evaluation.sequences import SequenceClassification
from plastica.evaluation.splits import Split
from plastica.io.cells import as_list, listed
from plastica.io.labels import as_classes
from plastica.io.reading import holds_sequences, one_series, read_table
from plastica.io.selection import choose_inputs
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.io.time_steps import common_step
from plastica.measures.metrics import ACCURACY, BALANCED_ACCURACY, OUTPUT_ERROR, Metric
from plastica.tasks.base import Data
from plastica.tasks.labelled import LabelledTask
from plastica.tasks.own_file import Loaded, Origins, rolling_note

MOST_CLASSES = 500
_UNKNOWN = -1  # the class number of a step or a sequence that has no label


@dataclass(frozen=True, kw_only=True)
class Classify(LabelledTask):
    """Predict a label for each step of one series, or for each of many sequences.

    The scores are ``accuracy`` and ``balanced_accuracy``. The commonest class and a linear model
    are scored beside the network. For steps the previous label is too, though it sees past labels.

    Args:
        split: For steps: ``time`` holds out the end. ``shuffled`` holds out single steps at random,
            whose neighbours are then trained on, which flatters the score. Sequences are held
            out by speaker, or else at random within each class.
        calibrate: Scale the outputs so that their softmax gives honest probabilities.
        blend: For steps: blend the network with the linear model, by a weight that validation in
            time chooses. It needs ``readout=auto``. False judges the network alone.
        origins: For steps: fit the readout again at this many evenly spaced places in the test
            span, on all labels before each. None is 1, or what ``test_fraction=auto`` needs.
        refits: For steps: also score the readout as fitted without each eighth of the training
            steps, so that the intervals of a comparison cover the luck of those steps.
    """

    split: Literal["time", "shuffled"]
    calibrate: bool = True
    blend: bool = True
    origins: Origins | None = None
    refits: bool = False

    figures = ("scores", "confusion")

    @property
    def metrics(self) -> Sequence[Metric]:
        return [ACCURACY, BALANCED_ACCURACY, OUTPUT_ERROR]

    @property
    def headline(self) -> list[str]:
        return [ACCURACY.name, BALANCED_ACCURACY.name]

    @property
    def objectives(self) -> list[str]:
        """On a small sample many candidates tie in accuracy, and the outputs tell them apart."""
        return [*self.headline, OUTPUT_ERROR.name]

    def unused_settings(self, data: Data) -> dict[str, str]:
        if _holds_sequences(data):
            for_steps = ("split", "blend", "origins", "refits")
            of_steps = dict.fromkeys(for_steps, "the labels are for whole sequences")
            return super().unused_settings(data) | of_steps

        for_sequences = ("sample", "pooling", "speaker", "test_speakers")
        unused = dict.fromkeys(for_sequences, "the labels are for the steps of one series")
        if _has_test_file(data):
            unused |= dict.fromkeys(("split", "test_fraction"), "task.test_path is tested on")
        elif self.split == "shuffled":
            unused["blend"] = "a shuffled split has no order in time to validate by"
            unused["origins"] = "a shuffled split has no test span to roll through"
        if not self.linear_lags:
            unused["blend"] = "task.linear_lags=0 leaves no linear model to blend with"
        return unused

    def split_of(self, steps: int) -> Split:
        if self.split == "shuffled":
            return super().split_of(steps)
        return self._rolling(steps, self.origins)

    def _stage_count(self, data: Data) -> int:
        """How often the readout of steps is fitted."""
        if _has_test_file(data):
            return self.origins or 1
        return self.split_of(len(data["inputs"])).origins

    def describe(self, data: Data) -> list[str]:
        lines = list(data["notes"])
        if not _holds_sequences(data) and self.origins is None and self._stage_count(data) > 1:
            steps = len(data["inputs"])
            lines.append(rolling_note(self.training_steps(steps), steps, self._stage_count(data)))
        return ["\n".join(lines)]

    def load(self, cache: Cache) -> Data:
        found = self._read(self.path, as_list(self.inputs))
        if holds_sequences(found):
            data, declared_classes = self._load_labelled_sequences(found)
        else:
            data, declared_classes = self._load_steps(one_series(found))

        labels, notes = as_classes(data["labels"], self, declared_classes, str(self.target))
        is_missing = labels == ""
        classes = np.unique(labels[~is_missing])
        if not 2 <= len(classes) <= MOST_CLASSES:
            problem = f"{self.path} has {len(classes)} classes, and must have 2 to {MOST_CLASSES}"
            fix = "For numbers, use task=forecast or regress"
            raise SettingError("target", self.target, f"{problem}. {fix}")
        numbers = np.where(is_missing, _UNKNOWN, np.searchsorted(classes, labels))
        notes.append(f"classes: {listed(classes.tolist())}. {is_missing.sum()} labels are missing.")
        all_notes = np.array([*data["notes"], *(f"  {note}" for note in notes)])
        return Loaded(self, data | {"labels": numbers, "classes": classes, "notes": all_notes})

    def _load_steps(self, table: DataTable) -> tuple[dict[str, np.ndarray], Sequence[str]]:
        """The arrays, with labels as they are spelt, and the classes that the file declares.

        The rows of a test file follow the ``given_training`` rows of the first.
        """
        last_column = len(table.sheet.names) - 1
        (target,) = table.find(as_list(self.target), "target") or [last_column]
        steps = len(table.rows)
        training = slice(steps if self.test_path else self.training_steps(steps))
        inputs, left_out = choose_inputs(table, as_list(self.inputs) or None, [target], training)
        if not inputs or target in inputs:
            raise InputError(f"task.inputs: {self.path} needs input columns other than the target")

        values = [table.numbers(inputs)]
        labels = [table.labels(target)]
        notes = list(table.describe(inputs, [target], left_out))
        if self.test_path:
            names = table.names([*inputs, target])
            tested = read_table(self.test_path, self, names)
            *tested_inputs, tested_target = tested.find(names, "test_path")
            values.append(tested.numbers(tested_inputs))
            labels.append(tested.labels(tested_target))
            notes.extend(tested.describe(tested_inputs, [tested_target], {}))
        data = {
            "inputs": np.vstack(values),
            "labels": np.concatenate(labels),
            "given_training": np.array(steps),
            "names": np.array(table.names(inputs)),
            "notes": np.array(notes),
        }
        time_step = common_step([table.timeline])
        if time_step is not None:
            data["time_step"] = np.array(time_step)
        return data, table.sheet.classes.get(target, ())

    def _load_labelled_sequences(
        self, found: DataTable | Sequences
    ) -> tuple[dict[str, np.ndarray], Sequence[str]]:
        """The arrays, with labels as they are spelt, and the classes that the file declares."""
        data, files = self._load_sequences(found)
        labels: list[str] = []
        for file in files:
            if file.labels is None:
                problem = f"{file.path} holds {file.contents}, and no labels to classify by"
                if file.targets is not None:
                    problem += ". Use task=regress"
                raise InputError(problem)
            labels.extend(file.labels)
        return data | {"labels": np.array(labels)}, files[0].classes

    def pose(self, data: Data, streams: Streams) -> Problem:
        if _holds_sequences(data):
            return self._pose_sequences(data, streams("data"))
        return self._pose_steps(data, streams("data"))

    def pose_validation(self, data: Data, streams: Streams) -> Problem:
        self._require_fixed_split(data)
        return super().pose_validation(data, streams)

    def pose_folds(self, data: Data) -> Sequence[Problem]:
        self._require_fixed_split(data)
        return super().pose_folds(data)

    def _require_fixed_split(self, data: Data) -> None:
        if self._shuffles(data):
            raise SettingError("split", self.split, "cannot be tuned, as any step may be tested on")

    def _shuffles(self, data: Data) -> bool:
        """Whether single steps are held out at random."""
        return self.split == "shuffled" and not _holds_sequences(data) and not _has_test_file(data)

    def _pose_steps(self, data: Data, rng: np.random.Generator) -> Classification:
        values = data["inputs"]
        labels = data["labels"]
        if _has_test_file(data):
            training_span = int(data["given_training"])
        else:
            training_span = self.training_steps(len(values))
        washout = self.washout_of(training_span)
        at_most("washout", washout, training_span - 2, "to leave steps to train on")
        steps = np.arange(washout, len(values))
        if self._shuffles(data):
            steps = rng.permutation(steps)
        train = np.sort(steps[: training_span - washout])
        test = np.sort(steps[training_span - washout :])

        training_labels = labels[train][labels[train] != _UNKNOWN]
        test_labels = labels[test][labels[test] != _UNKNOWN]
        if len(np.unique(training_labels)) < 2 or not len(test_labels):
            problem = "needs two classes in its training span and a label in its test span"
            fix = "Check task.target, or give a task.test_fraction or a task.test_path"
            raise InputError(f"{self.path} {problem}. {fix}")

        classes = data["classes"].tolist()
        time_step = str(data["time_step"]) if "time_step" in data else None
        blueprint = self._blueprint(
            data, values[train], kind="classes", outputs=classes, time_step=time_step
        )
        one_hot = np.eye(len(classes))
        targets = one_hot[labels]
        targets[labels == _UNKNOWN] = np.nan
        majority = one_hot[np.bincount(training_labels).argmax()]
        return Classification(
            inputs=blueprint.features.apply(values),
            targets=targets,
            adapt=train,
            train=train,
            test=test,
            trivial={
                "majority": majority,
                "constant": one_hot[np.bincount(test_labels).argmax()],
                "previous": _previous_labels(targets, before_any=majority),
            },
            linear_lags=affordable_lags(self.linear_lags, training_span, values.shape[1]),
            blueprint=blueprint,
            calibrate=self.calibrate,
            blend=self.blend and not self._shuffles(data),
            shift_inputs=self.shift_inputs,
            stage_count=self._stage_count(data),
            refits=self.refits,
        )

    def _pose_sequences(self, data: Data, rng: np.random.Generator) -> SequenceClassification:
        labels = data["labels"]
        known = np.flatnonzero(labels != _UNKNOWN)
        train, test = self._split_sequences(data, known, strata=labels)
        fields = self._sequence_problem_fields(
            data, train, test, rng, kind="classes", outputs=data["classes"].tolist()
        )
        return SequenceClassification(**fields, calibrate=self.calibrate)


def _holds_sequences(data: Data) -> bool:
    return "lengths" in data


def _has_test_file(data: Data) -> bool:
    """Whether the steps of a second file follow those of the first."""
    return bool(data["given_training"] < len(data["inputs"]))


def _previous_labels(targets: np.ndarray, before_any: np.ndarray) -> np.ndarray:
    """At each step, the last known row of the one-hot ``targets`` before that step."""
    return fill_gaps(np.vstack([before_any, targets[:-1]]))


@dataclass(frozen=True, kw_only=True)
class PublicClassify(Classify):
    """:class:`Classify` on a public dataset.

    Args:
        dataset: Its name for ``plastica fetch``.
        path: Its file. None looks in the folder ``PLASTICA_DATA``, or else in ``data/``.
    """

    dataset: str
    path: str | None  # type: ignore[assignment]

    def _located(self) -> "PublicClassify":
        """The same task, with the paths of the dataset's files."""
        if self.path is not None:
            return self
        if self.dataset not in public.DATASETS:
            choices = ", ".join(public.DATASETS)
            raise SettingError("dataset", self.dataset, f"must be one of {choices}")
        paths = [str(path) for path in public.local_paths(self.dataset)]
        if self.test_path or len(paths) == 1:
            return replace(self, path=paths[0])
        return replace(self, path=paths[0], test_path=paths[1])

    def load(self, cache: Cache) -> Data:
        return Loaded(self, Classify.load(self._located(), cache))

    def pose(self, data: Data, streams: Streams) -> Problem:
        return Classify.pose(self._located(), data, streams)

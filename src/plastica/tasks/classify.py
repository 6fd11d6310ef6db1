"""Classifying the steps or the sequences of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from plastica.core.settings import InputError, SettingError, at_most
from plastica.core.streams import Streams
from plastica.data import public
from plastica.data.cache import Cache
from plastica.evaluation.classification import Classification
from plastica.evaluation.problem import Problem
from plastica.evaluation.sequences import SequenceClassification
from plastica.io.cells import as_list, listed
from plastica.io.labels import as_classes
from plastica.io.reading import holds_sequences, one_series, read_table
from plastica.io.selection import choose_inputs
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.measures.metrics import ACCURACY, BALANCED_ACCURACY, OUTPUT_ERROR, Metric
from plastica.tasks.base import Data
from plastica.tasks.labelled import LabelledTask

MOST_CLASSES = 500


@dataclass(frozen=True, kw_only=True)
class Classify(LabelledTask):
    """Predict a label for each step of one series, or for each of many sequences.

    The scores are ``accuracy`` and ``balanced_accuracy``. The commonest class and a linear model
    are scored beside the network.

    Args:
        split: For steps: ``time`` holds out the end. ``shuffled`` holds out single steps at random,
            whose neighbours are then trained on, which flatters the score. Sequences are held
            out by speaker, or else at random within each class.
        calibrate: Scale the outputs so that their softmax gives honest probabilities.
    """

    split: Literal["time", "shuffled"]
    calibrate: bool = True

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

    def load(self, cache: Cache) -> Data:
        found = self._read(self.path, as_list(self.inputs))
        if holds_sequences(found):
            data, declared = self._load_labelled(found)
        else:
            data, declared = self._load_steps(one_series(found))
        labels, notes = as_classes(data["labels"], self, declared, str(self.target))
        classes = np.unique(labels[labels != ""])
        if not 2 <= len(classes) <= MOST_CLASSES:
            problem = f"{self.path} has {len(classes)} classes, and must have 2 to {MOST_CLASSES}"
            raise SettingError(
                "target", self.target, f"{problem}. For numbers, use task=forecast or regress"
            )
        numbers = np.where(labels == "", -1, np.searchsorted(classes, labels))
        notes.append(
            f"classes: {listed(classes.tolist())}. {(numbers < 0).sum()} labels are missing."
        )
        said = np.r_[data["notes"], [f"  {note}" for note in notes]]
        return data | {"labels": numbers, "classes": classes, "notes": said}

    def _load_steps(self, table: DataTable) -> tuple[dict[str, np.ndarray], Sequence[str]]:
        """The arrays, with labels as they are spelt, and the classes that the file declares."""
        (target,) = table.find(as_list(self.target), "target") or [len(table.sheet.names) - 1]
        steps = len(table.rows)
        training = slice(steps if self.test_path else self.training_steps(steps))
        inputs, left_out = choose_inputs(table, as_list(self.inputs) or None, [target], training)
        if not inputs or target in inputs:
            raise InputError(f"task.inputs: {self.path} needs input columns other than the target")
        names = table.names([*inputs, target])
        parts = [(table, inputs, target, left_out)]
        if self.test_path:
            test = read_table(self.test_path, self, names)
            *columns, labels = test.find(names, "test_path")
            parts.append((test, columns, labels, {}))
        return {
            "inputs": np.vstack([own.numbers(columns) for own, columns, _, _ in parts]),
            "labels": np.concatenate([own.labels(labels) for own, _, labels, _ in parts]),
            "given_training": np.array(steps),
            "names": np.array(names[:-1]),
            "notes": np.array([n for own, c, t, out in parts for n in own.describe(c, [t], out)]),
        }, table.sheet.classes.get(target, ())

    def _load_labelled(
        self, found: DataTable | Sequences
    ) -> tuple[dict[str, np.ndarray], Sequence[str]]:
        data, parts = self._load_sequences(found)
        for part in (part for part in parts if part.labels is None):
            fix = ". Use task=regress" if part.targets is not None else ""
            raise InputError(
                f"{part.path} holds {part.contents}, and no labels to classify by{fix}"
            )
        labels = np.array([label for part in parts for label in part.labels or ()])
        return data | {"labels": labels}, parts[0].classes

    def pose(self, data: Data, streams: Streams) -> Problem:
        pose = self._pose_sequences if "lengths" in data else self._pose_steps
        return pose(data, streams("data"))

    def pose_validation(self, data: Data, streams: Streams) -> Problem:
        if self.split == "shuffled" and "lengths" not in data:
            raise SettingError("split", self.split, "cannot be tuned, as any step may be tested on")
        return super().pose_validation(data, streams)

    def _pose_steps(self, data: Data, rng: np.random.Generator) -> Problem:
        values, labels = data["inputs"], data["labels"]
        kept = int(data["given_training"]) if self.test_path else self.training_steps(len(values))
        washout = self.washout_of(kept)
        at_most("washout", washout, kept - 2, "to leave steps to train on")
        steps = np.arange(washout, len(values))
        steps = rng.permutation(steps) if self.split == "shuffled" and not self.test_path else steps
        train, test = map(np.sort, np.split(steps, [kept - washout]))
        known = labels[train][labels[train] >= 0]
        if len(np.unique(known)) < 2 or (labels[test] < 0).all():
            problem = "needs two classes in its training span and a label in its test span"
            raise InputError(f"{self.path} {problem}. Check task.target, or give a task.test_path")

        count, classes = len(data["classes"]), data["classes"].tolist()
        blueprint = self._blueprint(data, values[train], kind="classes", outputs=classes)
        one_hot = np.vstack([np.eye(count), np.full(count, np.nan)])
        return Classification(
            inputs=blueprint.features.apply(values),
            targets=one_hot[labels],
            adapt=train,
            train=train,
            test=test,
            trivial={
                "majority": one_hot[np.bincount(known).argmax()],
                "constant": one_hot[np.bincount(labels[test][labels[test] >= 0]).argmax()],
            },
            linear_lags=min(self.linear_lags, max(1, kept // (10 * values.shape[1]))),
            blueprint=blueprint,
            calibrate=self.calibrate,
        )

    def _pose_sequences(self, data: Data, rng: np.random.Generator) -> Problem:
        labels, classes = data["labels"], data["classes"].tolist()
        known = np.flatnonzero(labels >= 0)
        given = self._split_sequences(data, known, labels, rng, kind="classes", outputs=classes)
        return SequenceClassification(**given, calibrate=self.calibrate)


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
        if self.path is not None:
            return self
        if self.dataset not in public.DATASETS:
            raise SettingError(
                "dataset", self.dataset, f"must be one of {', '.join(public.DATASETS)}"
            )
        first, *others = map(str, public.local_paths(self.dataset))
        return replace(self, path=first, test_path=self.test_path or next(iter(others), None))

    def load(self, cache: Cache) -> Data:
        return Classify.load(self._located(), cache)

    def pose(self, data: Data, streams: Streams) -> Problem:
        return Classify.pose(self._located(), data, streams)

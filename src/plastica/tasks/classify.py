"""Classifying the steps or the sequences of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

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
from plastica.evaluation.weights import ClassWeight, class_weights, usable_weights
from plastica.io.cells import as_list, listed
from plastica.io.labels import as_classes
from plastica.io.reading import holds_sequences, labels_change, one_series
from plastica.io.records import require_one_step
from plastica.io.sequences import Sequences
from plastica.io.step_labels import LabelledSteps
from plastica.io.table import DataTable
from plastica.io.time_steps import common_step
from plastica.measures.metrics import ACCURACY, BALANCED_ACCURACY, OUTPUT_ERROR, Metric
from plastica.tasks.base import Data
from plastica.tasks.labelled import LabelledTask
from plastica.tasks.own_file import Loaded, Origins, rolling_note

MOST_CLASSES = 500
_UNKNOWN = -1  # the class number of a step or a sequence that has no label
_OF_RECORDINGS = "of_recordings"  # a key of the data, if they label the steps of several recordings


class _Steps(NamedTuple):
    """Labelled steps, split.

    Attributes:
        data: As loaded, but with any recordings in the order in which the network meets them.
        train: The rising steps that fit the readout.
        test: The rising steps that are scored.
        training_span: How many steps are not held out, with those of any washout.
        restarts: The first step of each recording but the first.
    """

    data: Data
    train: np.ndarray
    test: np.ndarray
    training_span: int
    restarts: Sequence[int] = ()


@dataclass(frozen=True, kw_only=True)
class Classify(LabelledTask):
    """Predict a label for each step of one or more series, or for each of many sequences.

    The scores are ``accuracy`` and ``balanced_accuracy``. The commonest class and a linear model
    are scored beside the network. For steps the previous label is too, though it sees past labels.

    Args:
        split: For steps: ``time`` holds out the end. ``shuffled`` holds out single steps at random,
            whose neighbours are then trained on, which flatters the score. Sequences are held
            out by speaker, or else at random within each class. Recordings with a label at each
            step are held out whole, by speaker or at random.
        class_weight: How much each class counts in the readout's fit: ``balanced``, or as in
            ``{fault: 20}``. Rules are then compared and tuned by balanced accuracy first.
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
    class_weight: ClassWeight = None

    figures = ("scores", "confusion")

    @property
    def metrics(self) -> Sequence[Metric]:
        return [ACCURACY, BALANCED_ACCURACY, OUTPUT_ERROR]

    @property
    def headline(self) -> list[str]:
        if self.class_weight is not None:  # plain accuracy would reward ignoring a rare class
            return [BALANCED_ACCURACY.name, ACCURACY.name]
        return [ACCURACY.name, BALANCED_ACCURACY.name]

    @property
    def is_weighted(self) -> bool:
        return super().is_weighted or self.class_weight is not None

    @property
    def objectives(self) -> list[str]:
        """On a small sample many candidates tie in accuracy, and the outputs tell them apart."""
        if self.class_weight is not None:  # the other two count every case alike
            return [BALANCED_ACCURACY.name]
        return [*self.headline, OUTPUT_ERROR.name]

    def unused_settings(self, data: Data) -> dict[str, str]:
        if _holds_sequences(data):
            for_steps = ("split", "blend", "origins", "refits")
            of_steps = dict.fromkeys(for_steps, "the labels are for whole sequences")
            return super().unused_settings(data) | of_steps

        for_sequences = ("sample", "pooling", "speaker", "test_speakers")
        unused = dict.fromkeys(for_sequences, "the labels are for the steps of one series")
        if _OF_RECORDINGS in data:
            unused = super().unused_settings(data)
            del unused["washout"]
            unused["pooling"] = "each step has a label of its own"
            unused["split"] = "recordings are held out whole"
        elif _has_test_file(data):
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
        if _OF_RECORDINGS in data or _has_test_file(data):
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
        if isinstance(found, DataTable) and self._labels_each_step(found):
            data, declared_classes = self._load_steps(found)
        else:
            data, declared_classes = self._load_labelled_sequences(found)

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

    def _labels_each_step(self, table: DataTable) -> bool:
        if not holds_sequences(table):
            return True
        targets = table.find(as_list(self.target), "target")
        return any(labels_change(table, target, self) for target in targets)

    def _load_steps(self, table: DataTable) -> tuple[dict[str, np.ndarray], Sequence[str]]:
        """The arrays, with labels as they are spelt, and the classes that the file declares.

        A test file follows the first, which has ``given_training`` rows. If that holds several
        recordings, ``given_training`` counts those, and ``lengths`` has the steps of each.
        """
        has_recordings = len(table.series) > 1
        parts = [self._training_steps_of(table)]
        if self.test_path:
            tested = self._read(self.test_path, parts[0].input_names)
            if not has_recordings or isinstance(tested, Sequences):
                tested = one_series(tested)
            parts.append(parts[0].read_alike(tested, self.speaker if has_recordings else None))
        require_one_step([record for part in parts for record in part.records])

        data = {
            "inputs": np.vstack([part.inputs for part in parts]),
            "labels": np.concatenate([part.labels for part in parts]),
            "given_training": np.array(len(table.rows)),
            "names": np.array(parts[0].input_names),
        }
        notes = [note for part in parts for note in part.notes]
        if self.sample_weight is not None:
            data["weights"] = np.concatenate([part.weights for part in parts])
        time_step = common_step(table.series.values())
        if time_step is not None:
            data["time_step"] = np.array(time_step)
        if has_recordings:
            data[_OF_RECORDINGS] = np.array(True)
            data["given_training"] = np.array(len(table.series))
            data["lengths"] = np.concatenate([part.lengths for part in parts])
            if self.speaker is not None:
                data["speakers"] = np.concatenate([part.speakers for part in parts])
            notes.append(f"  labels: one at each step of {len(data['lengths']):,} recordings")
            notes += self._notes_on_speakers(data)
        return data | {"notes": np.array(notes)}, parts[0].declared_classes

    def _training_steps_of(self, table: DataTable) -> LabelledSteps:
        training = slice(None)
        speaker = None
        if len(table.series) > 1:
            speaker = self.speaker
        elif not self.test_path:
            training = slice(self.training_steps(len(table.rows)))
        inputs = as_list(self.inputs) or None
        return LabelledSteps.choose(
            table, self.target, inputs, training, speaker, self.sample_weight
        )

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
        if _OF_RECORDINGS in data:
            return self._pose_steps(self._split_recordings(data))
        return self._pose_steps(self._split_series(data, streams("data")))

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
        return self.split == "shuffled" and "lengths" not in data and not _has_test_file(data)

    def _split_series(self, data: Data, rng: np.random.Generator) -> _Steps:
        length = len(data["inputs"])
        if _has_test_file(data):
            training_span = int(data["given_training"])
        else:
            training_span = self.training_steps(length)
        washout = self.washout_of(training_span)
        at_most("washout", washout, training_span - 2, "to leave steps to train on")
        steps = np.arange(washout, length)
        if self._shuffles(data):
            steps = rng.permutation(steps)
        train = np.sort(steps[: training_span - washout])
        test = np.sort(steps[training_span - washout :])
        return _Steps(data, train, test, training_span)

    def _split_recordings(self, data: Data) -> _Steps:
        """Whole recordings are held out. All are put end to end, those to train on first."""
        lengths = data["lengths"]
        numbers = np.arange(len(lengths))
        trained, tested = self._split_sequences(data, numbers, strata=np.zeros(len(lengths)))
        order = np.concatenate([self._in_training_order(data, trained), tested])
        rows_of_each = np.split(np.arange(lengths.sum()), lengths.cumsum()[:-1])
        rows = np.concatenate([rows_of_each[number] for number in order])
        by_step = {key: data[key][rows] for key in ("inputs", "labels", "weights") if key in data}

        washout = self.washout_of(int(np.median(lengths[trained])))
        at_most("washout", washout, lengths[trained].max() - 2, "to leave steps to train on")
        ages = np.concatenate([np.arange(length) for length in lengths[order]])
        steps = np.flatnonzero(ages >= washout)
        training_span = int(lengths[trained].sum())
        train = steps[steps < training_span]
        test = steps[steps >= training_span]
        restarts = lengths[order].cumsum()[:-1].tolist()
        return _Steps({**data, **by_step}, train, test, training_span, restarts)

    def _pose_steps(self, split: _Steps) -> Classification:
        data = split.data
        values = data["inputs"]
        labels = data["labels"]
        labelled_train = split.train[labels[split.train] != _UNKNOWN]
        labelled_test = split.test[labels[split.test] != _UNKNOWN]
        if len(np.unique(labels[labelled_train])) < 2 or not len(labelled_test):
            problem = "needs two classes in its training span and a label in its test span"
            fix = "Check task.target, or give a task.test_fraction or a task.test_path"
            raise InputError(f"{self.path} {problem}. {fix}")
        fitted = labelled_train
        if self._stage_count(data) > 1:
            fitted = np.concatenate([labelled_train, labelled_test])

        classes = data["classes"].tolist()
        time_step = str(data["time_step"]) if "time_step" in data else None
        blueprint = self._blueprint(
            data, values[split.train], kind="classes", outputs=classes, time_step=time_step
        )
        one_hot = np.eye(len(classes))
        targets = one_hot[labels]
        targets[labels == _UNKNOWN] = np.nan
        majority = one_hot[np.bincount(labels[labelled_train]).argmax()]
        inputs = [blueprint.features.apply(part) for part in np.split(values, split.restarts)]
        previous = [_previous_labels(part, majority) for part in np.split(targets, split.restarts)]
        return Classification(
            inputs=np.vstack(inputs),
            targets=targets,
            adapt=split.train,
            train=split.train,
            test=split.test,
            trivial={
                "majority": majority,
                "constant": one_hot[np.bincount(labels[labelled_test]).argmax()],
                "previous": np.vstack(previous),
            },
            linear_lags=affordable_lags(self.linear_lags, split.training_span, values.shape[1]),
            blueprint=blueprint,
            weights=self._weights(data, labelled_train, fitted),
            restarts=split.restarts,
            calibrate=self.calibrate,
            blend=self.blend and not self._shuffles(data),
            shift_inputs=self.shift_inputs,
            stage_count=self._stage_count(data),
            refits=self.refits,
        )

    def _weights(self, data: Data, train: np.ndarray, fitted: np.ndarray) -> np.ndarray | None:
        weights = super()._weights(data, train, fitted)
        if self.class_weight is None:
            return weights
        labels = data["labels"]
        by_class = class_weights(self.class_weight, data["classes"].tolist(), labels[train])
        if weights is None:
            weights = np.ones(len(labels))
        return usable_weights(weights * by_class[labels], fitted, "task.class_weight")

    def _pose_sequences(self, data: Data, rng: np.random.Generator) -> SequenceClassification:
        labels = data["labels"]
        known = np.flatnonzero(labels != _UNKNOWN)
        train, test = self._split_sequences(data, known, strata=labels)
        fields = self._sequence_problem_fields(
            data, train, test, rng, kind="classes", outputs=data["classes"].tolist()
        )
        return SequenceClassification(**fields, calibrate=self.calibrate)


def _holds_sequences(data: Data) -> bool:
    """Whether each label is for a whole sequence."""
    return "lengths" in data and _OF_RECORDINGS not in data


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

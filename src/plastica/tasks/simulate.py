"""Modelling a system from its measured inputs and outputs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np

from plastica.core.settings import InputError, Interval, Positive, SettingError, at_most, keys_under
from plastica.core.streams import Streams
from plastica.data import public
from plastica.data.cache import Cache
from plastica.evaluation import simulation_choice
from plastica.evaluation.records import Record, usual_washout
from plastica.evaluation.simulation import Lags, Simulating
from plastica.evaluation.simulation_choice import Candidates, Choice
from plastica.evaluation.simulation_scores import SystemStream
from plastica.evaluation.trial import solve
from plastica.io.cells import Name, as_list, shown
from plastica.io.panel import Panel, read_panel
from plastica.io.records import read_test_panel, records_of, require_apart, require_one_step
from plastica.io.time_steps import common_step
from plastica.measures.metrics import CHOSEN, NRMSE, RMSE, Metric
from plastica.prediction.blueprint import Schema
from plastica.tasks.base import Data, Outcome, Probe, Subject
from plastica.tasks.own_file import FileTask, Loaded

_LEAD_IN_ONE_RECORD = 1000  # earlier steps that set the state, where a record's own end is judged
_AS_A_STREAM = {"feedback": False, "lags": 1}  # the loop that is most like a scenario's network
_TEST = "test_"


@dataclass(frozen=True, kw_only=True)
class Simulate(FileTask):
    """Give a system's outputs from its inputs alone, once the first steps have set the state.

    Whatever is left open is chosen by free simulation of held-out training steps. The baselines
    are a linear and a polynomial ARX model, each chosen in the same way, and the mean.

    Args:
        target: The output column, or a list of them.
        test_path: A file with the test records. None holds out the end of each training record.
        feedback: Whether the network is fed its last outputs. The readout is then fitted with the
            measured ones, and runs on its own.
        lags: How many of the network's latest inputs the readout sees too.
        feedback_scaling: The size of the fed-back outputs, where that of the inputs is 1.
        saturation: Hold an output within any floor or ceiling at which it sticks in training.
        candidates: About how many settings are tried in choosing.
    """

    target: Name | Sequence[Name] | None
    test_path: str | None = None
    feedback: bool | Literal["auto"] = "auto"
    lags: Lags | Literal["auto"] = "auto"
    feedback_scaling: Positive | Literal["auto"] = "auto"
    saturation: bool = True
    candidates: Candidates = simulation_choice.USUAL_CANDIDATES
    linear_lags: Annotated[int, Interval(0, 1000)]

    figures = ("simulation",)

    # What it measures.

    @property
    def metrics(self) -> Sequence[Metric]:
        of_each = [
            replace(metric, name=f"{metric.name}_{label}", label=f"{metric.label}, {label}")
            for label in self._output_labels
            for metric in (NRMSE, RMSE)
        ]
        return [NRMSE, RMSE, *of_each]

    @property
    def headline(self) -> list[str]:
        return [NRMSE.name, RMSE.name]

    @property
    def objectives(self) -> list[str]:
        return [NRMSE.name]

    @property
    def _output_labels(self) -> list[str]:
        """Several targets as the user wrote them. Metrics are named before any file is read."""
        labels = [str(name) for name in as_list(self.target)]
        return labels if len(labels) > 1 else []

    # What it reads.

    def load(self, cache: Cache) -> Data:
        training, test = self._panels()
        arrays = {
            **_arrays(training),
            "input_names": np.array(training.input_names),
            "target_names": np.array(training.target_names),
            "time_step": np.array(common_step(training.timelines) or ""),
            "notes": np.array(training.notes),
        }
        if test is not None:
            arrays |= {_TEST + name: array for name, array in _arrays(test).items()}
            arrays["notes"] = np.array(training.notes + test.notes)
        return Loaded(self, arrays)

    def _panels(self) -> tuple[Panel, Panel | None]:
        """The records of ``path``, and any that are for the test alone."""
        training = self._read(self.path, self.inputs, self.target, bool(self.test_path))
        if not self.test_path:
            return training, None
        return training, read_test_panel(self.test_path, self, training, self.path)

    def _read(self, path: str, inputs: Any, target: Any, is_all_training: bool) -> Panel:
        def split(steps: int, alone: bool) -> int:
            return steps if is_all_training else self._training_length(steps, alone)

        panel = read_panel(
            path, self, as_list(target), as_list(inputs) or None, split, feeds_targets=False
        )
        require_apart(panel.target_names, panel.input_names)
        if not panel.input_names:
            raise InputError(
                f"task.inputs: {path} has no column that could drive the system. Name one, or "
                "predict the target from its own past with task=forecast"
            )
        require_one_step(records_of(path, panel.names, panel.timelines))
        return panel

    def _training_length(self, steps: int, alone: bool) -> int:
        """Of a record whose end is held out. It may be ``alone`` in its file."""
        if alone:
            return self.training_steps(steps)
        return max(round(steps * (1 - self.held_fraction)), 1)

    def describe(self, data: Data) -> list[str]:
        problem = self._unchosen(data)
        fitted = sum(len(record.complete_steps) for record in problem.training)
        tested = sum(len(record.counted_outputs) for record in problem.tests)
        start = "where training ends"
        if _has_test_records(data):
            start = f"once the first {problem.tests[0].washout} of a record have set the state"
        split = f"  {fitted:,} steps are fitted. {tested:,} are simulated from the inputs, {start}."
        return ["\n".join([*data["notes"], split, *_notes_on_limits(problem)])]

    def unused_settings(self, data: Data) -> dict[str, str]:
        unused = super().unused_settings(data)
        if _has_test_records(data):
            unused["test_fraction"] = "the test records are given"
        if self.feedback is False:
            unused["feedback_scaling"] = "task.feedback=false feeds nothing back"
        return unused

    # The problem that it poses.

    def _unchosen(self, data: Data) -> Simulating:
        """The problem with the usual settings wherever one is left open."""
        return self._once(data, "problem", lambda: self._problem(data))

    def _problem(self, data: Data) -> Simulating:
        training, tests = self._split(data)
        schema = Schema(
            kind="simulation",
            inputs=data["input_names"].tolist(),
            outputs=data["target_names"].tolist(),
            reading=self.reading,
            time_step=str(data["time_step"]) or None,
        )
        _require_something_to_score(tests, schema.outputs)
        problem = replace(
            Simulating.of(training, tests, schema).with_settings(self._given),
            output_labels=self._output_labels,
            arx_lags=self.linear_lags,
        )
        if self.saturation:
            problem = problem.with_saturation()
        if not _has_test_records(data):
            problem = replace(problem, validation_washout=_LEAD_IN_ONE_RECORD)
        return problem

    def _split(self, data: Data) -> tuple[list[Record], list[Record]]:
        """The training and the test records, in the data's units."""
        records = _records(data)
        if _has_test_records(data):
            tests = _records(data, _TEST)
            washout = self._washout_for(min(_longest(records), _longest(tests)))
            training = _with_washout(records, washout)
            return training, _with_washout(tests, washout)

        ends = [self._training_length(len(record.inputs), len(records) == 1) for record in records]
        training = list(map(Record.until, records, ends))
        tests = [
            record._replace(washout=end)
            for record, end in zip(records, ends, strict=True)
            if end < len(record.inputs)
        ]
        return _with_washout(training, self._washout_for(_longest(training))), tests

    def _washout_for(self, steps: int) -> int:
        if self.washout is None:
            return usual_washout(steps)
        at_most("washout", self.washout, steps - 2, f"for records of {steps:,} steps")
        return self.washout

    @property
    def _given(self) -> dict[str, Any]:
        """The settings of the loop that are not left open."""
        return simulation_choice.given_settings(self.feedback, self.lags, self.feedback_scaling)

    def pose(self, data: Data, streams: Streams) -> Simulating:
        """With the loop that suits a plain network, so that all tuned jobs have the same."""
        problem, _ = self._chosen(data, self._given, None, streams.seed)
        return problem

    def pose_stream(self, data: Data, streams: Streams) -> SystemStream:
        if self.feedback is True:
            raise SettingError("feedback", "true", "a scenario needs a network without it")
        problem = self._unchosen(data)
        tests = list(problem.tests)
        if not _has_test_records(data) and len(tests) == 1:  # it goes on where training ends
            tests = [tests[0].counted_from(tests[0].washout, washout=0)]
        return SystemStream.of(problem.training, tests, problem.output_scaler, self._output_labels)

    def subject_for_stream(
        self, data: Data, subject: Subject, streams: Streams
    ) -> tuple[Subject, Outcome]:
        _, choice = self._chosen(data, _AS_A_STREAM, subject, streams.seed)
        return choice.applied_to(subject), _record_of(choice)

    def _chosen(
        self, data: Data, given: Mapping[str, Any], subject: Subject | None, seed: int
    ) -> tuple[Simulating, Choice]:
        """The problem with its open settings chosen. All trials of a job share one choice."""
        if subject is None or not simulation_choice.open_model_keys(subject):
            subject = None
            seed = 0

        def choose() -> tuple[Simulating, Choice, Subject | None]:
            problem = self._unchosen(data).with_settings(given)
            choice = simulation_choice.choose(problem, subject, given, self.candidates, seed)
            # The subject is kept alive, as its repr may be no more than its address.
            return problem.with_settings(choice.of_loop), choice, subject

        unprobed = subject and replace(subject, probe=Probe())
        problem, choice, _ = self._once(data, f"choice {seed} {given} {unprobed!r}", choose)
        return problem, choice

    def check(self, data: Data, subject: Subject) -> None:
        with keys_under("task"):
            problem = self._unchosen(data)
            simulation_choice.require_fitting_feedback(problem, subject.model, self._given)
        problem.check(subject, self.objective_metrics)

    def can_save(self, data: Data, subject: Subject) -> bool:
        return True

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        held = {}
        if subject.source and self.feedback == "auto":
            # The other task's channels were checked against those of this loop.
            held["feedback"] = self.pose(data, streams).loop.feedback
        problem, choice = self._chosen(data, self._given | held, subject, streams.seed)
        choice = choice._replace(of_loop=held | choice.of_loop)
        outcome = solve(problem, choice.applied_to(subject), streams, self.objective_metrics)
        return outcome | _record_of(choice)


@dataclass(frozen=True, kw_only=True)
class PublicSimulate(Simulate):
    """:class:`Simulate` on a public file that holds both the training and the test record.

    Args:
        dataset: Its name for ``plastica fetch``.
        path: Its file. None looks in the folder ``PLASTICA_DATA``, or else in ``data/``.
        rows: The first row of the training record, counted from 0, and the row after its last.
        test_rows: The same for the test record.
        test_inputs: The test record's columns, if they are not those of the training record.
        test_target: Likewise.
    """

    dataset: str
    path: str | None  # type: ignore[assignment]
    rows: Sequence[int]
    test_rows: Sequence[int]
    test_inputs: Name | Sequence[Name] | None = None
    test_target: Name | Sequence[Name] | None = None

    def _panels(self) -> tuple[Panel, Panel | None]:
        path = self.path or str(public.local_paths(self.dataset)[0])
        whole = self._read(path, self.inputs, self.target, is_all_training=True)
        training = _rows_of(whole, "rows", self.rows)
        if self.test_path:
            return training, read_test_panel(self.test_path, self, whole, path)
        if self.test_inputs or self.test_target:
            inputs = self.test_inputs or self.inputs
            whole = self._read(path, inputs, self.test_target or self.target, is_all_training=True)
        return training, replace(_rows_of(whole, "test_rows", self.test_rows), notes=[])


def _rows_of(panel: Panel, key: str, rows: Sequence[int]) -> Panel:
    """A part of a panel of one series. ``task.<key>`` gives its ``rows``."""
    count = len(panel.inputs)
    if len(rows) != 2 or not 0 <= rows[0] < rows[1] <= count:
        raise InputError(f"task.{key}={list(rows)}: must be [first, end], from 0 to {count:,}")
    part = slice(*rows)
    (timeline,) = panel.timelines
    return replace(
        panel,
        inputs=panel.inputs[part],
        targets=panel.targets[part],
        timelines=[replace(timeline, rows=timeline.rows[part], times=timeline.times[part])],
    )


def _record_of(choice: Choice) -> Outcome:
    """The choice as the overrides that would repeat it."""
    chosen = [f"task.{key}={str(value).lower()}" for key, value in choice.of_loop.items()]
    chosen += [f"model.{key}={value}" for key, value in choice.of_model.items()]
    return Outcome({}, {CHOSEN: np.array(chosen, str)})


def _notes_on_limits(problem: Simulating) -> Iterator[str]:
    for limits in problem.limits or ():
        in_data_units = problem.output_scaler.invert(limits)
        for name, limit in zip(problem.schema.outputs, in_data_units, strict=True):
            if np.isfinite(limit):
                yield (
                    f"  {name} saturates at {round(limit, 12):zg}, so no model goes beyond that. "
                    "task.saturation=false lets them."
                )


def _arrays(panel: Panel) -> dict[str, np.ndarray]:
    lengths = np.array([len(timeline.times) for timeline in panel.timelines])
    return {"inputs": panel.inputs, "targets": panel.targets, "lengths": lengths}


def _has_test_records(data: Data) -> bool:
    return _TEST + "lengths" in data


def _records(data: Data, prefix: str = "") -> list[Record]:
    """The inverse of :func:`_arrays`, with no washout yet."""
    cuts = data[prefix + "lengths"].cumsum()[:-1]
    inputs = np.split(data[prefix + "inputs"], cuts)
    outputs = np.split(data[prefix + "targets"], cuts)
    return [Record(*pair, washout=0) for pair in zip(inputs, outputs, strict=True)]


def _longest(records: Sequence[Record]) -> int:
    return max(len(record.inputs) for record in records)


def _with_washout(records: Sequence[Record], washout: int) -> list[Record]:
    """Those that go on after it."""
    return [record._replace(washout=washout) for record in records if len(record.inputs) > washout]


def _require_something_to_score(tests: Sequence[Record], names: Sequence[str]) -> None:
    for column, name in enumerate(names):
        values = np.concatenate([[], *(record.counted_outputs[:, column] for record in tests)])
        if len(np.unique(values[~np.isnan(values)])) < 2:
            raise InputError(
                f"task.target: the column {shown(name)} is constant or empty in the steps that are "
                "tested. Raise task.test_fraction, or give a task.test_path in which it varies"
            )

"""An arm made ready to run: its objects, its data, and the hash that names its results."""

import functools
import json
import math
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from threadpoolctl import threadpool_limits

from plastica.config.build import build, locate, nodes_with_targets, with_values
from plastica.core import provenance
from plastica.core.settings import InputError, SettingError, UnavailableError, check, keys_under
from plastica.core.streams import Streams
from plastica.data.cache import Cache, fingerprint
from plastica.evaluation.scenarios import Scenario
from plastica.evaluation.subject import Source
from plastica.io import model_file
from plastica.models import Model
from plastica.networks.contract import Network
from plastica.networks.reservoir import DivergenceError
from plastica.readouts import Readout
from plastica.rules import MatchedControl
from plastica.rules.fingerprint import compiled_fingerprint
from plastica.study import interruptions, search_space, transfer
from plastica.study.arm import Arm
from plastica.study.record import Trial
from plastica.study.rule_object import MARK, Contents, RuleObject
from plastica.study.searchers import METHODS
from plastica.study.user_code import UserCode, library_version
from plastica.tasks.base import Data, Outcome, Subject, Task
from plastica.tasks.drift import under_change

_NUMERICAL_LIBRARIES = ("numpy", "scipy", "numba")


@dataclass(frozen=True, eq=False)
class Job:
    """A checked configuration, ready to run.

    Attributes:
        groups: The chosen experiment, model, rule, task and readout.
        config: The resolved settings that decide a trial's result.
        trials: How many trials it has.
        task: What poses and scores them.
        subject: The model, rule, readout and probe.
        data: The arrays that all its trials share.
        dataset_hash: A hash of those.
        user_code: The modules and libraries that its parts bring in.
        skipped: Why it cannot run on this machine, if so.
        rule_object: Its rule, if that was given as an object.
    """

    groups: Mapping[str, str]
    config: Mapping[str, Any]
    trials: int
    task: Task
    subject: Subject
    data: Data
    dataset_hash: str
    user_code: UserCode
    skipped: str = ""
    rule_object: RuleObject | None = None

    @classmethod
    def of(cls, arm: Arm) -> Self:
        """Build everything and load the data. Raises an ``InputError`` if no trial could run."""
        task = build(arm.config["task"], "task")
        check("task", task, Task)
        if not task.headline:
            raise InputError(f"task: {type(task).__name__} declares no metrics to compare rules on")
        subject = _subject(arm.config, arm.rule_object)
        if subject.stays_on and not task.rule_can_stay_on:
            problem = "this task fits no readout that a rule could act under. Use stays_on=false"
            raise SettingError("stays_on", "true", problem)
        scenario = build(arm.config.get("scenario"), "scenario")
        check("scenario", scenario, Scenario | None)
        task = under_change(task, scenario, subject)
        job = cls(
            groups=arm.groups,
            config=arm.config,
            trials=arm.trials,
            task=task,
            subject=subject,
            data={},
            dataset_hash="",
            user_code=_user_code(arm),
            rule_object=arm.rule_object,
        )
        try:
            data, dataset_hash = _load(json.dumps(arm.config["task"]), arm.cache)
            if transfer.KEY in arm.config:
                source = _source(arm)
                transfer.require_transferable(source, task, data)
                job = replace(job, subject=replace(subject, source=source))
            task.check(data, job.subject)
        except UnavailableError as error:
            return replace(job, skipped=str(error))
        return replace(job, data=data, dataset_hash=dataset_hash)

    def with_settings(self, values: Mapping[str, Any]) -> Self:
        """The same job on the same data, with some dotted keys of its subject changed."""
        config = with_values(self.config, values)
        subject = replace(_subject(config, self.rule_object), source=self.subject.source)
        return replace(self, config=config, subject=subject)

    @property
    def tuning(self) -> search_space.Tuning | None:
        """How its settings are searched, if they are."""
        return search_space.Tuning(**self.config["tune"]) if self.config["tune"] else None

    @property
    def has_user_code(self) -> bool:
        """Whether it runs any code of the user's."""
        return bool(self.rule_object or self.user_code.modules)

    @property
    def given_hash(self) -> str:
        """Hashes of its model's file and of the data that it adapts on, where it has those."""
        hashes = []
        if isinstance(self.subject.model, Model):
            hashes.append(self.subject.model.fingerprint)
        if self.subject.source:
            hashes.append(self.subject.source.data_hash)
        return "".join(hashes)

    @functools.cached_property
    def sources_hash(self) -> str:
        """A hash of its code, in files and in installed libraries, and of :attr:`given_hash`."""
        libraries = list(_NUMERICAL_LIBRARIES)
        if self.tuning:
            libraries += METHODS[self.tuning.method].libraries
        versions = [library_version(library) for library in libraries]
        code = [provenance.code_version(), versions, self.user_code.digest]
        return provenance.hash_data(*code, self.given_hash)

    @functools.cached_property
    def code_hash(self) -> str:
        """:attr:`sources_hash`, with the code and the constants that exist only in memory."""
        in_memory = [compiled_fingerprint(self.subject.rule)]
        if self.rule_object:
            in_memory.append(self.rule_object.fingerprint)
        for target in _targets(self.config):
            if target.__module__ == "__main__":  # as in a notebook
                in_memory.append(Contents(target).digest)
        return provenance.hash_data(self.sources_hash, in_memory)

    @property
    def key(self) -> str:
        """A hash of all that decides a trial's result: the settings, the data and the code."""
        return provenance.hash_data(self.config, self.dataset_hash, self.code_hash)

    @property
    def folder(self) -> str:
        """The name of the folder that holds its trials."""
        return self.folder_after({})

    def folder_after(self, changed_files: Mapping[str, str]) -> str:
        """:attr:`folder`, once files that the user's code reads have got these new hashes."""
        suffix = provenance.hash_data(self.groups, self.key, changed_files)
        return f"{self.groups['rule']}-{self.groups['task']}-{suffix}".replace("/", "_")

    def user_texts(self) -> list[str]:
        """The strings among the settings of its parts that are not ours."""
        nodes = [node for node in nodes_with_targets(self.config) if not _is_ours(node["_target_"])]
        values = [value for node in nodes for value in node.values()]
        texts = []
        while values:
            value = values.pop()
            if isinstance(value, str):
                texts.append(value)
            elif isinstance(value, dict):
                values += value.values()
            elif isinstance(value, list):
                values += value
        return texts

    def run_trial(
        self, number: int, model_path: Path | None = None, network_path: Path | None = None
    ) -> Trial:
        """Run one trial, and save its model and its adapted network if asked.

        Whatever goes wrong becomes its status. Only an interruption is raised.
        """
        try:
            with np.errstate(all="ignore"):  # what overflows shows in the status
                streams = Streams(self.config["seed"], number)
                outcome = self.task.run(self.data, self._subject_of(number), streams)
            interruptions.stop_if_signalled()
            trial = self._as_trial(number, outcome)
            if model_path and outcome.predictor and trial.status == "ok":
                outcome.predictor.save(model_path)
            if network_path and trial.status == "ok":
                _save_network(network_path, outcome.network)
        except Exception as error:
            return lost_trial(number, error)
        return trial

    def _subject_of(self, number: int) -> Subject:
        """Diagnostics are dear, so of the trials that a search owns only the first has them."""
        trials_per_search = self.config.get("trials_per_search", 1)
        if number % trials_per_search == 0 or not self.subject.probe.diagnostics:
            return self.subject
        return self.subject._replace(probe=replace(self.subject.probe, diagnostics=False))

    def _as_trial(self, number: int, outcome: Outcome) -> Trial:
        metrics = {str(name): float(value) for name, value in outcome.metrics.items()}
        arrays = {name: np.asarray(values) for name, values in outcome.arrays.items()}
        arrays = {name: values for name, values in arrays.items() if values.dtype != object}
        for name in self.task.headline:
            if name not in metrics:
                raise InputError(f"the task declares {name}, and reported only {[*metrics]}")
        for name in self.task.headline:
            if not math.isfinite(metrics[name]):
                message = f"{name} is not finite"
                return Trial(number, "diverged", metrics, arrays, message, outcome.cautions)
        return Trial(number, "ok", metrics, arrays, cautions=outcome.cautions)


def lost_trial(number: int, error: Exception) -> Trial:
    """The trial that ended in ``error``. If that was an interruption, it is raised instead."""
    interruptions.stop_if_interruption(error)
    if isinstance(error, DivergenceError):
        return Trial(number, "diverged", message=str(error))
    details = "".join(traceback.format_exception(error))
    return Trial(number, "failed", message=f"{type(error).__name__}: {error}\n{details}")


def _save_network(path: Path, network: Network | None) -> None:
    """What a task wraps round a single reservoir, such as recent inputs, is left out."""
    if network is None:
        raise InputError("save_network=true: this task adapts no network")
    if len(network.reservoirs) == 1:
        (network,) = network.reservoirs
    model_file.write_network(path, network)


def _source(arm: Arm) -> Source:
    settings = arm.config[transfer.KEY]
    task = build(settings, transfer.KEY)
    check(transfer.KEY, task, Task)
    return transfer.source_of(task, *_load(json.dumps(settings), arm.cache, transfer.KEY))


def _targets(config: Mapping[str, Any]) -> list[Any]:
    return [locate(node["_target_"]) for node in nodes_with_targets(config)]


def _user_code(arm: Arm) -> UserCode:
    modules = [target.__module__ for target in _targets(arm.config)]
    if arm.rule_object:
        modules += [name for name in arm.rule_object.modules if not _is_ours(name)]
    return UserCode(modules)


def _is_ours(dotted_name: str) -> bool:
    return dotted_name.partition(".")[0] == "plastica"


def _subject(settings: Mapping[str, Any], rule_object: RuleObject | None) -> Subject:
    parts = {key: build(settings[key], key) for key in ("model", "rule", "readout", "probe")}
    if rule_object and MARK in settings["rule"]:
        with keys_under("rule"):
            parts["rule"] = rule_object.make(settings["rule"])
    if settings.get("matched_control"):
        parts["rule"] = MatchedControl(rule=parts["rule"])
    check("readout", parts["readout"], Readout)
    # A control has the changes that its rule made in adapting, and nothing that could go on.
    stays_on = settings.get("stays_on", False) and not settings.get("matched_control")
    return Subject(**parts, stays_on=stays_on, open_keys=tuple(settings.get("choose", ())))


@functools.lru_cache(maxsize=4)
def _load(task_settings: str, cache: str | None, key: str = "task") -> tuple[Data, str]:
    task = build(json.loads(task_settings), key)
    folder = None if cache is None else Path(cache).expanduser()
    with keys_under(key), threadpool_limits(1):  # as in a worker, so that sums agree
        data = task.load(Cache(folder))
    return data, fingerprint(data)


def forget_data() -> None:
    """Drop the data that jobs in this process share, as files may have changed since."""
    _load.cache_clear()

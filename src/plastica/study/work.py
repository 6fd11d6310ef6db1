"""The pieces into which a study's work is cut. Any process can do one, and writes only files."""

import contextlib
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from plastica.config.build import nodes_with_targets
from plastica.core import files
from plastica.study import interruptions, search
from plastica.study.arm import Arm
from plastica.study.durations import Durations
from plastica.study.job import Job, forget_data
from plastica.study.record import JobRecord, Store, Trial
from plastica.study.reuse import Shelf
from plastica.study.search_log import SearchLog
from plastica.study.user_code import UserCode
from plastica.study.user_files import FileWatch, Ledger

_MODEL_FILE = "the model's file, or the data of adapt_on,"


@dataclass(frozen=True)
class Place:
    """Where a study is carried out. None of this changes a result.

    Attributes:
        out: The run's folder, as an absolute path.
        cwd: The folder that the arms' relative paths start from.
        import_path: The folders that hold the user's modules.
        reuse: A folder in which runs share their work, as an absolute path.
        save_models: Whether each trial's trained model is kept.
        save_networks: Whether each trial's adapted network is kept.
    """

    out: Path
    cwd: Path
    import_path: Sequence[str] = ()
    reuse: Path | None = None
    save_models: bool = False
    save_networks: bool = False

    @property
    def store(self) -> Store:
        """The run's record."""
        return Store(self.out)

    def ledger_of(self, job: Job) -> Ledger:
        """The files that the user's code has read for ``job``, in any run that wrote here."""
        return Ledger(self.out / "files_read" / job.folder, self.cwd)


@dataclass(frozen=True)
class Planned:
    """An arm, and what it was found to consist of when its study was built.

    Attributes:
        arm: Its settings.
        record: Its entry in the run's record.
        given_hash: That of its job.
        sources_hash: That of its job, which a worker can check.
        code_hash: That of its job, which only the process that built the study could see.
        user_code: That of its job. A worker may be unable to import what came with a rule object.
        has_user_code: Whether there is any.
        ledger: The files that this code has read for it.
        changed_files: Those of them that had changed, with their new hashes.
    """

    arm: Arm
    record: JobRecord
    given_hash: str
    sources_hash: str
    code_hash: str
    user_code: UserCode
    has_user_code: bool
    ledger: Ledger
    changed_files: Mapping[str, str]

    @property
    def modules_of_a_saved_model(self) -> list[Path]:
        """The user's files that define its network or its readout."""
        parts = [self.arm.config["model"], self.arm.config["readout"]]
        names = {node["_target_"].rpartition(".")[0] for node in nodes_with_targets(parts)}
        return [path for name, path in self.user_code.modules.items() if name in names]

    def with_record(self, record: JobRecord) -> "Planned":
        """The same arm under a later ``record``, which may have more trials."""
        return replace(self, arm=replace(self.arm, trials=record.trials), record=record)


@dataclass(frozen=True)
class Work(ABC):
    """A piece of one arm's work. Doing it again does only what is still missing."""

    planned: Planned
    place: Place

    def run(self) -> None:
        """Do it. An interruption is raised, and leaves all that was finished stored."""
        with self._opened() as (job, watch):
            self._do(job, watch)

    @abstractmethod
    def _do(self, job: Job, watch: FileWatch) -> None:
        """Do it with the arm's ``job``, whose user code runs under ``watch``."""

    @property
    def _durations(self) -> Durations:
        return Durations(self.place.out, self.planned.record.folder)

    @contextlib.contextmanager
    def _opened(self) -> Iterator[tuple[Job, FileWatch]]:
        """The arm's job, checked to be as it was planned, and a watch on the files it reads."""
        sys.path += [folder for folder in self.place.import_path if folder not in sys.path]
        # Sums in BLAS depend on the number of threads.
        with interruptions.noting_signals(), threadpool_limits(1), contextlib.chdir(self.place.cwd):
            job = self._job_as_planned()
            watch = FileWatch(job, self.planned.ledger, ignored=self.place.reuse)
            with watch.watching():
                job = job.with_settings({})  # a part may read a file as it is built
            yield job, watch

    def _job_as_planned(self) -> Job:
        planned = self.planned
        job = Job.of(planned.arm)
        if (job.dataset_hash, job.given_hash) != (planned.record.dataset_hash, planned.given_hash):
            forget_data()  # a worker may still hold the data of an earlier run
            job = Job.of(planned.arm)

        if job.dataset_hash != planned.record.dataset_hash:
            path = job.config["task"].get("path")
            raise _changed(f"the data in {path}" if path else "the data")
        if job.given_hash != planned.given_hash:
            raise _changed(_MODEL_FILE)
        job = replace(job, user_code=planned.user_code)
        if job.sources_hash != planned.sources_hash:
            raise _changed("the code")
        for path, digest in planned.ledger.changes(only_opened=True).items():
            if planned.changed_files.get(path) != digest:
                raise _changed(f"the file {path}")
        return job


@dataclass(frozen=True)
class SearchWork(Work):
    """One of an arm's searches, which is the ``number``-th, and the trials that it owns, if any.

    If the arm in the folder ``lender`` has finished the very same search, its log is copied.
    """

    number: int
    lender: str | None = None

    @property
    def is_needed(self) -> bool:
        """Whether any of it is missing. A damaged log raises an ``InputError``."""
        log = self._log
        return len(log.read()) < log.budget or bool(self._its_trials.missing)

    @property
    def _log(self) -> SearchLog:
        return self.place.store.search_logs(self.planned.record)[self.number]

    @property
    def _its_trials(self) -> "TrialWork":
        """Trials that take turns among the searches have to wait for all of them."""
        record = self.planned.record
        numbers = record.trials_of(self.number) if record.trials_per_search else range(0)
        return TrialWork(self.planned, self.place, numbers)

    def _do(self, job: Job, watch: FileWatch) -> None:
        log = self._log
        self._borrow(log)
        searched = search.as_searched(job)
        searcher = search.resume(searched, log)
        scorer = search.Scorer(searched)
        while not searcher.is_finished:
            batch = searcher.ask()
            with self._durations.timing("search", self.number), watch.watching():
                candidates = scorer.score(batch)
            interruptions.stop_if_signalled()
            _require_same_model(job)
            watch.record()
            log.append(len(searcher.told), candidates)
            searcher.tell(candidates)
        self._its_trials._do(job, watch)

    def _borrow(self, log: SearchLog) -> None:
        if self.lender is None:
            return
        lent = replace(log, folder=self.place.store.job_path(self.lender)).read()
        done = len(log.read())
        if done < log.budget <= len(lent):
            log.append(done, lent[done:])


@dataclass(frozen=True)
class TrialWork(Work):
    """The trials ``numbers`` of an arm, whose searches must be finished."""

    numbers: range

    @property
    def missing(self) -> list[int]:
        """Those of its trials that have no result, or lack what is to be saved."""
        return [number for number in self.numbers if self._is_missing(number)]

    def _do(self, job: Job, watch: FileWatch) -> None:
        record = self.planned.record
        store = self.place.store
        winners: dict[int, Job] = {}
        for number in filter(self._is_missing, self.numbers):
            owner = record.search_of(number)
            try:
                if owner not in winners:
                    winners[owner] = self._winner(job, owner)
            except search.NoWinnerError as error:  # the other searches and arms can go on
                trial = Trial(number, "failed", message=str(error))
            else:
                with self._durations.timing("trial", number):
                    trial = self._trial(winners[owner], watch, number)
            store.write_trial(record.folder, trial)

    def _winner(self, job: Job, number: int) -> Job:
        """``job`` with the settings that its ``number``-th search chose, if it is tuned."""
        logs = self.place.store.search_logs(self.planned.record)
        if not logs:
            return job
        winner = job.with_settings(search.winning_settings(logs[number]))
        _require_same_model(job)
        return winner

    def _trial(self, job: Job, watch: FileWatch, number: int) -> Trial:
        """Take the trial from the shelf, or else run it."""
        shelf = self._shelf(job, watch)
        if shelf is None:
            return self._run_trial(job, watch, number)
        trial = shelf.take(number)
        if trial is None:
            trial = self._run_trial(shelf.job, watch, number)
            shelf.keep(trial)
        return trial

    def _run_trial(self, job: Job, watch: FileWatch, number: int) -> Trial:
        with watch.watching():
            trial = job.run_trial(number, *self._saved_paths(number))
        watch.record()
        return trial

    def _shelf(self, job: Job, watch: FileWatch) -> Shelf | None:
        """A shelf holds no models, and cannot say how long this machine takes."""
        saves = self.place.save_models or self.place.save_networks
        if self.place.reuse is None or saves or job.subject.probe.timed:
            return None
        return Shelf(self.place.reuse, job, self.planned.code_hash, watch.record)

    def _saved_paths(self, number: int) -> tuple[Path | None, Path | None]:
        """Those of a trial's model and of its network. One that is not to be saved has none."""
        store = self.place.store
        folder = self.planned.record.folder
        model = store.model_path(folder, number) if self.place.save_models else None
        network = store.network_path(folder, number) if self.place.save_networks else None
        return model, network

    def _is_missing(self, number: int) -> bool:
        stored = self.place.store.read_trial(self.planned.record.folder, number)
        if stored.status == "ok":
            return not all(_is_whole(path) for path in self._saved_paths(number) if path)
        return stored.needs_running


def _require_same_model(job: Job) -> None:
    """Other settings make the model anew, and it then reads its file as that is now."""
    if job.given_hash and job.with_settings({}).given_hash != job.given_hash:
        raise _changed(_MODEL_FILE)


def _changed(what: str) -> RuntimeError:
    return RuntimeError(f"{what} changed after the run began, so its trials would not match")


def _is_whole(model: Path) -> bool:
    try:
        files.read_arrays(model)
    except OSError:
        return False
    return True

"""The pieces into which a study's work is cut. Any process can do one, and writes only files."""

import contextlib
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from plastica.core import files
from plastica.study import interruptions, search
from plastica.study.arm import Arm
from plastica.study.job import Job, forget_data
from plastica.study.record import JobRecord, Store
from plastica.study.reuse import Shelf
from plastica.study.search_log import search_of
from plastica.study.user_code import UserCode
from plastica.study.user_files import FileWatch, Ledger


@dataclass(frozen=True)
class Place:
    """Where a study is carried out. None of this changes a result.

    Attributes:
        out: The run's folder, as an absolute path.
        cwd: The folder that the arms' relative paths start from.
        import_path: The folders that hold the user's modules.
        reuse: A folder in which runs share their work, as an absolute path.
        save_models: Whether each trial's trained model is kept.
    """

    out: Path
    cwd: Path
    import_path: Sequence[str] = ()
    reuse: Path | None = None
    save_models: bool = False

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
        sources_hash: That of its job, which a worker can check.
        code_hash: That of its job, which only the process that built the study could see.
        user_code: That of its job. A worker may be unable to import what came with a rule object.
        has_user_code: Whether there is any.
        ledger: The files that this code has read for it.
        changed_files: Those of them that had changed, with their new hashes.
    """

    arm: Arm
    record: JobRecord
    sources_hash: str
    code_hash: str
    user_code: UserCode
    has_user_code: bool
    ledger: Ledger
    changed_files: Mapping[str, str]


@dataclass(frozen=True)
class Work(ABC):
    """A piece of one arm's work. Doing it again does only what is still missing."""

    planned: Planned
    place: Place

    @abstractmethod
    def run(self) -> None:
        """Do it. An interruption is raised, and leaves all that was finished stored."""

    @contextlib.contextmanager
    def _opened(self) -> Iterator[tuple[Job, FileWatch]]:
        """The arm's job, checked to be as it was planned, and a watch on the files it reads."""
        sys.path += [folder for folder in self.place.import_path if folder not in sys.path]
        # Sums in BLAS depend on the number of threads.
        with interruptions.noting_signals(), threadpool_limits(1):
            with contextlib.chdir(self.place.cwd):
                job = self._job_as_planned()
                watch = FileWatch(job, self.planned.ledger, ignored=self.place.reuse)
                with watch.watching():
                    job = job.with_settings({})  # a part may read a file as it is built
            yield job, watch

    def _job_as_planned(self) -> Job:
        planned = self.planned
        job = Job.of(planned.arm)
        if job.dataset_hash != planned.record.dataset_hash:
            forget_data()  # a worker may still hold the data of an earlier run
            job = Job.of(planned.arm)

        if job.dataset_hash != planned.record.dataset_hash:
            path = job.config["task"].get("path")
            raise _changed(f"the data in {path}" if path else "the data")
        job = replace(job, user_code=planned.user_code)
        if job.sources_hash != planned.sources_hash:
            raise _changed("the code")
        for path, digest in planned.ledger.changes(only_opened=True).items():
            if planned.changed_files.get(path) != digest:
                raise _changed(f"the file {path}")
        return job


@dataclass(frozen=True)
class SearchWork(Work):
    """One of an arm's searches, which is the ``number``-th."""

    number: int

    def run(self) -> None:
        log = self.place.store.search_logs(self.planned.record)[self.number]
        with self._opened() as (job, watch):
            searcher = search.resume(job, log)
            scorer = search.Scorer(job)
            while not searcher.is_finished:
                batch = searcher.ask()
                with watch.watching():
                    candidates = scorer.score(batch)
                interruptions.stop_if_signalled()
                watch.record()
                log.append(len(searcher.told), candidates)
                searcher.tell(candidates)


@dataclass(frozen=True)
class TrialWork(Work):
    """The trials ``numbers`` of an arm, whose searches must be finished."""

    numbers: range

    def run(self) -> None:
        store = self.place.store
        folder = self.planned.record.folder
        with self._opened() as (job, watch):
            logs = store.search_logs(self.planned.record)
            winners = [job.with_settings(search.winning_settings(log)) for log in logs] or [job]
            shelves = [self._shelf(winner, watch) for winner in winners]

            for number in filter(self._is_missing, self.numbers):
                turn = search_of(number, len(winners))
                shelf = shelves[turn]
                trial = shelf.take(number) if shelf else None
                if trial is None:
                    runner = shelf.job if shelf else winners[turn]
                    with watch.watching():
                        trial = runner.run_trial(number, self._model_path(number))
                    watch.record()
                    if shelf:
                        shelf.keep(trial)
                store.write_trial(folder, trial)

    def _shelf(self, job: Job, watch: FileWatch) -> Shelf | None:
        """A shelf holds no models, and cannot say how long this machine takes."""
        if self.place.reuse is None or self.place.save_models or job.subject.probe.timed:
            return None
        return Shelf(self.place.reuse, job, self.planned.code_hash, watch.record)

    def _model_path(self, number: int) -> Path | None:
        if not self.place.save_models:
            return None
        return self.place.store.model_path(self.planned.record.folder, number)

    def _is_missing(self, number: int) -> bool:
        stored = self.place.store.read_trial(self.planned.record.folder, number)
        model = self._model_path(number)
        if model and stored.status == "ok":
            return not _is_whole(model)
        return stored.needs_running


def _changed(what: str) -> RuntimeError:
    return RuntimeError(f"{what} changed after the run began, so its trials would not match")


def _is_whole(model: Path) -> bool:
    try:
        files.read_arrays(model)
    except OSError:
        return False
    return True

"""A run from start to end: searches and trials, then the report, with MLflow kept up to date."""

import contextlib
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from filelock import FileLock, Timeout

from plastica.core import files
from plastica.core.settings import InputError
from plastica.runner.expansion import launcher_of, workers_of
from plastica.runner.plan import Plan
from plastica.runner.progress import intervals_so_far, outcome_of_round, show_progress
from plastica.runner.tuned_configs import write_tuned_config
from plastica.runner.worker import launch
from plastica.study.record import JobRecord, Store
from plastica.study.rounds import Rounds
from plastica.study.work import Work
from plastica.tracking.mirror import Mirror, resolve_uri, uri_option

_JOBS_FOR_EACH_WORKER = 50  # then they balance out, and sharing one would only prepare it again


class Ending(NamedTuple):
    """How a run ended. A trial that only diverged is no problem.

    Attributes:
        problems: What to tell the user of failed trials, and of jobs that stopped early.
        interrupted: Whether the user stopped it.
        tracked: How many trials were new to MLflow, if it was brought up to date.
    """

    problems: list[str]
    interrupted: bool = False
    tracked: int | None = None


def execute(plan: Plan, report: Callable[[Store], None]) -> Ending:
    """Carry out ``plan``, and call ``report`` on whatever has been stored by the end.

    A full disk raises one ``OSError`` that says how to go on, as no report could be written either.
    """
    tracking = plan.master.tracking
    uri = resolve_uri(tracking.uri) if tracking.enabled else None
    with _sole_writer(plan):
        rounds = Rounds(plan.study)
        rounds.advance()  # to where an earlier run of the same command had got
        searches = rounds.study.searches()  # a damaged log is refused before anything is changed
        _begin(plan.with_study(rounds.study))
        with _mirror(plan, uri) as mirror:
            errors: list[BaseException] = []
            try:
                errors += _run_rounds(plan, rounds, searches, mirror)
            except KeyboardInterrupt:
                _say(f"Interrupted. {_how_to_resume(plan)}")
                report(Store(plan.out))
                return Ending([], interrupted=True)
            except Exception as error:  # a dead worker takes its launcher with it
                errors.append(error)
            _raise_if_out_of_room(errors)

            plan = plan.with_study(rounds.study)
            problems = _problems(plan, errors)
            try:
                if mirror:  # which then works while the report is written
                    for job in plan.record.jobs:
                        mirror.send(job)
                for job in plan.record.jobs:
                    write_tuned_config(Store(plan.out), plan.record, job)
                report(Store(plan.out))
            except BaseException as error:
                # A fault in the report must not cost the trials their place in MLflow.
                if not files.is_out_of_room(error):
                    _finish_tracking(mirror, plan)
                raise
            return Ending(problems, tracked=_finish_tracking(mirror, plan))


def _run_rounds(
    plan: Plan, rounds: Rounds, searches: Sequence[Work], mirror: Mirror | None
) -> list[BaseException]:
    """Do the work of one round after another, from ``searches`` on. Returns what stopped any job.

    A round after the first has only the jobs that have grown, or are new.
    """
    jobs = rounds.study.jobs
    while jobs:
        study = rounds.study
        with _progress(rounds, jobs, mirror):
            errors = launch(plan, searches)
            if not any(map(files.is_out_of_room, errors)):
                errors += launch(plan, study.trials(_shares(plan), of=jobs))
        if errors:
            return errors

        precisions = rounds.advance()
        if rounds.study is study:
            break
        study.place.store.write_run(plan.with_study(rounds.study).record)
        for line in outcome_of_round(study, rounds.study, precisions):
            _say(line)
        sizes = {job.folder: job.trials for job in study.jobs}
        jobs = [job for job in rounds.study.jobs if job.trials != sizes.get(job.folder)]
        searches = rounds.study.searches(of=jobs)
    return []


@contextlib.contextmanager
def _sole_writer(plan: Plan) -> Iterator[None]:
    """Hold the run's folder against other runs, and say what to do if it has no room."""
    try:
        plan.out.mkdir(parents=True, exist_ok=True)
        with FileLock(plan.out / ".lock", timeout=0):
            yield
    except Timeout:
        raise InputError(f"out={plan.out}: another run is writing there. Choose another") from None
    except OSError as error:
        if not files.is_out_of_room(error):
            raise
        raise OSError(f"{files.no_room_message(error)}. {_how_to_resume(plan)}") from None


def _raise_if_out_of_room(errors: Sequence[BaseException]) -> None:
    for error in errors:
        if files.is_out_of_room(error):
            raise error


def _begin(plan: Plan) -> None:
    """Store the run's record, and say what the user should know before it starts."""
    store = Store(plan.out)
    jobs = plan.record.jobs
    for note in plan.study.notes:
        _say(note)
    for reason in dict.fromkeys(job.skipped for job in jobs if job.skipped):
        _say(f"Skipped: {reason}")
    if aside := store.begin(plan.record):
        _say(f"{plan.out} held results of other settings, data or code. They are now in {aside}")
    if stored := sum(map(store.count, jobs)):
        _say(f"Resuming: {stored} of {sum(job.trials for job in jobs)} trials are already stored")


def _shares(plan: Plan) -> int:
    """Into how many pieces each job's trials are cut."""
    workers = workers_of(plan.master)
    has_many_jobs = len(plan.record.jobs) >= _JOBS_FOR_EACH_WORKER * workers
    if has_many_jobs and launcher_of(plan.master) == "joblib":
        return 1
    return workers


def _progress(
    rounds: Rounds, jobs: Sequence[JobRecord], mirror: Mirror | None
) -> contextlib.AbstractContextManager[None]:
    """Show the progress of a round's ``jobs``, and send each to MLflow as it ends for good."""
    study = rounds.study
    store = study.place.store  # its path is absolute, as a job may change the working folder
    resumed = {job for job in jobs if store.count(job)}  # a stored trial may fail, and run again

    def on_done(job: JobRecord) -> None:
        if mirror and job not in resumed and not study.may_grow(job):
            mirror.send(job)

    return show_progress(store, jobs, on_done, lambda: intervals_so_far(study, rounds.so_far()))


def _problems(plan: Plan, errors: Sequence[BaseException]) -> list[str]:
    """What to say of the ``errors`` that stopped jobs, and of the trials that have no result."""
    resume = _how_to_resume(plan)
    stops = dict.fromkeys(f"{type(error).__name__}: {error}" for error in errors)
    problems = [f"a job stopped early. {stop}\n{resume}" for stop in stops]

    failures = []
    missing = 0
    for job in plan.record.jobs:
        if job.skipped:
            continue
        for trial in Store(plan.out).read_trials(job):
            if trial.status == "failed":
                failures.append(trial.message)
            elif trial.needs_running:
                missing += 1
    if missing and not stops:
        problems.append(f"{missing} trials left no result. {resume}")
    if failures:
        problems.append(f"{len(failures)} trials failed. The first:\n{failures[0]}")
    return problems


def _how_to_resume(plan: Plan) -> str:
    return f"To run what is missing, repeat the command with {shlex.quote(f'out={plan.out}')}"


@contextlib.contextmanager
def _mirror(plan: Plan, uri: str | None) -> Iterator[Mirror | None]:
    """What keeps MLflow up to date, if the run is tracked at a ``uri``."""
    if uri is None:
        yield None
        return
    is_loaded = "mlflow" in sys.modules  # then with the user's own settings, too
    mirror = Mirror(plan.study.place.store, uri, plan.master.tracking.log_models, not is_loaded)
    try:
        yield mirror
    finally:
        mirror.cancel()


def _finish_tracking(mirror: Mirror | None, plan: Plan) -> int | None:
    """How many trials were new to MLflow. None if there is no tracking, or it failed."""
    if mirror is None:
        return None
    try:
        return mirror.finish()
    except OSError as error:
        command = f"plastica sync {shlex.quote(str(plan.out))}{uri_option(mirror.uri)}"
        if plan.master.save_model and not plan.master.tracking.log_models:
            command += " --no-models"
        _say(f"warning: {error}\nThe results are safe. To send them later: {command}")
        return None


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)

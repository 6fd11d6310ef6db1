"""A run from start to end: trials, then the report, with MLflow kept up to date."""

import shlex
import sys
from collections.abc import Callable
from typing import NamedTuple

from filelock import FileLock, Timeout

from plastica.core.settings import InputError
from plastica.runner import worker
from plastica.runner.plan import Plan
from plastica.runner.progress import show_progress
from plastica.runner.sweep import Sweeper
from plastica.study.record import JobRecord, Store
from plastica.tracking.mirror import Mirror, resolve_uri, uri_option


class Ending(NamedTuple):
    """How a run ended. A trial that only diverged is no problem.

    Attributes:
        problems: What to tell the user of failed trials, and of jobs that stopped early.
        tracked: How many trials were new to MLflow, if it was brought up to date.
    """

    problems: list[str]
    interrupted: bool = False
    tracked: int | None = None


def execute(sweeper: Sweeper, plan: Plan, report: Callable[[Store], None]) -> Ending:
    """Carry out ``plan``, and call ``report`` on whatever has been stored by the end."""
    store, settings, mirror = Store(plan.out), plan.master.tracking, None
    uri = resolve_uri(settings.uri) if settings.enabled else None
    try:
        plan.out.mkdir(parents=True, exist_ok=True)
        with FileLock(plan.out / ".lock", timeout=0):
            _begin(plan)
            if uri:
                is_loaded = "mlflow" in sys.modules  # then with the user's own settings, too
                mirror = Mirror(Store(plan.out.resolve()), uri, settings.log_models, not is_loaded)
            ending = _run_trials(sweeper, plan, mirror)
            try:
                report(store)
            finally:  # a fault in the report must not cost the trials their place in MLflow
                if mirror and not ending.interrupted:
                    ending = ending._replace(tracked=_finish_tracking(mirror, plan))
    except Timeout:
        raise InputError(f"out={plan.out}: another run is writing there. Choose another") from None
    finally:
        if mirror:
            mirror.cancel()
    return ending


def _begin(plan: Plan) -> None:
    store, jobs = Store(plan.out), plan.record.jobs
    for note in [*plan.notes, *dict.fromkeys(f"Skipped: {j.skipped}" for j in jobs if j.skipped)]:
        _say(note)
    if aside := store.begin(plan.record):
        _say(f"{plan.out} held results of other settings, data or code. They are now in {aside}")
    if stored := sum(map(store.count, jobs)):
        _say(f"Resuming: {stored} of {sum(job.trials for job in jobs)} trials are already stored")


def _run_trials(sweeper: Sweeper, plan: Plan, mirror: Mirror | None) -> Ending:
    store, jobs = Store(plan.out), plan.record.jobs
    resumed = {job for job in jobs if store.count(job)}

    def on_done(job: JobRecord) -> None:
        if mirror and job not in resumed:  # a stored trial may have failed, and yet run again
            mirror.send(job)

    resume = f"To run what is missing, repeat the command with {shlex.quote(f'out={plan.out}')}"
    try:
        with show_progress(Store(plan.out.resolve()), jobs, on_done):  # a job may change folder
            errors = sweeper.launch(plan.master, plan.searches, worker.run_tuning, plan.workers)
            errors += sweeper.launch(plan.master, plan.launches, worker.run_trials, plan.workers)
    except KeyboardInterrupt:
        _say(f"Interrupted. {resume}")
        return Ending([], interrupted=True)
    except Exception as error:  # a dead worker takes its launcher with it
        errors = [error]

    stops = dict.fromkeys(f"{type(error).__name__}: {error}" for error in errors)
    problems = [f"a job stopped early. {stop}\n{resume}" for stop in stops]
    lost = [t for job in jobs if not job.skipped for t in store.read_trials(job) if t.needs_running]
    failures = [trial.message for trial in lost if trial.status == "failed"]
    if len(lost) > len(failures) and not problems:
        problems.append(f"{len(lost) - len(failures)} trials left no result. {resume}")
    if failures:
        problems.append(f"{len(failures)} trials failed. The first:\n{failures[0]}")
    return Ending(problems)


def _finish_tracking(mirror: Mirror, plan: Plan) -> int | None:
    try:
        return mirror.finish()
    except OSError as error:
        unwanted = plan.master.save_model and not plan.master.tracking.log_models
        command = f"plastica sync {shlex.quote(str(plan.out))}{uri_option(mirror.uri)}"
        command += " --no-models" if unwanted else ""
        _say(f"warning: {error}\nThe results are safe. To send them later: {command}")
        return None


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)

"""A run from start to end: trials, then the report, with MLflow kept up to date."""

import shlex
import sys
from collections.abc import Callable

from filelock import FileLock, Timeout

from plastica.config.build import no_such
from plastica.core.settings import InputError, SettingError
from plastica.results import JobRecord, Store
from plastica.runner import worker
from plastica.runner.plan import Plan
from plastica.runner.progress import show_progress
from plastica.runner.sweep import Sweeper
from plastica.tracking.mirror import Mirror, resolve_uri

INTERRUPTED = 130


def execute(sweeper: Sweeper, plan: Plan) -> int:
    """Carry out ``plan``. The exit status is 1 if a trial failed, but 0 if one only diverged."""
    store, settings = Store(plan.out), plan.master.tracking
    mirror = None
    if settings.enabled:
        mirror = Mirror(store, resolve_uri(settings.uri), settings.log_models)
    write_report = _reporter(plan)
    # While other processes run the trials, this one is free to send the jobs that have ended.
    elsewhere = plan.master.hydra.runtime.choices["hydra/launcher"] != "basic"

    try:
        plan.out.mkdir(parents=True, exist_ok=True)
        with FileLock(plan.out / ".lock", timeout=0):
            status = _run_trials(sweeper, plan, mirror.send if mirror and elsewhere else _ignore)
            print(write_report(store), flush=True)
            if plan.master.save_model:
                print(
                    f"Models are in {plan.out / 'models'}. Apply one: plastica predict MODEL FILE"
                )
            if mirror and status != INTERRUPTED:
                _finish_tracking(mirror, store)
    except Timeout:
        raise InputError(f"out={plan.out}: another run is writing there. Choose another") from None
    finally:
        if mirror:
            mirror.cancel()
    return status


def _ignore(job: JobRecord) -> None:
    pass


def _reporter(plan: Plan) -> Callable[[Store], str]:
    if not plan.record.report["enabled"]:
        return lambda store: (
            f"Trials are stored. For tables and figures: plastica report {store.out}"
        )
    from plastica.report.figures import PAINTERS
    from plastica.report.write import write_report

    for name in plan.record.report["figures"]:
        if name not in PAINTERS:
            raise SettingError("report.figures", name, no_such(str(name), PAINTERS, "figure"))
    return write_report


def _run_trials(sweeper: Sweeper, plan: Plan, on_done: Callable[[JobRecord], None]) -> int:
    store, jobs = Store(plan.out), plan.record.jobs
    for note in [*plan.notes, *dict.fromkeys(f"Skipped: {j.skipped}" for j in jobs if j.skipped)]:
        _say(note)
    if aside := store.begin(plan.record):
        _say(f"{plan.out} held results of other settings, data or code. They are now in {aside}")
    if stored := sum(map(store.count, jobs)):
        _say(f"Resuming: {stored} of {sum(job.trials for job in jobs)} trials are already stored")

    resume = f"To run what is missing, repeat the command with {shlex.quote(f'out={plan.out}')}"
    try:
        with show_progress(store, jobs, on_done):
            errors = sweeper.launch(plan.master, plan.searches, worker.run_tuning)
            errors += sweeper.launch(plan.master, plan.launches, worker.run_trials)
    except KeyboardInterrupt:
        _say(f"Interrupted. {resume}")
        return INTERRUPTED
    except Exception as error:  # a dead worker takes its launcher with it
        errors = [error]

    problems = dict.fromkeys(f"{type(error).__name__}: {error}" for error in errors)
    for problem in problems:
        _say(f"error: a job stopped early. {problem}\n{resume}")
    failures = [t.message for job in jobs for t in store.read_trials(job) if t.status == "failed"]
    if failures:
        _say(f"error: {len(failures)} trials failed. The first:\n{failures[0]}")
    return 1 if failures or problems else 0


def _finish_tracking(mirror: Mirror, store: Store) -> None:
    try:
        added = mirror.finish()
    except OSError as error:
        command = f"plastica sync {shlex.quote(str(store.out))}"
        _say(f"warning: {error}\nThe results are safe. To send them later: {command}")
    else:
        print(f"MLflow: {added} trials added. Browse them with: plastica ui")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)

"""A run from start to end: trials, then the report, then MLflow."""

import shlex
import sys

from filelock import FileLock, Timeout

from plastica.report.figures import PAINTERS
from plastica.report.write import write_report
from plastica.results import Store
from plastica.runner import tracking, worker
from plastica.runner.build import no_such
from plastica.runner.plan import Plan
from plastica.runner.progress import show_progress
from plastica.runner.sweep import Sweeper
from plastica.settings import InputError, SettingError

INTERRUPTED = 130


def execute(sweeper: Sweeper, plan: Plan) -> int:
    """Carry out ``plan``. The exit status is 1 if a trial failed, but 0 if one only diverged."""
    settings = plan.master.tracking
    uri = tracking.resolve_uri(settings.uri) if settings.enabled else None
    for name in plan.record.report["figures"]:
        if name not in PAINTERS:
            raise SettingError("report.figures", name, no_such(name, PAINTERS, "figure"))
    store = Store(plan.out)
    try:
        plan.out.mkdir(parents=True, exist_ok=True)
        with FileLock(plan.out / ".lock", timeout=0):
            status = _run_trials(sweeper, plan, store)
            if plan.record.report["enabled"]:
                print(write_report(store), flush=True)
            if plan.master.save_model:
                print(
                    f"Models are in {plan.out / 'models'}. Apply one: plastica predict MODEL FILE"
                )
            if uri is not None and status != INTERRUPTED:
                _mirror(store, uri, settings.log_models)
    except Timeout:
        raise InputError(f"out={plan.out}: another run is writing there. Choose another") from None
    return status


def _run_trials(sweeper: Sweeper, plan: Plan, store: Store) -> int:
    jobs = plan.record.jobs
    for note in plan.notes:
        _say(note)
    if aside := store.begin(plan.record):
        _say(f"{plan.out} held results of other settings, data or code. They are now in {aside}")
    if stored := sum(map(store.count, jobs)):
        _say(f"Resuming: {stored} of {sum(job.trials for job in jobs)} trials are already stored")

    resume = f"To run what is missing, repeat the command with {shlex.quote(f'out={plan.out}')}"
    try:
        with show_progress(store, jobs):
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
    failures = [t for job in jobs for t in store.read_trials(job) if t.status == "failed"]
    if failures:
        _say(f"error: {len(failures)} trials failed. The first:\n{failures[0].message}")
    return 1 if failures or problems else 0


def _mirror(store: Store, uri: str, log_models: bool) -> None:
    try:
        added = tracking.sync(store, uri, log_models)
    except OSError as error:
        _say(
            f"warning: {error}\n"
            f"The results are safe. To send them later: plastica sync {shlex.quote(str(store.out))}"
        )
    else:
        print(f"MLflow: {added} trials added. Browse them with: plastica ui")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)

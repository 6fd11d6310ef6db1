"""Progress, read from the result files so that it works with any launcher."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from plastica.results import JobRecord, Store


@contextmanager
def show_progress(store: Store, jobs: list[JobRecord]) -> Iterator[None]:
    """Show a bar on a terminal. Elsewhere, print a plain line as each job ends."""
    pending = [job for job in jobs if not job.skipped]
    total, stop = sum(job.trials for job in pending), threading.Event()
    stored = sum(map(store.count, pending))
    bar = tqdm(total=total, initial=stored, unit="trial", disable=None, leave=False)

    def update() -> None:
        counts = [(job, store.count(job)) for job in pending]
        done = total - sum(job.trials - count for job, count in counts)
        for job in [job for job, count in counts if count == job.trials]:
            pending.remove(job)
            if bar.disable:
                print(f"[{done}/{total} trials] {_name(job)} done", file=sys.stderr, flush=True)
        if pending and not bar.disable:
            bar.set_description_str(_name(pending[0]), refresh=False)
            bar.update(done - bar.n)

    def watch() -> None:
        while not stop.wait(0.25 + total / 2000):
            update()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stop.set()
        watcher.join()
        update()
        bar.close()


def _name(job: JobRecord) -> str:
    return " ".join(filter(None, (job.labels[key] for key in ("rule", "task", "overrides"))))

"""Progress, read from the result files so that it works with any launcher."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from plastica.study.record import JobRecord, Store


@contextmanager
def show_progress(
    store: Store, jobs: list[JobRecord], on_done: Callable[[JobRecord], None]
) -> Iterator[None]:
    """Show a bar on a terminal. Elsewhere, print a plain line as each job ends."""
    pending = [job for job in jobs if not job.skipped]
    total, stop = sum(map(_size, pending)), threading.Event()

    def count(job: JobRecord) -> int:
        tried = len(store.read_candidates(job.folder)) if job.config["tune"] else 0
        return tried + store.count(job)

    stored = sum(map(count, pending))
    bar = tqdm(total=total, initial=stored, unit="trial", disable=None, leave=False)

    def update() -> None:
        missing = {job: _size(job) - count(job) for job in pending}
        done = total - sum(missing.values())
        for job in [job for job in pending if not missing[job]]:
            pending.remove(job)
            on_done(job)
            if bar.disable:
                print(f"[{done}/{total} trials] {job.name} done", file=sys.stderr, flush=True)
        if pending and not bar.disable:
            bar.set_description_str(pending[0].name[:50], refresh=False)
            bar.update(done - bar.n)

    def watch() -> None:
        while not stop.wait(0.25 + total / 500):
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


def _size(job: JobRecord) -> int:
    tune = job.config["tune"] or {}
    return job.trials + tune.get("budget", 0) * tune.get("searches", 1)

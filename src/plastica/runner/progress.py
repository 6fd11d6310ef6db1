"""Progress, read from the result files so that it works with any launcher."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from plastica.study.record import JobRecord, Store

_LEAST_SECONDS_BETWEEN_LOOKS = 0.25
_STEPS_FOR_A_SECOND_MORE = 500  # a look at a large run takes longer, so it is taken less often
_LONGEST_DESCRIPTION = 50


@contextmanager
def show_progress(
    store: Store, jobs: Sequence[JobRecord], on_done: Callable[[JobRecord], None]
) -> Iterator[None]:
    """Show a bar on a terminal. Elsewhere, print a plain line as each job ends."""
    progress = _Progress(store, jobs, on_done)
    stop = threading.Event()

    def watch() -> None:
        pause = _LEAST_SECONDS_BETWEEN_LOOKS + progress.total / _STEPS_FOR_A_SECOND_MORE
        while not stop.wait(pause):
            progress.update()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stop.set()
        watcher.join()
        progress.update()
        progress.close()


class _Progress:
    """Counts the steps of a run, each of which is a trial or a candidate."""

    def __init__(
        self, store: Store, jobs: Sequence[JobRecord], on_done: Callable[[JobRecord], None]
    ) -> None:
        self._store = store
        self._on_done = on_done
        self._pending = [job for job in jobs if not job.skipped]
        self.total = sum(map(self._steps, self._pending))
        stored = sum(map(self._stored_steps, self._pending))
        self._bar = tqdm(total=self.total, initial=stored, unit="trial", disable=None, leave=False)

    def update(self) -> None:
        """Look at the files, and announce each job that has ended since the last look."""
        missing = {job: self._steps(job) - self._stored_steps(job) for job in self._pending}
        done = self.total - sum(missing.values())
        self._pending = [job for job, steps in missing.items() if steps]
        for job, steps in missing.items():
            if not steps:
                self._on_done(job)
                if self._bar.disable:
                    line = f"[{done}/{self.total} trials] {job.name} done"
                    print(line, file=sys.stderr, flush=True)
        if self._pending and not self._bar.disable:
            name = self._pending[0].name[:_LONGEST_DESCRIPTION]
            self._bar.set_description_str(name, refresh=False)
            self._bar.update(done - self._bar.n)

    def close(self) -> None:
        """Remove the bar."""
        self._bar.close()

    def _steps(self, job: JobRecord) -> int:
        return job.trials + sum(log.budget for log in self._store.search_logs(job))

    def _stored_steps(self, job: JobRecord) -> int:
        return self._store.count(job) + sum(log.count() for log in self._store.search_logs(job))

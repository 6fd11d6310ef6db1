"""Progress, read from the result files so that it works with any launcher."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from plastica.study.precision import Precision
from plastica.study.record import JobRecord, Store
from plastica.study.search_log import SearchLog
from plastica.study.study import Study

_LEAST_SECONDS_BETWEEN_LOOKS = 0.25
_PAUSE_FOR_A_SECOND_OF_LOOKING = 50  # a look at a large run takes longer, so it is taken less often
_SECONDS_BETWEEN_PLAIN_INTERVALS = 20
_FEWEST_SEARCHES_SHOWN = 3  # the width from fewer is little more than a guess
_LONGEST_DESCRIPTION = 50

_WHY_IT_STOPS = {
    "precise": "That is narrow enough.",
    "data": "The luck of the data limits it, so more searches would not help.",
    "limit": "That is the most that stopping.most allows.",
    "unmeasured": "More searches would not give it one.",
}


@contextmanager
def show_progress(
    store: Store,
    jobs: Sequence[JobRecord],
    on_done: Callable[[JobRecord], None],
    so_far: Callable[[], str] = str,
) -> Iterator[None]:
    """Show a bar on a terminal. Elsewhere, print a plain line as each job ends.

    Args:
        store: Where the results appear.
        jobs: Those that are being worked on.
        on_done: Called for each job as it ends, from another thread.
        so_far: Gives the intervals so far as one line, or no text.
    """
    progress = _Progress(store, jobs, on_done)
    stop = threading.Event()

    def watch() -> None:
        pause = _LEAST_SECONDS_BETWEEN_LOOKS
        while not stop.wait(pause):
            began = time.thread_time()
            if progress.update():
                progress.show_intervals(so_far)
            spent = time.thread_time() - began
            pause = _LEAST_SECONDS_BETWEEN_LOOKS + spent * _PAUSE_FOR_A_SECOND_OF_LOOKING

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stop.set()
        watcher.join()
        progress.update()
        progress.close()


def intervals_so_far(study: Study, precisions: Sequence[Precision]) -> str:
    """The ratio of each comparison that has an interval yet, in one short line."""
    parts = []
    for precision in precisions:
        if precision.searches >= _FEWEST_SEARCHES_SHOWN and not math.isnan(precision.half_width):
            rule = study.record_of(precision.comparison.arm).groups["rule"]
            parts.append(f"{rule} {precision.ratio:.2f} ± {precision.half_width:.0%}")
    return ", ".join(parts)


def outcome_of_round(before: Study, after: Study, precisions: Sequence[Precision]) -> list[str]:
    """A line for each interval that a round ended with, and for each control that now joins."""
    lines = []
    for precision in precisions:
        job = after.record_of(precision.comparison.arm)
        found = "no interval"
        if not math.isnan(precision.half_width):
            found = f"error ratio {precision.ratio:.3f} ± {precision.half_width:.1%}"
        sequel = _WHY_IT_STOPS.get(job.stopped, f"Going on to {job.searches}.")
        lines.append(f"{job.name}, after {precision.searches} searches: {found}. {sequel}")
    folders = {job.folder for job in after.jobs}
    for folder, control in before.reserve.items():
        if control.record.folder in folders:
            name = after.record_of(folder).name
            lines.append(f"{name} beats its plain network, so its matched control is tuned too.")
    return lines


class _Progress:
    """Counts the steps of a run: its trials, and the candidates of searches that own no trials."""

    def __init__(
        self, store: Store, jobs: Sequence[JobRecord], on_done: Callable[[JobRecord], None]
    ) -> None:
        self._store = store
        self._on_done = on_done
        self._pending = [job for job in jobs if not job.skipped]
        self.total = sum(map(self._steps, self._pending))
        stored = sum(map(self._stored_steps, self._pending))
        self._bar = tqdm(total=self.total, initial=stored, unit="trial", disable=None, leave=False)
        self._done = stored
        self._last_line = time.monotonic()

    def update(self) -> bool:
        """Announce each job that has ended since the last look. Returns whether any step has."""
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
        has_moved = done != self._done
        self._done = done
        return has_moved

    def show_intervals(self, so_far: Callable[[], str]) -> None:
        """Put them beside the bar, or now and then in a plain line."""
        if not self._bar.disable:
            self._bar.set_postfix_str(so_far())
        elif time.monotonic() - self._last_line >= _SECONDS_BETWEEN_PLAIN_INTERVALS:
            self._last_line = time.monotonic()
            if intervals := so_far():
                line = f"[{self._done}/{self.total} trials] error ratio so far: {intervals}"
                print(line, file=sys.stderr, flush=True)

    def close(self) -> None:
        """Remove the bar."""
        self._bar.close()

    def _steps(self, job: JobRecord) -> int:
        return job.trials + sum(log.budget for log in self._counted_logs(job))

    def _stored_steps(self, job: JobRecord) -> int:
        return self._store.count(job) + sum(log.count() for log in self._counted_logs(job))

    def _counted_logs(self, job: JobRecord) -> list[SearchLog]:
        """A search that owns trials runs them at once, so they show how far its job is."""
        return [] if job.trials_per_search else self._store.search_logs(job)

"""How a study grows: more searches where an interval is wide, then the controls of the winners.

Each decision rests on stored trials alone. So a run that was interrupted makes the same decisions
again, and the workers have no part in them.
"""

import dataclasses

from plastica.study.differences import differences
from plastica.study.precision import Precision, precisions
from plastica.study.record import JobRecord, Trial
from plastica.study.references import Comparison, with_control_arm
from plastica.study.results import JobResult
from plastica.study.study import Study


class Rounds:
    """Follows a study through its rounds.

    Attributes:
        study: The study as far as it has grown.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self._finished: dict[str, list[Trial]] = {}  # by folder, so that each is read only once

    def advance(self) -> list[Precision]:
        """Make all decisions that the stored trials allow. Returns the last interval of each.

        A comparison waits while any of its trials is missing or has failed, as that may yet get a
        result.
        """
        latest = {}
        while ready := [main for main in self.study.open_comparisons if self._is_ready(main)]:
            found = [self._precision(main, self._record(main.arm).searches) for main in ready]
            for precision in found:
                self._decide(precision)
                latest[precision.comparison] = precision
        self._add_controls()
        return list(latest.values())

    def so_far(self) -> list[Precision]:
        """The interval of each open comparison, over the pairs of searches that have ended."""
        found = []
        for main in self.study.open_comparisons:
            if searches := self._finished_pairs(main):
                found.append(self._precision(main, searches))
        return found

    def _decide(self, precision: Precision) -> None:
        stopping = self.study.stopping
        assert stopping
        job, reference = self._sides(precision.comparison)
        searches = job.searches
        reason = stopping.reason(searches, precision.outlook(stopping.half_width))
        if reason:
            self.study = self.study.with_record(dataclasses.replace(job, stopped=reason))
            return
        trials = stopping.after(searches) * stopping.trials_per_search
        for side in (job, reference):
            grown = dataclasses.replace(side, trials=max(side.trials, trials))
            self.study = self.study.with_record(grown)

    def _add_controls(self) -> None:
        """Give each rule that beats its plain network its tuned control, once all have ended."""
        study = self.study
        if not study.reserve or study.open_comparisons:
            return
        sides = dict.fromkeys(job for main in study.main for job in self._sides(main))
        if any(len(self._finished_trials(job)) < job.trials for job in sides):
            return

        results = [JobResult(job, self._finished_trials(job)) for job in sides]
        winners = [
            difference.job.record
            for difference in differences(results, study.main)
            if difference.is_main and difference.verdict == "better"
        ]
        for winner in winners:
            if control := study.reserve.get(winner.folder):
                record = dataclasses.replace(control.record, trials=winner.trials)
                self.study = self.study.with_arm(control.with_record(record))
                self.study = self.study.with_record(with_control_arm(winner, record))
        self.study = dataclasses.replace(self.study, reserve={})

    def _precision(self, main: Comparison, searches: int) -> Precision:
        """That of the first ``searches`` pairs, whatever more either side has."""
        results = []
        for job in self._sides(main):
            count = searches * job.trials_per_search
            trials = self._finished_trials(job)[:count]
            results.append(JobResult(dataclasses.replace(job, trials=count), trials))
        (precision,) = precisions(results, [main])
        return precision

    def _is_ready(self, main: Comparison) -> bool:
        return self._finished_pairs(main) >= self._record(main.arm).searches

    def _finished_pairs(self, main: Comparison) -> int:
        sides = self._sides(main)
        return min(len(self._finished_trials(job)) // job.trials_per_search for job in sides)

    def _finished_trials(self, job: JobRecord) -> list[Trial]:
        """The job's trials, up to the first that has no result."""
        trials = self._finished.setdefault(job.folder, [])
        while len(trials) < job.trials:
            trial = self.study.place.store.read_trial(job.folder, len(trials))
            if trial.needs_running:
                break
            trials.append(trial)
        return trials

    def _sides(self, main: Comparison) -> list[JobRecord]:
        return [self._record(folder) for folder in (main.arm, *main.reference.arms)]

    def _record(self, folder: str) -> JobRecord:
        return self.study.record_of(folder)

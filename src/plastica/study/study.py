"""A study as a value: its arms, which is whose reference, and what it mainly compares.

The command line and ``plastica.compare`` both build one. It needs no launcher to be carried out:
:meth:`Study.searches` and then :meth:`Study.trials` list its work, which may be done in any order.
"""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from plastica.core.settings import InputError
from plastica.study import search
from plastica.study.arm import Arm
from plastica.study.job import Job, forget_data
from plastica.study.record import JobRecord
from plastica.study.references import Comparison, main_comparisons, with_references
from plastica.study.work import Place, Planned, SearchWork, TrialWork

_GROUPS_LEFT_OUT_OF_NAMES = ("experiment", "model", "readout")


@dataclass(frozen=True, eq=False)
class Study:
    """Arms that are known to be valid, and the questions that they are to answer.

    Attributes:
        place: Where it is carried out.
        arms: Each distinct arm. Its record has its references, and its settings say how it is
            searched and how many candidates and trials end its work.
        main: Its main comparisons.
        folders: For each arm that it was given, repeats included, the folder of its results.
        notes: What the user should know about the data and the settings before it runs.
        figures: The figures that its tasks and probes call for.
    """

    place: Place
    arms: Sequence[Planned]
    main: tuple[Comparison, ...]
    folders: Sequence[str]
    notes: Sequence[str]
    figures: Sequence[str]

    @classmethod
    def of(cls, arms: Iterable[Arm], place: Place) -> "Study":
        """Check each arm on its data, and declare the references. Only the data cache is written.

        Raises an ``InputError`` if any arm could not run.
        """
        forget_data()
        planned: dict[str, Planned] = {}
        folders = []
        notes = []
        figures = []
        for arm in arms:
            job = Job.of(arm)
            entry = _plan(arm, job, place)
            folders.append(entry.record.folder)
            if entry.record.folder in planned:
                continue
            planned[entry.record.folder] = entry
            if not job.skipped:
                _check(job, place)
                notes += _notes(entry, job)
                figures += _figures(job)

        entries = list(planned.values())
        controls = {e.arm.groups["rule"]: e.arm.control for e in entries if e.arm.control}
        records = with_references(_named_apart([entry.record for entry in entries]), controls)
        return cls(
            place=place,
            arms=[
                dataclasses.replace(entry, record=record)
                for entry, record in zip(entries, records, strict=True)
            ],
            main=main_comparisons(records),
            folders=folders,
            notes=list(dict.fromkeys(notes)),
            figures=list(dict.fromkeys(figures)),
        )

    @property
    def jobs(self) -> list[JobRecord]:
        """The record of each arm."""
        return [planned.record for planned in self.arms]

    def searches(self) -> list[SearchWork]:
        """The searches that are not finished. A damaged log raises an ``InputError``."""
        work = []
        for planned in self._runnable():
            work += [SearchWork(planned, self.place, n) for n in self._unfinished(planned)]
        return work

    def trials(self, shares: int = 1) -> list[TrialWork]:
        """The trials of each arm whose searches are finished, in up to ``shares`` pieces each."""
        work = []
        for planned in self._runnable():
            if self._unfinished(planned):
                continue
            count = planned.arm.trials
            for first in range(min(shares, count)):
                work.append(TrialWork(planned, self.place, range(first, count, shares)))
        return work

    def _runnable(self) -> list[Planned]:
        return [planned for planned in self.arms if not planned.record.skipped]

    def _unfinished(self, planned: Planned) -> list[int]:
        logs = self.place.store.search_logs(planned.record)
        return [log.number for log in logs if len(log.read()) < log.budget]


def _plan(arm: Arm, job: Job, place: Place) -> Planned:
    ledger = place.ledger_of(job)
    changed_files = ledger.changes()
    record = JobRecord(
        folder=job.folder_after(changed_files),
        groups=arm.groups,
        swept=arm.swept,
        config=arm.config,
        trials=arm.trials,
        headline=job.task.headline,
        dataset_hash=job.dataset_hash,
        skipped=job.skipped,
        metrics=job.task.declared,
        ranked_by=job.task.ranked_by,
    )
    if not job.rule_object:  # an object goes on with the code that it has, and is hashed by that
        job.user_code.relies_on(job.user_code.modules.values())
    return Planned(
        arm=arm,
        record=record,
        sources_hash=job.sources_hash,
        code_hash=job.code_hash,
        user_code=job.user_code,
        has_user_code=job.has_user_code,
        ledger=ledger,
        changed_files=changed_files,
    )


def _check(job: Job, place: Place) -> None:
    if place.save_models and not job.task.can_save(job.data, job.subject):
        raise InputError(
            "save_model=true needs the task forecast, classify, regress, eeg_eye, "
            "japanese_vowels, lorenz_free or a Mackey-Glass prediction"
        )
    if job.tuning:
        search.check(job)


def _notes(planned: Planned, job: Job) -> list[str]:
    notes = [*job.task.describe(job.data), *getattr(job.subject.model, "cost_notes", [])]
    for key, reason in job.task.unused_settings(job.data).items():
        if f"task.{key}" in planned.arm.given_keys:
            notes.append(f"Note: task.{key} has no effect, because {reason}.")
    return notes


def _figures(job: Job) -> list[str]:
    if job.subject.probe.diagnostics:
        return [*job.task.figures, "diagnostics"]
    return list(job.task.figures)


def _named_apart(records: Sequence[JobRecord]) -> list[JobRecord]:
    """``records``, where any that would have the same name also name the groups that differ."""
    by_name: dict[str, list[JobRecord]] = {}
    for record in records:
        by_name.setdefault(record.name, []).append(record)

    named = []
    for record in records:
        namesakes = by_name[record.name]
        differing = tuple(
            group
            for group in _GROUPS_LEFT_OUT_OF_NAMES
            if any(other.groups[group] != record.groups[group] for other in namesakes)
        )
        named.append(dataclasses.replace(record, named_by=differing))
    return named

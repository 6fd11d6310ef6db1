"""A study as a value: its arms, which is whose reference, and what it mainly compares.

The command line and ``plastica.compare`` both build one. It needs no launcher to be carried out:
:meth:`Study.searches` and then :meth:`Study.trials` list its work, which may be done in any order.
Once that is done, :mod:`plastica.study.rounds` may add more.
"""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from plastica.core.settings import InputError
from plastica.models import Model
from plastica.rules import BestOf, Gradient
from plastica.rules.supervision import fits_of, needs_targets
from plastica.study import search
from plastica.study.arm import Arm
from plastica.study.chosen_references import (
    against_named_job,
    comparisons_of_models,
    with_controls_of_models,
)
from plastica.study.job import Job, forget_data
from plastica.study.record import JobRecord, Yardstick
from plastica.study.references import (
    Comparison,
    lacks_control_arm,
    main_comparisons,
    with_references,
)
from plastica.study.stopping import Stopping
from plastica.study.work import Place, Planned, SearchWork, TrialWork

_GROUPS_LEFT_OUT_OF_NAMES = ("experiment", "model", "readout")
_YARDSTICKS: dict[type, Yardstick] = {BestOf: "best_of", Gradient: "gradient"}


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
        stopping: What decides how many searches the arms get, unless its design is fixed.
        reserve: The control that joins the arms if a rule wins, under the folder of that rule.
    """

    place: Place
    arms: Sequence[Planned]
    main: tuple[Comparison, ...]
    folders: Sequence[str]
    notes: Sequence[str]
    figures: Sequence[str]
    stopping: Stopping | None = None
    reserve: Mapping[str, Planned] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        arms: Iterable[Arm],
        place: Place,
        stopping: Stopping | None = None,
        tune_controls: bool = False,
        reference: str | None = None,
    ) -> "Study":
        """Check each arm on its data, and declare the references. Only the data cache is written.

        Raises an ``InputError`` if any arm could not run.

        Args:
            arms: Those that it starts with.
            place: Where it is carried out.
            stopping: The rule for the arms whose searches own their trials.
            tune_controls: Whether a rule that beats its plain network gets a tuned control.
            reference: The name of the job that all others are held against, if there is one.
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
                _require_one_label(planned[entry.record.folder].record, entry.record)
                continue
            planned[entry.record.folder] = entry
            if not job.skipped:
                _check(job, place)
                notes += _notes(entry, job)
                figures += _figures(job)

        entries = list(planned.values())
        controls = {e.arm.groups["rule"]: e.arm.control for e in entries if e.arm.control}
        records = with_references(_named_apart([entry.record for entry in entries]), controls)
        records = with_controls_of_models(records)
        if reference is None:
            main = (*main_comparisons(records), *comparisons_of_models(records))
        else:
            records, main = against_named_job(records, reference)
        entries = [entry.with_record(job) for entry, job in zip(entries, records, strict=True)]
        is_fixed = not any(record.trials_per_search for record in records)
        return cls(
            place=place,
            arms=entries,
            main=main,
            folders=folders,
            notes=list(dict.fromkeys(notes)),
            figures=list(dict.fromkeys(figures)),
            stopping=None if is_fixed else stopping,
            reserve=_controls_in_reserve(entries, main, place) if tune_controls else {},
        )

    @property
    def jobs(self) -> list[JobRecord]:
        """The record of each arm."""
        return [planned.record for planned in self.arms]

    def record_of(self, folder: str) -> JobRecord:
        """The record of the arm that has this folder."""
        return next(job for job in self.jobs if job.folder == folder)

    @property
    def open_comparisons(self) -> list[Comparison]:
        """The main comparisons of two arms that the stopping rule has yet to end."""
        if self.stopping is None:
            return []
        jobs = {job.folder: job for job in self.jobs}
        found = []
        for main in self.main:
            sides = [jobs[folder] for folder in (main.arm, *main.reference.arms)]
            can_grow = len(sides) == 2 and all(side.trials_per_search for side in sides)
            if can_grow and not jobs[main.arm].stopped:
                found.append(main)
        return found

    def may_grow(self, job: JobRecord) -> bool:
        """Whether a later round could give ``job`` more searches."""
        return any(job.folder in (main.arm, *main.reference.arms) for main in self.open_comparisons)

    def with_record(self, record: JobRecord) -> "Study":
        """The study with ``record`` in place of the one that has its folder."""
        arms = []
        for planned in self.arms:
            if planned.record.folder == record.folder:
                arms.append(planned.with_record(record))
            else:
                arms.append(planned)
        return dataclasses.replace(self, arms=arms)

    def with_arm(self, planned: Planned) -> "Study":
        """The study with one more arm."""
        return dataclasses.replace(self, arms=[*self.arms, planned])

    def searches(self, of: Sequence[JobRecord] | None = None) -> list[SearchWork]:
        """The searches that are not finished. A damaged log raises an ``InputError``.

        The first search of every arm comes first, so that pairs of searches end early.

        Args:
            of: The jobs whose searches are wanted. None is all.
        """
        work = []
        for planned in self._runnable(of):
            lender = self._lender_of(planned.record)
            numbers = range(planned.record.searches)
            work += [SearchWork(planned, self.place, number, lender) for number in numbers]
        needed = [piece for piece in work if piece.is_needed]
        return sorted(needed, key=_place_in_the_queue)

    def trials(self, shares: int = 1, of: Sequence[JobRecord] | None = None) -> list[TrialWork]:
        """The trials of each arm whose searches are finished, in up to ``shares`` pieces each.

        Trials that a search owns are not among them: they are part of its work.

        Args:
            shares: The most pieces for one arm.
            of: The jobs whose trials are wanted. None is all.
        """
        work = []
        for planned in self._runnable(of):
            if planned.record.trials_per_search or not self._has_its_winners(planned):
                continue
            count = planned.arm.trials
            for first in range(min(shares, count)):
                work.append(TrialWork(planned, self.place, range(first, count, shares)))
        return work

    def _runnable(self, jobs: Sequence[JobRecord] | None) -> list[Planned]:
        wanted = self.jobs if jobs is None else jobs
        folders = {job.folder for job in wanted if not job.skipped}
        return [planned for planned in self.arms if planned.record.folder in folders]

    def _lender_of(self, job: JobRecord) -> str | None:
        """The folder of the plain arm whose searches are also those of ``job``, if there is one."""
        if not job.has_plain_winners:
            return None
        wanted = search.decided_by(job.config)
        for other in self.jobs:
            if other.is_plain and other.searches and search.decided_by(other.config) == wanted:
                return other.folder
        return None

    def _has_its_winners(self, planned: Planned) -> bool:
        logs = self.place.store.search_logs(planned.record)
        return all(len(log.read()) >= log.budget for log in logs)


def _place_in_the_queue(piece: SearchWork) -> tuple[bool, int]:
    """A search that can be copied comes after the others.

    A fixed design has no interval until its end, so it is left to finish arm by arm.
    """
    number = piece.number if piece.planned.record.trials_per_search else 0
    return piece.lender is not None, number


def _controls_in_reserve(
    arms: Sequence[Planned], main: Sequence[Comparison], place: Place
) -> dict[str, Planned]:
    """The matched control of each tuned rule that has a plain network to beat, by its folder."""
    with_plain = {comparison.arm for comparison in main if comparison.reference.kind == "plain"}
    reserve = {}
    for planned in arms:
        job = planned.record
        has_control = job.config["probe"].get("control")
        if job.folder in with_plain and job.searches and has_control and lacks_control_arm(job):
            arm = planned.arm.matched_control()
            control = _plan(arm, Job.of(arm), place)
            record = dataclasses.replace(control.record, is_control=True, named_by=job.named_by)
            reserve[job.folder] = control.with_record(record)
    return reserve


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
        label=arm.label,
        lacks_model=bool(job.tuning)
        and not (job.skipped or job.task.can_save(job.data, job.subject)),
        is_remedy=arm.is_remedy,
        is_supervised=needs_targets(job.subject.rule),
        fits=fits_of(job.subject.rule),
        yardstick=_YARDSTICKS.get(type(job.subject.rule), ""),
        has_plain_winners=search.takes_plain_winners(job),
    )
    if not job.rule_object:  # an object goes on with the code that it has, and is hashed by that
        job.user_code.relies_on(job.user_code.modules.values())
    return Planned(
        arm=arm,
        record=record,
        given_hash=job.given_hash,
        sources_hash=job.sources_hash,
        code_hash=job.code_hash,
        user_code=job.user_code,
        has_user_code=job.has_user_code,
        ledger=ledger,
        changed_files=changed_files,
    )


def _require_one_label(first: JobRecord, repeat: JobRecord) -> None:
    if repeat.label not in ("", first.label):
        raise InputError(
            f"name={repeat.label}: it has the same settings as {first.label or first.name}, so "
            "the two would be one job. Leave one out, or change a setting"
        )


def _check(job: Job, place: Place) -> None:
    if place.save_models and not job.task.can_save(job.data, job.subject):
        raise InputError(
            "save_model=true needs the task forecast, simulate, classify, regress, eeg_eye, "
            "japanese_vowels, lorenz_free or a Mackey-Glass prediction, with no scenario, no "
            "remedy and no experiment=drift"
        )
    if place.save_networks and not isinstance(job.subject.model, Model):
        raise InputError("save_network=true needs a network of rate neurons, such as model=esn")
    if job.tuning:
        search.check(job)


def _notes(planned: Planned, job: Job) -> list[str]:
    notes = [*job.task.describe(job.data), *getattr(job.subject.model, "notes", [])]
    for key, reason in job.task.unused_settings(job.data).items():
        if f"task.{key}" in planned.arm.given_keys:
            notes.append(f"Note: task.{key} has no effect, because {reason}.")
    if planned.record.has_plain_winners:
        notes.append(
            f"Note: {job.groups['rule']} has no search of its own. It starts from the winners of "
            "its network without a rule."
        )
    elif job.tuning and not planned.record.is_plain and not _searches_its_rule(planned.arm, job):
        notes.append(
            f"Note: no setting of {job.groups['rule']} has a range, so only its network and "
            "readout are tuned. List ranges under _search_ in its config, or as search_space on "
            "the object."
        )
    return notes


def _searches_its_rule(arm: Arm, job: Job) -> bool:
    """Whether any key of the rule is searched, or the user has had a say in which are."""
    assert job.tuning
    keys = [*job.tuning.space, *arm.given_keys]
    return bool(job.tuning.only) or any(key.startswith("rule.") for key in keys)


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

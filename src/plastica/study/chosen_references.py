"""References that go before the usual ones: the job that a user names, and a network's control."""

import dataclasses
from collections.abc import Sequence

from plastica.core.settings import SettingError
from plastica.study.record import GROUPS, JobRecord, as_typed
from plastica.study.references import Comparison, Reference, differing_choices

CONTROLS_OF_MODELS = {"file": "rewired"}
"""For a model whose wiring is given, the model that is its control."""


def with_controls_of_models(jobs: Sequence[JobRecord]) -> list[JobRecord]:
    """``jobs``, where a given network without a rule is held against its control, if that runs."""
    revised = {job.folder: job for job in jobs}
    plain = [job for job in jobs if job.is_plain and not job.skipped]
    for job in plain:
        for control in plain:
            is_its_model = control.groups["model"] == CONTROLS_OF_MODELS.get(job.groups["model"])
            if is_its_model and differing_choices(job, control) == {"model"}:
                revised[job.folder] = _led_by(job, Reference("control", (control.folder,)))
                revised[control.folder] = dataclasses.replace(
                    _without_other_arms(control), is_control=True
                )
    return list(revised.values())


def comparisons_of_models(jobs: Sequence[JobRecord]) -> list[Comparison]:
    """Each network without a rule against its control."""
    return [
        Comparison(job.folder, reference, job.ranked_by)
        for job in jobs
        for reference in job.references
        if job.is_plain and reference.kind == "control" and not reference.prefix
    ]


def against_named_job(
    jobs: Sequence[JobRecord], name: str
) -> tuple[list[JobRecord], tuple[Comparison, ...]]:
    """``jobs``, each held first against the job called ``name``, and those main comparisons.

    Where a sweep gives several jobs that name, each other job takes the nearest on its dataset.

    Args:
        jobs: All arms of a study, with their usual references.
        name: A job's label, or words that each are an option of a group or a ``key=value``.
    """
    named = [job for job in jobs if job.label == name]
    named = named or [job for job in jobs if all(_has(job, word) for word in name.split())]
    if not named:
        raise _refusal(name, "no job has that name", jobs)
    if len(named) == len(jobs):
        raise _refusal(name, "every job has that name, so none is left to compare", jobs)

    revised = []
    main = []
    for job in jobs:
        if job in named:
            revised.append(_without_other_arms(job))
        elif job.skipped:
            revised.append(job)
        else:
            reference = _reference_to(_nearest(job, named, name), job)
            revised.append(_led_by(job, reference))
            main.append(Comparison(job.folder, reference, job.ranked_by))
    return revised, tuple(main)


def _has(job: JobRecord, word: str) -> bool:
    """Whether one word of a name fits the job."""
    key, equals, text = word.partition("=")
    if not equals:
        return word in (job.label, *(job.groups[group] for group in GROUPS))
    if key not in job.settings:
        return False
    value = job.settings[key]
    if text in (job.swept.get(key), as_typed(value)):
        return True
    try:
        return float(text) == float(value)
    except (TypeError, ValueError):
        return False


def _nearest(job: JobRecord, named: Sequence[JobRecord], name: str) -> JobRecord:
    """The one of the ``named`` jobs that differs least from ``job``, on the same dataset."""
    dataset = (job.groups["task"], job.dataset_hash)
    rivals = [other for other in named if (other.groups["task"], other.dataset_hash) == dataset]
    rivals = [other for other in rivals if other.problem == job.problem] or rivals
    if not rivals:
        raise _refusal(name, f"no job of that name has the data of {job.name!r}", named)
    fewest = min(len(differing_choices(job, rival)) for rival in rivals)
    nearest = [rival for rival in rivals if len(differing_choices(job, rival)) == fewest]
    if len(nearest) > 1:
        raise _refusal(name, "several jobs have that name. Add what tells them apart", nearest)
    return nearest[0]


def _reference_to(chosen: JobRecord, job: JobRecord) -> Reference:
    """It stays the job's plain network or its control, if that is what it is."""
    for reference in job.references:
        if reference.arms == (chosen.folder,) and reference.kind in ("plain", "control"):
            return reference
    return Reference("named", (chosen.folder,))


def _led_by(job: JobRecord, first: Reference) -> JobRecord:
    """The job with ``first`` before its other references, in place of any mere yardstick."""
    kept = [other for other in job.references if other != first and other.kind != "other"]
    return dataclasses.replace(job, references=(first, *kept))


def _without_other_arms(job: JobRecord) -> JobRecord:
    """A job that others are held against is not held against them in turn."""
    kept = tuple(reference for reference in job.references if reference.prefix)
    return dataclasses.replace(job, references=kept)


def _refusal(name: str, problem: str, jobs: Sequence[JobRecord]) -> SettingError:
    names = ", ".join(repr(job.name) for job in jobs)
    return SettingError("report.reference", name, f"{problem}. The jobs are: {names}")

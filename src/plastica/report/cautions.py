"""What the trials noticed that changes how their scores should be read, in words."""

from collections import Counter
from collections.abc import Mapping, Sequence

from plastica.measures.cautions import Caution
from plastica.report.naming import dataset_titles, names
from plastica.report.words import counted, listed
from plastica.study.results import JobResult, by_dataset

_MOST_NAMED = 4


def paragraphs(jobs: Sequence[JobResult]) -> list[str]:
    """One paragraph for each kind of caution. Those that withhold a verdict come first."""
    by_kind: dict[str, list[Caution]] = {}
    for job in jobs:
        for caution in job.cautions:
            by_kind.setdefault(caution.kind, []).append(caution)
    gravest_first = sorted(by_kind.values(), key=_withhold_verdict, reverse=True)
    return [_paragraph(alike, jobs) for alike in gravest_first]


def in_a_cell(job: JobResult) -> str:
    """The kinds that a job's trials raised, each with the number of those trials."""
    return ", ".join(f"{kind} ({count})" for kind, count in _trials_by_kind(job).items())


def _withhold_verdict(cautions: Sequence[Caution]) -> bool:
    return any(caution.withholds_verdict for caution in cautions)


def _trials_by_kind(job: JobResult) -> Counter[str]:
    counts: Counter[str] = Counter()
    for trial in job.trials:
        kinds = dict.fromkeys(caution.kind for caution in trial.cautions)
        counts.update(list(kinds))
    return counts


def _paragraph(alike: Sequence[Caution], jobs: Sequence[JobResult]) -> str:
    """The text of the first of some cautions of one kind, and then where they were raised."""
    first = alike[0]
    counts = {job: _trials_by_kind(job)[first.kind] for job in jobs}
    concerned = {job: count for job, count in counts.items() if count}
    if first.about_data:
        where = _datasets_concerned(concerned, jobs)
    else:
        where = _jobs_concerned(concerned, jobs)

    sentences = [f"Caution: {first.text}", f"This concerns {where}."]
    if any(caution.text != first.text for caution in alike):
        sentences.append("The details are those of the first such trial.")
    if _withhold_verdict(alike):
        sentences.append("The comparisons that it affects get no verdict.")
    return " ".join(sentences)


def _share_of_trials(concerned: Mapping[JobResult, int]) -> str:
    trials = sum(len(job.trials) for job in concerned)
    return f"{sum(concerned.values())} of {counted(trials, 'trial')}"


def _jobs_concerned(concerned: Mapping[JobResult, int], jobs: Sequence[JobResult]) -> str:
    named = names(jobs)
    if len(concerned) > _MOST_NAMED:
        examples = listed([named[job] for job in list(concerned)[:2]])
        return (
            f"{len(concerned)} of {len(jobs)} jobs ({_share_of_trials(concerned)}), such as "
            f"{examples}. The table Trials lists them all"
        )
    each = [
        f"{_as_subject(named[job], job)} ({_share_of_trials({job: count})})"
        for job, count in concerned.items()
    ]
    return listed(each)


def _as_subject(name: str, job: JobResult) -> str:
    """The bare name of a job with no rule would read as "This concerns none"."""
    return name if job.has_rule or job.record.label or "none" in job.aliases else f"rule={name}"


def _datasets_concerned(concerned: Mapping[JobResult, int], jobs: Sequence[JobResult]) -> str:
    """A cause in the data holds for every job on them, unless the jobs split them differently."""
    datasets = by_dataset(jobs)
    problems = {job.problem for job in concerned}
    affected = [key for key, group in datasets.items() if any(job in concerned for job in group)]
    if any(job.problem not in problems for dataset in affected for job in datasets[dataset]):
        return _jobs_concerned(concerned, jobs)
    share = _share_of_trials(concerned)
    if len(affected) == len(datasets):
        return f"every job ({share})"
    titles = dataset_titles(jobs)
    where = listed([titles[dataset] for dataset in affected], most=_MOST_NAMED)
    return f"every job on {where} ({share})"

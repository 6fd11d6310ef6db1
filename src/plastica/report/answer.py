"""The paragraphs that open a report, after any cautions: what the run found."""

from collections import Counter
from collections.abc import Mapping, Sequence

from plastica.report import baselines
from plastica.report.differences import FEWEST_PAIRS, Difference
from plastica.report.jobs import JobResult, by_dataset
from plastica.report.naming import dataset_title, short_names
from plastica.report.references import in_words, is_plain
from plastica.report.sentences import change, measure, rival, sentence, subject
from plastica.report.values import Spread
from plastica.report.words import counted, listed

_MOST_DATASETS = 4
_MOST_SENTENCES = 4
_MOST_NAMED = 4
_MOST_WINNERS = 2


def paragraphs(
    jobs: Sequence[JobResult], differences: Sequence[Difference], summary: str = ""
) -> list[str]:
    """A paragraph for each dataset, or a summary if they are many. There is always at least one.

    Args:
        summary: What a paper or a leaderboard has to say, which then stands for all datasets.
    """
    if not any(job.good for job in jobs):
        return [_nothing_finished(jobs)]
    datasets = by_dataset(jobs)
    on_each: dict[str, list[Difference]] = {dataset: [] for dataset in datasets}
    for difference in differences:
        on_each[difference.dataset].append(difference)

    if summary or len(datasets) > _MOST_DATASETS:
        summary = summary or _of_many_datasets(differences, len(datasets))
        return [*_where_no_reservoir_helps(jobs, on_each), summary]
    if len(datasets) == 1:
        return [_of_one_dataset(jobs, differences)]
    return [
        f"Task {dataset_title(group, jobs)}: {_of_one_dataset(group, on_each[dataset])}"
        for dataset, group in datasets.items()
    ]


def _nothing_finished(jobs: Sequence[JobResult]) -> str:
    trials = [trial for job in jobs for trial in job.trials]
    statuses = Counter(trial.status for trial in trials)
    ended = listed([f"{count} {status}" for status, count in statuses.items()])
    said = f"There are no scores to judge, because no trial finished ({ended})."
    reasons = Counter(trial.reason for trial in trials if trial.reason)
    if not reasons:
        return said
    commonest = max(reasons, key=reasons.__getitem__)
    which = "The reason" if len(reasons) == 1 else "The commonest reason"
    return f"{said} {which}: {commonest.rstrip('.')}."


def _where_no_reservoir_helps(
    jobs: Sequence[JobResult], on_each: Mapping[str, Sequence[Difference]]
) -> list[str]:
    """One short paragraph for all datasets on which a baseline is unbeaten, if there are any."""
    datasets = by_dataset(jobs)
    titles = []
    for dataset, differences in on_each.items():
        contest = baselines.unbeaten_baseline(differences)
        if contest is None:
            continue
        if len(datasets) == 1:
            return [baselines.in_words(contest)]
        titles.append(dataset_title(datasets[dataset], jobs))
    if not titles:
        return []
    return [
        f"On {len(titles)} of {len(datasets)} datasets, no network was shown to do better than "
        f"a baseline with no reservoir: {listed(titles, most=_MOST_NAMED)}."
    ]


def _of_many_datasets(differences: Sequence[Difference], datasets: int) -> str:
    on_main_metric = [difference for difference in differences if difference.is_on_main_metric]
    if not on_main_metric:
        return f"No job on these {datasets} datasets has a reference. The tables give their scores."
    return _counts(_between_networks(on_main_metric) or on_main_metric, f" on {datasets} datasets")


def _of_one_dataset(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> str:
    if not any(job.good for job in jobs):
        return _nothing_finished(jobs)
    if differences and all(difference.is_withheld for difference in differences):
        return f"There is no verdict, for the reason given above. {_scores(jobs)}"

    said = _of_networks(_between_networks(differences))
    unbeaten = baselines.unbeaten_baseline(differences)
    if unbeaten:
        said.insert(0, baselines.in_words(unbeaten))
    if said:
        return " ".join(said)
    contests = baselines.closest_contests(differences)
    if contests:
        return sentence(contests[0])
    return f"There is nothing to compare. {_scores(jobs)}"


def _scores(jobs: Sequence[JobResult]) -> str:
    """The main score of the first job that has one."""
    job = next(job for job in jobs if job.good)
    metric = job.metric(job.record.ranked_by)
    name = in_words(job, short_names(jobs)[job])
    score = Spread(job.summary(metric.name))
    return f"Over {counted(len(job.good), 'trial')}, the {measure(metric)} of {name} is {score}."


def _between_networks(differences: Sequence[Difference]) -> list[Difference]:
    return [difference for difference in differences if difference.reference.kind != "baseline"]


def _of_networks(differences: Sequence[Difference]) -> list[str]:
    """Each rule against its main reference, then against the best fixed network.

    Where no job has a rule, the networks are held against each other in the same way.
    """
    of_rules = [difference for difference in differences if not is_plain(difference.job)]
    telling = []
    for job in dict.fromkeys(difference.job for difference in of_rules or differences):
        telling += _most_telling([found for found in differences if found.job is job])

    if len(telling) > 1 and all(map(_is_a_bounded_tie, telling)):
        said = [_all_alike(telling)]
    elif len(telling) <= _MOST_SENTENCES:
        said = [sentence(difference) for difference in telling]
    else:
        said = [_counts(telling), sentence(min(telling, key=_clearest_win_first))]
    against_fixed = [difference for difference in of_rules if difference.reference.kind == "fixed"]
    return said + _of_the_best_fixed(against_fixed)


def _most_telling(differences: Sequence[Difference]) -> list[Difference]:
    """Of one job against its main reference: a metric for each verdict, or else the main metric."""
    main_reference = differences[0].reference
    main = [difference for difference in differences if difference.reference == main_reference]
    main.sort(key=lambda difference: not difference.is_on_main_metric)
    by_verdict: dict[str, Difference] = {}
    for difference in main:
        if difference.verdict != "undecided":
            by_verdict.setdefault(difference.verdict, difference)
    return list(by_verdict.values()) or main[:1]


def _clearest_win_first(difference: Difference) -> tuple[bool, bool, float]:
    p_value = difference.interval.p_value
    is_untested = not p_value >= 0  # NaN
    return difference.verdict != "better", is_untested, p_value


def _is_a_bounded_tie(difference: Difference) -> bool:
    _, low, high = difference.percent
    return low < 0 < high and difference.pairs >= FEWEST_PAIRS and not any(difference.lost)


def _all_alike(differences: Sequence[Difference]) -> str:
    if len(differences) > _MOST_NAMED:
        jobs = f"any of these {len(differences)}"
    else:
        jobs = listed([subject(difference) for difference in differences], "or")
    rivals = {rival(difference) for difference in differences}
    reference = rivals.pop() if len(rivals) == 1 else "its reference"
    low = min(difference.percent[1] for difference in differences)
    high = max(difference.percent[2] for difference in differences)
    return (
        f"These data cannot tell {jobs} from {reference}. They rule out that the "
        f"{measure(differences[0].metric)} is more than {change(low)} or {change(high)}."
    )


def _of_the_best_fixed(differences: Sequence[Difference]) -> list[str]:
    judged = [difference for difference in differences if difference.can_be_decided]
    if not judged:
        return []
    wins = {difference.job: difference for difference in judged if difference.verdict == "better"}
    if not wins:
        return [f"No rule was shown to beat {rival(judged[0])}."]
    return [sentence(win) for win in list(wins.values())[:_MOST_WINNERS]]


def _counts(differences: Sequence[Difference], where: str = "") -> str:
    verdicts = Counter(difference.verdict for difference in differences)
    said = (
        f"Of {counted(len(differences), 'comparison')} with a reference{where}, "
        f"{verdicts['better']} came out better and {verdicts['worse']} worse, "
        f"and the data cannot decide {verdicts['undecided']}."
    )
    too_few = sum(difference.has_too_few_pairs for difference in differences)
    if not too_few:
        return said
    return (
        f"{said} Of those, {too_few} had too few trials: a verdict takes at least {FEWEST_PAIRS}."
    )

"""The tables that any run can get: its jobs side by side, and each rule's effects."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.report.marks import Scores, best_of, marks_note
from plastica.report.naming import dataset_titles, name_by, names, tags
from plastica.report.sentences import Wording, coverage_note
from plastica.report.tables import Table
from plastica.report.values import Estimate, Judged, Marked, Phrase, RatioCell, Rounded, Spread
from plastica.study.baselines import BASELINES, CONTROL, Baseline
from plastica.study.differences import Difference
from plastica.study.results import JobResult, by_dataset, differing_keys

_RATIO = "ratio [95% CI]"
_HEADER = ["metric", "rule", "n", "mean ± std", "median", "paired difference [95% CI]", _RATIO]
_RATIO_NOTE = "A ratio is the rule's error over the reference's, so below 1 is better."
_WHY_IT_STOPPED = {
    "precise": "precise enough",
    "data": "limited by data",
    "limit": "the most allowed",
}
_ONLINE_NOTE = (
    "An online readout went on learning through the test span. It predicted each step first, and "
    "learnt from it only once its targets would have been known."
)


class ShownBaseline(NamedTuple):
    """A baseline's name in a table or figure, and a job that has its scores."""

    name: str
    baseline: Baseline
    job: JobResult


def comparison_tables(
    jobs: Sequence[JobResult], differences: Sequence[Difference], with_ratios: bool = True
) -> Iterator[Table]:
    """For each dataset: every job's headline metrics, with baselines and paired differences."""
    titles = dataset_titles(jobs)
    for dataset, group in by_dataset(jobs).items():
        between_networks = [
            difference
            for difference in differences
            if difference.dataset == dataset and difference.reference.kind != "baseline"
        ]
        metrics = dict.fromkeys(metric for job in group for metric in job.record.headline)
        rows = [row for metric in metrics for row in _rows(group, metric, between_networks)]
        header = _HEADER
        if not (with_ratios and any(difference.logs for difference in between_networks)):
            header = _HEADER[:-1]
            rows = [row[:-1] for row in rows]
        note = coverage_note(between_networks)
        if any(job.learnt_online for job in group):
            note = f"{note} {_ONLINE_NOTE}".strip()
        if rows:
            title = f"Task {titles[dataset]}"
            marks = marks_note(group, has_verdicts=bool(between_networks))
            name = f"comparison_{dataset}"
            yield Table(name, title, header, rows, note, background=True, legend=marks)


def _rows(
    jobs: Sequence[JobResult], metric: str, differences: Sequence[Difference]
) -> Iterator[list[object]]:
    """One metric's rows: the jobs, each against the closest other job, and then the baselines."""
    named = names(jobs, also=["model"])
    for job in jobs:
        if job.learnt_online:
            named[job] += " (online)"
    closest: dict[JobResult, Difference] = {}
    for difference in differences:
        if difference.metric.name == metric and not difference.reference.prefix:
            closest.setdefault(difference.job, difference)

    scored = [job for job in jobs if metric in job.metrics]
    baselines = list(shown_baselines(scored, [metric]))
    rivals = [Scores(job, rival.column(metric)) for _, rival, job in baselines if rival.as_rival]
    best = best_of([*(Scores(job, metric) for job in scored), *rivals])
    label = jobs[0].aliases.get(metric, metric)
    for job in scored:
        against: list[object] = ["", ""]
        verdict = ""
        if job in closest:
            verdict = closest[job].verdict
            against = [_against(closest[job], named), RatioCell(*closest[job].ratio)]
        yield [label, named[job], *_statistics(Scores(job, metric), best, verdict), *against]
    for name, baseline, job in baselines:
        if job.learnt_online and baseline.has_readout:
            name += ", online"
        yield [label, f"({name})", *_statistics(Scores(job, baseline.column(metric)), best), "", ""]


def _statistics(scores: Scores, best: Sequence[Scores], verdict: str = "") -> list[object]:
    job, column = scores
    summary = job.summary(column)
    count = Phrase("{} ({})", summary.n, job.losses) if job.losses else summary.n
    return [count, Marked(Spread(summary), scores in best, verdict), summary.median]


def _against(difference: Difference, named: dict[JobResult, str]) -> Phrase:
    cells: list[object] = [Estimate.of(difference.interval), "vs", named[difference.reference.job]]
    if difference.pairs < len(difference.job.trials):
        cells.append(Phrase("({} pairs)", difference.pairs))
    return Phrase.joining(*cells)


def effect_tables(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> Iterator[Table]:
    """For each dataset: each rule against each of its references, if any has several."""
    effects = main_effects(differences)
    if len(effects) == len({difference.job for difference in effects}):
        return
    wording = Wording(jobs)
    titles = dataset_titles(jobs)
    for dataset, title in titles.items():
        shown = [difference for difference in effects if difference.dataset == dataset]
        if not shown:
            continue
        name = "effects"
        heading = f"Effects on {shown[0].metric.label}"
        if len(titles) > 1:
            name += f"_{dataset}"
            heading += f", task {title}"
        margin = f"within {100 * shown[0].margin:g}%"
        header = ["rule", "against", _RATIO, "p (Holm)", "verdict", margin, "paired"]
        rows = [_effect_row(difference, wording) for difference in shown]
        yield Table(name, heading, header, rows, _effects_note(shown))


def _effect_row(difference: Difference, wording: Wording) -> list[object]:
    unit = "searches" if difference.units_are_searches else "trials"
    pairs = f"{difference.units} {unit}"
    reason = _WHY_IT_STOPPED.get(difference.job.record.stopped)
    if difference.is_main and reason:
        pairs += f", {reason}"
    ratio: object = RatioCell(*difference.ratio)
    if difference.logs is None:
        ratio = Phrase("difference {}", Estimate.of(difference.interval))
    return [
        wording.name(difference.job),
        wording.reference(difference.reference),
        ratio,
        Rounded(difference.p_value, 2),
        Judged("few steps decide" if difference.rests_on_few_steps else difference.verdict),
        "yes" if difference.is_within_margin else "",
        pairs,
    ]


def _effects_note(shown: Sequence[Difference]) -> str:
    said = [_RATIO_NOTE, coverage_note(shown)]
    controls = [found.reference for found in shown if found.reference.kind == "control"]
    tuned = [control for control in controls if not control.prefix and control.job.searches]
    if tuned and len(tuned) < len(controls):
        said.append("A winner's control is tuned. The others keep the settings of their rule.")
    elif tuned:
        said.append("Each control is tuned as much as its rule.")
    elif controls:
        said.append("A control keeps the settings of its rule, and is not tuned.")
    return " ".join(filter(None, said))


def main_effects(differences: Sequence[Difference]) -> list[Difference]:
    """On the main metric: each rule against the other networks, and against the best baseline."""
    by_job: dict[JobResult, list[Difference]] = {}
    for difference in differences:
        is_at_issue = difference.job.has_rule or difference.is_main
        if is_at_issue and difference.is_on_main_metric and difference.pairs:
            by_job.setdefault(difference.job, []).append(difference)

    shown = []
    for job, of_job in by_job.items():
        baselines = [found for found in of_job if found.reference.kind == "baseline"]
        shown += [found for found in of_job if found.reference.kind != "baseline"]
        if baselines:
            best = max if job.main_metric.better == "higher" else min
            shown.append(best(baselines, key=lambda difference: difference.reference_mean))
    return shown


def shown_baselines(jobs: Sequence[JobResult], metrics: Sequence[str]) -> Iterator[ShownBaseline]:
    """Each baseline that has scores on ``metrics``: once, or once for each set of scores."""
    named = names(jobs)
    for baseline in BASELINES.values():
        candidates = jobs
        if baseline is CONTROL:  # that of a network with no rule is the network itself
            candidates = [job for job in jobs if job.has_rule]
        holders = _holders(candidates, [baseline.column(metric) for metric in metrics])
        keys = [key for key in differing_keys(holders) if key != "rule"]
        keys_suffice = len({tags(job, keys) for job in holders}) == len(holders)
        for job in holders:
            label = job.aliases.get(baseline.prefix, baseline.label)
            if keys_suffice and not baseline.is_of_each_network:
                name = str(name_by(job, keys, stem=label))
            else:
                name = f"{label} of {named[job]}"
            yield ShownBaseline(name, baseline, job)


def _holders(jobs: Sequence[JobResult], columns: Sequence[str]) -> list[JobResult]:
    """The fewest jobs that show every distinct value of ``columns``."""

    def have_same_scores(job: JobResult, other: JobResult) -> bool:
        """In the trials that both finished."""
        trials = min(len(job.trials), len(other.trials))
        gaps = [job.values(column)[:trials] - other.values(column)[:trials] for column in columns]
        return not np.nan_to_num(gaps).any()

    holders: list[JobResult] = []
    for job in sorted(jobs, key=lambda job: len(job.good), reverse=True):
        has_scores = job.summary(columns[0]).n > 0
        if has_scores and not any(have_same_scores(job, holder) for holder in holders):
            holders.append(job)
    return holders

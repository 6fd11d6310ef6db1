"""The one table that a paper would print: a row for each network, and a column for each score."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from plastica.report.comparison import shown_baselines
from plastica.report.marks import Scores, best_of, marks_note
from plastica.report.naming import Name, dataset_titles, full_names, shown
from plastica.report.sentences import Wording
from plastica.report.tables import Table
from plastica.report.values import Aligned, Marked, Phrase, RatioCell, Spread
from plastica.report.words import listed, span
from plastica.study.differences import Difference
from plastica.study.results import JobResult, by_dataset
from plastica.study.rivals import Rival

_DIGITS = 3
_MOST_REFERENCES = 3
_MOST_DECIMALS = 6
_LARGEST_WITHOUT_AN_EXPONENT = 1e6


class _Column(NamedTuple):
    """One metric on one dataset, with the scores of each network and of each baseline."""

    heading: str
    networks: dict[Name, Scores]
    baselines: dict[str, Scores]


def tables(
    jobs: Sequence[JobResult], differences: Sequence[Difference], report: Mapping[str, Any]
) -> Iterator[Table]:
    """The table ``results``, if the run has any scores.

    One dataset shows all its headline metrics and the ratio. Several show their main metrics.
    """
    columns = list(_columns(jobs))
    if not columns:
        return
    against = _main_or_closest(differences)
    networks = list(dict.fromkeys(name for column in columns for name in column.networks))
    baselines = list(dict.fromkeys(name for column in columns for name in column.baselines))

    wording = Wording(jobs)
    references = list(dict.fromkeys(wording.reference(each.reference) for each in against.values()))
    effects = _effects(columns, against) if len(by_dataset(jobs)) == 1 else {}

    filled: list[tuple[str, Mapping[object, object]]]
    filled = [(column.heading, _cells(column, against)) for column in columns]
    if effects:
        ratios = {name: RatioCell(*effect.ratio) for name, effect in effects.items()}
        filled.append(("ratio [95% CI]", ratios))
    if effects and len(references) > 1:
        rivals = {name: wording.reference(effect.reference) for name, effect in effects.items()}
        filled.append(("reference", rivals))
        references = []  # so the note need not name them

    header, rows = _row_labels(networks, baselines, jobs[0])
    header += [heading for heading, _ in filled]
    for row, name in zip(rows, [*networks, *baselines], strict=True):
        row += [cells.get(name, "") for _, cells in filled]
    yield Table(
        "results",
        report.get("caption") or _title(jobs),
        header,
        rows,
        _note(jobs, references, has_ratios=bool(effects)),
        legend=marks_note(jobs, has_verdicts=bool(against)),
        label=report.get("label") or "",
        rule_above=len(networks),
    )


def _columns(jobs: Sequence[JobResult]) -> Iterator[_Column]:
    titles = dataset_titles(jobs)
    for dataset, group in by_dataset(jobs).items():
        named = full_names(group, also=["model"])
        metrics = list(dict.fromkeys(metric for job in group for metric in job.record.headline))
        if len(titles) > 1:
            metrics = [metric for metric in metrics if metric == group[0].record.ranked_by]
        for metric in metrics:
            scored = [job for job in group if metric in job.metrics]
            if not any(job.good for job in scored):
                continue
            label = scored[0].metric(metric).label
            yield _Column(
                heading=label if len(titles) == 1 else f"{titles[dataset]} ({label})",
                networks={named[job]: Scores(job, metric) for job in scored},
                baselines={
                    name: Scores(job, baseline.column(metric))
                    for name, baseline, job in shown_baselines(scored, [metric])
                    if baseline.as_rival
                },
            )


def _main_or_closest(differences: Sequence[Difference]) -> dict[Scores, Difference]:
    """For a job on a metric: the comparison with its main reference.

    In a run that has no main comparisons, each job is held against the closest other.
    """
    between_jobs = [found for found in differences if not found.reference.prefix]
    main = [difference for difference in between_jobs if difference.is_main]
    references: dict[JobResult, Rival] = {}
    for difference in main or between_jobs:
        references.setdefault(difference.job, difference.reference)
    return {
        Scores(difference.job, difference.metric.name): difference
        for difference in between_jobs
        if difference.reference == references.get(difference.job)
    }


def _row_labels(
    networks: Sequence[Name], baselines: Sequence[str], job: JobResult
) -> tuple[list[str], list[list[object]]]:
    """The header and the rows so far: the rule, and a column for each other key of the names."""
    keys = list(dict.fromkeys(key for name in networks for key, _ in name.tags))
    rows: list[list[object]] = []
    for name in networks:
        values = [name.shown(dict(name.tags).get(key, "")) for key in keys]
        rows.append([str(name._replace(tags=())), *values])
    rows += [[name, *("" for _ in keys)] for name in baselines]
    return [shown(job, key) for key in ("rule", *keys)], rows


def _cells(column: _Column, against: Mapping[Scores, Difference]) -> dict[object, object]:
    """Each row's cell, by its name."""
    sources: dict[object, Scores] = dict([*column.networks.items(), *column.baselines.items()])
    best = best_of(list(sources.values()))
    decimals = _decimals([job.summary(name).mean for job, name in sources.values()])
    cells: dict[object, object] = {}
    for name, source in sources.items():
        summary = source.job.summary(source.column)
        score = Spread(summary) if decimals is None else Aligned(summary, decimals)
        verdict = against[source].verdict if source in against else ""
        cells[name] = Marked(score, source in best, verdict)
        if source.job.losses and name in column.networks:
            cells[name] = Phrase("{} ({})", cells[name], source.job.losses)
    return cells


def _decimals(means: Sequence[float]) -> int | None:
    """As many as give the smallest mean three digits. None if the means want exponents."""
    sizes = [abs(mean) for mean in means if math.isfinite(mean) and mean != 0] or [1.0]
    decimals = max(_DIGITS - 1 - math.floor(math.log10(min(sizes))), 0)
    if decimals > _MOST_DECIMALS or max(sizes) >= _LARGEST_WITHOUT_AN_EXPONENT:
        return None
    return decimals


def _effects(
    columns: Sequence[_Column], against: Mapping[Scores, Difference]
) -> dict[object, Difference]:
    """By each network's name: its comparison on the main metric, if that has a ratio."""
    effects: dict[object, Difference] = {}
    for column in columns:
        for name, source in column.networks.items():
            difference = against.get(source)
            if difference and difference.is_on_main_metric and difference.logs:
                effects[name] = difference
    return effects


def _title(jobs: Sequence[JobResult]) -> str:
    title, *others = dataset_titles(jobs).values()
    return "Test scores" if others else f"Test scores on {title}"


def _note(jobs: Sequence[JobResult], references: Sequence[str], has_ratios: bool) -> str:
    trials = span([len(job.trials) for job in jobs], "trial", "trials")
    said = [f"Mean ± standard deviation over {trials}."]
    if references:
        said.append(f"The reference is {listed(references, 'or', most=_MOST_REFERENCES)}.")
    if has_ratios:
        said.append(f"The ratio is the error ({jobs[0].main_metric.label}) over the reference's.")
    return " ".join(said)

"""Everything that a run's report says, before it is given a form."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from plastica.report import (
    answer,
    cautions,
    comparison,
    diagnostics,
    drift,
    gain,
    leaderboard,
    outcomes,
    over_tasks,
    short_answer,
)
from plastica.report.methods.paragraph import paragraph
from plastica.report.methods.sources import Work, cited_in
from plastica.report.tables import Table
from plastica.report.values import Phrase
from plastica.study.differences import MARGIN, Difference, differences
from plastica.study.record import RunRecord
from plastica.study.results import JobResult

_MOST_ROWS_IN_THE_LEAD = 30
_HARMLESS_OVERRIDES = ("experiment=", "seed=", "quick=", "report.")


@dataclass(frozen=True, eq=False)
class Source:
    """What a run is held against, such as a paper.

    Attributes:
        citation: Where its values are from.
        tables: What it adds to the report. They come first.
        verdicts: For a job and a metric, its value and the verdict on ours.
        comparable: Whether the run's jobs may be compared with each other.
        answer: What the run found about it, in a sentence or two.
        method: How the run was held against it, likewise.
    """

    citation: str = ""
    tables: Sequence[Table] = ()
    verdicts: Mapping[tuple[JobResult, str], tuple[float, str]] = field(default_factory=dict)
    comparable: bool = True
    answer: str = ""
    method: str = ""


@dataclass(frozen=True, eq=False)
class Analysis:
    """A run's answer, tables and warnings.

    Attributes:
        lead: The tables that answer the run's question. They are also printed.
        detail: The tables behind those.
        answer: The paragraphs that open the report, with any cautions before the findings.
        differences: Every comparison.
    """

    run: RunRecord
    jobs: list[JobResult]
    warnings: list[str]
    lead: list[Table]
    detail: list[Table]
    source: Source
    answer: list[str]
    differences: list[Difference]

    @classmethod
    def of(
        cls,
        run: RunRecord,
        jobs: list[JobResult],
        source: Source | None = None,
        out: Path | None = None,
    ) -> "Analysis":
        """Compare a run's jobs, which are stored in ``out``."""
        source = source or Source()
        margin = run.report.get("margin", MARGIN)  # earlier runs have none
        compared = differences(jobs, run.main, margin) if source.comparable else []
        shows_effects = run.report.get("effects", False)

        summary = source.answer
        lead = list(source.tables)
        detail = []
        if run.report["leaderboard"]:
            board = leaderboard.Leaderboard(jobs, compared)
            summary = leaderboard.summary(board) or summary
            lead += leaderboard.lead_tables(board)
            detail += leaderboard.evidence_tables(board)
        lead += drift.tables(jobs, compared)
        if shows_effects and not lead:
            lead += comparison.effect_tables(jobs, compared)
        # A paper has its own claims about several tasks.
        pooled = [] if source.tables else over_tasks.pooled_rules(jobs, compared)
        has_special_tables = bool(lead)
        lead += over_tasks.tables(pooled, jobs)
        lead += gain.tables(jobs, compared)

        general = list(_general_tables(jobs, compared, source))
        is_short = sum(len(table.rows) for table in general) <= _MOST_ROWS_IN_THE_LEAD
        if is_short or not has_special_tables:
            lead += general
        else:
            detail += general

        said = drift.short_answers(jobs, compared) + cautions.paragraphs(jobs)
        said += drift.paragraphs(jobs, compared) or answer.paragraphs(jobs, compared, summary)
        if shows_effects and not summary:
            said = short_answer.paragraphs(jobs, compared) + said
        said += over_tasks.paragraphs(pooled, jobs)
        said += gain.paragraphs(jobs, compared)
        if shows_effects and out:
            said += outcomes.how_to_keep(jobs, run, out)
        warnings = [*_caveats(run, source), *outcomes.warnings(jobs)]
        return cls(run, jobs, warnings, lead, detail, source, said, compared)

    @property
    def tables(self) -> list[Table]:
        """All of them, the lead first."""
        return self.lead + self.detail

    @property
    def is_complete(self) -> bool:
        """Whether every trial has run. One that diverged has."""
        return not any(trial.needs_running for job in self.jobs for trial in job.trials)

    @property
    def title(self) -> str:
        """The experiment's title, else the command."""
        return str(self.run.report["title"] or self.command)

    @property
    def command(self) -> str:
        """The command that repeats the run and its report, even if that was put off."""
        return self.run.command_line

    @cached_property
    def method(self) -> Phrase:
        """One paragraph on how it was run."""
        return paragraph(self.run, self.jobs, self.differences, self.source.method)

    @property
    def works_cited(self) -> list[Work]:
        """The sources of :attr:`method`."""
        return cited_in(self.method)

    @property
    def provenance(self) -> dict[str, str]:
        """Sources, seeds, data and versions."""
        jobs = self.run.jobs
        versions = self.run.provenance
        facts = {
            "seeds": _distinct(str(job.config["seed"]) for job in jobs),
            "trials for each job": _distinct(str(job.trials) for job in jobs),
            "data": _distinct(f"{job.groups['task']} {job.dataset_hash}" for job in jobs),
            "versions": _distinct(f"{package} {version}" for package, version in versions.items()),
        }
        if self.source.citation:
            return {"published values": self.source.citation, **facts}
        return facts


def _distinct(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts))


def _general_tables(
    jobs: Sequence[JobResult], compared: Sequence[Difference], source: Source
) -> Iterator[Table]:
    """The tables that do not depend on what kind of experiment the run is."""
    if source.comparable:
        yield from comparison.comparison_tables(jobs, compared, with_ratios=not source.tables)
    yield from diagnostics.tables(jobs)
    yield outcomes.trial_table(jobs)
    yield from outcomes.choice_tables(jobs)
    yield from outcomes.tuning_tables(jobs)


def _caveats(run: RunRecord, source: Source) -> Iterator[str]:
    """Why the run may be no reproduction of its source."""
    if run.report["quick"]:
        yield "Quick mode: sizes and trials are cut down. This is no reproduction."
    changed = [override for override in run.command if not override.startswith(_HARMLESS_OVERRIDES)]
    if source.citation and changed:
        yield f"The experiment was changed on the command line: {' '.join(changed)}."

"""Everything that a run's report says, before it is given a form."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from plastica.report import answer, cautions, comparison, diagnostics, leaderboard, outcomes
from plastica.report.differences import Difference, differences
from plastica.report.jobs import JobResult
from plastica.report.tables import Table
from plastica.study.record import RunRecord

_LONGEST_LEAD_TABLE = 30


@dataclass(frozen=True, eq=False)
class Source:
    """What a run is held against, such as a paper.

    Attributes:
        citation: Where its values are from.
        tables: What it adds to the report. They come first.
        verdicts: For a job and a metric, its value and the verdict on ours.
        comparable: Whether the run's jobs may be compared with each other.
        answer: What the run found about it, in a sentence or two.
    """

    citation: str = ""
    tables: Sequence[Table] = ()
    verdicts: Mapping[tuple[JobResult, str], tuple[float, str]] = field(default_factory=dict)
    comparable: bool = True
    answer: str = ""


@dataclass(frozen=True, eq=False)
class Analysis:
    """A run's tables and warnings.

    Attributes:
        answer: The paragraphs that open the report.
        differences: Every comparison.
        lead: The tables that answer the run's question. They are also printed.
        detail: The tables behind those.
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
        found, ranked = differences(jobs) if source.comparable else [], run.report["leaderboard"]
        ranking, evidence = leaderboard.tables(jobs, found) if ranked else ([], [])
        lead = [*source.tables, *ranking]
        lead = lead or [*comparison.effect_tables(found)] * bool(run.report.get("effects"))
        general = [*comparison.comparison_tables(jobs, found)] if source.comparable else []
        general += [
            *diagnostics.tables(jobs),
            outcomes.trial_table(jobs),
            *outcomes.tuning_tables(jobs),
        ]
        short = sum(len(table.rows) for table in general) <= _LONGEST_LEAD_TABLE
        lead, detail = (lead + general, []) if short or not lead else (lead, general)
        warnings = [*_caveats(run, source), *outcomes.warnings(jobs)]
        summary = " ".join(leaderboard.answer(jobs, found)) if ranking else source.answer
        said = [*cautions.paragraphs(jobs), *answer.paragraphs(jobs, found, summary)]
        said += outcomes.how_to_keep(jobs, run, out) if run.report.get("effects") and out else []
        return cls(run, jobs, warnings, lead, evidence + detail, source, said, found)

    @property
    def is_complete(self) -> bool:
        """Whether every trial has run. One that diverged has."""
        return not any(trial.needs_running for job in self.jobs for trial in job.trials)

    @property
    def title(self) -> str:
        """The experiment's title, else the overrides."""
        return str(self.run.report["title"] or self.command)

    @property
    def command(self) -> str:
        """The command that repeats the run and its report, even if that was put off."""
        overrides = (item for item in self.run.command if not item.startswith("report.enabled="))
        return shlex.join(["plastica", "-m", *overrides])

    @property
    def provenance(self) -> dict[str, str]:
        """Sources, seeds, data and versions."""
        records = self.run.jobs
        return {
            **({"published values": self.source.citation} if self.source.citation else {}),
            "seeds": _distinct(str(job.config["seed"]) for job in records),
            "trials for each job": _distinct(str(job.trials) for job in records),
            "data": _distinct(f"{job.groups['task']} {job.dataset_hash}" for job in records),
            "versions": _distinct(map(" ".join, self.run.provenance.items())),
        }


def _distinct(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts))


def _caveats(run: RunRecord, source: Source) -> Iterable[str]:
    if run.report["quick"]:
        yield "Quick mode: sizes and trials are cut down. This is no reproduction."
    neutral = ("experiment=", "seed=", "quick=", "report.")
    changed = [override for override in run.command if not override.startswith(neutral)]
    if source.citation and changed:
        yield f"The experiment was changed on the command line: {' '.join(changed)}."

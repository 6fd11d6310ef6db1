"""Everything that a run's report says, before it is given a form."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass

from plastica.report import comparison, leaderboard, outcomes, verdicts
from plastica.report.claims import Claim, claim_tables, judge_claims
from plastica.report.jobs import JobResult, load_jobs
from plastica.report.tables import Table
from plastica.results import RunRecord, Store

_LONGEST_LEAD_TABLE = 30


@dataclass(frozen=True, eq=False)
class Findings:
    """A run's tables and warnings.

    Attributes:
        lead: The tables that answer the run's question. They are also printed.
        detail: The tables behind those.
        cells: The cells that have a place in the paper's table.
        claims: The claims that the run tests.
    """

    run: RunRecord
    jobs: list[JobResult]
    warnings: list[str]
    lead: list[Table]
    detail: list[Table]
    cells: list[verdicts.Cell]
    claims: list[Claim]

    @classmethod
    def of(cls, store: Store) -> "Findings":
        """Read a stored run and judge it."""
        run = store.read_run()
        jobs = load_jobs(store, run.jobs)
        published = run.report["published"] or {}
        judged = list(verdicts.published_tables(published, jobs))
        claims = judge_claims(published, jobs)
        lead = [table for table, _ in judged] + claim_tables(published, claims)

        ranking, evidence = leaderboard.tables(jobs) if run.report["leaderboard"] else ([], [])
        lead += ranking

        general = [*comparison.comparison_tables(jobs), outcomes.trial_table(jobs)]
        general += outcomes.tuning_tables(jobs)
        short = sum(len(table.rows) for table in general) <= _LONGEST_LEAD_TABLE
        lead, detail = (lead + general, []) if short or not lead else (lead, general)
        cells = [cell for _, own in judged for cell in own]
        warnings = [*_caveats(run), *outcomes.warnings(jobs)]
        return cls(run, jobs, warnings, lead, evidence + detail, cells, claims)

    @property
    def is_complete(self) -> bool:
        """Whether every trial has run. One that diverged has."""
        return not any(trial.needs_running for job in self.jobs for trial in job.trials)

    @property
    def title(self) -> str:
        """The experiment's title, else the overrides."""
        return self.run.report["title"] or self.command

    @property
    def command(self) -> str:
        """The command that repeats the run and its report, even if that was put off."""
        overrides = (item for item in self.run.command if not item.startswith("report.enabled="))
        return shlex.join(["plastica", "-m", *overrides])

    @property
    def provenance(self) -> dict[str, str]:
        """Seeds, data and versions."""
        records = self.run.jobs
        return {
            "seeds": _distinct(str(job.config["seed"]) for job in records),
            "trials for each job": _distinct(str(job.trials) for job in records),
            "data": _distinct(f"{job.groups['task']} {job.dataset_hash}" for job in records),
            "versions": _distinct(map(" ".join, self.run.provenance.items())),
        }


def _distinct(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts))


def _caveats(run: RunRecord) -> Iterable[str]:
    if run.report["quick"]:
        yield "Quick mode: sizes and trials are cut down. This is no reproduction."
    neutral = ("experiment=", "seed=", "quick=", "report.")
    changed = [override for override in run.command if not override.startswith(neutral)]
    if run.report["published"] and changed:
        yield f"The experiment was changed on the command line: {' '.join(changed)}."

"""Everything that a run's report says, before it is given a form."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from plastica.papers import calibration, ratios, readings, verdicts
from plastica.papers.claims import Claim, claim_tables, judge_claims
from plastica.report import comparison, leaderboard, outcomes
from plastica.report.jobs import JobResult, load_jobs
from plastica.report.tables import Table
from plastica.results import RunRecord, Store

_LONGEST_LEAD_TABLE = 30
_OLD_MARK = "Our check: "


@dataclass(frozen=True, eq=False)
class Analysis:
    """A run's tables and warnings.

    Attributes:
        lead: The tables that answer the run's question. They are also printed.
        detail: The tables behind those.
        cells: The cells that have a place in the paper's table.
        claims: The claims that the run tests.
        readings: The readings that it varies, if any.
    """

    run: RunRecord
    jobs: list[JobResult]
    warnings: list[str]
    lead: list[Table]
    detail: list[Table]
    cells: list[verdicts.Cell]
    claims: list[Claim]
    readings: list[readings.Reading]

    @classmethod
    def of(cls, store: Store) -> "Analysis":
        """Read a stored run and judge it."""
        run = store.read_run()
        jobs = load_jobs(store, run.jobs)
        published = _with_own_checks_marked(run.report["published"] or {})
        judged = list(verdicts.published_tables(published, jobs))
        cells = [cell for _, own in judged for cell in own]
        claims = judge_claims(published, jobs, cells)
        lead = [table for table, _ in judged]
        lead += [
            *ratios.ratio_tables(published, jobs),
            *calibration.calibration_tables(published, jobs),
        ]
        lead += claim_tables(published, claims)

        record = run.report.get("readings")
        varied = readings.judge_readings(record, jobs) if record else []
        lead += readings.tables(record, varied) if record else []

        ranking, evidence = leaderboard.tables(jobs) if run.report["leaderboard"] else ([], [])
        lead += ranking

        general = [] if varied else [*comparison.comparison_tables(jobs)]  # it would mix readings
        general += [outcomes.trial_table(jobs), *outcomes.tuning_tables(jobs)]
        short = sum(len(table.rows) for table in general) <= _LONGEST_LEAD_TABLE
        lead, detail = (lead + general, []) if short or not lead else (lead, general)
        warnings = [*_caveats(run), *outcomes.warnings(jobs)]
        return cls(run, jobs, warnings, lead, evidence + detail, cells, claims, varied)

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


def _with_own_checks_marked(published: Mapping[str, Any]) -> Mapping[str, Any]:
    """Runs stored by version 0.1.0 mark our own claims by a prefix, and have no field ``ours``."""
    claims = [
        {
            "ours": claim["text"].startswith(_OLD_MARK),
            **claim,
            "text": claim["text"].removeprefix(_OLD_MARK),
        }
        for claim in published.get("claims", [])
    ]
    return {**published, "claims": claims}


def _distinct(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts))


def _caveats(run: RunRecord) -> Iterable[str]:
    if run.report["quick"]:
        yield "Quick mode: sizes and trials are cut down. This is no reproduction."
    neutral = ("experiment=", "seed=", "quick=", "report.")
    changed = [override for override in run.command if not override.startswith(neutral)]
    if (run.report["published"] or run.report.get("readings")) and changed:
        yield f"The experiment was changed on the command line: {' '.join(changed)}."

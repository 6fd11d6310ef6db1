"""What became of a run's trials and searches."""

from collections import Counter
from collections.abc import Iterator, Sequence

from plastica.report.jobs import JobResult
from plastica.report.naming import names
from plastica.report.tables import Table
from plastica.report.values import Phrase, Spread
from plastica.results import winner


def trial_table(jobs: Sequence[JobResult]) -> Table:
    """For each job: how its trials ended, and the networks that they ended with."""
    columns = [m for m in ("spectral_radius", "density") if any(m in j.metrics for j in jobs)]
    rows = [
        [
            name,
            ", ".join(filter(None, [f"{len(job.good)} ok", job.losses])),
            *(Spread(job.summary(metric)) for metric in columns),
        ]
        for job, name in names(jobs).items()
    ]
    return Table("trials", "Trials", ["rule", "status", *columns], rows, background=True)


def tuning_tables(jobs: Sequence[JobResult]) -> Iterator[Table]:
    """If any job was tuned: how its candidates ended, and the settings that won."""
    rows = []
    for job, name in names(jobs).items():
        if job.candidates:
            best = winner(job.candidates)
            counts = Counter(candidate.status for candidate in job.candidates)
            chosen = (Phrase("{}={}", key, value) for key, value in best.settings.items())
            ended = ", ".join(f"{count} {word}" for word, count in counts.items())
            rows.append([name, ended, Phrase.joining(*chosen)])
    note = "Chosen on validation data. tuned/experiment/ holds each winner as a config."
    if rows:
        yield Table("tuning", "Tuning", ["rule", "candidates", "best settings"], rows, note)


def warnings(jobs: Sequence[JobResult]) -> Iterator[str]:
    """What a reader must know before trusting the tables."""
    unsettled = []
    losses: dict[str, list[str]] = {}
    for job, name in names(jobs).items():
        lost = (trial for trial in job.trials if trial.status != "ok")
        reasons = Counter(f"{trial.status} ({trial.reason})" for trial in lost)
        for reason, count in reasons.items():
            losses.setdefault(reason, []).append(f"{name} ({count} of {len(job.trials)})")
        if count := int((job.values("settled") == 0).sum()):
            unsettled.append(f"{name} ({count} of {len(job.trials)})")
    yield from (f"Trials {reason}: {'; '.join(where)}." for reason, where in losses.items())
    if unsettled:
        which = "; ".join(unsettled) if len(unsettled) <= 4 else f"{len(unsettled)} of the jobs"
        yield (
            f"Growth did not settle in some trials: {which}. The metric settled marks them. Such "
            "a network is a snapshot of a changing one, and its readout may not be trustworthy."
        )

"""What became of a run's trials and searches."""

import math
import os
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from plastica.report import cautions
from plastica.report.jobs import JobResult, by_dataset
from plastica.report.naming import names, short_names
from plastica.report.references import best_of, in_words
from plastica.report.tables import Table
from plastica.report.values import Command, Phrase, Spread
from plastica.study.record import RunRecord, winner


def trial_table(jobs: Sequence[JobResult]) -> Table:
    """For each job: how its trials ended, and the networks that they ended with."""
    columns = [m for m in ("spectral_radius", "density") if any(m in j.metrics for j in jobs)]
    growing = [job for job in jobs if _grows(job)]
    cautioned = any(job.cautions for job in jobs)
    rows = [
        [
            name,
            ", ".join(filter(None, [f"{len(job.good)} ok", job.losses])),
            *(Spread(job.summary(metric)) for metric in columns),
            *[_settled(job) if job in growing else ""] * bool(growing),
            *[cautions.in_a_cell(job)] * cautioned,
        ]
        for job, name in names(jobs).items()
    ]
    header = ["rule", "status", *columns, *["growth settled"] * bool(growing)]
    header += ["cautions"] * cautioned
    note = (
        "Growth that has not settled still adds and prunes synapses, as "
        "it often does under changing input."
    )
    unsettled = any((job.values("settled") == 0).any() for job in growing)
    return Table("trials", "Trials", header, rows, note * unsettled, background=True)


def _grows(job: JobResult) -> bool:
    """A control records how the network that it was matched to grew, and does not grow itself."""
    targets = (value for key, value in job.settings.items() if key.endswith("_target_"))
    return "settled" in job.metrics and not any(str(own).endswith("Control") for own in targets)


def _settled(job: JobResult) -> str:
    return f"{int((job.values('settled') == 1).sum())} of {len(job.good)}"


def how_to_keep(jobs: Sequence[JobResult], run: RunRecord, out: Path) -> list[str]:
    """The command that trains and saves the best job, as validation data ranks them."""
    best = best_of([job for job in jobs if job.searches])
    if best is None or len(by_dataset(jobs)) > 1:
        return []
    folders = os.pathsep.join([str(out / "tuned"), *run.report.get("config_dirs", [])])
    words = ["plastica", "--config-dir", folders, f"experiment={best.record.folder}"]
    name = in_words(best, short_names(jobs)[best])
    return [
        f"On validation data, {name} did best. This trains it and saves it:",
        Command(shlex.join([*words, "trials=1", "save_model=true"])),
    ]


def tuning_tables(jobs: Sequence[JobResult]) -> Iterator[Table]:
    """If any job was tuned: how its candidates ended, and the settings that won."""
    rows = []
    for job, name in names(jobs).items():
        if job.candidates:
            best = winner(job.candidates)
            counts = Counter(candidate.status for candidate in job.candidates)
            chosen = (Phrase("{}={}", key, value) for key, value in best.settings.items())
            ended = ", ".join(f"{count} {word}" for word, count in counts.items())
            edges = ", ".join(dict(_at_edges(job)))
            rows.append([name, ended, Phrase.joining(*chosen), edges])
    note = (
        "Chosen on validation data. tuned/experiment/ holds each winner as a config. "
        "Of several searches, the best is shown."
    )
    if rows:
        header = ["rule", "candidates", "best settings", "at an edge"]
        yield Table("tuning", "Tuning", header, rows, note)


def _at_edges(job: JobResult) -> Iterator[tuple[str, str]]:
    """The keys whose winners lie in the outer twentieth of a range, each with its description."""
    for key, value in winner(job.candidates).settings.items():
        spec = job.record.config["tune"]["space"][key]
        if value is None or not spec["low"] <= value <= spec["high"] or spec["low"] == spec["high"]:
            continue
        low, place, high = map(
            math.log if spec.get("log") else float, (spec["low"], value, spec["high"])
        )
        for end, gap in (("low", place - low), ("high", high - place)):
            if gap <= (high - low) / 20 and end not in (spec.get("final") or ()):
                yield key, f"{key}={value:.3g} (its {end} end is {spec[end]:g})"


def _edge_warnings(jobs: Sequence[JobResult]) -> Iterator[str]:
    found = {name: dict(_at_edges(job)) for job, name in names(jobs).items() if job.candidates}
    if where := [
        f"{name} chose {', '.join(keys.values())}" for name, keys in found.items() if keys
    ]:
        more = f"; and {len(where) - 4} more in the table Tuning" if len(where) > 4 else ""
        yield (
            f"Tuning ended at the edge of a range: {'; '.join(where[:4])}{more}. A wider range may "
            "do better. Give one as '+tune.space.KEY={low:...,high:...}'."
        )


def warnings(jobs: Sequence[JobResult]) -> Iterator[str]:
    """What a reader must know before trusting the tables."""
    losses: dict[str, list[str]] = {}
    for job, name in names(jobs).items():
        lost = (trial for trial in job.trials if trial.status != "ok")
        reasons = Counter(f"{trial.status} ({trial.reason})" for trial in lost)
        for reason, count in reasons.items():
            losses.setdefault(reason, []).append(f"{name} ({count} of {len(job.trials)})")
    for reason, where in losses.items():
        more = f"; and {len(where) - 6} more in the table Trials" * (len(where) > 6)
        yield f"Trials {reason}: {'; '.join(where[:6])}{more}."
    yield from _edge_warnings(jobs)

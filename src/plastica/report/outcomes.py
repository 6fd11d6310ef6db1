"""What became of a run's trials and searches."""

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from plastica.measures.metrics import CHOSEN
from plastica.report import cautions
from plastica.report.naming import names
from plastica.report.sentences import Wording
from plastica.report.tables import Table
from plastica.report.values import Command, Phrase, Spread
from plastica.study.record import RunRecord
from plastica.study.results import JobResult, by_dataset
from plastica.study.rivals import best_on_validation
from plastica.study.search_log import winner

_OF_FINAL_WEIGHTS = {
    "spectral_radius": "spectral_radius",
    "effective_spectral_radius": "radius with gains",
    "density": "density",
}
_UNSETTLED_NOTE = (
    "Growth that has not settled still adds and prunes synapses, as it often does under changing "
    "input."
)
_EDGE = 1 / 20
"""A winner is at the edge of a range if it lies within this share of it from an end."""
_MOST_LOSSES_NAMED = 6
_MOST_EDGES_NAMED = 4


def trial_table(jobs: Sequence[JobResult]) -> Table:
    """For each job: how its trials ended, and the networks that they ended with."""
    columns: dict[str, Sequence[object]] = {
        "rule": list(names(jobs).values()),
        "status": [_statuses(job) for job in jobs],
    }
    for metric, heading in _OF_FINAL_WEIGHTS.items():
        if any(_is_worth_showing(job, metric) for job in jobs):
            columns[heading] = [Spread(job.summary(metric)) for job in jobs]
    growing = [job for job in jobs if _grows(job)]
    if growing:
        columns["growth settled"] = [_settled(job) if job in growing else "" for job in jobs]
    if any(job.cautions for job in jobs):
        columns["cautions"] = [cautions.in_a_cell(job) for job in jobs]

    is_unsettled = any((job.values("settled") == 0).any() for job in growing)
    note = _UNSETTLED_NOTE if is_unsettled else ""
    rows = list(zip(*columns.values(), strict=True))
    return Table("trials", "Trials", list(columns), rows, note, background=True)


def _is_worth_showing(job: JobResult, metric: str) -> bool:
    """The radius that includes the gains is, only if those make a difference."""
    if metric not in job.metrics:
        return False
    if metric != "effective_spectral_radius":
        return True
    return not np.allclose(job.values(metric), job.values("spectral_radius"), equal_nan=True)


def _statuses(job: JobResult) -> str:
    finished = f"{len(job.good)} ok"
    return f"{finished}, {job.losses}" if job.losses else finished


def _grows(job: JobResult) -> bool:
    """A control records how the network that it was matched to grew, and does not grow itself."""
    return "settled" in job.metrics and not job.record.is_control


def _settled(job: JobResult) -> str:
    settled = int((job.values("settled") == 1).sum())
    return f"{settled} of {len(job.good)}"


def how_to_keep(jobs: Sequence[JobResult], run: RunRecord, out: Path) -> list[str]:
    """The command that trains and saves the best job, as validation data ranks them."""
    trainable = [job for job in jobs if job.good and not job.record.is_control]
    best = best_on_validation([job for job in trainable if not job.record.has_plain_winners])
    if best is None or len(by_dataset(jobs)) > 1:
        return []
    wording = Wording(jobs)
    reasons = {best: f"The validation data favour {wording.job(best)}."}
    for job in trainable:
        if job.record.has_plain_winners and job.record.yardstick != "best_of":
            reasons[job] = f"They do not rank {wording.job(job)}, which had no search."

    said = []
    for job, reason in reasons.items():
        saving = "save_network=true" if job.record.lacks_model else "save_model=true"
        said.append(f"{reason} This trains it and saves it:")
        said.append(Command(run.tuned_command(out, job.record, "trials=1", saving)))
    return said


def tuning_tables(jobs: Sequence[JobResult]) -> Iterator[Table]:
    """If any job was tuned: how its candidates ended, and the settings that won."""
    rows = []
    for job, name in names(jobs).items():
        if not job.searches:
            continue
        statuses = Counter(candidate.status for candidate in job.candidates)
        ended = ", ".join(f"{count} {status}" for status, count in statuses.items())
        if job.record.has_plain_winners:
            ended = "the plain network's"
        best = _best_settings(job)
        chosen = Phrase.joining(*(Phrase("{}={}", key, value) for key, value in best.items()))
        rows.append([name, ended, chosen if best else "none", ", ".join(_at_edges(job))])
    if rows:
        header = ["rule", "candidates", "best settings", "at an edge"]
        note = (
            "Chosen on validation data. tuned/experiment/ holds each winner as a config. "
            "Of several searches, the best is shown."
        )
        yield Table("tuning", "Tuning", header, rows, note)


def choice_tables(jobs: Sequence[JobResult]) -> Iterator[Table]:
    """If any job's task chose settings by itself: those, with a row for each group of keys."""
    rows = []
    for job, name in names(jobs).items():
        chosen = [trial.arrays[CHOSEN].tolist() for trial in job.trials if CHOSEN in trial.arrays]
        if not chosen:
            continue
        for _, settings in itertools.groupby(chosen[0], key=lambda key: key.partition(".")[0]):
            rows.append([name, " ".join(settings)])
        penalties = [trial.metrics["alpha"] for trial in job.trials if "alpha" in trial.metrics]
        if penalties and job.settings.get("readout.alpha") is None:
            rows.append([name, f"readout.alpha={statistics.median_low(penalties):g}"])
    if rows:
        note = (
            "Chosen by free simulation of held-out training data. Each trial chooses its own "
            "readout.alpha, of which the median is shown."
        )
        yield Table("chosen", "Chosen settings", ["rule", "settings"], rows, note)


def _best_settings(job: JobResult) -> Mapping[str, Any]:
    """Those of its best search. There are none if every candidate was lost."""
    best = winner(job.candidates)
    return best.settings if best.status == "ok" else {}


def _at_edges(job: JobResult) -> dict[str, str]:
    """The keys whose winning value lies at the edge of its range, each with a description."""
    found = {}
    for key, value in _best_settings(job).items():
        search_range = job.record.config["tune"]["space"][key]
        end = _nearby_end(value, search_range)
        if end is not None:
            found[key] = f"{key}={value:.3g} (its {end} end is {search_range[end]:g})"
    return found


def _nearby_end(value: float | None, search_range: Mapping[str, Any]) -> str | None:
    """``low`` or ``high``, if ``value`` is near that end and the range could go further there."""
    low, high = search_range["low"], search_range["high"]
    if value is None or low == high or not low <= value <= high:  # a default may lie outside
        return None
    if search_range.get("log"):
        low, value, high = math.log(low), math.log(value), math.log(high)
    gaps = {"low": value - low, "high": high - value}
    for end, gap in gaps.items():
        is_final = end in (search_range.get("final") or ())
        if gap <= _EDGE * (high - low) and not is_final:
            return end
    return None


def warnings(jobs: Sequence[JobResult]) -> Iterator[str]:
    """What a reader must know before trusting the tables."""
    named = names(jobs)
    yield from _loss_warnings(named)
    yield from _edge_warnings(named)


def _loss_warnings(named: Mapping[JobResult, str]) -> Iterator[str]:
    places_by_reason: dict[str, list[str]] = {}
    for job, name in named.items():
        lost = [trial for trial in job.trials if trial.status != "ok"]
        reasons = Counter(f"{trial.status} ({trial.reason})" for trial in lost)
        for reason, count in reasons.items():
            place = f"{name} ({count} of {len(job.trials)})"
            places_by_reason.setdefault(reason, []).append(place)
    for reason, places in places_by_reason.items():
        yield f"Trials {reason}: {_first_few(places, _MOST_LOSSES_NAMED, 'Trials')}."


def _edge_warnings(named: Mapping[JobResult, str]) -> Iterator[str]:
    places = []
    for job, name in named.items():
        edges = _at_edges(job) if job.searches else {}
        if edges:
            places.append(f"{name} chose {', '.join(edges.values())}")
    if places:
        where = _first_few(places, _MOST_EDGES_NAMED, "Tuning")
        yield (
            f"Tuning ended at the edge of a range: {where}. A wider range may do better. "
            "Give one as '+tune.space.KEY={low:...,high:...}'."
        )


def _first_few(places: Sequence[str], most: int, table: str) -> str:
    """At most so many ``places``, and the ``table`` that has the rest."""
    shown = "; ".join(places[:most])
    if len(places) <= most:
        return shown
    return f"{shown}; and {len(places) - most} more in the table {table}"

"""What the experiments of each paper add up to."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from plastica.papers.assessment import Assessment
from plastica.papers.readings import DEPENDS, MAIN, Standing
from plastica.papers.verdicts import VERDICTS, Cell
from plastica.report.tables import Table
from plastica.report.values import Phrase

PAPERS = {
    "cazalets": "Cazalets and Dambre 2023",
    "morales": "Morales, Mirasso and Soriano 2021",
    "wang": "Wang, Jin and Hao 2021",
    "nikitin": "Nikitin, Lukyanova and Kunin 2021",
}
READINGS = "readings"
_STUDIES_OF_OPEN_SETTINGS = (
    "_readings",
    "_epochs",
    "_scaling",
    "_gap",
    "_bias",
    "_search",
    "_origins",
    "_choices",
)
_KINDS = ("scores", "descriptive values", "calibrated values")
_STANDINGS = ("supported", DEPENDS, "not supported", "contradicted", "not run")

Runs = Mapping[str, Assessment]
"""Stored runs, by the name of their experiment."""


def paper_of(experiment: str) -> str:
    """The key of ``PAPERS`` that begins an experiment's name, or whatever else does."""
    return experiment.partition("_")[0]


def target_of(experiment: str) -> str:
    """Its DVC target: ``READINGS`` if it varies what a paper leaves open, else its paper."""
    return READINGS if experiment.endswith(_STUDIES_OF_OPEN_SETTINGS) else paper_of(experiment)


def of_paper(runs: Runs, paper: str) -> dict[str, Assessment]:
    """The runs whose experiment name starts with ``paper``."""
    return {name: run for name, run in runs.items() if paper_of(name) == paper}


class Entry(NamedTuple):
    """A claim's standing, and the experiment that tested it under the main reading."""

    experiment: str
    standing: Standing


@dataclass(frozen=True, eq=False)
class Tally:
    """Each of a paper's published results and claims, once, under the main reading.

    A table that several experiments show is taken from the one whose name comes first, as
    ``cazalets_table3`` does before ``cazalets_table3_100``, and there from its first form.
    A cell that is ``repeated`` there is left to the next.

    Attributes:
        cells: Under their kind.
        standings: The paper's claims and our own checks, in the order of the runs.
    """

    cells: Mapping[str, list[Cell]]
    standings: list[Entry]

    @classmethod
    def of(cls, runs: Runs, paper: str) -> "Tally":
        """Gather what the runs of ``paper`` found."""
        runs = of_paper(runs, paper)
        return cls(_cells_by_kind(runs), _entries(runs))

    @property
    def claims(self) -> Counter[str]:
        """How many of the paper's own claims have each verdict."""
        return Counter(
            standing.verdict for _, standing in self.standings if not standing.claim.ours
        )

    @property
    def calibrated_support(self) -> int:
        """How many of the paper's supported claims rest on a setting picked by its outcome."""
        return sum(
            standing.claim.calibrated and standing.verdict == "supported"
            for _, standing in self.standings
            if not standing.claim.ours
        )

    @property
    def metrics(self) -> dict[str, int]:
        """The counts of what was run, for ``dvc metrics``."""
        cells = Counter(cell.verdict for of_kind in self.cells.values() for cell in of_kind)
        scores = Counter(cell.verdict for cell in self.cells["scores"])
        calibrated = Counter(cell.verdict for cell in self.cells["calibrated values"])
        claims = self.claims
        return {
            "cells": cells.total() - cells["not run"],
            "matched": cells["matches"],
            "scores": scores.total() - scores["not run"],
            "scores_matched": scores["matches"],
            "calibrated_matched": calibrated["matches"],
            "claims": claims.total() - claims["not run"] - claims["inconclusive"],
            "supported": claims["supported"],
            "depends": claims[DEPENDS],
            "contradicted": claims["contradicted"],
        }


def _cells_by_kind(runs: Runs) -> dict[str, list[Cell]]:
    by_place: dict[object, Cell] = {}
    for name in sorted(runs):
        for cell in runs[name].cells:
            if cell.verdict and cell.role != "repeated":
                by_place.setdefault(cell.place, cell)
    by_kind: dict[str, list[Cell]] = {kind: [] for kind in _KINDS}
    for cell in by_place.values():
        by_kind[_kind(cell)].append(cell)
    return by_kind


def _kind(cell: Cell) -> str:
    if cell.calibrated:
        return "calibrated values"
    return "scores" if cell.role == "score" else "descriptive values"


def _entries(runs: Runs) -> list[Entry]:
    """Each of the paper's claims once, and each of our own checks wherever it was made."""
    readings = [reading for run in runs.values() for reading in run.readings]
    entries: dict[object, Entry] = {}
    seen = set()
    for name in sorted(runs):
        for claim in runs[name].claims:
            varied = [] if claim.identity in seen else readings  # they vary its first form only
            seen.add(claim.identity)
            key = (name, claim.title) if claim.ours else claim.identity
            entries.setdefault(key, Entry(name, Standing.of(claim, varied)))
    order = list(runs)
    return sorted(entries.values(), key=lambda entry: order.index(entry.experiment))


def claims_table_name(paper: str) -> str:
    """The name of the table that lists all claims of a paper."""
    return f"claims_{paper}"


def tables(runs: Runs) -> Iterator[Table]:
    """The scoreboards of claims and of values, then each paper's claims in full and in brief."""
    tallies = {paper: Tally.of(runs, paper) for paper in PAPERS if of_paper(runs, paper)}
    yield _scoreboard_of_claims(tallies)
    yield _scoreboard_of_values(tallies)
    for paper, tally in tallies.items():
        yield Table(
            claims_table_name(paper),
            f"Claims: {PAPERS[paper]}",
            ["claim", "where", "experiment", "verdict", MAIN, "fresh seeds", "other readings"],
            [_claim_row(entry) for entry in tally.standings],
            "The main reading's verdict comes with its cases for and against. A case in which the "
            "paper prints a tie counts only if the subject is clearly worse. The next column "
            "repeats it on the seeds of the other readings.",
        )
        yield Table(
            f"verdicts_{paper}",
            f"Claims in brief: {PAPERS[paper]}",
            ["claim", "verdict", "other readings for it"],
            [_brief_row(standing) for _, standing in tally.standings if not standing.claim.ours],
        )


def _scoreboard_of_claims(tallies: Mapping[str, Tally]) -> Table:
    verdicts = list(_STANDINGS)
    note = (
        "A claim depends on the reading if our main reading of the paper supports it on neither "
        "of two sets of seeds, and another plausible reading does. If only the second set of "
        "seeds supports it, it is not supported. It is contradicted only if no reading that we ran "
        "supports it. Calibrated support rests on a setting that we picked by its outcome."
    )
    if any(tally.claims["inconclusive"] for tally in tallies.values()):
        verdicts.append("inconclusive")
        note += " It is inconclusive if its trials or data were too few to decide it either way."
    rows = []
    for paper, tally in tallies.items():
        counts: dict[str, object] = {verdict: tally.claims[verdict] for verdict in verdicts}
        if tally.calibrated_support:
            supported = counts["supported"]
            counts["supported"] = Phrase("{} ({} calibrated)", supported, tally.calibrated_support)
        rows.append([PAPERS[paper], *counts.values()])
    return Table("scoreboard_claims", "Scoreboard: claims", ["paper", *verdicts], rows, note)


def _scoreboard_of_values(tallies: Mapping[str, Tally]) -> Table:
    rows = []
    for paper, tally in tallies.items():
        for kind, cells in tally.cells.items():
            counts = Counter(cell.verdict for cell in cells)
            if cells:
                rows.append([PAPERS[paper], kind, *(counts[verdict] for verdict in VERDICTS)])
    note = (
        "Each published result counts once, under the main reading. A calibrated value depends "
        "on a number or a reading that we picked because it matches, so its match confirms little."
    )
    header = ["paper", "kind", *VERDICTS]
    return Table("scoreboard", "Scoreboard: published values", header, rows, note)


def _brief_row(standing: Standing) -> list[object]:
    claim = standing.claim
    others = list(standing.others.values())
    support = Phrase("{}/{}", others.count("supported"), len(others)) if others else ""
    return [f"{claim.text} ({claim.table})", claim.shown(standing.verdict), support]


def _claim_row(entry: Entry) -> list[object]:
    standing = entry.standing
    claim = standing.claim
    under_main: object = claim.verdict
    if claim.trials_needed:
        under_main = Phrase("{} (needs {} trials)", claim.verdict, claim.trials_needed)
    elif claim.verdict != "not run":
        under_main = Phrase("{} ({} for, {} against)", claim.verdict, *claim.counts)
    return [
        claim.title if claim.ours else claim.text,
        claim.origin,
        entry.experiment,
        claim.shown(standing.verdict),
        under_main,
        standing.under.get(MAIN, ""),
        standing.exceptions,
    ]

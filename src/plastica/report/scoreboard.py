"""What the experiments of each paper add up to."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from plastica.report.claims import CLAIM_HEADER
from plastica.report.findings import Findings
from plastica.report.tables import Table

PAPERS = {
    "cazalets": "Cazalets and Dambre 2023",
    "morales": "Morales, Mirasso and Soriano 2021",
    "wang": "Wang, Jin and Hao 2021",
    "nikitin": "Nikitin, Lukyanova and Kunin 2021",
}


def of_paper(runs: Mapping[str, Findings], paper: str) -> dict[str, Findings]:
    """The runs whose experiment name starts with ``paper``."""
    return {name: found for name, found in runs.items() if name.partition("_")[0] == paper}


def _is_variant(name: str) -> bool:
    """Whether an experiment changes a paper's table, as ``wang_table2_penalty`` does."""
    return re.search(r"_table\d+_", name) is not None


class Tally(NamedTuple):
    """How many of a paper's cells matched, and what became of its claims."""

    cells: int
    matched: int
    claims: int
    supported: int
    contradicted: int


def tally(runs: Mapping[str, Findings], paper: str) -> Tally:
    """A paper's cells and its own claims, under its own protocol."""
    main = [found for name, found in of_paper(runs, paper).items() if not _is_variant(name)]
    cells = [cell.verdict for found in main for cell in found.cells if cell.published]
    claims = [claim.verdict for found in main for claim in found.claims if claim.is_published]
    decided = map(claims.count, ("supported", "contradicted"))
    return Tally(len(cells), cells.count("matches"), len(claims), *decided)


def tables(runs: Mapping[str, Findings]) -> list[Table]:
    """The scoreboard, then all claims of each paper."""
    rows, claims = [], []
    for paper, title in PAPERS.items():
        cells, matched, total, supported, contradicted = tally(runs, paper)
        verdicts = supported, total - supported - contradicted, contradicted
        rows.append([title, f"{matched} of {cells}", *map(str, verdicts)])
        own = [
            [name, *claim.cells]
            for name, found in of_paper(runs, paper).items()
            for claim in found.claims
        ]
        header = ["experiment", *CLAIM_HEADER]
        claims.append(Table(f"claims_{paper}", f"Claims: {title}", header, own))
    note = (
        "A cell matches within two standard deviations, so noisy cells match easily. Nikitin's "
        "cells are a calibration. Variants of a protocol and our own checks are not counted."
    )
    header = ["paper", "cells matched", "claims supported", "not supported", "contradicted"]
    return [Table("scoreboard", "Scoreboard", header, rows, note), *claims]

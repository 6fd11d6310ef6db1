"""What the experiments of each paper add up to."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import get_args

from plastica.report.claims import CLAIM_HEADER
from plastica.report.findings import Findings
from plastica.report.jobs import select
from plastica.report.tables import Table
from plastica.results import Status

PAPERS = {
    "cazalets": "Cazalets and Dambre 2023",
    "morales": "Morales, Mirasso and Soriano 2021",
    "wang": "Wang, Jin and Hao 2021",
    "nikitin": "Nikitin, Lukyanova and Kunin 2021",
}
_VERDICTS = ("supported", "not supported", "contradicted")

# name: (experiment, job, metric)
_HEADLINES = {
    "hadsp_band_nrmse": (
        "cazalets_table3_100",
        {"rule": "hadsp", "task": "mg17_band"},
        "nrmse_h30",
    ),
    "control_band_nrmse": (
        "cazalets_table3_100",
        {"rule": "random", "task": "mg17_band"},
        "nrmse_h30",
    ),
    "plain_free_rmse": ("morales_table1", {"rule": "none", "task": "mg17_free"}, "rmse"),
    "ip_free_rmse": ("morales_table1", {"rule": "ip", "task": "mg17_free"}, "rmse"),
    "synergistic_narma_nrmse": ("wang_table2", {"rule": "synergistic"}, "nrmse"),
    "tuned_plain_narma_nrmse": ("arena", {"rule": "none", "task": "narma10"}, "nrmse"),
    "ppd_rate_error": ("nikitin_table2", {"rule": "ppd", "task": "correlated"}, "rate_error"),
}


def of_paper(runs: Mapping[str, Findings], paper: str) -> dict[str, Findings]:
    """The runs whose experiment name starts with ``paper``."""
    return {name: found for name, found in runs.items() if name.partition("_")[0] == paper}


def _is_variant(name: str) -> bool:
    """Whether an experiment changes a paper's table, as ``wang_table2_penalty`` does."""
    return re.search(r"_table\d+_", name) is not None


def counts(runs: Mapping[str, Findings], paper: str) -> dict[str, int]:
    """A paper's cells and its own claims, under its own protocol."""
    main = [found for name, found in of_paper(runs, paper).items() if not _is_variant(name)]
    cells = [cell.verdict for found in main for cell in found.cells if cell.published]
    verdicts = [claim.verdict for found in main for claim in found.claims if claim.is_published]
    tallies = {f"claims_{word.replace(' ', '_')}": verdicts.count(word) for word in _VERDICTS}
    return {"cells_matched": cells.count("matches"), "cells": len(cells), **tallies}


def tables(runs: Mapping[str, Findings]) -> list[Table]:
    """The scoreboard, then all claims of each paper."""
    rows, claims = [], []
    for paper, title in PAPERS.items():
        matched, cells, *verdicts = counts(runs, paper).values()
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


def metrics(runs: Mapping[str, Findings]) -> dict[str, object]:
    """The numbers for ``dvc metrics``."""
    numbers: dict[str, object] = {paper: counts(runs, paper) for paper in PAPERS}
    for name, (experiment, selector, metric) in _HEADLINES.items():
        for job in select(runs[experiment].jobs if experiment in runs else [], selector):
            if job.good:
                numbers[name] = float(f"{job.summary(metric).mean:.3g}")
    statuses = Counter(t.status for found in runs.values() for j in found.jobs for t in j.trials)
    return numbers | {"trials": {status: statuses[status] for status in get_args(Status)}}

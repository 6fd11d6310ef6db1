"""Our numbers beside the published ones, under one rule for every cell."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from plastica.report.jobs import JobResult, metric_of, select
from plastica.report.naming import variants
from plastica.report.statistics import Summary
from plastica.report.tables import Table, number, spread

RELATIVE_TOLERANCE = 0.05


@dataclass(frozen=True)
class Printed:
    """A value as a paper prints it, such as ``"0.050 ± 0.01"``. Trailing zeros count."""

    text: str

    @property
    def mean(self) -> float:
        """The value."""
        return float(self.text.partition("±")[0])

    @property
    def std(self) -> float:
        """Its standard deviation, or 0 if none is printed."""
        return float(self.text.partition("±")[2] or 0)

    @property
    def rounding(self) -> float:
        """Half a unit of the last printed digit."""
        return 10.0 ** int(Decimal(self.text.partition("±")[0]).as_tuple().exponent) / 2


def verdict(ours: Summary, theirs: Printed) -> str:
    """``matches`` or ``differs``, or nothing if no trial gave a value.

    A cell matches when the means differ by no more than the largest of: twice our standard
    deviation, twice theirs, 5% of their value, and their rounding.
    """
    if ours.n == 0:
        return ""
    our_std = 0.0 if math.isnan(ours.std) else ours.std
    tolerance = max(
        2 * our_std, 2 * theirs.std, RELATIVE_TOLERANCE * abs(theirs.mean), theirs.rounding
    )
    return "matches" if abs(ours.mean - theirs.mean) <= tolerance else "differs"


@dataclass(frozen=True)
class Cell:
    """One place in a paper's table. Either side may be missing."""

    job: JobResult | None
    metric: str
    published: Printed | None

    @property
    def verdict(self) -> str:
        """The verdict, if both sides have a value."""
        if self.job is None or self.published is None:
            return ""
        return verdict(self.job.summary(self.metric), self.published)

    def __str__(self) -> str:
        ours = self.job.summary(self.metric) if self.job else None
        parts = ["not run" if ours is None else spread(ours)]
        if self.published:
            parts += [f"({self.published.text})", self.verdict]
            if ours and self.verdict == "differs" and self.published.mean:
                parts.append(f"×{number(ours.mean / self.published.mean)}")
        if self.job and self.job.losses:
            parts.append(f"[{self.job.losses}]")
        return " ".join(filter(None, parts))


def published_tables(
    published: Mapping[str, Any], jobs: Sequence[JobResult]
) -> Iterator[tuple[Table, list[Cell]]]:
    """The paper's table with our numbers in it, once for each value of any other swept key."""
    rows, columns = published.get("rows", []), published.get("columns", [])
    selectors = [row | column for row in rows for column in columns]
    for index, (variant, chosen) in enumerate(variants(jobs, selectors).items()):
        grid = [
            [
                Cell(
                    next(iter(select(chosen, row | column)), None),
                    metric_of(row | column),
                    None if value is None else Printed(str(value)),
                )
                for column, value in zip_longest(columns, row["values"])
            ]
            for row in rows
        ]
        cells = [cell for line in grid for cell in line]
        verdicts = [cell.verdict for cell in cells if cell.verdict]
        title = f"{published['source']}, {published['table']}: {published['title']}"
        table = Table(
            f"published_{index + 1}" if index else "published",
            f"{title} ({variant})" if variant else title,
            [*published["row_header"], *(column["label"] for column in columns)],
            [[*map(str, r["label"]), *map(str, line)] for r, line in zip(rows, grid, strict=True)],
            f"Ours as mean ± std, then the published value in brackets. {verdicts.count('matches')}"
            f" of {len(verdicts)} cells match. {published.get('note', '')}".strip(),
        )
        yield table, cells

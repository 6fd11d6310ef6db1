"""Our numbers beside the published ones, under one rule for every cell."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from typing import Any, Literal

from plastica.report.jobs import JobResult, Selector, metric_of, select
from plastica.report.naming import variants
from plastica.report.statistics import Summary
from plastica.report.tables import Table
from plastica.report.values import Judged, Phrase, Spread

CLOSE = 0.10
NEAR = 0.25
MOST_LOST = 0.2
VERDICTS = ("matches", "differs", "inconclusive", "not run")

Role = Literal["score", "descriptive", "configured", "repeated"]
"""A ``configured`` value is a setting and no result. A ``repeated`` one is counted elsewhere."""


@dataclass(frozen=True)
class Printed:
    """A value as a paper prints it, such as ``"0.050 ± 0.01"``. Trailing zeros count.

    Attributes:
        trials: How many trials it is the mean of. None is as many as ours.
        spread_over_trials: Whether its ± is the standard deviation over those.
    """

    text: str
    trials: int | None = None
    spread_over_trials: bool = True

    @property
    def mean(self) -> float:
        """The value."""
        return float(self.text.partition("±")[0])

    @property
    def std(self) -> float | None:
        """Its standard deviation over trials, if that is printed."""
        printed = self.text.partition("±")[2]
        return float(printed) if printed and self.spread_over_trials else None

    @property
    def rounding(self) -> float:
        """Half a unit of the last printed digit."""
        return 10.0 ** int(Decimal(self.text.partition("±")[0]).as_tuple().exponent) / 2

    def ties_with(self, other: "Printed") -> bool:
        """Whether the two are the same number to the precision of the coarser one."""
        return abs(self.mean - other.mean) < max(self.rounding, other.rounding) * (1 - 1e-9)


def verdict(ours: Summary, theirs: Printed, lost: int = 0) -> str:
    """``matches``, ``differs`` or ``inconclusive``, for a mean that leaves out ``lost`` trials.

    The standard error is that of the difference of the two means. Our spread stands in for theirs
    where they print none. A single trial has none, and so never differs.
    """
    if lost > MOST_LOST * (ours.n + lost) or ours.n == 0:
        return "inconclusive"
    their_std = ours.std if theirs.std is None else theirs.std
    error = math.sqrt(ours.std**2 / ours.n + their_std**2 / (theirs.trials or ours.n))
    gap, size = abs(ours.mean - theirs.mean), abs(theirs.mean)
    if gap <= max(CLOSE * size, theirs.rounding) or (gap <= NEAR * size and gap <= 2 * error):
        return "matches"
    return "differs" if gap > 2 * error else "inconclusive"


@dataclass(frozen=True)
class Cell:
    """One place in a paper's table. Either side may be missing.

    Attributes:
        place: Its table, row and column, which are the same in every experiment that shows it.
        calibrated: Whether one of our settings was fitted to it.
    """

    place: tuple[str, int, int]
    job: JobResult | None
    metric: str
    published: Printed | None
    role: Role = "score"
    calibrated: bool = False

    @property
    def verdict(self) -> str:
        """One of ``VERDICTS``, or nothing if the paper prints no result here."""
        if self.published is None or self.role == "configured":
            return ""
        if self.job is None or not self.job.was_run:
            return "not run"
        ours = self.job.summary(self.metric)
        return verdict(ours, self.published, len(self.job.trials) - ours.n)

    @property
    def shown(self) -> Phrase | Judged:
        """Our value, then the published one, then the verdict."""
        theirs = [f"({self.published.text})"] if self.published else []
        if self.job is None or not self.job.was_run:
            return Judged("not run", ["not run", *theirs])
        ours = self.job.summary(self.metric)
        words: list[object] = [self.verdict or ("configured" if self.published else "")]
        if self.verdict in ("differs", "inconclusive") and self.published and self.published.mean:
            words += [Phrase("×{}", ours.mean / self.published.mean)] if ours.n else []
        words += ["(calibrated)"] if self.calibrated and self.verdict else []
        words += [f"[{self.job.losses}]"] if self.job.losses else []
        if not self.published:
            return Phrase.joining(Spread(ours), *words)
        return Judged(self.verdict, [Spread(ours), *theirs, Phrase.joining(*words)])


def published_tables(
    published: Mapping[str, Any], jobs: Sequence[JobResult]
) -> Iterator[tuple[Table, list[Cell]]]:
    """The paper's table with our numbers in it, once for each value of any other swept key."""
    rows, columns = published.get("rows", []), published.get("columns", [])
    selectors = [row | column for row in rows for column in columns]
    for index, (variant, chosen) in enumerate(variants(jobs, selectors).items()):
        grid = [
            [
                _cell(published, (published["table"], i, j), row | column, value, chosen)
                for j, (column, value) in enumerate(zip_longest(columns, row["values"]))
            ]
            for i, row in enumerate(rows)
        ]
        cells = [cell for line in grid for cell in line]
        counts = Counter(cell.verdict for cell in cells)
        tally = ", ".join(f"{word} {counts[word]}" for word in VERDICTS if counts[word])
        legend = "Ours as mean ± std."
        if tally:
            legend = f"Ours as mean ± std, then the published value in brackets. Cells: {tally}."
        title = f"{published['source']}, {published['table']}: {published['title']}"
        table = Table(
            f"published_{index + 1}" if index else "published",
            f"{title} ({variant})" if variant else title,
            [*published["row_header"], *(column["label"] for column in columns)],
            [
                [*map(str, row["label"]), *(cell.shown for cell in line)]
                for row, line in zip(rows, grid, strict=True)
            ],
            f"{legend} {published.get('note', '')}".strip(),
        )
        yield table, cells


def _cell(
    published: Mapping[str, Any],
    place: tuple[str, int, int],
    selector: Selector,
    value: Any,
    jobs: Sequence[JobResult],
) -> Cell:
    """``value`` is the printed text, or a mapping of that ``value`` and what sets it apart."""
    own = {**selector, **(value if isinstance(value, Mapping) else {"value": value})}
    spreads = published.get("trials"), published.get("spread_over_trials", True)
    return Cell(
        place,
        next(iter(select(jobs, selector)), None),
        metric_of(selector),
        None if own["value"] is None else Printed(str(own["value"]), *spreads),
        own.get("role", "score"),
        own.get("calibrated", False),
    )

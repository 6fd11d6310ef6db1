"""Our numbers beside the published ones, under one rule for every cell."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from typing import Any, Literal

from plastica.papers.calibrated import picked_settings
from plastica.papers.variants import variants
from plastica.report.tables import Table
from plastica.report.values import Judged, Phrase, Spread
from plastica.report.words import listed
from plastica.study.results import JobResult, metric_of, select
from plastica.study.statistics import Summary

CLOSE = 0.10
"""A mean within this share of the published one matches it."""
NEAR = 0.25
"""So does one within this share, if chance can explain the gap."""
MOST_LOST = 0.2
"""The mean of the remaining trials says little if more than this share was lost."""
_STANDARD_ERRORS_BY_CHANCE = 2
VERDICTS = ("matches", "differs", "inconclusive", "not run")
_HOW_CELLS_ARE_JUDGED = (
    f"A cell matches if our mean is within {CLOSE:.0%} of the published one, or within its printed "
    f"rounding. Up to {NEAR:.0%} it also matches if the trials vary so much that the gap is within "
    "chance, which is two standard errors. It differs if it does not match and the gap is beyond "
    "chance. So a small gap between steady trials can differ where a larger one between noisy "
    f"trials matches. It is inconclusive if neither holds, or over {MOST_LOST:.0%} of our trials "
    "were lost. A factor such as ×0.89 is our mean over the published one."
)
_OF_CHANGES = (
    "Where a number has a starting value, as a spectral radius does, the percentages and the "
    "factor are of its change from that."
)

Role = Literal["score", "descriptive", "configured", "repeated"]
"""A ``configured`` value is a setting and no result. A ``repeated`` one is counted elsewhere."""


@dataclass(frozen=True)
class Printed:
    """A value as a paper prints it, such as ``"0.050 ± 0.01"``. Trailing zeros count.

    Attributes:
        trials: How many trials it is the mean of. None is as many as ours.
        spread_over_trials: Whether its ± is the standard deviation over those.
        start: What it is before any learning. The size of a gap is judged against the change.
    """

    text: str
    trials: int | None = None
    spread_over_trials: bool = True
    start: float = 0.0

    @property
    def _digits(self) -> str:
        return self.text.partition("±")[0]

    @property
    def mean(self) -> float:
        """The value."""
        return float(self._digits)

    @property
    def change(self) -> float:
        """How far it is from its start."""
        return self.mean - self.start

    @property
    def std(self) -> float | None:
        """Its standard deviation over trials, if that is printed."""
        spread = self.text.partition("±")[2]
        return float(spread) if spread and self.spread_over_trials else None

    @property
    def rounding(self) -> float:
        """Half a unit of the last printed digit."""
        last_place = int(Decimal(self._digits).as_tuple().exponent)
        return 10.0**last_place / 2

    def is_close_to(self, mean: float) -> bool:
        """Whether ``mean`` matches it, however little the trials vary."""
        return abs(mean - self.mean) <= max(CLOSE * abs(self.change), self.rounding)

    def ties_with(self, other: "Printed") -> bool:
        """Whether the two are the same number to the precision of the coarser one."""
        gap = abs(self.mean - other.mean)
        coarser = max(self.rounding, other.rounding)
        return gap < coarser and not math.isclose(gap, coarser)


def verdict(ours: Summary, theirs: Printed, lost: int = 0) -> str:
    """``matches``, ``differs`` or ``inconclusive``, for a mean that leaves out ``lost`` trials.

    The standard error is that of the difference of the two means. Our spread stands in for theirs
    where they print none. A single trial has none, and so never differs.
    """
    if lost > MOST_LOST * (ours.n + lost) or ours.n == 0:
        return "inconclusive"
    their_std = ours.std if theirs.std is None else theirs.std
    their_trials = theirs.trials or ours.n
    standard_error = math.sqrt(ours.std**2 / ours.n + their_std**2 / their_trials)
    by_chance = _STANDARD_ERRORS_BY_CHANCE * standard_error  # NaN for a single trial

    gap = abs(ours.mean - theirs.mean)
    size = abs(theirs.change)
    if theirs.is_close_to(ours.mean):
        return "matches"
    if gap <= NEAR * size and gap <= by_chance:
        return "matches"
    return "differs" if gap > by_chance else "inconclusive"


@dataclass(frozen=True)
class Cell:
    """One place in a paper's table. Either side may be missing.

    Attributes:
        place: Its table, row and column, which are the same in every experiment that shows it.
        calibrated: The settings that it depends on, among those picked by their outcome.
    """

    place: tuple[str, int, int]
    job: JobResult | None
    metric: str
    published: Printed | None
    role: Role = "score"
    calibrated: Sequence[str] = ()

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
        losses = f"[{self.job.losses}]" if self.job.losses else ""
        if self.published is None:
            return Phrase.joining(Spread(ours), losses)

        remarks: list[object] = [self.verdict or "configured"]
        is_by_chance = self.verdict == "matches" and not self.published.is_close_to(ours.mean)
        is_off = is_by_chance or self.verdict in ("differs", "inconclusive")
        if is_off and self.published.change and ours.n:
            our_change = ours.mean - self.published.start
            remarks.append(Phrase("×{}", our_change / self.published.change))
        if is_by_chance:
            remarks.append("(within chance)")
        if self.verdict == "differs" and self._is_better(self.published):
            remarks.append("(ours is better)")
        if self.calibrated and self.verdict:
            remarks.append("(calibrated)")
        return Judged(self.verdict, [Spread(ours), *theirs, Phrase.joining(*remarks, losses)])

    def _is_better(self, published: Printed) -> bool:
        """Whether our mean is the better score. A number that only describes is neither."""
        assert self.job is not None
        gap = self.job.summary(self.metric).mean - published.mean
        direction = "higher" if gap > 0 else "lower"
        return self.role != "descriptive" and self.job.metric(self.metric).better == direction


def published_tables(
    published: Mapping[str, Any], jobs: Sequence[JobResult]
) -> Iterator[tuple[Table, list[Cell]]]:
    """The paper's table with our numbers in it, once for each value of any other swept key."""
    rows = published.get("rows", [])
    columns = published.get("columns", [])
    selectors = [row | column for row in rows for column in columns]
    for number, (variant, chosen) in enumerate(variants(jobs, selectors).items(), start=1):
        cells: list[Cell] = []
        shown = []
        for index, row in enumerate(rows):
            of_row = list(_cells_of_row(published, index, chosen))
            cells += of_row
            shown.append([*map(str, row["label"]), *(cell.shown for cell in of_row)])

        name = "published" if number == 1 else f"published_{number}"
        title = f"{published['source']}, {published['table']}: {published['title']}"
        if variant:
            title += f" ({variant})"
        header = [*published["row_header"], *(column["label"] for column in columns)]
        notes = [_legend(cells), *_caveats(published, cells), published.get("note", "")]
        note = " ".join(notes).strip()
        yield Table(name, title, header, shown, note, legend=_explanation(cells)), cells


def _explanation(cells: Sequence[Cell]) -> str:
    judged = [cell.published for cell in cells if cell.published and cell.verdict]
    if any(printed.start for printed in judged):
        return f"{_HOW_CELLS_ARE_JUDGED} {_OF_CHANGES}"
    return _HOW_CELLS_ARE_JUDGED if judged else ""


def _legend(cells: Sequence[Cell]) -> str:
    counts = Counter(cell.verdict for cell in cells)
    tally = ", ".join(f"{word} {counts[word]}" for word in VERDICTS if counts[word])
    if not tally:
        return "Ours as mean ± std."
    return f"Ours as mean ± std, then the published value in brackets. Cells: {tally}."


def _caveats(published: Mapping[str, Any], cells: Sequence[Cell]) -> Iterator[str]:
    picked = dict.fromkeys(name for cell in cells if cell.verdict for name in cell.calibrated)
    if picked:
        yield f"A calibrated cell depends on what we picked by its outcome: {listed(list(picked))}."
    if not published.get("one_stretch"):
        return
    if all(_varies_its_stretch(cell.job) for cell in cells if cell.job):
        yield (
            "The paper scores one stretch of the series, and each of our trials another. So its "
            "number differs only if it lies more than two of our standard deviations away."
        )
    else:
        yield (
            "The paper and this run each score one stretch of the series, whose luck these "
            "verdicts ignore. The scoreboard counts those with task.random_start=true."
        )


def _varies_its_stretch(job: JobResult) -> bool:
    return bool(job.settings.get("task.random_start"))


def _cells_of_row(
    published: Mapping[str, Any], row_index: int, jobs: Sequence[JobResult]
) -> Iterator[Cell]:
    """A value is the printed text, or a mapping of that ``value`` and what sets it apart."""
    row = published["rows"][row_index]
    columns_and_values = zip_longest(published["columns"], row["values"])
    for column_index, (column, value) in enumerate(columns_and_values):
        details = value if isinstance(value, Mapping) else {"value": value}
        matching = select(jobs, row | column)
        job = matching[0] if matching else None
        place = (published["table"], row_index, column_index)
        yield _cell(published, place, job, {**row, **column, **details})


def _cell(
    published: Mapping[str, Any],
    place: tuple[str, int, int],
    job: JobResult | None,
    settings: Mapping[str, Any],
) -> Cell:
    """``settings`` are those of the cell's row, its column and its value together."""
    metric = metric_of(settings)
    role = settings.get("role", "score")
    their_trials = published.get("trials")
    if job and published.get("one_stretch"):
        if _varies_its_stretch(job):
            their_trials = 1  # however many networks they had, the stretch was drawn once
        else:
            role = "repeated"

    printed = None
    if settings["value"] is not None:
        printed = Printed(
            str(settings["value"]),
            their_trials,
            published.get("spread_over_trials", True),
            settings.get("start") or 0.0,
        )
    calibrated = picked_settings(published, job, metric) if job else []
    if settings.get("calibrated"):
        calibrated.append("a setting fitted to it")
    return Cell(place, job, metric, printed, role, calibrated)

"""What a table's cell may hold. Numbers stay numbers until a table is given a form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from plastica.study.statistics import Summary
from plastica.study.uncertainty import Interval

_LONGEST_WHOLE_NUMBER = 1e6
_ROUNDING = 1e-12


def number(value: float, digits: int = 3) -> str:
    """``value`` to some significant digits, or a dash if there is none.

    >>> number(0.0123456), number(1234.5), number(float("nan"))
    ('0.0123', '1234', '-')
    """
    if math.isnan(value):
        return "-"
    would_get_an_exponent = abs(value) >= 10**digits - 0.5
    if would_get_an_exponent and abs(value) < _LONGEST_WHOLE_NUMBER:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def render(cell: object) -> str:
    """The text of a cell: a float to three digits, and anything else as it prints itself."""
    return number(cell) if isinstance(cell, float) else str(cell)


class Rounded(NamedTuple):
    """A number to show with other than three digits."""

    value: float
    digits: int

    def __str__(self) -> str:
        return number(self.value, self.digits)


class Spread(NamedTuple):
    """``mean ± std``, or the mean alone for a single trial."""

    summary: Summary

    def __str__(self) -> str:
        mean, std = self.summary.mean, self.summary.std
        if self.summary.n < 2:
            return number(mean)
        if std <= _ROUNDING * abs(mean):
            std = 0.0
        return f"{number(mean)} ± {number(std, 2)}"


class Aligned(NamedTuple):
    """``mean ± std`` with a given number of decimals, so that the rows of a column line up."""

    summary: Summary
    decimals: int

    def __str__(self) -> str:
        if not self.summary.n:
            return number(math.nan)
        mean = f"{self.summary.mean:.{self.decimals}f}"
        if self.summary.n < 2 or self.summary.std <= _ROUNDING * abs(self.summary.mean):
            return mean
        return f"{mean} ± {self.summary.std:.{self.decimals}f}"


class Marked(NamedTuple):
    """A score that a page and LaTeX set in bold if it is the best, and mark with any verdict."""

    value: object
    is_best: bool = False
    verdict: str = ""

    @property
    def mark(self) -> str:
        """The sign for its verdict. One that is undecided has none."""
        return {"better": "*", "worse": "†"}.get(self.verdict, "")

    def __str__(self) -> str:
        return render(self.value)


class Estimate(NamedTuple):
    """``+value [low, high]``"""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, interval: Interval) -> "Estimate":
        """The mean and the ends of ``interval``."""
        return cls(interval.mean, interval.low, interval.high)

    def __str__(self) -> str:
        sign = "+" if self.value > 0 else ""
        value = f"{sign}{number(self.value, 2)}"
        if math.isnan(self.low):
            return value
        return f"{value} [{number(self.low, 2)}, {number(self.high, 2)}]"


class RatioCell(NamedTuple):
    """``ratio [low, high]``, with enough decimals to show a change of 0.1%.

    >>> str(RatioCell(0.88123, 0.85, 1.0)), str(RatioCell(0.004321)), str(RatioCell(123.4))
    ('0.881 [0.850, 1.000]', '0.00432', '123')
    """

    value: float
    low: float = math.nan
    high: float = math.nan

    def __str__(self) -> str:
        value, low, high = (f"{each:.3f}" if 0.1 <= each < 10 else number(each) for each in self)
        if math.isnan(self.low):
            return value
        return f"{value} [{low}, {high}]"


class Citation(NamedTuple):
    """Published works, by their keys in BibTeX and by their authors and years."""

    keys: Sequence[str]
    authors_and_years: str

    def __str__(self) -> str:
        return f"({self.authors_and_years})"


class Phrase:
    """Cells within words.

    >>> str(Phrase("{} ({} lost)", 0.12345, 2))
    '0.123 (2 lost)'
    """

    def __init__(self, template: str, *values: object) -> None:
        self.template = template
        self.values = values

    @classmethod
    def joining(cls, *values: object) -> "Phrase":
        """The ``values`` that are not empty text, with spaces between them."""
        kept = [value for value in values if not isinstance(value, str) or value]
        return cls(" ".join("{}" for _ in kept), *kept)

    def __str__(self) -> str:
        return self.template.format(*map(render, self.values))


@dataclass(frozen=True)
class Judged:
    """A verdict, which a page tints. A page gives each of ``lines`` a line of its own."""

    verdict: str
    lines: Sequence[object] = ()

    def __str__(self) -> str:
        return " ".join(map(render, self.lines)) or self.verdict


class ShortAnswer(str):
    """The few sentences that open a comparison, which a page sets apart."""


class Command(str):
    """Text to paste into a shell, which must not be wrapped or escaped."""


def is_command(text: str) -> bool:
    """Whether ``text`` is a :class:`Command`."""
    return isinstance(text, Command)

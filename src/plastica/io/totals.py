"""A row that sums up the others, found by its values and so in any language."""

import numpy as np

from plastica.io.cells import ReadOptions, Sheet
from plastica.io.columns import Numbers

_MOST_ROWS = 3
_FEWEST_OTHERS = 5
_COINCIDENCE = 1e-4  # a row is dropped if data would agree so well less often than this
_DWARFS = 3  # times the largest other value


def without_totals(sheet: Sheet, options: ReadOptions) -> Numbers:
    """The numbers of ``sheet``, less its last few rows or its first if they are sums or means."""
    numbers = Numbers(sheet, options)
    columns = [_Column(values) for values in numbers.readable_besides([])]
    count = len(sheet.lines)
    cuts = [(slice(count - n), range(count - n, count)) for n in range(_MOST_ROWS, 0, -1)]
    cuts.append((slice(1, count), range(1)))

    for kept, dropped in cuts:
        if count - len(dropped) < _FEWEST_OTHERS:
            continue
        notes = []
        for row in dropped:
            kind = _summary(columns, row, kept, dropped)
            if kind is None:
                break
            notes.append(f"Left out line {sheet.lines[row]}: it is the {kind} of the other rows.")
        if len(notes) == len(dropped):
            sheet.notes += notes
            return Numbers(sheet.with_rows(kept), options)
    return numbers


class _Column:
    """A column that is added up once, for all the rows that are tried as its total."""

    def __init__(self, values: np.ndarray) -> None:
        known = ~np.isnan(values)
        self.values = values
        self._total = values.sum(where=known)
        self._count = known.sum()

    def sum_and_count(self, dropped: range) -> tuple[float, int]:
        """Of the known values outside the rows ``dropped``."""
        cells = self.values[dropped.start : dropped.stop]
        return self._total - np.nansum(cells), self._count - (~np.isnan(cells)).sum()


def _summary(columns: list[_Column], row: int, kept: slice, dropped: range) -> str | None:
    """``sum`` or ``mean``, if ``row`` is that of the rows ``kept``, more surely than by chance.

    A sum that dwarfs its terms is enough in one column. Otherwise all columns must agree, and the
    chance of that is the product of each one's tolerance over its spread.
    """
    kind = None
    chance = 1.0
    all_agree = True
    for column in columns:
        cell = column.values[row]
        total, count = column.sum_and_count(dropped)
        if np.isnan(cell) or count < _FEWEST_OTHERS:
            continue
        rounding = _half_of_last_digit(cell)
        rounding_of_terms = rounding * np.sqrt(count)  # each term may have been rounded too
        is_sum = abs(cell - total) <= np.clip(1e-3 * abs(total), rounding, rounding_of_terms)
        is_mean = abs(cell - total / count) <= 1.5 * rounding
        if not (is_sum or is_mean):
            all_agree = False
            continue

        others = column.values[kept]
        if is_sum and abs(cell) > _DWARFS * np.nanmax(np.abs(others)):
            return "sum"
        spread = np.nanstd(others)
        if spread == 0:
            continue  # in a constant column, every row is the mean
        if is_mean:
            kind = "mean"
            tolerance = rounding
        else:
            kind = "sum"
            tolerance = rounding_of_terms
        chance *= min(1, 3 * tolerance / spread)
    return kind if all_agree and chance < _COINCIDENCE else None


def _half_of_last_digit(value: float) -> float:
    """How far off a number may be, going by how it is written: 0.005 for 3.14."""
    written = np.format_float_positional(value, precision=10, fractional=False)
    decimals = len(written.partition(".")[2])
    return 0.5 * 10.0**-decimals

"""Going on with a series that comes in pieces, without keeping all of it.

Each piece is put behind a *tail*: as many of the rows before it as any delay reaches back. What
looks back no further needs no memory. A *running estimate*, such as a filter, depends on all
earlier rows. It takes only the new rows, goes on from the *carry* that it left after the piece
before, and gets its results for the tail from the memory.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np


class Memory:
    """What the running estimates left after one piece, and what they leave for the next.

    Each has a name. One that runs twice over the same piece starts from the same carry, and its
    last run counts.

    Args:
        tail: How many rows are kept for the next piece.
        dropped: How many steps of the series lie before the first row.
        first_new: The first row that the estimates have not taken in.
        recalled: What they left, in pairs with its name.
    """

    def __init__(
        self,
        tail: int,
        dropped: int = 0,
        first_new: int = 0,
        recalled: Iterable[tuple[str, Any]] = (),
    ) -> None:
        self.tail = tail
        self.dropped = dropped
        self.first_new = first_new
        self._recalled = dict(recalled)
        self._kept: dict[str, Any] = {}

    def recall(self, name: str, at_start: Any) -> Any:
        """The carry from the piece before, which must not be changed, or else ``at_start``."""
        return self._recalled.get(name, at_start)

    def keep(self, name: str, carry: Any) -> None:
        """Leave a carry, of arrays, numbers and tuples, for the next piece."""
        if self.tail:
            self._kept[name] = carry

    def joined(self, name: str, new: np.ndarray) -> np.ndarray:
        """An estimate's results for all rows, given those for the ``new`` ones."""
        results = new
        if self.first_new:
            results = np.concatenate([self._recalled[name], new])
        if self.tail:
            self._kept[name] = results[-self.tail :].copy()
        return results

    def accumulated(self, name: str, operation: np.ufunc, rows: np.ndarray) -> np.ndarray:
        """``operation.accumulate(rows)``, as if the ``rows`` began with the series."""
        if not self.first_new:
            return self.joined(name, operation.accumulate(rows))
        from_latest = np.concatenate([self._recalled[name][-1:], rows[self.first_new :]])
        return self.joined(name, operation.accumulate(from_latest)[1:])

    def first(self, name: str, series: np.ndarray) -> float:
        """The value with which ``series`` (time,) began, before any rows were dropped."""
        value = self.recall(name, series[0])
        self.keep(name, value)
        return value

    def after(self, rows: int) -> tuple[Any, ...]:
        """The arguments of the next piece's memory, once all estimates have run over ``rows``."""
        kept_rows = min(rows, self.tail)
        return self.tail, self.dropped + rows - kept_rows, kept_rows, tuple(self._kept.items())


NO_MEMORY = Memory(tail=0)
"""For a series that comes whole. It keeps nothing."""

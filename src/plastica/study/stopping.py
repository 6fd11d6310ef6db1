"""When a comparison has had enough searches.

The rule sees the width of an interval, and never where it lies. To stop at the first verdict would
give every rule without an effect several chances of a false one.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from plastica.core.settings import Interval, Settings, at_most

Reason = Literal["precise", "data", "limit", "unmeasured", ""]
"""Why a comparison gets no more searches.

``precise``: its interval is narrow enough. ``data``: the luck of the data keeps it wider, however
many searches there are. ``limit``: it has the most searches allowed. ``unmeasured``: it has no
interval. The empty text says that it goes on, or that its design was fixed.
"""

_REASON_BY_OUTLOOK: dict[str, Reason] = {
    "reached": "precise",
    "more data": "data",
    "no interval": "unmeasured",
}

_Searches = Annotated[int, Interval(2, 1000)]
_Count = Annotated[int, Interval(1, 1000)]


@dataclass(frozen=True, kw_only=True)
class Stopping(Settings):
    """The keys under ``stopping``: searches are added in rounds, until an interval is narrow.

    Args:
        least: The searches of each arm in the first round. A width that is estimated from fewer
            than 12 is too often narrow by chance.
        most: No arm gets more than these.
        step: The searches that each later round adds.
        half_width: How far the interval may reach to either side of the ratio, as a share of it.
        trials_per_search: The fresh networks on which the winner of each search is tested.
    """

    least: _Searches = 12
    most: _Searches = 48
    step: _Count = 6
    half_width: Annotated[float, Interval(0, 1)] = 0.05
    trials_per_search: _Count = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        at_most("least", self.least, self.most, "stopping.most")

    def reason(self, searches: int, outlook: str) -> Reason:
        """Why to stop after ``searches`` pairs of searches, if at all.

        Args:
            searches: How many the interval rests on.
            outlook: What ``Precision.outlook`` says that it needs to reach ``half_width``.
        """
        if outlook != "more searches":
            return _REASON_BY_OUTLOOK[outlook]
        if searches >= self.most:
            return "limit"
        return ""

    def after(self, searches: int) -> int:
        """The number of searches at the end of the round that follows ``searches``."""
        return min(searches + self.step, self.most)

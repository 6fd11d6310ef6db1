"""How data is split, and checks that a task's horizons and spans fit its series."""

from collections.abc import Sequence

import numpy as np

from plastica.core.settings import SettingError, at_most

VALIDATION_FRACTION = 0.2


def default_washout(steps: int) -> int:
    """The steps of a training span to leave unfitted, if the user names no number."""
    return min(100, steps // 10)


def hold_out(
    members: np.ndarray, labels: np.ndarray, fraction: float, rng: np.random.Generator | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Split ``members`` so that ``fraction`` of each class is held out: its last, or at random."""
    held = []
    for label in np.unique(labels[members]):
        own = members[labels[members] == label]
        count = min(max(round(fraction * len(own)), 1), len(own) - 1)
        held += (own if rng is None else rng.permutation(own))[len(own) - count :].tolist()
    chosen = np.isin(members, held)
    return members[~chosen], members[chosen]


def require_distinct(horizons: Sequence[int], key: str = "horizons") -> None:
    """Refuse a repeated horizon, whose two scores would have one name."""
    if len(set(horizons)) < len(horizons):
        raise SettingError(key, horizons, "must not repeat a horizon")


def spare_steps(length: int, spans: dict[str, int], reach: int) -> int:
    """The steps left after ``spans`` and ``reach`` more. If none are, blames the longest span."""
    spare = length - sum(spans.values()) - reach
    key = max(spans, key=spans.__getitem__)
    if spare + spans[key] < 2:
        problem = f"with the other spans this needs {length - spare:,} steps"
        raise SettingError(key, spans[key], f"{problem}, and the series has {length:,}")
    at_most(key, spans[key], spans[key] + spare, f"for all spans to fit in {length:,} steps")
    return spare

"""Checks that a task's horizons and spans fit its series."""

from collections.abc import Sequence

from plastica.core.settings import SettingError, at_most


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

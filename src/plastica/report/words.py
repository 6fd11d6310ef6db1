"""Small pieces of English that the report's sentences share."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """A number with its noun, which must have a plural in s.

    >>> counted(1, "trial"), counted(3, "trial")
    ('1 trial', '3 trials')
    """
    if count == 1:
        return f"1 {noun}"
    return f"{count} {noun}s"


def span(counts: Sequence[int], noun: str, plural: str) -> str:
    """As in "1 search", "12 searches" or "12 to 48 searches"."""
    if min(counts) < max(counts):
        return f"{min(counts)} to {max(counts)} {plural}"
    return f"{counts[0]} {noun if counts[0] == 1 else plural}"


def listed(items: Sequence[str], conjunction: str = "and", most: int | None = None) -> str:
    """One or more items as a sentence lists them. Those beyond the first ``most`` are counted.

    >>> listed(["a", "b", "c"], "or"), listed(["a", "b", "c", "d"], most=2)
    ('a, b or c', 'a, b and 2 more')
    """
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    if len(items) == 1:
        return items[0]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def opening(text: str) -> str:
    """``text`` at the start of a sentence. The name of a rule, such as ``ip``, gets no capital."""
    if text.startswith("the "):
        return f"T{text[1:]}"
    return text

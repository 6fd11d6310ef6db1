"""One cell as a number, as people write them."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from plastica.io.cells import ReadOptions, folded

MISSING = frozenset(
    {"", "na", "n/a", "nan", "nat", "null", "none", "<na>", "?", "-", "--", "–", "—", "."}
    | {"#n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!"}
)
"""The cells that mark a gap in any file, in lower case."""

LARGEST_VALUE = 1e150
"""Anything larger is refused, as its square would be near the end of what a float can hold."""

_YES_AND_NO = (
    "yes no, y n, true false, t f, on off, ja nein, ja nee, ja nej, wahr falsch, oui non, "
    "vrai faux, sí no, si no, sì no, verdadero falso, vero falso, sim não, да нет, 是 否"
)
_FLAGS = [{yes: 1.0, no: 0.0} for yes, no in map(str.split, _YES_AND_NO.split(", "))]

_SPACED_GROUPS = re.compile(r"(?<=\d)[ '\u2019\u00a0\u2009\u202f](?=\d{3}(?!\d))")
_FULL_WIDTH = {0xFEE0 + ord(character): character for character in "0123456789.,+-"}
_TO_ASCII = _FULL_WIDTH | {ord("−"): "-", ord("–"): "-"}
_INFINITE = re.compile(r"[-+]?(inf|infinity)", re.IGNORECASE)
# Fortran writes D for E, and no letter at all before an exponent of three digits.
_FORTRAN = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d+$)|(?<=\.\d{3})\d*(?=[-+]\d{3}$)")
_WITH_UNIT = re.compile(
    r"""
    (?P<sign>[-+(]?)\s*
    (?P<before>[^\d\s.,()+-]{1,4}\.?(?=[\s(+-]|\d))?\s*         # a currency
    (?P<inner>[-+(]?)\s*                                        # a sign after it, as in $-3
    (?P<digits>[.,]?\d[\d.,]*(?:[eEdD][-+]?\d+|[-+]\d{3})?)
    (?P<close>[)-]?)\s*                                         # as in (3) or 3-
    (?P<after>[^\d\s.,()+:/-][^\d()]{0,11}?(?:\^?-?[123])?)?    # a unit, as in kg or m/s^2
    (?P<outer>\)?)
    """,
    re.VERBOSE,
)
_LOCAL_CURRENCIES = {"kr", "kr.", "Fr.", "Rs", "Rs.", "Rp", "R", "RM", "zł", "Kč"}
_NEARLY_ALL = 0.8


class _Style(NamedTuple):
    """A way to write numbers: its decimal mark, its thousands mark, and what then is a number."""

    decimal: str
    thousands: str
    pattern: re.Pattern[str]


def _style(decimal: str, thousands: str) -> _Style:
    point, group = re.escape(decimal), re.escape(thousands)
    whole = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}})"  # India groups by two
    number = rf"[-+]?({whole}({point}\d*)?|{point}\d+)([eE][-+]?\d+)?"
    return _Style(decimal, thousands, re.compile(number, re.ASCII))


_STYLES = {"point": _style(".", ","), "comma": _style(",", ".")}


def gap_markers(options: ReadOptions, column: str = "") -> frozenset[str]:
    """The cells that mark a gap in the column of that name, in lower case."""
    real = {str(value).casefold() for value in options.real or ()}
    return (MISSING - real) | given_markers(options, column)


def given_markers(options: ReadOptions, column: str = "") -> frozenset[str]:
    """Those of the :func:`gap_markers` that the user named."""
    markers = set()
    for given in options.missing or ():
        marker = str(given).casefold()
        markers.add(marker)
        if "=" in marker and marked_column(marker) == folded(column):
            markers.add(marker.rpartition("=")[2])
    return frozenset(markers)


def marked_column(marker: str) -> str:
    """The folded name in a marker such as ``pressure=0``. Empty if it is for every column."""
    return folded(marker.rpartition("=")[0])


def numbers_among(markers: Iterable[object]) -> list[float]:
    """The values of those ``markers`` that are numbers."""
    values = (parse(str(marker), "point") for marker in markers)
    return [value for value in values if value is not None]


def is_currency(unit: str) -> bool:
    """Whether a unit is money, such as ``€``, ``R$`` or ``CHF``."""
    if unit in _LOCAL_CURRENCIES or any(unicodedata.category(sign) == "Sc" for sign in unit):
        return True
    return len(unit) == 3 and unit.isupper() and unit in _currency_codes()


@functools.cache
def _currency_codes() -> set[str]:
    from babel.numbers import list_currencies

    return list_currencies()


def split_unit(cell: str) -> tuple[str, str]:
    """A cell's number in plain signs, and its unit. Any other cell is returned as it is.

    >>> split_unit("$(3.75)"), split_unit("1 250,5 m/s"), split_unit("1.0D+02"), split_unit("S1")
    (('-3.75', '$'), ('1250,5', 'm/s'), ('1.0e+02', ''), ('S1', ''))
    """
    text = _SPACED_GROUPS.sub("", cell.translate(_TO_ASCII))
    match = _WITH_UNIT.fullmatch(text)
    if not match:
        symbol = text.strip("- ")
        if len(symbol) == 1 and "-" in text and is_currency(symbol):
            return "0", symbol  # accountants write $ - for nothing
        return cell, ""

    signs = "".join(match.group("sign", "inner", "close", "outer"))
    if signs not in ("", "+", "-", "()"):
        return cell, ""
    before = match["before"] or ""
    if before and not is_currency(before):
        return cell, ""
    after = (match["after"] or "").strip()
    number = _FORTRAN.sub(lambda found: found[0].strip("dD") + "e", match["digits"])
    if signs in ("-", "()"):
        number = f"-{number}"
    return number, before + after


def parse(cell: str, style: str) -> float | None:
    """The value of a cell whose decimal mark is a ``point`` or a ``comma``, whatever its unit.

    >>> parse("1.234,5", "comma"), parse("1,234.5", "point"), parse("1,5", "point")
    (1234.5, 1234.5, None)
    """
    decimal, thousands, pattern = _STYLES[style]
    if not pattern.fullmatch(cell):
        if _INFINITE.fullmatch(cell):
            return float(cell)
        cell, _ = split_unit(cell)
        if not pattern.fullmatch(cell):
            return None
    return float(cell.replace(thousands, "").replace(decimal, "."))


def unit_of(cell: str) -> str | None:
    """The unit of a number, which is empty if it has none. None if the cell is no number."""
    if _STYLES["point"].pattern.fullmatch(cell):
        return ""
    if parse(cell, "point") is None and parse(cell, "comma") is None:
        return None
    _, unit = split_unit(cell)
    return unit


def is_number(cell: str, unit: str = "") -> bool:
    """Whether a cell is a number: plain, in ``unit``, a percentage, or with a currency's sign."""
    found = unit_of(cell)
    if found is None:
        return False
    return found in ("", "%", unit) or (len(found) == 1 and is_currency(found))


def shared_unit(cells: Sequence[str]) -> str:
    """The unit that nearly all of the numbers among ``cells`` have. Empty if there is none."""
    units = Counter(unit for unit in map(unit_of, cells) if unit is not None)
    if not units:
        return ""
    unit, count = units.most_common(1)[0]
    if count > 1 and count >= _NEARLY_ALL * units.total():
        return unit
    return ""


def flag_values(cells: Iterable[str]) -> dict[str, float] | None:
    """1 for yes and 0 for no by word, if ``cells`` hold nothing else."""
    words = {cell.casefold() for cell in cells}
    if not words:
        return None
    return next((flags for flags in _FLAGS if words <= flags.keys()), None)


def evident_style(cells: Iterable[str]) -> str | None:
    """The decimal mark of most of the cells that can be read in only one way. None on a tie."""
    with_point = 0
    with_comma = 0
    for cell in cells:
        with_point += parse(cell, "point") is not None
        with_comma += parse(cell, "comma") is not None
    if with_point == with_comma:
        return None
    return "point" if with_point > with_comma else "comma"

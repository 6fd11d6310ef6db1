"""The words in dates, in the main languages, from Babel's copy of the Unicode locale data."""

import datetime
import functools
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import Any

LANGUAGES = (
    *("en", "de", "fr", "es", "pt", "it", "nl", "sv", "da", "nb", "fi", "pl", "cs", "sk", "hr"),
    *("hu", "ro", "tr", "el", "ru", "uk", "bg", "id", "vi", "zh", "ja", "ko", "hi", "ar", "he"),
)
# A word means a month's number, or "quarter", "half" or "week", or nothing, as a weekday does.
Vocabulary = Mapping[str, int | str]

_WORD = re.compile(r"[^\d\s.,:;/()'\u2019_+\u200e\u200f\u060c-]+")
_IN_ANY_LANGUAGE = {"q": "quarter", "w": "week", "kw": "week", "cw": "week", "m": "", "fy": ""}
_IN_ENGLISH = {"h": "half", "s": "half", "of": "", "at": "", "tues": "", "thur": "", "thurs": ""}
_UNITS = ("year", "quarter", "month", "week", "day", "hour", "minute", "second")
_SHORTEST_MONTH = 3  # letters

_NumberedNames = list[tuple[int, str]]


def words_in(text: str) -> list[str]:
    """The words, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return _WORD.findall("".join(sign for sign in letters if not unicodedata.combining(sign)))


def vocabulary_for(words: Collection[str]) -> Vocabulary:
    """That of the first language which knows all ``words``, or else of that which knows most."""
    best: Vocabulary = {}
    if not words:
        return best  # dates of numbers alone are read without loading any language
    most_known = 0
    for language in LANGUAGES:
        vocabulary = _vocabulary(language)
        known = sum(word in vocabulary for word in words)
        if known == len(words):
            return vocabulary
        if known > most_known:
            best = vocabulary
            most_known = known
    return best


def is_name_of(unit: str, name: str) -> bool:
    """Whether a column's name is the word for a unit of time, such as Jahr for ``year``."""
    words = words_in(name.lstrip("#"))
    if len(words) != 1:
        return False
    return any(_unit_names(language).get(words[0]) == unit for language in LANGUAGES)


@functools.cache
def _vocabulary(language: str) -> Vocabulary:
    """Where a word has two meanings, the one that is added later holds."""
    from babel import Locale
    from babel.dates import format_date

    locale = Locale(language)
    meanings: dict[str, int | str] = dict.fromkeys(_filler_words(locale), "")
    for _, name in _names(locale.quarters):
        word = _main_word(name)
        if word:
            meanings[word] = "quarter"
    for word, unit in _unit_names(language).items():
        if unit in ("week", "quarter"):
            meanings[word] = unit
    meanings |= _IN_ANY_LANGUAGE
    if language == "en":
        meanings |= _IN_ENGLISH
    meanings |= _shortened_months(locale)
    meanings |= dict(_month_words(_names(locale.months)))
    for month in range(1, 13):  # some languages join a word to the name, in a whole date
        for word in words_in(format_date(datetime.date(2001, month, 15), "long", locale)):
            meanings.setdefault(word, month)
    return meanings


def _names(table: Mapping, widths: Iterable[str] = ("wide", "abbreviated")) -> _NumberedNames:
    """The names in Babel's table of days, months or quarters, in a date and standing alone."""
    names: _NumberedNames = []
    for context in ("format", "stand-alone"):
        for width in widths:
            names += table[context][width].items()
    return names


def _filler_words(locale: Any) -> list[str]:
    """Every word that a date may have: those of its patterns, such as "de", and of all names."""
    texts = [re.sub(r"%\(\w+\)s", " ", pattern.format) for pattern in locale.date_formats.values()]
    for table in (locale.days, locale.months, locale.quarters):
        texts += [name for _, name in _names(table)]
    return words_in(" ".join(texts))


def _main_word(text: str) -> str | None:
    """The longest word, and of several such the last."""
    return max(reversed(words_in(text)), key=len, default=None)


def _month_words(names: _NumberedNames) -> list[tuple[str, int]]:
    """The longest word of each name, with its month. A name such as 3月 needs no word."""
    return [
        (max(words_in(name), key=len), month) for month, name in names if not re.search(r"\d", name)
    ]


def _shortened_months(locale: Any) -> dict[str, int]:
    """People also cut a name short in their own way: Sept, or Mrz for März. It must stay unique."""
    months_of: dict[str, set[int]] = {}
    for name, month in _month_words(_names(locale.months, ["wide"])):
        beginnings = [name[:end] for end in range(_SHORTEST_MONTH, len(name))]
        consonants = name[0] + re.sub("[aeiou]", "", name[1:])
        for form in (*beginnings, consonants):
            months_of.setdefault(form, set()).add(month)
    return {
        form: min(months)
        for form, months in months_of.items()
        if len(months) == 1 and len(form) >= _SHORTEST_MONTH
    }


@functools.cache
def _unit_names(language: str) -> dict[str, str]:
    """The English unit for each word, such as ``{"jahr": "year"}``."""
    from babel.units import format_unit

    names = {}
    for unit in _UNITS:
        lengths: list[Any] = ["long"]
        if unit in ("week", "quarter"):  # these are written short in dates, as in Wk 5
            lengths.append("short")
        for length in lengths:
            text = format_unit(1, f"duration-{unit}", length, locale=language)
            word = _main_word(text)
            if word and "duration" not in text:  # Babel's answer where it has no name
                names[word] = unit
    return names

"""Cells as classes."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from plastica.io.cells import ReadOptions, folded, list_option, listed, shown
from plastica.io.numbers import MISSING, gap_markers, given_markers, parse, unit_of

_INVISIBLE = ("Zs", "Cf")  # Unicode's categories of spaces and of formatting marks
_LONGEST_NUMBER = 24
_LARGEST_EXACT = 2**53  # above this, two whole numbers may be one float
_MOST_LISTED = 8


def as_classes(
    cells: np.ndarray, options: ReadOptions, declared: Sequence[str] = (), column: str = ""
) -> tuple[np.ndarray, list[str]]:
    """Each cell's class, which is empty for a gap, and notes on what was merged or left out.

    Args:
        cells: The labels as they are spelt. A class takes its most common spelling.
        options: What marks a gap.
        declared: The classes that the format lists. They stay as they are.
        column: The name of the cells' column, for marks that hold in it alone.
    """
    distinct, first_rows, places, counts = np.unique(
        cells, return_index=True, return_inverse=True, return_counts=True
    )
    commonest_first = distinct[np.lexsort((first_rows, -counts))].tolist()
    marked_by_user = {sameness(marker) for marker in given_markers(options, column)}
    gaps = gap_markers(options, column) - _meant_as_classes(commonest_first)
    spelling_of = {sameness(name): name for name in reversed(declared)}  # so that the first wins

    class_of = {}
    assumed_gaps = []
    for cell in commonest_first:
        if sameness(cell) in marked_by_user:
            class_of[cell] = ""
        elif cell in declared:
            class_of[cell] = cell
        elif cell.casefold() in gaps:
            class_of[cell] = ""
            if cell:
                assumed_gaps.append(cell)
        else:
            class_of[cell] = spelling_of.setdefault(sameness(cell), cell)
    classes = np.array([class_of[cell] for cell in distinct.tolist()])[places]
    return classes, _notes(class_of, assumed_gaps)


def _notes(class_of: dict[str, str], assumed_gaps: list[str]) -> list[str]:
    notes = []
    merged = [
        f"{shown(cell)} as {shown(name)}"
        for cell, name in class_of.items()
        if name not in ("", cell)
    ]
    if merged:
        examples = listed(merged, _MOST_LISTED)
        notes.append(f"Labels that differ only in spelling are one class: read {examples}.")
    if assumed_gaps:
        fix = f"If one is a class, name it as in {list_option('real', assumed_gaps[:1])}"
        notes.append(f"The labels {listed(assumed_gaps)} are read as gaps. {fix}.")
    return notes


def sameness(label: str) -> str | float:
    """What two spellings of one label share.

    >>> sameness("Sit down") == sameness("sitdown"), sameness("1") == sameness("1.0")
    (True, True)
    """
    text = "".join(sign for sign in folded(label) if unicodedata.category(sign) not in _INVISIBLE)
    # Among labels, 1,000 and Fortran's 1d0 are names.
    if len(text) > _LONGEST_NUMBER or "," in text or "d" in text or unit_of(text) != "":
        return text
    value = parse(text, "point")
    if value is None or abs(value) > _LARGEST_EXACT:
        return text
    return value


def _meant_as_classes(spellings: list[str]) -> set[str]:
    """``-`` beside ``+``, and ``none`` written like the words beside it, as in none, low, high."""
    words = [cell for cell in spellings if cell.casefold() not in MISSING]
    nones = [cell for cell in spellings if cell.casefold() == "none"]
    meant = set()
    if "+" in words:
        meant.add("-")
    if words and all(len(word) > 1 for word in words):
        for has_case in (str.islower, str.isupper, _is_capitalised):
            if any(map(has_case, nones)) and all(map(has_case, words)):
                meant.add("none")
    return meant


def _is_capitalised(word: str) -> bool:
    return word[:2].istitle()

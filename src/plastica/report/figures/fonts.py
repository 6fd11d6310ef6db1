"""Names in scripts that Matplotlib's own font lacks, which it would draw as boxes."""

import functools

from anyascii import anyascii
from matplotlib import font_manager
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text

_BUNDLED_FONT = "DejaVu Sans"


def make_legible(figure: Figure) -> None:
    """Give such text an installed font that has its characters, or else spell it in Latin ones."""
    for text in figure.findobj(Text):
        _make_text_legible(text)
    for axes in figure.axes:
        _make_ticks_legible(axes.xaxis)
        _make_ticks_legible(axes.yaxis)


def _make_text_legible(text: Text) -> None:
    lacking = _lacking(text.get_text())
    if not lacking:
        return
    family = _family_with(lacking)
    if family is None:
        text.set_text(_in_latin(text.get_text()))
    else:
        text.set_fontfamily([_BUNDLED_FONT, family])


def _make_ticks_legible(axis: Axis) -> None:
    """Tick labels are made again when the figure is drawn, from what their axis holds."""
    places = axis.get_majorticklocs()
    labels = axis.get_major_formatter().format_ticks(list(places))
    if any(_lacking(label) for label in labels):
        legible = [label if _family_with(_lacking(label)) else _in_latin(label) for label in labels]
        axis.set_ticks(places, legible)


def _in_latin(text: str) -> str:
    lacking = _lacking(text)
    return "".join(anyascii(sign) if ord(sign) in lacking else sign for sign in text)


def _lacking(text: str) -> frozenset[int]:
    """The code points of ``text`` that Matplotlib's font has no glyph for."""
    if text.isascii():
        return frozenset()
    needed = frozenset(map(ord, text.replace("\n", "")))
    return needed - _characters(font_manager.findfont(_BUNDLED_FONT))


@functools.cache
def _characters(path: str) -> frozenset[int]:
    return frozenset(font_manager.get_font(path).get_charmap())


@functools.cache
def _family_with(characters: frozenset[int]) -> str | None:
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        draws_boxes = font.name.replace(" ", "").startswith("LastResort")  # for every character
        if font.style == "normal" and not draws_boxes and characters <= _characters(font.fname):
            return font.name
    return None

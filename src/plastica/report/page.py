"""One self-contained HTML page, which needs no network and runs no script."""

import base64
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

from plastica.report.tables import Judged, Table

_TINTS = {"supported": "for", "matches": "for", "contradicted": "against", "differs": "against"}
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 72rem; margin: 0 auto; padding: 1rem; }
h2 { border-bottom: 1px solid #ccc; margin-top: 2.5rem; }
h3 { margin-top: 2.2rem; } h4 { margin-bottom: 0.3rem; }
h1, h2, h3, h4, p, li, code, dd, figcaption { overflow-wrap: anywhere; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.6rem; text-align: left; border-bottom: 1px solid #ddd; }
td { white-space: nowrap; }
td.long { white-space: normal; min-width: 11rem; }
td.for, td.against, td.open { white-space: pre; }
th { border-bottom: 2px solid #555; }
.for { background: #dcedf7; } .against { background: #fbe3d0; }
.note, figcaption { color: #555; font-size: 0.85rem; }
.warning { border-left: 4px solid #d55e00; background: #fdf3ec; padding: 0.4rem 0.8rem; }
figure { margin: 1.5rem 0; } img { max-width: 100%; }
code { background: #f2f2f2; padding: 0.1rem 0.3rem; }
summary { cursor: pointer; margin: 0.5rem 0; }
@media (max-width: 40rem) {
  body { font-size: 14px; padding: 0.5rem; } h1 { font-size: 1.4rem; }
  table { font-size: 0.7rem; } th, td { padding: 0.2rem; }
  td:first-child { white-space: normal; }
}
"""


def document(title: str, parts: Iterable[str]) -> str:
    """A whole page around ``parts``, which are already HTML."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n" + "\n".join(parts) + "\n</body></html>\n"
    )


def element(tag: str, text: str, kind: str = "") -> str:
    """``text`` in one element, with the CSS class ``kind``."""
    attribute = f' class="{kind}"' if kind else ""
    return f"<{tag}{attribute}>{escape(text)}</{tag}>"


def heading(text: str, anchor: str, level: int = 2) -> str:
    """A heading that links can point to."""
    return f'<h{level} id="{escape(anchor)}">{escape(text)}</h{level}>'


def links(targets: Mapping[str, str]) -> str:
    """A line of links to the headings with these anchors."""
    items = (f'<a href="#{escape(key)}">{escape(text)}</a>' for key, text in targets.items())
    return f"<p>{' · '.join(items)}</p>"


def table(content: Table, fold: bool = False) -> str:
    """A table that scrolls sideways on a narrow screen."""
    rows = ["".join(element("th", cell) for cell in content.header)]
    rows += ["".join(map(_cell, row)) for row in content.rows]
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    body = f'<div class="scroll"><table>{body}</table></div>{element("p", content.note, "note")}'
    return folded(content.title, body) if fold else element("h4", content.title) + body


def folded(title: str, body: str) -> str:
    """``body``, which is already HTML, behind a title that opens it."""
    return f"<details>{element('summary', title)}{body}</details>"


def _cell(cell: str | Judged) -> str:
    if isinstance(cell, Judged):
        text = "\n".join(cell.lines) or cell.verdict
        return element("td", text, _TINTS.get(cell.verdict, "open"))
    return element("td", cell, "long" if len(cell) > 40 else "")


def figure(path: Path, caption: str) -> str:
    """A PNG file, embedded."""
    source = f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}"
    image = f'<img alt="{escape(caption)}" src="{source}">'
    return f"<figure>{image}{element('figcaption', caption)}</figure>"


def definitions(items: Mapping[str, str]) -> str:
    """Names and their values."""
    pairs = "".join(element("dt", name) + element("dd", value) for name, value in items.items())
    return f'<dl class="note">{pairs}</dl>'

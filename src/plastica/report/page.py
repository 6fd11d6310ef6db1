"""Self-contained HTML pages, which need no network and run no script."""

import base64
import functools
from pathlib import Path
from typing import Any

import jinja2

from plastica.report.values import Judged, Marked, ShortAnswer, is_command, render


def narrow_picture(png: Path) -> Path:
    """Where the same figure is kept with its panels stacked, for a phone."""
    return png.parent / "narrow" / png.name


def _embedded(png: Path) -> str:
    return f"data:image/png;base64,{base64.b64encode(png.read_bytes()).decode()}"


@functools.cache
def _environment(package: str) -> jinja2.Environment:
    loaders = [jinja2.PackageLoader(name) for name in (package, "plastica.report")]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"render": render, "embedded": _embedded, "narrow": narrow_picture}
    environment.tests["judged"] = lambda cell: isinstance(cell, Judged)
    environment.tests["marked"] = lambda cell: isinstance(cell, Marked)
    environment.tests["short_answer"] = lambda text: isinstance(text, ShortAnswer)
    environment.tests["command"] = is_command
    return environment


def html(template: str, package: str = "plastica.report", **values: Any) -> str:
    """A page from ``templates/`` in ``package``, which may use this package's templates too."""
    return _environment(package).get_template(template).render(values)

"""What the site needs besides ``docs/``: the files that its pages link to, equations and search."""

import json
import re
import sys
from pathlib import Path
from typing import Any

import latex2mathml.converter
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
_PAGES = {"index.md": "README.md", "CONTRIBUTING.md": "CONTRIBUTING.md"}

# A page that was opened from a folder may not start a worker from a file, but may from a string.
_WORKER_FROM_A_STRING = """if (location.protocol === "file:") {{
  const source = URL.createObjectURL(new Blob([{source}], {{type: "text/javascript"}}));
  window.Worker = class extends Worker {{ constructor() {{ super(source); }} }};
}}
"""


def on_config(config: Any) -> None:
    """Have a ``math`` fence typeset as MathML, which browsers show without a script."""
    sys.path.append(str(ROOT / "tools"))  # for the modules that docstrings.py imports
    fence = {"name": "math", "class": "math", "format": _typeset}
    config.mdx_configs.setdefault("pymdownx.superfences", {})["custom_fences"] = [fence]


def _typeset(source: str, *fence: Any, **options: Any) -> str:
    mathml = latex2mathml.converter.convert(source, display="block")
    mathml = mathml.replace(r"\_", "_")  # inside \text, the converter leaves the backslash
    return f'<div class="math">{mathml}</div>'


def on_post_build(config: Any) -> None:
    """Write the script that lets the search work without a server."""
    site = Path(config.site_dir)
    (worker,) = site.glob("assets/javascripts/workers/search.*.js")
    source = json.dumps(worker.read_text(encoding="utf-8"))
    script = _WORKER_FROM_A_STRING.format(source=source)
    (site / config.extra["polyfills"][0]).write_text(script, encoding="utf-8")


def on_files(files: Files, config: Any) -> Files:
    """Add the README as the home page, and the examples."""
    for place, name in _PAGES.items():
        text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", "](")
        files.append(File.generated(config, place, content=text))
    examples = (
        path for kind in ("py", "yaml", "csv") for path in ROOT.glob(f"examples/**/*.{kind}")
    )
    for path in (ROOT / "CITATION.cff", *examples):
        place = path.relative_to(ROOT).as_posix()
        files.append(File.generated(config, place, abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, **context: Any) -> str:
    markdown = markdown.replace("](../README.md", "](index.md")
    return re.sub(r"\]\(\.\./(?=examples|CONTRIBUTING)", "](", markdown)

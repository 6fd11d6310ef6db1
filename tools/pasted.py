"""Run the examples in the docs as a reader would, and write what they give into the docs.

Blocks fenced as ``sh`` or ``python`` are run in order. What stands between ``<!-- output -->`` and
``<!-- /output -->`` becomes what the block before it printed, and ``<!-- output: 2 -->`` keeps only
two paragraphs. A link to ``results/RUN-NAME.png`` gets that figure of the run in ``outputs/RUN``.
"""

import contextlib
import io
import os
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from plastica.interface.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
CODE = re.compile(r"```(sh|python)\n(.*?)```", re.DOTALL)
_OUTPUT = re.compile(r"(<!-- output(?:: (\d+))? -->\n).*?(<!-- /output -->)", re.DOTALL)


def run_page(text: str, more: Sequence[str] = ()) -> str:
    """Run a page in the working folder, giving each experiment ``more`` overrides.

    Returns the page with what was printed.
    """
    shutil.copytree(ROOT / "examples", "examples")
    names: dict[str, Any] = {"__name__": __name__}
    printed = {}
    for block in CODE.finditer(text):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            if block[1] == "python":
                exec(block[2], names)
            else:
                for line in block[2].replace("\\\n", "").splitlines():
                    _run_command(line, more)
        printed[block.end()] = output.getvalue()

    def shown(match: re.Match[str]) -> str:
        paragraphs = printed[max(end for end in printed if end < match.start())].split("\n\n")
        kept = "\n\n".join(paragraphs[: int(match[2] or len(paragraphs))]).rstrip()
        return f"{match[1]}\n```text\n{kept}\n```\n\n{match[3]}"

    return _OUTPUT.sub(shown, text)


def _run_command(line: str, more: Sequence[str]) -> None:
    program, *words = shlex.split(line.replace("python run.py", "plastica"), comments=True)
    if program == "cd":
        os.chdir(*words)
        return
    if program != "plastica":
        raise ValueError(f"{line}: fence other programs as console")
    words = [str(next(Path().glob(word))) if "*" in word else word for word in words]
    is_experiment = "=" in words[0] or words[0].startswith("-")
    try:
        main([*words, *more] if is_experiment else words)
    except SystemExit as ending:
        if ending.code:
            raise RuntimeError(f"{line}: exit status {ending.code}") from None


def refresh(page: Path) -> None:
    """Rewrite the page's outputs, and the figures that its runs draw."""
    text = page.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        page.write_text(run_page(text, ["tracking.enabled=false"]), encoding="utf-8")
        for run, name in re.findall(r"results/(\w+)-(\w+)\.png", text):
            if Path("outputs", run).is_dir():
                figure = Path("outputs", run, "figures", f"{name}.png")
                shutil.copyfile(figure, ROOT / "docs" / "results" / f"{run}-{name}.png")


if __name__ == "__main__":
    for path in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        if _OUTPUT.search(path.read_text(encoding="utf-8")):
            refresh(path)

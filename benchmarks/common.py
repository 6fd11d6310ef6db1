"""What the benchmarks share.

It imports nothing heavy: a child process reports at least the peak memory of its parent.
"""

import contextlib
import io
import os
import platform
import re
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def seconds(work: Callable[[], object]) -> float:
    """The processor time that ``work`` takes."""
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_mib(usage: resource.struct_rusage) -> float:
    """A process's peak memory. macOS counts it in bytes, and Linux in KiB."""
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def write_table(name: str, header: Sequence[str], rows: Sequence[Sequence[str]], note: str) -> None:
    """Print a Markdown table, and write it into the docs with the machine that it is from."""
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    info = Path("/proc/cpuinfo")
    names = [t for t in info.read_text().splitlines() if "model name" in t] if info.exists() else []
    processor = names[0].partition(": ")[2] if names else platform.machine()
    machine = f"`python benchmarks/{name}.py` on {os.cpu_count()} cores of {processor}."
    text = "\n".join([*lines, "", f"{note} {machine}".strip(), ""])
    print(text)
    # The markers are part of the match. An empty match between them would be followed by a second,
    # which would swallow all up to the end of the next table.
    opening = f"<!-- table: benchmarks/{name} -->\n"
    closing = "<!-- /table -->"
    place = re.compile(f"{re.escape(opening)}.*?{closing}", re.S)
    table = f"{opening}\n{text}\n{closing}"
    for page in DOCS.glob("*.md"):
        filled, count = place.subn(lambda _: table, page.read_text(encoding="utf-8"))
        if count:
            page.write_text(filled, encoding="utf-8")


def data_file(name: str) -> Path | None:
    """A public data file under the folder that ``PLASTICA_DATA`` names, if it is there."""
    path = Path(os.environ.get("PLASTICA_DATA") or "data") / name
    if not path.exists():
        print(f"{path} is missing, so its row is left out.", file=sys.stderr)
    return path if path.exists() else None


def scores(*arguments: object) -> dict[str, dict[str, float]]:
    """Run a command without tracking or figures. For each rule, every metric's mean."""
    import plastica

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        quiet = "tracking.enabled=false", "report.enabled=false", "probe.timed=true"
        start, result = time.perf_counter(), plastica.run(*arguments, *quiet, f"out={folder}")
    assert set(result.trials["status"]) == {"ok"}
    whole = {"wall": time.perf_counter() - start}
    by_rule = result.summary.groupby("rule", sort=False)
    return {
        rule: dict(zip(own["metric"], own["mean"], strict=True)) | whole for rule, own in by_rule
    }

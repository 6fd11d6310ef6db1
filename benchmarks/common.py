"""What the benchmarks share.

It imports nothing heavy: a child process reports at least the peak memory of its parent.
"""

import os
import platform
import resource
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

RESULTS = Path(__file__).parent / "results"


def seconds(work: Callable[[], object]) -> float:
    """The processor time that ``work`` takes."""
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_mib(usage: resource.struct_rusage) -> float:
    """A process's peak memory. macOS counts it in bytes, and Linux in KiB."""
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def write_table(name: str, header: Sequence[str], rows: Sequence[Sequence[str]], note: str) -> None:
    """Print a Markdown table, and keep it in ``results/`` with the machine that it is from."""
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    info = Path("/proc/cpuinfo")
    names = [t for t in info.read_text().splitlines() if "model name" in t] if info.exists() else []
    processor = names[0].partition(": ")[2] if names else platform.machine()
    machine = f"`python benchmarks/{name}.py` on {os.cpu_count()} cores of {processor}."
    text = "\n".join([*lines, "", f"{note} {machine}".strip(), ""])
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.md").write_text(text, encoding="utf-8")
    print(text)

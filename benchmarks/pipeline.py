"""Time each stage of ``dvc repro``. Run it in a fresh clone, or DVC will skip what is done."""

import os
import re
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from common import write_table

from plastica.papers.scoreboard import PAPERS


def stage_seconds() -> Counter[str]:
    """The wall time from the start of each stage to that of the next, DVC's own work included."""
    seconds: Counter[str] = Counter()
    stage, since = "starting DVC", time.perf_counter()
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(["dvc", "repro"], cwd=Path(__file__).parents[1], **options) as dvc:
        for line in dvc.stdout:
            print(line, end="", flush=True)
            if started := re.match(r"Running stage '(\w+)'", line):
                seconds[stage] += time.perf_counter() - since
                stage, since = started[1], time.perf_counter()
    if dvc.returncode:
        sys.exit(dvc.returncode)
    seconds[stage] += time.perf_counter() - since
    return seconds


def main() -> None:
    seconds = stage_seconds()
    rows, totals = [], Counter()
    for name in seconds:
        simulation = seconds[f"simulate_{name}"]
        if not name.startswith("simulate_"):
            shown = f"{simulation:.0f}" if simulation else ""
            rows.append([name, f"{seconds[name]:.0f}", shown])
            part = name.partition("_")[0] if simulation else "other stages"
            totals[part] += (seconds[name] + simulation) / 60
    used = os.times()
    papers = sum(totals[paper] for paper in PAPERS)
    parts = ", ".join(f"{part} {minutes:.1f}" for part, minutes in totals.items())
    note = (
        f"In minutes: {parts}. The four papers took {papers:.0f}, and "
        f"everything {totals.total():.0f}, with "
        f"{(used.children_user + used.children_system) / 60:.0f} of processor time."
    )
    write_table("pipeline", ["stage", "seconds", "its simulate_ stage"], rows, note)


if __name__ == "__main__":
    main()

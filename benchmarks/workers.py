"""Time a comparison with one worker and with two, beside what two cores of this machine can give.

That ceiling comes from two one-worker runs at once, which share nothing but the processor. Cores
that are threads of one physical core give well under twice the work.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import write_table

RUN = [sys.executable, str(Path(__file__).parents[1] / "run.py")]
COMPARISON = ["experiment=compare", "model=esn", "readout=ridge", "task=narma10", "rule=anti_oja"]


def seconds(*overrides: str, copies: int = 1) -> float:
    """The time until ``copies`` of the comparison, which start together, have all ended."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*RUN, *COMPARISON, *overrides]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        began = time.perf_counter()
        runs = [
            subprocess.Popen([*command, f"out={copy}"], cwd=folder, **quiet)
            for copy in range(copies)
        ]
        statuses = [run.wait() for run in runs]
        if any(statuses):
            raise RuntimeError(f"{' '.join(command)} failed")
        return time.perf_counter() - began


def main() -> None:
    seconds("quick=true", "tune.budget=40", "workers=1")  # this compiles the kernels
    alone = seconds("workers=1")
    with_two = seconds("workers=2")
    side_by_side = seconds("workers=1", copies=2) / 2
    rows = [
        ["one worker", f"{alone:.0f}", "1.00x"],
        ["two workers", f"{with_two:.0f}", f"{alone / with_two:.2f}x"],
        ["two separate runs at once", f"{side_by_side:.0f}", f"{alone / side_by_side:.2f}x"],
    ]
    note = f"The command is `plastica {' '.join(COMPARISON)}`, with its report and MLflow."
    write_table("workers", ["run by", "seconds a comparison", "gain"], rows, note)


if __name__ == "__main__":
    main()

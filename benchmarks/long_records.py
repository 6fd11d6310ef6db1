"""Time and peak memory of task=simulate as its record grows. Each point is a fresh process."""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from common import peak_mib, seconds, write_table

STEPS = [100_000, 300_000, 1_000_000]


def measure(steps: int) -> None:
    import numpy as np
    from growth import job
    from scipy.signal import lfilter
    from threadpoolctl import threadpool_limits

    inputs = np.random.default_rng(0).uniform(-1, 1, steps)
    outputs = np.tanh(lfilter([0, 0.3], [1, -1.5, 0.8], inputs))
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        path = Path(folder, "record.npy")
        np.save(path, np.column_stack([inputs, outputs]))
        made = job(
            "task=simulate", f"task.path={path}", "task.target=2", "task.feedback=true", "rule=none"
        )
        first = seconds(lambda: made.run_trial(0).metrics["nrmse"])
        further = seconds(lambda: made.run_trial(1).metrics["nrmse"])
    print(json.dumps([first, further, peak_mib(resource.getrusage(resource.RUSAGE_SELF))]))


def main() -> None:
    rows = []
    for steps in STEPS:
        printed = subprocess.check_output([sys.executable, __file__, str(steps)])
        first, further, memory = json.loads(printed)
        rows.append([f"{steps:,}", f"{first:.1f}", f"{further:.1f}", f"{memory:.0f}"])
    header = ["Steps", "First trial, s", "Each further one, s", "Peak memory, MiB"]
    write_table("long_records", header, rows, "Processor time for 300 units with feedback.")


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(int(sys.argv[1]))
    else:
        main()

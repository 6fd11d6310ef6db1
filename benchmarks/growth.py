"""Time and peak memory as reservoirs, series and searches grow. Each point is a fresh process."""

import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from common import DOCS, peak_mib, seconds, write_table
from networks import esn
from threadpoolctl import threadpool_limits

from plastica import rules

INPUTS_EACH = 30
POINTS = {
    "units": [1000, 2000, 5000, 10_000],
    "steps": [100_000, 300_000, 1_000_000],
    "candidates": [20, 200],
}
TITLES = {
    "units": f"10,000 steps of anti-Oja, {INPUTS_EACH} inputs a unit",
    "steps": "task=forecast with HADSP, 500 units",
    "candidates": "tune=optuna, 100 units on NARMA-10",
}


def job(*overrides: str) -> object:
    from plastica.runner.job import Job, forget_data
    from plastica.runner.sweep import Sweeper

    forget_data()
    config = Sweeper().compose([*overrides, "cache=null"])
    return Job.from_config(config, config.hydra)


def by_units(units: int, folder: Path) -> Callable[[], object]:
    reservoir, inputs = (
        esn(units, INPUTS_EACH / units),
        np.random.default_rng(0).uniform(-1, 1, 10_000),
    )
    return lambda: rules.AntiOja(epochs=1).adapt(reservoir, inputs)


def by_steps(steps: int, folder: Path) -> Callable[[], object]:
    series = np.sin(np.arange(steps) / 7) + np.random.default_rng(0).normal(0, 0.1, steps)
    np.save(folder / "series.npy", series)
    made = job("task=forecast", f"task.path={folder}/series.npy", "model.units=500")
    return lambda: made.run_trial(0).metrics["nrmse_h1"]


def by_candidates(budget: int, folder: Path) -> Callable[[], object]:
    from plastica.runner.plan import make_plan
    from plastica.runner.sweep import Sweeper

    settings = ("task=narma10", "model=esn", "model.units=100", "rule=anti_oja", "tune=optuna")
    plan = make_plan(Sweeper(), [*settings, f"tune.budget={budget}", "cache=null", f"out={folder}"])
    (search,) = plan.study.searches()
    return search.run


def measure(axis: str, size: int) -> None:
    prepare = {"units": by_units, "steps": by_steps, "candidates": by_candidates}[axis]
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        prepare(POINTS[axis][0] // 10, Path(folder))()  # imports, and loads the kernels
        taken = seconds(prepare(size, Path(folder)))
    print(json.dumps([taken, peak_mib(resource.getrusage(resource.RUSAGE_SELF))]))


def main() -> None:
    import matplotlib

    from plastica.report.figures.style import STYLE, grid

    rows = []
    with matplotlib.rc_context(STYLE):
        figure, axes = grid(2, 2, panel=(4.6, 2.4), sharex="col")
        columns = dict(zip(POINTS, axes.T, strict=False))
        for axis, sizes in POINTS.items():
            commands = ([sys.executable, __file__, axis, str(size)] for size in sizes)
            found = np.array([json.loads(subprocess.check_output(command)) for command in commands])
            for size, (taken, peak) in zip(sizes, found, strict=True):
                relative = taken / size / (found[0, 0] / sizes[0])
                rows.append(
                    [
                        TITLES[axis],
                        f"{size:,} {axis}",
                        f"{taken:.1f}",
                        f"{relative:.2f}",
                        f"{peak:.0f}",
                    ]
                )
            if axis in columns:
                time, memory = columns[axis]
                time.plot(sizes, found[:, 0], "o-", label="measured")
                time.plot(sizes, found[0, 0] * np.array(sizes) / sizes[0], "k:", label="linear")
                time.set(ylabel="processor seconds", title=TITLES[axis], ylim=(0, None))
                time.legend()
                memory.plot(sizes, found[:, 1], "o-")
                memory.set(xlabel=axis, ylabel="peak memory, MiB", ylim=(0, 1024))
        header = ["work", "size", "seconds", "time over linear", "peak MiB"]
        write_table(
            "growth",
            header,
            rows,
            "Peak memory is of the whole process, building the reservoir included.",
        )
        figure.savefig(DOCS / "results" / "growth.png")


if __name__ == "__main__":
    measure(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()

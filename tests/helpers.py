"""Builders that several test modules share."""

import csv
import functools
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from plastica import Reservoir
from plastica.config.loader import Loader
from plastica.interface.cli import main
from plastica.io.cells import ReadOptions
from plastica.io.reading import read_table
from plastica.runner.job import Job, forget_data
from plastica.runner.plan import make_plan
from plastica.runner.sweep import Sweeper

ROOT = Path(__file__).parents[1]
RUN = [sys.executable, str(ROOT / "run.py")]
LOADER = Loader()  # a loader parses each config file once, so the tests share one
TINY = ["model=esn", "model.units=20", "task=narma10", "rule=none", "trials=2"]
SMALL = ["task=mg17", "model.units=20", "task.adapt_steps=400", "task.train_steps=500", "trials=3"]


def random_reservoir(seed=0, units=13, channels=2, density=0.4, **options):
    """Signed weights in rows of unequal length, one of them empty."""
    rng = np.random.default_rng(seed)
    weights = rng.normal(0, 1 / np.sqrt(units), (units, units))
    weights *= rng.random((units, units)) < density
    weights[units // 2] = 0
    vectors = {name: rng.normal(0, 0.2, units) for name in ("bias", "input_bias")}
    vectors["gain"] = rng.uniform(0.5, 1.5, units)
    return Reservoir(weights, rng.normal(size=(units, channels)), **{**vectors, **options})


def noise(steps, channels=2, seed=1):
    return np.random.default_rng(seed).uniform(-1, 1, (steps, channels))


def wave(steps=300, seed=0):
    rng = np.random.default_rng(seed)
    return np.round(1500 + 900 * np.sin(np.arange(steps) / 4) + rng.normal(0, 30, steps), 2)


def write_series(path="series.csv", **columns):
    rows = zip(*columns.values(), strict=True)
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([list(columns), *rows])
    return path


def read_text(content, **options):
    """The table of a text file that holds ``content``."""
    Path("file.csv").write_bytes(content.encode())
    return read_table("file.csv", ReadOptions(**options))


def job(*overrides):
    """A checked job, as the command line would make it."""
    forget_data()
    config = LOADER.compose([*overrides, "cache=null"])
    return Job.from_config(config, config.hydra)


cached_job = functools.cache(job)


def plan(*overrides, config_dir=None):
    """The plan of a run that would write to ``out``."""
    return make_plan(Sweeper(config_dir), [*overrides, "cache=null", "out=out"])


def good_trial(made, number=0):
    trial = made.run_trial(number)
    assert trial.status == "ok", trial.message
    return trial


def cli(*arguments):
    """Run a command in this process. Returns its exit status."""
    try:
        main([str(argument) for argument in arguments])
    except SystemExit as done:
        return done.code


def run(*overrides, out="out"):
    """An untracked run without figures that must succeed. Returns the rows of ``trials.csv``."""
    assert cli("tracking.enabled=false", "report.figures=[]", *overrides, f"out={out}") == 0
    return read_csv(Path(out) / "trials.csv")


def process(*arguments, **options):
    return subprocess.run([*RUN, *arguments], capture_output=True, text=True, **options)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def read_csv(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))

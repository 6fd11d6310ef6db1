"""Time a search's candidates beside ReservoirPy's own search: one run, one thread, float64.

Both tune 100 units on NARMA-10 over the same ranges, with the same spans to wash out, adapt, fit
and validate. The times are of whole searches, with their logs.
"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")

import contextlib
import io
import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from common import seconds, write_table
from reservoirpy import mat_gen, nodes
from reservoirpy.hyper import parallel_research
from threadpoolctl import threadpool_limits

from plastica.core.streams import Streams
from plastica.evaluation.supervised import Supervised
from plastica.measures.errors import nrmse
from plastica.runner.plan import make_plan
from plastica.runner.sweep import Sweeper
from plastica.study.job import Job
from plastica.study.study import Study

UNITS = 100
EPOCHS = 5
TURNS = 3
OUR_BUDGET = 240
LONG_BUDGET = 3000
SHORT_BUDGET = 100
NETWORK = ("task=narma10", "model=esn", f"model.units={UNITS}", "tune=cmaes", "cache=null")
NO_RULE = ("rule=none",)
ANTI_OJA = ("rule=anti_oja", f"rule.epochs={EPOCHS}")


def our_study(rule: tuple[str, ...], budget: int, folder: str) -> Study:
    """A study of one arm with one search."""
    arguments = [*NETWORK, *rule, f"tune.budget={budget}", f"out={folder}"]
    return make_plan(Sweeper(None), arguments).study


def our_time(rule: tuple[str, ...], budget: int) -> float:
    """The seconds for each candidate of one search."""
    with tempfile.TemporaryDirectory() as folder:
        (search,) = our_study(rule, budget, folder).searches()
        return seconds(search.run) / budget


def peer_loss(problem: Supervised, config: dict, **settings: float) -> dict[str, float]:
    """ReservoirPy's objective: draw a network, adapt it, run it, and fit with one penalty."""
    network = {
        "units": UNITS,
        "sr": settings["model.spectral_radius"],
        "lr": settings["model.leak"],
        "input_scaling": settings["model.input_scaling"],
        "input_connectivity": 1.0,
        "bias": partial(mat_gen.uniform, input_scaling=settings["model.bias_scaling"]),
        "seed": 0,
    }
    if "rule.learning_rate" in settings:
        reservoir = nodes.LocalPlasticityReservoir(
            local_rule="anti-oja", eta=settings["rule.learning_rate"], epochs=EPOCHS, **network
        )
        reservoir.fit(problem.training_inputs)
    else:
        reservoir = nodes.Reservoir(**network)

    states = reservoir.run(problem.inputs[: problem.test[-1] + 1])
    readout = nodes.Ridge(ridge=settings["readout.alpha"])
    try:
        readout.fit(states[problem.train], problem.targets[problem.train])
    except np.linalg.LinAlgError:  # its normal equations cannot take the smallest penalties
        return {"loss": np.inf}
    (error,) = nrmse(readout.run(states[problem.test]), problem.targets[problem.test])
    return {"loss": float(error)}


def peer_time(rule: tuple[str, ...], budget: int) -> float:
    """The same for ReservoirPy's random search, which spends nothing on choosing candidates."""
    with tempfile.TemporaryDirectory() as folder:
        job = Job.of(our_study(rule, OUR_BUDGET, folder).arms[0].arm)
        problem = job.task.pose_validation(job.data, Streams(0))
        space = {
            key: ["loguniform" if values.log else "uniform", values.low, values.high]
            for key, values in job.tuning.ranges.items()
        }
        config = {"exp": "peer", "hp_max_evals": budget, "hp_method": "random", "seed": 0}
        path = Path(folder, "search.json")
        path.write_text(json.dumps({**config, "hp_space": space}))
        search = partial(parallel_research, peer_loss, problem, path, folder, n_jobs=1)
        with contextlib.redirect_stderr(io.StringIO()):
            return seconds(search) / budget


def race(name: str, rule: tuple[str, ...], peer_budget: int) -> list[str]:
    """Take turns, so that a noisy neighbour slows both alike, and keep each one's best."""
    our_time(rule, SHORT_BUDGET)  # this compiles the kernels
    turns = [(our_time(rule, OUR_BUDGET), peer_time(rule, peer_budget)) for _ in range(TURNS)]
    ours, theirs = np.min(turns, axis=0)
    return [
        name,
        f"{1e3 * ours:.1f}",
        f"{1 / ours:.0f}",
        f"{1 / theirs:.2f}",
        f"{theirs / ours:.1f}x",
    ]


def main() -> None:
    rows = [
        race("none", NO_RULE, peer_budget=40),
        race(f"{EPOCHS} epochs of anti-Oja", ANTI_OJA, peer_budget=2),
    ]
    # The long search stands between short ones, as the machine's speed drifts.
    before = [our_time(NO_RULE, SHORT_BUDGET) for _ in range(TURNS)]
    long = our_time(NO_RULE, LONG_BUDGET)
    after = [our_time(NO_RULE, SHORT_BUDGET) for _ in range(TURNS)]
    short = np.mean([*before, *after])
    note = (
        f"With no rule, a candidate takes {1e3 * short:.1f} ms in a search of {SHORT_BUDGET}, and "
        f"{1e3 * long:.1f} ms in one of {LONG_BUDGET:,}."
    )
    header = ["rule", "ms a candidate", "candidates a second", "ReservoirPy's", "vs ReservoirPy"]
    write_table("candidates", header, rows, note)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()

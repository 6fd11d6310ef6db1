"""How often the interval of a comparison on one series holds the ratio over all such series."""

import contextlib
import io
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import write_table
from threadpoolctl import threadpool_limits

import plastica
from plastica.study.arm import Arm
from plastica.study.differences import Difference, differences
from plastica.study.job import Job, forget_data
from plastica.study.record import JobRecord, Store
from plastica.study.results import JobResult

DRAWS = 40
STEPS = 1000
TRIALS = 10
FIRST_SEED = 1000
SETTLING_STEPS = 100

Columns = dict[str, np.ndarray]
Process = Callable[[np.random.Generator], Columns]


def autoregression(noise: np.ndarray, mean: Callable[[float, float], float]) -> np.ndarray:
    """Each value is the ``mean`` of the last one and the one before, plus its ``noise``."""
    series = noise.copy()
    for step in range(2, len(series)):
        series[step] += mean(series[step - 1], series[step - 2])
    return series


def normal(rng: np.random.Generator, spread: float = 1.0) -> np.ndarray:
    return rng.normal(0, spread, STEPS + SETTLING_STEPS)


def threshold(rng: np.random.Generator) -> Columns:
    def mean(last: float, before: float) -> float:
        return 1 + 0.6 * last if before < 0 else -1 - 0.4 * last

    return {"y": autoregression(normal(rng, 0.5), mean)}


def rare_bursts(rng: np.random.Generator) -> Columns:
    """About one series in three swings far wider at some time."""

    def mean(last: float, before: float) -> float:
        return 1.6 * np.sin(1.2 * last) - 0.6 * before

    return {"y": autoregression(normal(rng, 0.4), mean)}


def exponential(rng: np.random.Generator) -> Columns:
    """An oscillation that is unstable near zero, and damped further out."""

    def mean(last: float, before: float) -> float:
        nearness = np.exp(-(last**2))
        return (0.5 + 1.1 * nearness) * last - (0.3 + 0.9 * nearness) * before

    return {"y": autoregression(normal(rng, 0.3), mean)}


def heavy_tails(rng: np.random.Generator) -> Columns:
    """Its shocks are Student's with three degrees of freedom."""

    def mean(last: float, before: float) -> float:
        return 0.7 * abs(last) - 0.4 * before

    return {"y": autoregression(rng.standard_t(3, STEPS + SETTLING_STEPS), mean)}


def volatile(rng: np.random.Generator) -> Columns:
    """The size of its shocks follows GARCH(1, 1), so they come in clusters."""
    shocks = normal(rng)
    variance = 1.0
    for step in range(1, len(shocks)):
        variance = 0.05 + 0.15 * shocks[step - 1] ** 2 + 0.8 * variance
        shocks[step] *= np.sqrt(variance)
    return {"y": autoregression(shocks, lambda last, before: 2 * np.tanh(last) - 0.5 * before)}


def regimes(rng: np.random.Generator) -> Columns:
    """It switches between two linear laws, about once in a hundred steps."""
    series = normal(rng)
    is_second = np.cumsum(rng.random(len(series)) < 0.01) % 2 == 1
    for step in range(1, len(series)):
        if is_second[step]:
            series[step] += 1 - 0.5 * series[step - 1]
        else:
            series[step] += 0.8 * series[step - 1]
    return {"y": series}


def population(rng: np.random.Generator) -> Columns:
    """Ricker's chaotic map, disturbed at each step and measured with an error of 10%."""
    growth = normal(rng, 0.1)
    sizes = np.ones(len(growth))
    for step in range(1, len(sizes)):
        last = sizes[step - 1]
        sizes[step] = last * np.exp(2.8 * (1 - last) + growth[step])
    return {"y": sizes * np.exp(normal(rng, 0.1))}


def bilinear(rng: np.random.Generator) -> Columns:
    """The last shock scales the weight of the last value."""
    shocks = normal(rng)
    series = shocks.copy()
    for step in range(1, len(series)):
        series[step] += (0.4 + 0.3 * shocks[step - 1]) * series[step - 1]
    return {"y": series}


def measured_henon(rng: np.random.Generator) -> Columns:
    """Hénon's chaotic map, with noise only in the measurement."""
    start = np.zeros(STEPS + SETTLING_STEPS)
    start[:2] = rng.uniform(-0.1, 0.1, 2)
    series = autoregression(start, lambda last, before: 1 - 1.4 * last**2 + 0.3 * before)
    return {"y": series + normal(rng, 0.1)}


def labelled(rng: np.random.Generator) -> Columns:
    """A noisy label says whether a slow input has the sign that it had two steps ago."""
    inputs = autoregression(normal(rng), lambda last, _: 0.5 * last)
    is_alike = inputs * np.roll(inputs, 2) + normal(rng, 0.3) > 0
    return {"x": inputs, "y": is_alike.astype(float)}


class Case(NamedTuple):
    """A process, and the overrides of a rule's comparison with its plain network on it."""

    name: str
    process: Process
    overrides: str = "task=forecast rule=hadsp,none model.units=30"


CASES = [
    Case("threshold", threshold),
    Case("rare bursts", rare_bursts),
    Case("exponential autoregression", exponential),
    Case("heavy tails", heavy_tails),
    Case("clustered volatility", volatile),
    Case("slow regimes", regimes),
    Case("labels of steps", labelled, "task=classify rule=hadsp,none model.units=30"),
    Case("noisy Ricker map", population),
    Case("bilinear", bilinear),
    Case("noisy Hénon map", measured_henon),
    Case("threshold, 20 extra neurons", threshold, "task=forecast rule=extra,none model.units=5"),
]


def write_draw(path: Path, process: Process, seed: int) -> None:
    columns = process(np.random.default_rng(seed))
    table = np.column_stack(list(columns.values()))[SETTLING_STEPS:]
    np.savetxt(path, table, delimiter=",", header=",".join(columns), comments="")


def planned_jobs(case: Case, path: Path) -> list[JobRecord]:
    """The jobs of a real run on ``path``, whose trials are then run again on every draw."""
    out = path.parent / "run"
    as_in_a_comparison = ["task.blend=false", "task.test_fraction=auto", "task.refits=true"]
    on_the_file = [f"task.path={path}", "task.target=y", "task.linear_lags=0"]
    quiet = ["tracking.enabled=false", "report.enabled=false", "trials=1", f"out={out}"]
    with contextlib.redirect_stderr(io.StringIO()):
        plastica.run(*case.overrides.split(), *as_in_a_comparison, *on_the_file, *quiet)
    return list(Store(out).read_run().jobs)


def main_difference(records: list[JobRecord], seed: int) -> Difference:
    """The rule against its plain network, on what the file now holds, with new networks."""
    forget_data()
    results = []
    for record in records:
        config = {**record.config, "seed": seed}
        job = Job.of(Arm(groups=record.groups, config=config, trials=TRIALS, cache=None))
        results.append(JobResult(record, [job.run_trial(number) for number in range(TRIALS)]))
    (difference,) = [row for row in differences(results) if row.is_main]
    return difference


def draws_of(case: Case) -> Iterator[Difference]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "series.csv"
        write_draw(path, case.process, 0)
        records = planned_jobs(case, path)
        for draw in range(DRAWS):
            seed = FIRST_SEED + draw
            write_draw(path, case.process, seed)
            yield main_difference(records, seed)


def row_of(name: str, found: list[Difference]) -> list[str]:
    logs = [difference.logs for difference in found]
    means = np.array([evidence.mean for evidence in logs])
    truth = means.mean()
    is_judged = np.array([not difference.is_withheld for difference in found])

    cells = [name, f"{np.exp(truth):.3f}", f"{means.std(ddof=1):.1%}"]
    without_training = [evidence._replace(data_luck=evidence.data_luck[:1]) for evidence in logs]
    for evidences, counted in ((without_training, slice(None)), (logs, is_judged)):
        half_widths = np.array([evidence.interval.high for evidence in evidences]) - means
        holds = (np.abs(means - truth) <= half_widths)[counted]
        cells.append(f"{holds.sum()} of {len(holds)}, ± {np.median(half_widths[counted]):.1%}")
    holds_median = (np.abs(means - np.median(means)) <= half_widths)[is_judged]
    cells.append(f"{holds_median.sum()} of {len(holds_median)}")
    better = sum(difference.verdict == "better" for difference in found)
    return [*cells, str(np.count_nonzero(~is_judged)), str(better)]


def main() -> None:
    with threadpool_limits(1):
        rows = [row_of(case.name, list(draws_of(case))) for case in CASES]
    header = [
        "process",
        "true ratio",
        "spread over the draws",
        "held, with the test span's luck alone",
        "held, with both spans' luck",
        "held the median ratio",
        "no verdict",
        "called better",
    ]
    note = (
        f"Each process is drawn {DRAWS} times, with {STEPS:,} steps. The true ratio is the "
        f"geometric mean over the draws. Each has {TRIALS} pairs of untuned networks: HADSP "
        "against its plain network at 30 units, and in the last row 25 units against 5. "
        "After each count is the median half-width."
    )
    write_table("one_series", header, rows, note)


if __name__ == "__main__":
    main()

"""How well a comparison sees: rules of known effect, under the real stopping rule.

Each run is one seed of ``experiment=compare``, with only the rules and the plain network that they
share. Each rule is judged as if it had been the only one. The cases take turns, so ``--minutes``
gives a smaller sample of all of them. The table says how many runs there were. With ``--keep``, a
later call goes on where this one ended. Use a new file once the code has changed.
"""

import argparse
import dataclasses
import json
import math
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import write_table

from plastica.runner.plan import make_plan
from plastica.runner.sweep import Sweeper
from plastica.study.differences import Difference, differences
from plastica.study.results import JobResult
from plastica.study.rounds import Rounds
from plastica.study.study import Study

SEEDS = 100
SEEDS_FOR_EACH_FULL_RUN = 10
FILE_STEPS = 400

ONLY_THE_MAIN_COMPARISON = (
    "experiment=compare",
    "rivals.fixed=[]",
    "tune_controls=false",
    "probe.control=false",
    "probe.diagnostics=false",
)
SMALL = ("rule=sham", "model.units=20", "tune.budget=40")
SHORT_SPANS = ("task.washout=50", "task.train_steps=300", "task.test_steps=300")

FULL_SIZE = "NARMA-10"
GENERATED = "NARMA-10, small"
FROM_A_FILE = "a noisy file, small"
ROWS = (
    ("nothing", FULL_SIZE),
    ("sham", FULL_SIZE),
    ("extra", FULL_SIZE),
    ("sham", GENERATED),
    ("sham", FROM_A_FILE),
)


class Finding(NamedTuple):
    """What one run said of one rule."""

    rule: str
    case: str
    seed: int
    ratio: float
    half_width: float
    verdict: str
    is_the_same: bool
    searches: int


def noisy_series(seed: int) -> np.ndarray:
    """A threshold autoregression: which of two linear laws acts depends on the last value."""
    warm_up = 100
    series = np.random.default_rng(seed).normal(0, 0.5, warm_up + FILE_STEPS)
    for step in range(2, len(series)):
        last = series[step - 1]
        if last < 0:
            series[step] += 1.0 + 0.6 * last
        else:
            series[step] += -0.7 * last + 0.3 * series[step - 2]
    return series[warm_up:]


def overrides_of(case: str, seed: int, folder: Path) -> list[str]:
    """The small cases draw fresh data for each seed, since the luck of the data is under test."""
    if case == GENERATED:
        return [*SMALL, "task=narma10", *SHORT_SPANS, f"task.series.seed={seed}"]
    if case == FROM_A_FILE:
        path = folder / "series.csv"
        np.savetxt(path, noisy_series(seed), header="y", comments="")
        return [*SMALL, f"task.path={path}"]
    if seed == 0:  # a rule that does nothing has no luck to sample
        return ["task=narma10", "rule=nothing,sham,extra"]
    return ["task=narma10", "rule=sham,extra"]


def carried_out(study: Study) -> Study:
    """``study`` as it stands once its stopping rule has ended every main comparison."""
    rounds = Rounds(study)
    while rounds.study.open_comparisons:
        before = rounds.study
        for search in before.searches():
            search.run()
        rounds.advance()
        if rounds.study is before:
            raise RuntimeError(f"a trial failed: see {study.place.out}")
    return rounds.study


def each_rule_alone(study: Study) -> Iterator[Difference]:
    """Each main comparison, without the searches that its plain network got for another rule."""
    store = study.place.store
    for main in study.main:
        rule = study.record_of(main.arm)
        plain = dataclasses.replace(study.record_of(*main.reference.arms), trials=rule.trials)
        jobs = [JobResult(record, store.read_trials(record)) for record in (rule, plain)]
        yield from (found for found in differences(jobs, [main]) if found.is_main)


def run(loader: Sweeper, case: str, seed: int) -> list[Finding]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        words = [*ONLY_THE_MAIN_COMPARISON, *overrides_of(case, seed, folder)]
        words += [f"seed={seed}", "cache=null", f"out={folder / 'out'}"]
        study = carried_out(make_plan(loader, words).study)
        return [
            Finding(
                found.job.record.groups["rule"],
                case,
                seed,
                found.ratio.value,
                found.ratio.half_width,
                found.verdict,
                found.is_within_margin,
                found.units,
            )
            for found in each_rule_alone(study)
        ]


def schedule() -> Iterator[tuple[str, int]]:
    """The case and the seed of each run."""
    for seed in range(SEEDS):
        if seed % SEEDS_FOR_EACH_FULL_RUN == 0:
            yield FULL_SIZE, seed // SEEDS_FOR_EACH_FULL_RUN
        yield GENERATED, seed
        yield FROM_A_FILE, seed


def row(findings: Sequence[Finding]) -> list[str]:
    """The summary of one rule's runs on one case."""
    verdicts = [finding.verdict for finding in findings]
    ratio = np.exp(np.nanmean(np.log([finding.ratio for finding in findings])))
    half_widths = 100 * np.array([finding.half_width for finding in findings])
    searches = [finding.searches for finding in findings]
    return [
        f"`{findings[0].rule}`",
        findings[0].case,
        str(len(findings)),
        f"{ratio:.3f}",
        f"± {np.nanmedian(half_widths):.1f}% ({np.nanmax(half_widths):.1f}%)",
        f"{np.median(searches):g} ({max(searches)})",
        str(verdicts.count("better")),
        str(verdicts.count("worse")),
        str(sum(finding.is_the_same for finding in findings)),
    ]


def report(findings: Sequence[Finding]) -> None:
    by_row: dict[tuple[str, str], list[Finding]] = {key: [] for key in ROWS}
    for finding in findings:
        by_row[finding.rule, finding.case].append(finding)
    header = ["rule", "task", "runs", "ratio", "half-width", "searches", "better", "worse", "same"]
    note = (
        "The ratio is the geometric mean over the runs. The half-width and the pairs of searches "
        "are medians, with the largest in brackets. The last three columns count runs. A small run "
        "has 20 units, 40 candidates in a search, and fresh data: 300 steps each to train and test "
        f"on, or a file of {FILE_STEPS} steps of a threshold process."
    )
    write_table("instrument", header, [row(found) for found in by_row.values() if found], note)


def read(path: Path) -> list[Finding]:
    """The findings of earlier calls, one on each line."""
    return [Finding(**json.loads(line)) for line in path.read_text().splitlines()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=math.inf, help="then start no more runs")
    parser.add_argument("--keep", type=Path, help="a file that collects the findings")
    parser.add_argument("--only", choices=[FULL_SIZE, GENERATED, FROM_A_FILE], help="one case")
    options = parser.parse_args()
    deadline = time.monotonic() + 60 * options.minutes
    loader = Sweeper()
    with tempfile.TemporaryDirectory() as folder:
        path = options.keep or Path(folder) / "findings.jsonl"
        path.touch()
        finished = {(finding.case, finding.seed) for finding in read(path)}
        for case, seed in schedule():
            if time.monotonic() >= deadline:
                break
            if (case, seed) in finished or options.only not in (None, case):
                continue
            lines = [json.dumps(finding._asdict()) for finding in run(loader, case, seed)]
            print(*lines, sep="\n", file=sys.stderr)
            with path.open("a") as file:
                print(*lines, sep="\n", file=file)
        report(read(path))


if __name__ == "__main__":
    main()

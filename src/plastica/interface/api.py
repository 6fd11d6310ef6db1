"""``plastica.run``: the command line as a function, with DataFrames in and out."""

import argparse
import contextlib
import html
import io
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from plastica.config.loader import shortest_path
from plastica.core.settings import InputError
from plastica.interface.arguments import add_run_arguments
from plastica.interface.data_files import DataFile
from plastica.interface.rule_objects import GivenRule
from plastica.papers.assessment import Assessment, check_report
from plastica.report import records, write
from plastica.report.analysis import Analysis
from plastica.runner.execute import execute
from plastica.runner.expansion import compose_master, out_of
from plastica.runner.overrides import Axis, parse_all
from plastica.runner.plan import Plan, make_plan
from plastica.runner.sweep import Sweeper
from plastica.study.record import Store


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run. It prints as its tables, and Jupyter shows it as its report.

    Attributes:
        out: The run's folder.
        trials: ``trials.csv``, as ``pandas.read_csv`` reads it.
        summary: ``summary.csv``, likewise.
        differences: ``differences.csv``, likewise.
        answer: The sentences that open its report.
    """

    out: Path
    trials: pd.DataFrame
    summary: pd.DataFrame
    differences: pd.DataFrame
    answer: str
    _text: str = field(repr=False)
    _page: str = field(repr=False)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        """In a frame, so that the page's style does not leak into the notebook."""
        style = "width: 100%; height: 40rem; border: none; resize: vertical"
        content = html.escape(self._page)
        return f'<iframe sandbox title="report" style="{style}" srcdoc="{content}"></iframe>'


class RunError(RuntimeError):
    """Some trials failed, or a job stopped early. ``result`` has all that did finish."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result


@dataclass(frozen=True, eq=False)
class Request:
    """What a call from Python asks for.

    Attributes:
        arguments: Words of the command line, and values from Python.
        config_dir: The user's folder of configs.
        data: Data from memory, in place of ``task.path``.
        given_rules: The rules that were given as objects.
    """

    arguments: Sequence[str | Axis]
    config_dir: str | None = None
    data: Any = None
    given_rules: Sequence[GivenRule] = ()


def run(*arguments: Any, data: Any = None) -> Result:
    """Run what ``plastica ARGUMENTS`` would run, and return the results.

    Progress goes to standard error, and nothing to standard output. Input that is refused raises
    an ``InputError``, and a failed trial a :class:`RunError`.

    Args:
        arguments: One for each word of the command line, such as ``"rule=hadsp,random"``. One of
            them may be the data.
        data: In place of ``task.path``: a DataFrame, a Series or an array to forecast, or a pair
            of sequences and their labels or numbers. A copy is kept in ``data/`` under ``out``.
    """
    words = [str(word) for word in arguments if isinstance(word, str | Path)]
    datasets = [item for item in (*arguments, data) if not isinstance(item, str | Path | None)]
    if len(datasets) > 1 or isinstance(data, str | Path):
        raise InputError("give one DataFrame or array as the data, or name a file in task.path=")
    overrides, config_dir = parse_words(words)
    return carry_out(Request(overrides, config_dir, datasets[0] if datasets else None))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. plastica.run takes KEY=VALUE, -m and --config-dir DIR")


def parse_words(words: Sequence[str]) -> tuple[list[str], str | None]:
    """The overrides among words of a command line, and the ``--config-dir``."""
    parser = _Parser(add_help=False)
    add_run_arguments(parser)
    parsed = parser.parse_intermixed_args(list(words))
    return parsed.overrides, parsed.config_dir


def carry_out(request: Request) -> Result:
    """Build the study that ``request`` asks for, run it, and report on it."""
    rules = request.given_rules
    sweeper = Sweeper(request.config_dir, {rule.name: rule.config for rule in rules})
    with _with_data(sweeper, parse_all(request.arguments), request.data) as axes:
        plan = make_plan(sweeper, axes, {rule.name: rule.rule_object for rule in rules})
        check_report(plan.record)
    if rules:
        plan = _with_exported(rules, plan)

    results = []

    def report(store: Store) -> None:
        assessment = Assessment.of(store)
        analysis = assessment.write() if plan.record.report["enabled"] else assessment.analysis
        results.append(_result(analysis, store.out))

    ending = execute(plan, report)
    if ending.interrupted:
        raise KeyboardInterrupt
    if ending.problems:
        raise RunError("\n".join(ending.problems), results[0])
    return results[0]


@contextlib.contextmanager
def _with_data(sweeper: Sweeper, axes: list[Axis], data: Any) -> Iterator[list[Axis]]:
    """Yield ``axes`` with those that read ``data`` from a file."""
    if data is None:
        yield axes
        return
    keys = {axis.key for axis in axes}
    if "task.path" in keys:
        raise InputError("task.path names a file, and data is given too: leave one of them out")
    file = DataFile.of(data)
    if not keys & {"task", "experiment"}:
        axes = [Axis.of("task", file.task), *axes]

    with _removed_if_refused(out_of(compose_master(sweeper, axes))) as out:
        path = file.write(out / "data")
        yield [*axes, Axis.of("task.path", path), Axis.of("out", out)]


def folder_of_run(
    arguments: Sequence[str | Axis], config_dir: str | None
) -> contextlib.AbstractContextManager[Path]:
    """Yield the folder that a run will have, for the files that its settings are to name."""
    master = compose_master(Sweeper(config_dir), parse_all(arguments))
    return _removed_if_refused(out_of(master))


@contextlib.contextmanager
def _removed_if_refused(out: Path) -> Iterator[Path]:
    """A new folder does not outlast a run that was refused before it began."""
    is_new = not out.exists()
    try:
        yield out
    except InputError:
        if is_new and out.exists() and not (out / "run.json").exists():
            shutil.rmtree(out)
        raise


def _with_exported(rules: Sequence[GivenRule], plan: Plan) -> Plan:
    """Leave the rules in the run's folder, where the command that trains the winner finds them."""
    folder = plan.out.resolve() / "conf"
    for rule in rules:
        rule.export(folder)
    report = dict(plan.record.report)
    report["config_dirs"] = [*report.get("config_dirs", []), shortest_path(folder)]
    return replace(plan, record=replace(plan.record, report=report))


def _result(analysis: Analysis, out: Path) -> Result:
    figures = write.read_captions(out) if analysis.run.report["enabled"] else {}
    return Result(
        out=out,
        trials=_frame(records.trials_csv(analysis)),
        summary=_frame(records.summary_csv(analysis)),
        differences=_frame(records.differences_csv(analysis)),
        answer="\n".join(analysis.answer),
        _text=write.as_text(analysis),
        _page=write.as_html(analysis, figures),
    )


def _frame(csv: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(csv))

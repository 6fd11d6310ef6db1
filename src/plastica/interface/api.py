"""``plastica.run``: the command line as a function, with DataFrames in and out."""

import argparse
import contextlib
import html
import io
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from plastica.core.settings import InputError
from plastica.interface.arguments import add_run_arguments
from plastica.interface.data_files import DataFile
from plastica.papers.assessment import Assessment, check_report
from plastica.report import records, write
from plastica.report.analysis import Analysis
from plastica.runner import overrides as override_lists
from plastica.runner.execute import execute
from plastica.runner.expansion import compose_master, out_of
from plastica.runner.plan import Plan, make_plan
from plastica.runner.sweep import Sweeper
from plastica.runner.text_values import quoted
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


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. plastica.run takes KEY=VALUE, -m and --config-dir DIR")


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
    given = [item for item in (*arguments, data) if not isinstance(item, str | Path | None)]
    if len(given) > 1 or isinstance(data, str | Path):
        raise InputError("give one DataFrame or array as the data, or name a file in task.path=")
    parser = _Parser(add_help=False)
    add_run_arguments(parser)
    parsed = parser.parse_intermixed_args(words)

    sweeper = Sweeper(parsed.config_dir)
    with _with_data(sweeper, parsed.overrides, given) as overrides:
        plan = make_plan(sweeper, overrides)
        check_report(plan.record)
    return _carry_out(sweeper, plan)


@contextlib.contextmanager
def _with_data(sweeper: Sweeper, overrides: list[str], data: list[Any]) -> Iterator[list[str]]:
    """Yield the overrides that read ``data`` from a file. A refused run leaves no folder."""
    if not data:
        yield overrides
        return
    keys = set(map(override_lists.key_of, overrides))
    if "task.path" in keys:
        raise InputError("task.path names a file, and data is given too: leave one of them out")
    file = DataFile.of(data[0])
    master, _ = compose_master(sweeper, list(map(override_lists.parse, overrides)))
    out = out_of(master)
    is_new = not out.exists()
    try:
        path = file.write(out / "data")
        task = [] if keys & {"task", "experiment"} else [f"task={file.task}"]
        places = {"task.path": path, "out": out}
        yield [*task, *overrides, *(quoted(k, str(v)) for k, v in places.items())]
    except InputError:
        if is_new:
            shutil.rmtree(out)
        raise


def _carry_out(sweeper: Sweeper, plan: Plan) -> Result:
    results = []

    def report(store: Store) -> None:
        assessment, enabled = Assessment.of(store), plan.record.report["enabled"]
        results.append(_result(assessment.write() if enabled else assessment.analysis, store.out))

    ending = execute(sweeper, plan, report)
    if ending.interrupted:
        raise KeyboardInterrupt
    if ending.problems:
        raise RunError("\n".join(ending.problems), results[0])
    return results[0]


def _result(analysis: Analysis, out: Path) -> Result:
    forms = records.trials_csv, records.summary_csv, records.differences_csv
    trials, summary, differences = (pd.read_csv(io.StringIO(form(analysis))) for form in forms)
    figures = write.read_captions(out) if analysis.run.report["enabled"] else {}
    return Result(
        out,
        trials,
        summary,
        differences,
        "\n".join(analysis.answer),
        write.as_text(analysis),
        write.as_html(analysis, figures),
    )

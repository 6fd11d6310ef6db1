"""The entry point. It imports what a command needs only once the command is known."""

import argparse
import atexit
import gc
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from plastica.core.settings import InputError
from plastica.interface.arguments import add_run_arguments
from plastica.interface.terminal import tolerate_any_encoding

if TYPE_CHECKING:
    from plastica.runner.plan import Plan
    from plastica.runner.sweep import Sweeper
    from plastica.study.record import Store

INTERRUPTED = 130
_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")

USAGE = """\
plastica [-m] [KEY=VALUE ...]    run an experiment; commas sweep a key
       plastica report DIR              rebuild tables and figures from stored trials
       plastica sync DIR                send stored trials to MLflow
       plastica inspect FILE            show what a run would read from a file
       plastica predict MODEL FILE      apply a saved model
       plastica refit MODEL FILE -o NEW fit a forecasting model on all the data
       plastica fetch NAME              download a public dataset
       plastica ui                      browse MLflow"""

EXAMPLES = """\
examples:
  plastica -m rule=hadsp,random
  plastica experiment=compare task.path=FILE.csv task.target=COLUMN
  plastica -m experiment=cazalets_table3 workers=all
  plastica -m rule=none,hadsp task=forecast task.path=FILE.csv task.target=COLUMN

common keys: trials, seed, out, workers, quick, tracking.uri, tracking.enabled

groups:
"""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 for success, 1 for a failure, 2 for input that was refused."""
    tolerate_any_encoding()
    if arguments is None:  # a process of our own, whose imports make objects by the million
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    named = _report, _sync, _inspect, _predict, _refit, _fetch, _ui
    commands = {own.__name__[1:]: own for own in named}
    command = commands[arguments.pop(0)] if arguments and arguments[0] in commands else _run
    try:
        sys.exit(command(arguments))
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _run(arguments: list[str]) -> int:
    from importlib.metadata import version

    from plastica.core.provenance import config_options

    groups = ("model", "rule", "task", "readout", "experiment")
    options = [f"  {group}: {', '.join(config_options(group))}" for group in groups]
    parser = argparse.ArgumentParser(
        prog="plastica",
        usage=USAGE,
        epilog=EXAMPLES + "\n".join(options),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_run_arguments(parser)
    parser.add_argument(
        "-c", "--cfg", choices=["job", "hydra", "all"], help="print config and exit"
    )
    parser.add_argument("--resolve", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    parser.add_argument(
        "-i", "--info", nargs="?", const="all", choices=_INFO, help="print Hydra's view and exit"
    )
    parser.add_argument(
        "-sc",
        "--shell-completion",
        action="store_true",
        help='install it with: eval "$(plastica -sc install=bash)"',
    )
    given = parser.parse_intermixed_args(arguments)
    if given.version:
        print(f"plastica {version('plastica')} (Hydra {version('hydra-core')})")
        return 0

    from plastica.runner.plan import job_overrides, make_plan, show_config
    from plastica.runner.sweep import Sweeper

    sweeper = Sweeper(given.config_dir)
    if given.shell_completion:
        sweeper.complete(given.overrides)
        return 0
    if given.info:
        sweeper.show_info(given.info, job_overrides(sweeper, given.overrides)[0])
        return 0
    if given.cfg:
        print(show_config(sweeper, given.overrides, given.cfg), end="")
        return 0
    return _carry_out(sweeper, make_plan(sweeper, given.overrides))


def _carry_out(sweeper: "Sweeper", plan: "Plan") -> int:
    from plastica.papers.assessment import check_report
    from plastica.runner.execute import execute
    from plastica.tracking.mirror import resolve_uri, uri_option

    def report(store: "Store") -> None:
        if plan.record.report["enabled"]:
            _write_and_print(store)
        else:
            print(f"Trials are stored. For tables and figures: plastica report {store.out}")
        if plan.master.save_model:
            print(f"Models are in {plan.out / 'models'}. Apply one: plastica predict MODEL FILE")

    check_report(plan.record)
    ending = execute(sweeper, plan, report)
    if ending.tracked is not None:
        option = uri_option(resolve_uri(plan.master.tracking.uri))
        print(f"MLflow: {ending.tracked} trials added. Browse them with: plastica ui{option}")
    for problem in ending.problems:
        print(f"error: {problem}", file=sys.stderr)
    return INTERRUPTED if ending.interrupted else int(bool(ending.problems))


def _write_and_print(store: "Store") -> None:
    from plastica.papers.assessment import Assessment
    from plastica.report.write import as_text

    files = "report.html, summary.md, three CSV files, tables/ and figures/"
    assessment = Assessment.of(store)
    try:
        print(as_text(assessment.analysis), flush=True)  # before the figures, which take seconds
    finally:  # a reader such as head may close the pipe
        later = assessment.write().warnings[len(assessment.analysis.warnings) :]
    print(
        *(f"\nWarning: {text}" for text in later),
        f"\nResults are in {store.out}: {files}",
        sep="\n",
    )


def _report(arguments: list[str]) -> int:
    parser = _parser("report", "Rebuild tables and figures from stored trials, running none.")
    parser.add_argument("folder", type=_path, metavar="DIR")
    folder = parser.parse_args(arguments).folder

    from plastica.study.record import Store

    _write_and_print(Store(folder))
    return 0


def _sync(arguments: list[str]) -> int:
    parser = _parser("sync", "Send MLflow the stored trials that it does not have yet.")
    parser.add_argument("folder", type=_path, metavar="DIR")
    parser.add_argument("--uri", help="default: MLFLOW_TRACKING_URI, else ./mlflow.db")
    parser.add_argument("--no-models", action="store_true", help="do not send saved models")
    given = parser.parse_args(arguments)

    from plastica.study.record import Store
    from plastica.tracking.mirror import Mirror, resolve_uri, uri_option

    uri = resolve_uri(given.uri)
    added = Mirror(Store(given.folder), uri, log_models=not given.no_models).finish()
    print(f"MLflow: {added} trials added. Browse them with: plastica ui{uri_option(uri)}")
    return 0


def _inspect(arguments: list[str]) -> int:
    parser = _parser("inspect", "Show what a run would read from a file, and run no trial.")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("options", nargs="*", metavar="task.KEY=VALUE", help="how to read FILE")
    given = parser.parse_args(arguments)

    from plastica.interface.inspection import inspect_file

    for line in inspect_file(given.file.removeprefix("task.path="), given.options):
        print(line, flush=True)
    return 0


def _predict(arguments: list[str]) -> int:
    parser = _model_parser(
        "predict", "Write a saved model's forecasts or labels for a file, as CSV."
    )
    parser.add_argument("-o", "--output", type=_path, help="default: standard output")
    parser.add_argument("--future", action="store_true", help="forecast only from the last row")
    parser.add_argument("--level", type=int, default=80, help="of the interval, in percent (80)")
    parser.add_argument("--refit", action="store_true", help="first fit the model on all of FILE")
    parser.add_argument("--steps", type=int, help="run a closed-loop model this far past the end")
    given = _with_imports(parser, arguments)

    from plastica.interface.predict import predict_file

    options = given.steps, given.output, given.level, given.future, given.refit
    predict_file(given.model, given.file, given.options, *options)
    return 0


def _refit(arguments: list[str]) -> int:
    parser = _model_parser("refit", "Fit a saved forecasting model again, on all of a file.")
    parser.add_argument("-o", "--output", type=_path, required=True, help="the new model")
    given = _with_imports(parser, arguments)

    from plastica.interface.predict import refit_file

    refit_file(given.model, given.file, given.options, given.output)
    print(f"The refitted model is {given.output}")
    return 0


def _model_parser(command: str, description: str) -> argparse.ArgumentParser:
    parser = _parser(command, description)
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("options", nargs="*", metavar="task.KEY=VALUE", help="how to read FILE")
    parser.add_argument(
        "--import",
        dest="modules",
        action="append",
        default=[],
        metavar="FILE.py",
        help="the code of a network or readout of your own that the model holds",
    )
    return parser


def _with_imports(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    given = parser.parse_intermixed_args(arguments)

    from plastica.interface.predict import import_file

    for module in given.modules:
        import_file(Path(module))
    return given


def _fetch(arguments: list[str]) -> int:
    from plastica.data import public

    parser = _parser("fetch", "Download a public dataset to PLASTICA_DATA, else to ./data.")
    parser.add_argument("name", choices=public.DATASETS)
    parser.add_argument("--mirror", metavar="URL", help="a folder that holds the same files")
    given = parser.parse_args(arguments)
    for path in public.fetch(given.name, given.mirror):
        print(f"{path}: checksum correct")
    return 0


def _ui(arguments: list[str]) -> int:
    parser = _parser("ui", "Serve the MLflow UI on this machine only.")
    parser.add_argument("--uri", help="default: MLFLOW_TRACKING_URI, else ./mlflow.db")
    parser.add_argument("--port", type=int, default=5000)
    given = parser.parse_args(arguments)

    from plastica.tracking.ui import serve

    serve(given.uri, given.port)
    return 0


def _path(text: str) -> Path:
    return Path(text).expanduser()


def _parser(command: str, description: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=f"plastica {command}", description=description)

"""The entry point. It imports what a command needs only once the command is known."""

import argparse
import atexit
import functools
import gc
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from plastica.core.settings import InputError
from plastica.interface.arguments import add_run_arguments
from plastica.interface.terminal import tolerate_any_encoding

if TYPE_CHECKING:
    from plastica.runner.plan import Plan
    from plastica.study.record import Store

FAILED = 1
REFUSED = 2
INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")

USAGE = """\
plastica [-m] [KEY=VALUE ...]    run an experiment; commas sweep a key
       plastica new FOLDER              write a small study of your own, ready to run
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
        arguments = sys.argv[1:]
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    try:
        if arguments and arguments[0] in _COMMANDS:
            status = _COMMANDS[arguments[0]](list(arguments[1:]))
        else:
            status = _run(list(arguments))
    except InputError as error:
        _print_error(str(error))
        status = REFUSED
    except OSError as error:
        from plastica.core import files

        _print_error(files.no_room_message(error) if files.is_out_of_room(error) else str(error))
        status = FAILED
    except KeyboardInterrupt:
        status = INTERRUPTED
    sys.exit(status)


def _print_error(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)


def _run(arguments: list[str]) -> int:
    """Run an experiment, unless a flag asks only for information."""
    given = _run_parser().parse_intermixed_args(arguments)
    if given.version or given.shell_completion or given.info or given.cfg:
        _inform(given)
        return 0

    from plastica.runner.plan import make_plan
    from plastica.runner.sweep import Sweeper

    plan = make_plan(Sweeper(given.config_dir), given.overrides)

    from plastica.papers.assessment import check_report
    from plastica.runner.execute import execute
    from plastica.tracking.mirror import resolve_uri

    check_report(plan.record)
    ending = execute(plan, functools.partial(_report_on_run, plan))
    if ending.tracked is not None:
        _print_tracked(ending.tracked, resolve_uri(plan.master.tracking.uri))
    for problem in ending.problems:
        _print_error(problem)
    if ending.interrupted:
        return INTERRUPTED
    return FAILED if ending.problems else 0


def _run_parser() -> argparse.ArgumentParser:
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
    return parser


def _inform(given: argparse.Namespace) -> None:
    """Answer one of the flags that run nothing."""
    if given.version:
        from importlib.metadata import version

        print(f"plastica {version('plastica')} (Hydra {version('hydra-core')})")
        return

    from plastica.runner.plan import job_overrides, show_config
    from plastica.runner.sweep import Sweeper

    sweeper = Sweeper(given.config_dir)
    if given.shell_completion:
        sweeper.complete(given.overrides)
    elif given.info:
        sweeper.show_info(given.info, job_overrides(sweeper, given.overrides)[0])
    else:
        print(show_config(sweeper, given.overrides, given.cfg), end="")


def _report_on_run(plan: "Plan", store: "Store") -> None:
    if plan.record.report["enabled"]:
        _write_and_print(store)
    else:
        command = shlex.join(["plastica", "report", str(store.out)])
        print(f"Trials are stored. For tables and figures: {command}")
    if plan.master.save_model:
        _print_models(plan, store)
    if plan.master.save_network:
        print(f"Networks are in {store.out / 'networks'}. plastica.load reads one in Python")


def _print_models(plan: "Plan", store: "Store") -> None:
    """With the command that applies the first to the file that it was trained on, if it has one."""
    said = f"Models are in {store.out / 'models'}."
    for planned in plan.study.arms:
        model = store.model_path(planned.record.folder, 0)
        file = planned.record.config["task"].get("path")
        if file and model.is_file():
            words = ["plastica", "predict", str(model), file]
            for module in planned.modules_of_a_saved_model:
                words += ["--import", str(module)]
            print(f"{said} Apply one: {shlex.join(words)}")
            return
    print(f"{said} plastica predict applies one to a file")


def _write_and_print(store: "Store") -> None:
    from plastica.papers.assessment import Assessment
    from plastica.report.write import as_text

    assessment = Assessment.of(store)
    try:
        print(as_text(assessment.analysis), flush=True)  # before the figures, which take seconds
    finally:  # a reader such as head may close the pipe
        written = assessment.write()
    already_printed = len(assessment.analysis.warnings)
    for warning in written.warnings[already_printed:]:
        print(f"\nWarning: {warning}")
    contents = "report.html, summary.md, three CSV files, tables/ and figures/"
    print(f"\nResults are in {store.out}: {contents}")


def _print_tracked(trials: int, uri: str) -> None:
    from plastica.tracking.mirror import uri_option

    print(f"MLflow: {trials} trials added. Browse them with: plastica ui{uri_option(uri)}")


def _new(arguments: list[str]) -> int:
    parser = _parser("new", "Write a small study: a rule, its test, an experiment and dvc.yaml.")
    parser.add_argument("folder", type=_path, metavar="FOLDER")
    folder = parser.parse_args(arguments).folder

    from plastica.interface.new_study import write_study

    names = write_study(folder)
    print(f"Wrote a study to {folder}:", *names, sep="\n  ")
    print(f"Run it with: cd {shlex.quote(str(folder))} && dvc repro")
    return 0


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
    from plastica.tracking.mirror import Mirror, resolve_uri

    uri = resolve_uri(given.uri)
    added = Mirror(Store(given.folder), uri, log_models=not given.no_models).finish()
    _print_tracked(added, uri)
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

    predict_file(
        given.model,
        given.file,
        given.options,
        given.steps,
        given.output,
        given.level,
        given.future,
        given.refit,
    )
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


_COMMANDS = {
    "new": _new,
    "report": _report,
    "sync": _sync,
    "inspect": _inspect,
    "predict": _predict,
    "refit": _refit,
    "fetch": _fetch,
    "ui": _ui,
}

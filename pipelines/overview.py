"""DVC stage: one page, and the docs' results. Usage: ``overview.py RESULTS DOCS [TARGET]``.

MLflow got each experiment's trials before it had a report, so the reports are sent from here.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "src"))

from plastica.core.provenance import stored_experiments
from plastica.papers.overview import write_overview
from plastica.papers.scoreboard import target_of
from plastica.papers.stages import simulation_arguments
from plastica.study.record import Store
from plastica.tracking.mirror import Mirror, resolve_uri


def send_reports(results: Path, target: str | None = None) -> None:
    """Those of one target or of all, unless ``params.yaml`` has them tracked in another way."""
    for name in stored_experiments():
        is_reported = (results / name / "answer.json").exists()
        if not is_reported or target not in (None, target_of(name)):
            continue
        arguments = simulation_arguments(name, Path("params.yaml"))
        if not any(argument.lstrip("+").startswith("tracking.") for argument in arguments):
            Mirror(Store(results / name), resolve_uri(None)).finish()


results, docs, *target = sys.argv[1:]
write_overview(Path(results), Path(docs), *target)
try:
    send_reports(Path(results), *target)
except OSError as error:
    print(
        f"warning: {error}. To send a report later: plastica sync {results}/NAME", file=sys.stderr
    )

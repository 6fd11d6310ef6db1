"""A pass through a small version of every experiment, to show that each still runs and draws."""

import contextlib
import io
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from plastica.core.provenance import CONF, stored_experiments
from plastica.papers.assessment import Assessment, check_report
from plastica.papers.overview import write_overview
from plastica.runner.execute import execute
from plastica.runner.plan import make_plan
from plastica.runner.sweep import Sweeper
from plastica.study.record import Store

_QUICK = ("quick=true", "tracking.enabled=false", "report.enabled=false")


def run_all_quickly(folder: Path) -> int:
    """Run every experiment in quick mode on all cores, and write the page. Counts failures."""
    outs = [folder / name for name in stored_experiments()]
    with ProcessPoolExecutor() as pool:
        problems = [problem for problem in pool.map(_run_quickly, outs) if problem]
    write_overview(folder, CONF.parent / "docs")
    for problem in problems:
        print(problem)
    print(f"{len(problems)} experiments failed. See {folder / 'report.html'}")
    return len(problems)


def _run_quickly(out: Path) -> str:
    """What went wrong, if a trial failed or a figure could not be drawn."""
    sweeper = Sweeper()
    plan = make_plan(sweeper, [f"experiment={out.name}", f"out={out}", *_QUICK])
    check_report(plan.record)
    with contextlib.redirect_stderr(io.StringIO()):
        problems = execute(plan, lambda store: None).problems
    assessment = Assessment.of(Store(out))
    before_drawing = len(assessment.analysis.warnings)
    problems += assessment.write().warnings[before_drawing:]
    print(out.name, flush=True)
    return "\n".join([f"{out.name}:", *problems]) if problems else ""

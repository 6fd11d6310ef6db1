"""Which code each DVC stage depends on: no more than it can run, and never less."""

import shutil
import sys
from pathlib import Path

import pytest
import yaml
from helpers import ROOT, cli

from plastica.papers.imports import ImportGraph
from plastica.papers.scoreboard import PAPERS, paper_of
from plastica.papers.stage_code import SIMULATE, Pipeline, code_file

STAGES = yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"]
EXPERIMENTS = [name.removeprefix(SIMULATE) for name in STAGES if name.startswith(SIMULATE)]
OF_PAPERS = {name for name in EXPERIMENTS if paper_of(name) in PAPERS}
COMPARISONS = {name for name in EXPERIMENTS if name.endswith("_fair")}
TUNED = {name for name in EXPERIMENTS if name.endswith(("_tuned", "_search", "_fair"))}
TUNED |= {name for name in EXPERIMENTS if paper_of(name) == "arena"}


@pytest.fixture(scope="module")
def pipeline():
    return Pipeline(ROOT, STAGES, params={})


def users(pipeline, prefix, of_stage=SIMULATE):
    """The experiments whose stage depends on a module whose name begins with ``prefix``."""
    return {
        name
        for name in EXPERIMENTS
        if any(module.startswith(prefix) for module in pipeline.modules(of_stage + name))
    }


@pytest.mark.parametrize("stage", [SIMULATE, ""], ids=["trials", "report"])
def test_forecasting_reruns_no_papers_table(pipeline, stage):
    assert not users(pipeline, "plastica.prediction.forecasting", stage) & OF_PAPERS
    assert "arena" in users(pipeline, "plastica.prediction.forecasting")


@pytest.mark.parametrize("stage", [SIMULATE, ""], ids=["trials", "report"])
def test_a_search_reruns_only_what_is_tuned(pipeline, stage):
    assert users(pipeline, "plastica.study.search", stage) == TUNED


def test_a_rule_or_a_task_reruns_only_the_experiments_that_have_it(pipeline):
    with_ip = users(pipeline, "plastica.rules.intrinsic")
    assert {"morales_table1", "arena"} <= with_ip
    assert {"cazalets", "nikitin"}.isdisjoint(map(paper_of, with_ip))
    assert set(map(paper_of, users(pipeline, "plastica.tasks.stimulation"))) == {"nikitin"}
    assert "wang_table5" in users(pipeline, "plastica.data.public")


def test_the_statistics_and_figures_rerun_every_report(pipeline):
    for module in ("plastica.study.uncertainty", "plastica.report.figures"):
        assert users(pipeline, module, of_stage="") == set(EXPERIMENTS)
    assert not users(pipeline, "plastica.report.figures")


def test_the_statistics_rerun_only_the_trials_of_an_experiment_with_a_stopping_rule(pipeline):
    assert users(pipeline, "plastica.study.uncertainty") == COMPARISONS


def test_a_change_in_the_params_brings_in_all_that_it_could_ask_for():
    def modules(changes):
        return Pipeline(ROOT, STAGES, {"cazalets_fig10": changes}).modules(
            "simulate_cazalets_fig10"
        )

    assert "plastica.rules.intrinsic" not in modules({"trials": 3, "seed": None})
    assert "plastica.rules.intrinsic" in modules({"rule": "ip"})


def test_a_stages_hash_follows_its_own_code_and_no_comment():
    for folder in ("src/plastica", "conf"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("__pycache__"))
    stages = {name: STAGES[name] for name in ("mg17", "henon")}

    def hashes_after(module, addition):
        with Path("src/plastica", module).open("a") as file:
            file.write(addition)
        Pipeline(Path(), stages, params={}).write_hashes()
        return Path(code_file("mg17")).read_text()

    first = hashes_after("kernels/mackey_glass.py", "")
    assert hashes_after("kernels/mackey_glass.py", "# why\n") == first
    assert hashes_after("rules/intrinsic.py", "x = 1\n") == first
    assert hashes_after("kernels/mackey_glass.py", "x = 1\n") != first


def test_imports_are_followed_through_packages_functions_and_strings():
    sources = {
        "__init__": "",
        "tasks/__init__": "from .a import A\nfrom plastica.tasks.b import B\n__all__ = ['A', 'B']",
        "tasks/a": "if TYPE_CHECKING:\n  import plastica.hint\ndef f():\n  from .. import late",
        "tasks/b": "",
        "hint": "",
        "late": "TARGET = 'plastica.named.Class'\nTAG = 'plastica.run'",
        "named": "",
        "whole": "from plastica import tasks",
    }
    Path("plastica/tasks").mkdir(parents=True)
    for name, source in sources.items():
        Path(f"plastica/{name}.py").write_text(source)
    graph = ImportGraph(Path("plastica"))
    of_a = {"plastica.tasks.a", "plastica.late", "plastica.named"}
    assert graph.reachable(["plastica.tasks.A"]) == of_a
    assert graph.reachable(["plastica.whole"]) > of_a | {"plastica.tasks.b"}


# These run in every stage, and cannot change a number: the command line, which also checks that
# the run could be reported, and two questions on searches, of which an untuned job has none.
_HARMLESS = ("plastica.interface.", "plastica.papers.", "plastica.tracking.", "plastica.moved")
_HARMLESS += ("plastica.report.options",)
_HARMLESS_FUNCTIONS = ("search_of", "takes_plain_winners")


@pytest.mark.slow
@pytest.mark.parametrize("experiment", ["cazalets_table3", "morales_table1"])
def test_every_function_that_a_stage_calls_is_in_its_code(pipeline, experiment):
    called = set()

    def note(frame, event, argument):
        if frame.f_code.co_name not in _HARMLESS_FUNCTIONS:
            called.add(frame.f_globals.get("__name__", ""))

    overrides = f"experiment={experiment}", "quick=true", "trials=1", "workers=1"
    overrides += "report.enabled=false", "tracking.enabled=false"
    assert cli(*overrides, "out=first") == 0  # this imports all, which calls decorators
    earlier = sys.gettrace()
    sys.settrace(note)
    try:
        assert cli(*overrides, "out=second") == 0
    finally:
        sys.settrace(earlier)

    ours = {name for name in called if name.startswith("plastica.")}
    assert "plastica.tasks.base" in ours
    deciding = {name for name in ours if not name.startswith(_HARMLESS)}
    assert deciding - pipeline.modules(SIMULATE + experiment) == set()

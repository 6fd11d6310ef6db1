"""A stored trial is used again only if all that decides it is unchanged."""

import importlib
import itertools
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import TINY, job, noise, random_reservoir, run, wave

import plastica
from plastica.core import provenance
from plastica.study import job as jobs
from plastica.study.reuse import Shelf
from plastica.study.rule_object import RuleObject

RULE = """
import plastica
{top}

class Shrink:
    def __init__(self, **settings):
        vars(self).update(settings)

    def adapt(self, reservoir, inputs, rng=None):
        {inside}
        weights = float(factor) * reservoir.weights
        return plastica.rules.Adaptation(reservoir.replace(weights=weights))
"""
RADIUS = 0.95  # of model=esn
_NUMBERS = itertools.count()


@pytest.fixture
def module(monkeypatch):
    """A name for a module of the user's, which no other test has imported."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # its date is exact only to a second
    monkeypatch.syspath_prepend(Path.cwd())
    return f"mine{next(_NUMBERS)}"


def write(path, text):
    Path(path).write_text(text)
    importlib.invalidate_caches()


def factor_in_run(module, *more):
    rows = run(*TINY, "trials=1", f"rule._target_={module}.Shrink", *more)
    (radius,) = (float(row["value"]) for row in rows if row["metric"] == "spectral_radius")
    return round(radius / RADIUS, 6)


def test_an_edit_to_a_module_that_the_users_code_imports_counts(module, capsys):
    write(f"{module}.py", RULE.format(top="", inside=f"from {module}_between import factor"))
    write(f"{module}_between.py", f"from {module}_helper import factor")
    write(f"{module}_helper.py", "factor = 0.5")
    assert factor_in_run(module) == 0.5
    write(f"{module}_helper.py", "factor = 0.5  # a comment changes nothing")
    assert factor_in_run(module) == 0.5
    assert "Resuming: 1 of 1" in capsys.readouterr().err
    write(f"{module}_helper.py", "factor = 0.25")
    assert factor_in_run(module) == 0.25


@pytest.mark.parametrize(
    ("top", "inside", "settings"),
    [
        ("from pathlib import Path", "factor = Path(f'w{reservoir.units}.txt').read_text()", []),
        ("import numpy\nfactor = numpy.loadtxt('w20.txt')", "", []),
        ("import numpy", "factor = numpy.loadtxt(self.path)", ["+rule.path=w20.txt"]),
    ],
    ids=["a computed name", "on import", "a setting"],
)
def test_an_edit_to_a_file_that_the_users_code_reads_counts(module, top, inside, settings):
    write("w20.txt", "0.5")
    write(f"{module}.py", RULE.format(top=top, inside=inside))
    settings = [*settings, "reuse=shelf"]
    assert factor_in_run(module, *settings) == 0.5
    write("w20.txt", "0.25")
    assert factor_in_run(module, *settings) == 0.25
    assert not Path("shelf").exists()  # whose hashes know nothing of the file


def test_neither_an_unchanged_file_nor_one_that_the_code_writes_makes_a_trial_stale(module):
    write("factor.txt", "0.5")
    write("calls.txt", "")
    inside = "log.write_text(log.read_text() + 'x')"
    top = (
        "from pathlib import Path\nfactor = Path('factor.txt').read_text()\nlog = Path('calls.txt')"
    )
    write(f"{module}.py", RULE.format(top=top, inside=inside))
    assert factor_in_run(module) == factor_in_run(module) == 0.5
    assert Path("calls.txt").read_text() == "x"


def test_an_edit_to_the_source_of_a_rule_object_counts(module):
    def radius(rule):
        result = plastica.compare(
            wave(120),
            rules=[rule],
            out="out",
            tune__budget=1,
            tune__searches=1,
            trials=1,
            workers=1,
            model__units=8,
            rivals__fixed=[],
            probe__diagnostics=False,
            tracking__enabled=False,
            report__enabled=False,
        )
        rows = result.trials.query("rule == 'shrink' and metric == 'spectral_radius'")
        return rows["value"].item()

    write(f"{module}.py", RULE.format(top="", inside="factor = 0.9"))
    loaded = importlib.import_module(module)
    assert radius(loaded.Shrink()) == pytest.approx(0.9 * RADIUS)
    write(f"{module}.py", RULE.format(top="", inside="factor = 0.1"))
    assert radius(importlib.reload(loaded).Shrink()) == pytest.approx(0.1 * RADIUS)


def test_a_rule_object_is_known_by_its_code_its_constants_and_its_attributes():
    def fingerprint(top="factor = 0.5", inside="", **attributes):
        notebook = {"__name__": "__main__"}
        exec(RULE.format(top=top, inside=inside), notebook)
        return RuleObject(notebook["Shrink"](**attributes)).fingerprint

    assert fingerprint() == fingerprint() == fingerprint("factor = 0.5\nunused = 1")
    variants = [
        fingerprint(),
        fingerprint("factor = 0.6"),
        fingerprint(inside="factor = 0.5"),
        fingerprint("def helper(): return 1", "factor = helper()"),
        fingerprint("def helper(): return 2", "factor = helper()"),
        fingerprint(weights=np.zeros(2000)),
        fingerprint(weights=np.eye(1, 2000, 1000)[0]),
    ]
    assert len(set(variants)) == len(variants)


def test_a_rule_object_is_known_by_the_loaded_version_of_what_it_imports_as_it_runs(module):
    write(f"{module}.py", "factor = 0.5")
    notebook = {"__name__": "__main__"}
    exec(RULE.format(top="", inside=f"from {module} import factor"), notebook)
    before = RuleObject(notebook["Shrink"]()).fingerprint
    write(f"{module}.py", "factor = 0.25")
    assert RuleObject(notebook["Shrink"]()).fingerprint == before
    importlib.reload(sys.modules[module])
    assert RuleObject(notebook["Shrink"]()).fingerprint != before


STEP_RULE = """
from dataclasses import dataclass
from plastica import rules

RATE = 1e-3

@dataclass(frozen=True, kw_only=True)
class Decay(rules.StepRule):
    def weight(self, weight):
        return (1 - RATE) * weight
"""


def test_a_constant_that_is_compiled_into_a_step_rule_counts(module):
    write(f"{module}.py", STEP_RULE)
    before = job(*TINY, f"rule._target_={module}.Decay").folder
    sys.modules[module].RATE = 1e-2
    assert job(*TINY, f"rule._target_={module}.Decay").folder != before


def test_the_version_of_optuna_counts_for_tuned_jobs_alone(monkeypatch):
    before = [job(*TINY, f"tune={tune}").folder for tune in ("none", "optuna")]
    installed = jobs.library_version
    monkeypatch.setattr(
        jobs, "library_version", lambda name: "99" if name == "optuna" else installed(name)
    )
    assert job(*TINY, "tune=none").folder == before[0]
    assert job(*TINY, "tune=optuna").folder != before[1]


def test_the_code_that_searches_and_picks_the_winner_counts_and_so_does_any_new_file(
    monkeypatch, tmp_path
):
    from plastica.runner import worker
    from plastica.study import search, search_log, search_space, searchers, work

    deciding = (search, search_log, search_space, searchers, work, worker)
    assert {Path(module.__file__) for module in deciding} <= set(provenance.trial_sources())

    monkeypatch.setattr(provenance, "PACKAGE", tmp_path)
    for folder in ("study", "runner", "config", "new_folder", "report"):
        Path(folder).mkdir()
        write(f"{folder}/new.py", "")
    counted = {path.parent.name for path in provenance.trial_sources()}
    assert counted == {"study", "runner", "config", "new_folder"}


def test_the_shelf_gives_back_all_of_an_adaptation(monkeypatch):
    made = job(*TINY, "rule=bcm", "rule.epochs=1")
    reservoir = random_reservoir()
    fresh = replace(made.subject.rule.adapt(reservoir, noise(50), 0), still_growing=True)
    monkeypatch.setattr(type(made.subject.rule), "adapt", lambda *given: fresh)
    rule = Shelf(Path("shelf"), made, "code", reads_files=lambda: False).job.subject.rule
    rule.adapt(reservoir, noise(50), 0)

    kept = rule.adapt(reservoir, noise(50), 0)
    assert kept is not fresh
    assert kept.still_growing
    np.testing.assert_equal(kept.carry.to_arrays(), fresh.carry.to_arrays())

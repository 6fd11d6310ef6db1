"""The arms that a command asks for, their names, and which is whose reference."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import LOADER, plan, wave, write_series

from plastica import rules
from plastica.config.changes import Change
from plastica.interface.rule_objects import GivenRule
from plastica.runner.plan import job_overrides
from plastica.study.record import Store

FORECAST = ("task=forecast", "task.path=series.csv")


def models(*arguments):
    """The rule and the model of each job."""
    found = []
    for lines in job_overrides(LOADER, arguments):
        choices = LOADER.config_files(lines)[1]
        found.append(f"{choices['rule']} on {choices['model']}")
    return found


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("task=narma10 rule=ip", ["ip on esn"]),
        ("task=narma10 rule=oja model.density=0.2", ["oja on esn"]),
        ("rule=ip_exponential model.activation=sigmoid", ["ip_exponential on sigmoid"]),
        ("rule=hadsp,random", ["hadsp on excitatory", "random on excitatory"]),
        ("task=constant rule=stdp", ["stdp on izhikevich"]),
        ("task=narma10 rule=none", ["none on esn"]),
        ("rule=none,hadsp", ["none on excitatory_random", "hadsp on excitatory"]),
        (
            "task=forecast rule=none,ip,oja,synergistic",
            ["none on esn", "none on sigmoid", "ip on esn", "oja on esn", "synergistic on sigmoid"],
        ),
        ("rule=none,ip model=excitatory", ["none on excitatory", "ip on excitatory"]),
        ("experiment=cazalets_fig10", ["none on excitatory"]),
        (
            "experiment=compare task=narma10 rule=ip",
            ["ip on esn", "none on esn", "none on cycle_jumps", "none on es2n"],
        ),
    ],
)
def test_a_rule_gets_the_model_that_it_needs_unless_one_is_named(line, expected):
    assert models(*line.split()) == expected


def test_a_users_rule_gets_the_model_of_what_it_is_made_of():
    from plastica.config.loader import Loader

    Path("mine/rule").mkdir(parents=True)
    chain = "defaults: [hadsp@first, ip@second, _self_]\n_target_: plastica.rules.Chain"
    Path("mine/rule/chain.yaml").write_text(chain)
    Path("mine/rule/bare.yaml").write_text("_target_: plastica.rules.MeanHAG")
    Path("mine/rule/new.yaml").write_text("_target_: mine.New")
    jobs = job_overrides(Loader("mine"), ["rule=chain,bare,new"])
    assert [job[0] for job in jobs] == ["model=excitatory", "model=excitatory", "model=esn"]

    objects = (rules.Chain(rules.MeanHAG(), rules.GaussianIP()), rules.ExponentialIP())
    assert [GivenRule.of(rule, []).config["_model_"] for rule in objects] == [
        "excitatory",
        "sigmoid",
    ]


@pytest.mark.parametrize(("given", "blend"), [([], False), (["task.blend=true"], True)])
def test_a_comparison_judges_the_networks_themselves(given, blend):
    write_series(y=wave())
    jobs = plan("experiment=compare", *FORECAST, "rule=ip", "rivals.fixed=[]", *given).record.jobs
    assert [job.config["task"]["blend"] for job in jobs] == [blend, blend]


def test_any_built_in_rule_gets_a_comparisons_epochs_and_a_users_keeps_its_own():
    from plastica.config.loader import Loader

    Path("mine/rule").mkdir(parents=True)
    Path("mine/rule/slow.yaml").write_text("defaults: [oja, _self_]\nepochs: 7")
    jobs = job_overrides(Loader("mine"), ["experiment=compare", "rule=oja,slow"])
    assert ["rule.epochs=5" in job for job in jobs[:2]] == [True, False]


def test_a_setting_without_effect_is_noted_only_if_the_user_gave_it():
    write_series(y=wave())
    loop = ("experiment=compare", *FORECAST, "rule=none", "task.closed_loop=true")
    assert not any("no effect" in note for note in plan(*loop).study.notes)
    assert any(
        "task.blend has no effect" in note for note in plan(*loop, "task.blend=true").study.notes
    )


def test_jobs_that_differ_have_names_and_labels_that_differ():
    cases = "cases=['rule.epochs=2','rule.epochs=3','rule.epochs=3 rule.std=0.1']"
    jobs = plan(
        "experiment=compare", "task=narma10", "rule=ip", "model.units=10", cases
    ).record.jobs
    assert [job.name for job in jobs] == [
        "ip narma10 rule.epochs=2",
        "ip narma10 rule.epochs=3",
        "ip narma10 rule.epochs=3 rule.std=0.1",
        "none narma10 model=esn",
        "none narma10 model=cycle_jumps",
        "none narma10 model=es2n",
    ]
    assert len({tuple(job.labels.values()) for job in jobs}) == len(jobs)


def among_arms(record):
    """For each job's name, its references that are other jobs."""
    names = {job.folder: job.name for job in record.jobs}
    return {
        job.name: [
            (reference.kind, *(names[arm] for arm in reference.arms))
            for reference in job.references
            if not reference.prefix
        ]
        for job in record.jobs
    }


def test_references_and_the_main_comparison_are_declared_and_stored():
    record = plan("task=narma10", "model.units=10", "rule=hadsp,random,ip,none").record
    grown_from = "none narma10 model=excitatory_random"
    fixed = ("fixed", grown_from, "none narma10 model=esn")
    references = among_arms(record)
    assert references["hadsp narma10"] == [
        ("control", "random narma10"),
        ("plain", grown_from),
        fixed,
    ]
    assert references["ip narma10"] == [("plain", "none narma10 model=esn"), fixed]
    assert [(main.reference.kind, main.metric) for main in record.main] == [("plain", "nrmse")] * 3

    store = Store(Path("out"))
    store.begin(record)
    assert among_arms(store.read_run()) == references
    assert store.read_run().main == record.main


def test_a_users_config_can_declare_a_control():
    Path("mine/rule").mkdir(parents=True)
    Path("mine/rule/still.yaml").write_text("defaults: [ip, _self_]\n_control_of_: ip\nepochs: 1")
    record = plan("task=narma10", "model.units=10", "rule=ip,still", config_dir="mine").record
    assert among_arms(record)["ip narma10"] == [("control", "still narma10")]


def test_a_record_of_the_last_release_gets_its_references_declared():
    record = Store(Path(__file__).parents[1] / "fixtures/run-v2-tuned").read_run()
    plain, adapted = record.jobs
    assert among_arms(record)[adapted.name] == [("plain", plain.name)]
    (main,) = record.main
    assert (main.arm, main.reference.arms, main.metric) == (
        adapted.folder,
        (plain.folder,),
        "nrmse",
    )


@pytest.mark.parametrize(
    "value", ["cost ${USD}, net", "true", "1e3", 1e-7, [1, "b c"], {"low": 0.5}, None]
)
def test_a_value_from_python_is_set_as_it_is_and_spelt_so_that_it_can_be_repeated(value):
    change = Change.of("+protocol.value", value)
    assert LOADER.compose_changes([change]).config.protocol.value == value
    assert LOADER.compose([change.line]).protocol.value == value


@pytest.mark.slow
def test_a_study_is_carried_out_by_a_process_that_never_loads_hydra():
    study = plan("task=narma10", "model.units=10", "rule=none", "trials=2").study
    script = (
        "import pickle, sys; [work.run() for work in pickle.load(sys.stdin.buffer).trials()]; "
        "assert not {'hydra', 'omegaconf', 'mlflow', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], input=pickle.dumps(study), check=True)
    assert [trial.status for trial in study.place.store.read_trials(study.jobs[0])] == ["ok"] * 2

"""Models, readouts, tasks and rules from outside the package, on the examples that it ships."""

import importlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    ROOT,
    SMALL,
    cli,
    good_trial,
    job,
    noise,
    process,
    read_csv,
    run,
    wave,
    write_series,
)

import plastica
from plastica import ESNRegressor, Network, models, readouts, rules
from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.evaluation import Probe, adaptation
from plastica.networks.running import Simulation, closed_loop_at
from plastica.study.record import Store, winner


@pytest.fixture
def example(monkeypatch):
    """Imports a module of the examples."""

    def load(folder, name):
        monkeypatch.syspath_prepend(ROOT / "examples" / folder)
        return importlib.import_module(name)

    return load


def options(folder):
    return "--config-dir", ROOT / "examples" / folder


def mean(rows, metric, **where):
    wanted = {"metric": metric, **where}
    return np.mean([float(row["value"]) for row in rows if wanted.items() <= row.items()])


def test_an_outside_model_is_adapted_watched_and_given_a_control():
    probes = "probe.every=1", "probe.control=true", "rule.epochs=2", "rule.learning_rate=1e-3"
    rows = run(*options("my_models"), *SMALL, "model=stacked", "rule=none,ip", *probes)
    scores = [mean(rows, "nrmse_h1", rule=rule) for rule in ("none", "ip")]
    assert max(scores) < 0.1
    assert len({*scores, mean(rows, "control_nrmse_h1", rule="ip")}) == 3
    store = Store(Path("out"))
    arrays = store.read_trial(store.read_run().jobs[1].folder, 0).arrays
    assert arrays["curve/epoch"].tolist() == [0, 1, 2, 3, 4]  # two epochs for each of two layers
    assert {"history/1.mean_gain", "history/2.mean_gain"} <= set(arrays)


def test_each_layer_adapts_to_what_the_adapted_layer_below_gives_it(example):
    stack, inputs = example("my_models", "stacked").Stacked(units=9).build(2, Streams(0)), noise(50)
    rule = rules.GaussianIP(learning_rate=1e-2, epochs=2)
    first = rule.adapt(stack.layers[0], inputs).reservoir
    second = rule.adapt(stack.layers[1], first.run(inputs)).reservoir
    adapted = adaptation.adapt(rule, stack, inputs, np.random.default_rng(0)).network
    np.testing.assert_array_equal(adapted.run(inputs), second.run(first.run(inputs)))


def test_a_closed_loop_continues_from_the_state_and_not_from_the_features(example):
    stack, inputs = example("my_models", "stacked").Stacked(units=9).build(2, Streams(0)), noise(20)
    readout = readouts.FittedReadout(np.array([0.1, -0.2]), noise(9), 0, 0.0)
    ours = closed_loop_at(Simulation(stack, inputs), readout, np.array([7, 19]), [1, 4])
    for origin, row in zip((7, 19), ours, strict=True):
        fed = inputs[: origin + 1]
        for _ in range(4):
            fed = np.vstack([fed, readout.predict(stack.run(fed)[-1:])])
        np.testing.assert_allclose(row, fed[[-4, -1]].ravel(), atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("folder", "module", "choice"),
    [
        ("my_models", "stacked", ["model=stacked"]),
        ("my_readouts", "neighbours", ["model=esn", "readout=neighbours"]),
    ],
)
def test_an_outside_part_runs_in_closed_loop_and_is_saved_without_its_code(folder, module, choice):
    write_series(y=wave())
    task = "task=forecast", "task.path=series.csv", "task.closed_loop=true", "task.horizons=[1,3]"
    more = "rule=none", "model.units=20", "trials=1", "save_model=true"
    rows = run(*options(folder), *task, *choice, *more)
    assert mean(rows, "nrmse_h3") < mean(rows, "naive_nrmse_h3") / 2
    (model,) = map(str, Path("out/models").glob("*/*.npz"))
    refused = process("predict", model, "series.csv")
    assert refused.returncode == 2
    assert f"from the module '{module}'. Import that module first" in refused.stderr
    code = str(ROOT / "examples" / folder / f"{module}.py")
    assert process("predict", model, "series.csv", "--import", code, "-o", "y.csv").returncode == 0
    forecasts = np.array([float(row["y"] or "nan") for row in read_csv("y.csv")]).reshape(300, 2)
    (trial,) = Path("out/jobs").glob("*/*.npz")
    np.testing.assert_allclose(forecasts[240:-1], np.load(trial)["predictions"], rtol=1e-9)


def test_an_estimator_streams_and_saves_outside_parts(example):
    model = example("my_models", "stacked").Stacked(units=12)
    readout = example("my_readouts", "neighbours").Neighbours(count=3)
    X = noise(200)
    esn = ESNRegressor(rule="ip", model=model, readout=readout, random_state=0).fit(X, X[:, 0])
    stream = esn.stream()
    pieces = np.concatenate([stream.predict(piece) for piece in np.split(X, [1, 70])])
    np.testing.assert_allclose(pieces, esn.predict(X), atol=1e-12)
    esn.save("esn.npz")
    np.testing.assert_array_equal(plastica.load("esn.npz").predict(X), esn.predict(X))


def test_an_outside_task_is_tuned_towards_its_declared_direction():
    search = "tune=optuna", "tune.budget=6", "tune.only=[readout.alpha]", "readout.alpha=1e3"
    space = "+tune.space.readout.alpha={low:1e-9,high:1e3,log:true}"
    base = "task=product", "task.steps=600", "model=esn", "model.units=40", "rule=none", "trials=2"
    rows = run(*options("my_tasks"), *base, *search, space, "report.figures=null")
    store = Store(Path("out"))
    candidates = store.read_candidates(store.read_run().jobs[0].folder)
    assert winner(candidates).settings["readout.alpha"] < 1
    assert candidates[0].loss > -0.1  # the R² of the first, crushed readout
    assert mean(rows, "r2") > 0.3
    assert Path("out/figures/scores_product.png").exists()


def test_a_metric_with_no_declared_direction_is_not_tuned(example, monkeypatch, capsys):
    product = example("my_tasks", "product").Product
    monkeypatch.setattr(product, "metrics", ())
    monkeypatch.setattr(product, "headline", ["r2"])
    assert cli(*options("my_tasks"), "task=product", "tune=optuna") == 2
    assert "does not say which way r2 is better" in capsys.readouterr().err


class Raising:
    def adapt(self, reservoir, inputs, rng=None):
        raise RuntimeError("always")


class Delays(Network):
    """No reservoir, and no dataclass."""

    def initial_state(self):
        return np.zeros(1)

    def advance(self, inputs, state):
        return np.hstack([inputs, np.vstack([state, inputs[:-1]])]), inputs[-1]


class Bare:
    """All that a network had to be before there was a base class."""

    units, density, spectral_radius = 1, 0.0, 0.0

    def run(self, inputs, initial_state=0.0):
        return np.tanh(inputs)


@dataclass(frozen=True)
class Making(models.Model):
    network: object

    def build(self, channels, streams):
        return self.network


@pytest.mark.parametrize("network", [Delays(), Bare()])
def test_a_rule_or_a_control_is_never_skipped_on_a_network_without_a_reservoir(network):
    made = job(*SMALL, "rule=none")
    plain = made.subject._replace(model=Making(network))
    assert made.task.run(made.data, plain, Streams(0)).metrics["nrmse_h1"] < 0.3
    for subject in (plain._replace(rule=Raising()), plain._replace(probe=Probe(control=True))):
        with pytest.raises(InputError, match="no reservoir to adapt"):
            made.task.check(made.data, subject)
        with pytest.raises(InputError, match="no reservoir to adapt"):
            made.task.run(made.data, subject, Streams(0))


def test_a_network_that_cannot_be_saved_says_what_it_lacks():
    esn = ESNRegressor(model=Making(Delays())).fit(noise(50, 1), noise(50, 1))
    with pytest.raises(InputError, match="Delays cannot be saved: make it a dataclass"):
        esn.save("esn.npz")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("parts", "flat"),
    [
        ([], ["model=esn"]),
        (
            ["model/topology=excitatory", "model/inputs=one_channel", "model.cell.leak=0.5"],
            ["model.density=0.1", "model.spectral_radius=0.95", "model.leak=0.5"],
        ),
    ],
)
def test_topology_inputs_and_cell_compose_into_the_named_models(parts, flat):
    composed, named = (job(*SMALL, *own) for own in (["model=composed", *parts], flat))
    assert good_trial(composed).metrics == good_trial(named).metrics


def test_the_parts_of_a_model_can_be_swept_one_by_one():
    parts = "model/topology=signed,excitatory", "model/inputs=all_channels,one_channel"
    rows = run(*SMALL, "model=composed", "rule=none", *parts)
    assert len({mean(rows, "nrmse_h1", overrides=row["overrides"]) for row in rows}) == 4


def test_the_example_step_rule_runs_from_its_config():
    rows = run(*options("my_rules"), *SMALL, "model=esn", "rule=none,covariance")
    assert mean(rows, "spectral_radius", rule="covariance") != pytest.approx(0.95, abs=1e-4)

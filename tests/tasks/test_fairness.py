"""Held-out data is replaced with garbage, and nothing that was fitted or chosen may change."""

import inspect
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import cli, good_trial, job, noise, wave, write_series

from plastica import Reservoir, tasks
from plastica.core.files import read_arrays
from plastica.core.streams import Streams
from plastica.data.cache import Cache
from plastica.evaluation.supervised import Supervised
from plastica.evaluation.trial import validate
from plastica.models import Examples
from plastica.readouts import FittedReadout
from plastica.rules import Adaptation, Rule
from plastica.study.record import Store

PLASTIC = ["model=esn", "model.units=12", "rule=ip", "rule.epochs=1", "rule.learning_rate=1e-3"]
TUNED = [*PLASTIC, "tune=optuna", "tune.budget=3", "trials=1", "cache=null", "probe.control=true"]


@pytest.fixture
def fitted(monkeypatch):
    """Collects every reservoir and linear readout that is made, the baselines' and folds' too."""
    made = []

    def watch(kind, describe):
        original = kind.__init__

        def init(self, *arguments, **keywords):
            original(self, *arguments, **keywords)
            made.append(describe(self))

        monkeypatch.setattr(kind, "__init__", init)

    watch(Reservoir, lambda reservoir: as_bytes(reservoir.to_arrays()))
    watch(FittedReadout, lambda readout: as_bytes({"w": readout.weights, "b": readout.intercept}))
    return made


def as_bytes(arrays):
    return {name: np.asarray(array).tobytes() for name, array in arrays.items()}


def garbled(values, first):
    """``values`` with wild numbers from the row ``first`` on."""
    values = np.array(values, float)
    rng = np.random.default_rng(7)
    values[first:] = np.round(rng.uniform(-40, 90, values[first:].shape) * values.std(), 3)
    return values


def all_that_was_decided(fitted, overrides, out):
    """What a tuned run fitted, tried and saved, and its scores on the test span."""
    fitted.clear()
    quiet = ["tracking.enabled=false", "report.enabled=false", f"out={out}"]
    assert cli(*TUNED, *overrides, *quiet) == 0
    store = Store(Path(out))
    (record,) = store.read_run().jobs
    models = [read_arrays(path) for path in Path(out).glob("models/*/*.npz")]
    decided = {
        "fitted": list(fitted),
        "searches": store.read_searches(record),
        "models": [(header, as_bytes(arrays)) for header, arrays in models],
    }
    assert decided["fitted"]
    assert all(candidate.status == "ok" for candidate in decided["searches"][0])
    (trial,) = store.read_trials(record)
    return decided, {name: trial.metrics[name] for name in record.headline}


def assert_only_the_scores_change(fitted, overrides, spoil_test_span):
    before, scores_before = all_that_was_decided(fitted, overrides, "clean")
    spoil_test_span()
    after, scores_after = all_that_was_decided(fitted, overrides, "spoilt")
    assert scores_after != scores_before, "the garbage did not reach the test span"
    for part in before:
        assert after[part] == before[part], part


GENERATED = {  # the overrides, and the first row of the series that belongs to the test span
    tasks.Benchmark: ("task=narma10 task.washout=50 task.train_steps=300 task.test_steps=50", 350),
    tasks.DirectPrediction: (
        "task=mg17 task.adapt_steps=100 task.train_steps=400 task.linear_lags=5 save_model=true",
        600,
    ),
    tasks.FreeRun: (
        "task=mg17_free task.train_steps=400 task.test_steps=10 task.random_start=false "
        "readout.alpha=1e-4 save_model=true",
        401,
    ),
    tasks.ValidTime: (
        "task=lorenz_free task.washout=50 task.train_steps=300 task.origins=2 task.free_steps=20 "
        "task.random_start=false save_model=true",
        lambda rows: (rows + 1) // 2 + 351,
    ),
}


@pytest.mark.parametrize("kind", GENERATED, ids=lambda kind: kind.__name__)
def test_garbage_in_a_generated_test_span_changes_only_the_scores(kind, fitted, monkeypatch):
    overrides, first = GENERATED[kind]
    get = Cache.get

    def spoilt_series(cache, dataset):
        series = get(cache, dataset)
        return garbled(series, first(len(series)) if callable(first) else first)

    assert_only_the_scores_change(
        fitted, overrides.split(), lambda: monkeypatch.setattr(Cache, "get", spoilt_series)
    )


def test_garbage_in_the_fresh_input_of_the_memory_task_changes_only_the_scores(fitted, monkeypatch):
    pose = tasks.Memory.pose

    def spoilt_problem(task, data, streams):
        problem = pose(task, data, streams)
        first = problem.test[0]
        return replace(
            problem,
            inputs=garbled(problem.inputs, first),
            targets=garbled(np.nan_to_num(problem.targets), first),
        )

    overrides = ["task=memory", "task.max_delay=5", "task.train_steps=300", "task.test_steps=50"]
    assert_only_the_scores_change(
        fitted, overrides, lambda: monkeypatch.setattr(tasks.Memory, "pose", spoilt_problem)
    )


def write_one_series(spoilt):
    """300 rows, of which the last 60 are held out."""
    first = 240 if spoilt else 300
    write_series(y=garbled(wave(), first), x=garbled(wave(seed=1)[::-1], first))


def write_many_series(spoilt):
    """Three series of 80 rows, of which the last 16 are held out."""
    values = [garbled(wave(80, seed), 64 if spoilt else 80) for seed in range(3)]
    write_series(shop=np.repeat(list("abc"), 80), y=np.concatenate(values))


def write_labelled_steps(spoilt):
    """400 rows, of which the last 80 are held out."""
    inputs = garbled(wave(400), 320 if spoilt else 400)
    labels = np.where(np.roll(wave(400), 2) > 1500, "high", "low")
    if spoilt:
        labels[320:] = np.random.default_rng(0).choice(["high", "low"], 80)
    write_series(x=inputs, y=labels)


def write_sequences(spoilt, answers):
    """Two files of 24 sequences. The second is for testing."""
    for path, seed in (("series.csv", 0), ("test.csv", 1)):
        kinds = np.arange(24) % 2
        inputs = noise(24 * 10, 1, seed)[:, 0] + np.repeat(kinds, 10)
        if spoilt and path == "test.csv":
            inputs = garbled(inputs, 0)
            kinds = np.random.default_rng(0).permutation(kinds)
        targets = np.repeat(np.array(answers)[kinds], 10)
        write_series(path, recording=np.repeat(range(24), 10), x=inputs, y=targets)


def write_one_record(spoilt):
    """300 rows, of which the last 60 are simulated. Wild inputs would blow that up."""
    write_series(y=garbled(wave(), 240 if spoilt else 300), x=wave(seed=1))


def write_system(spoilt):
    """A record of 200 rows, and a test record whose first 10 outputs may set the state."""
    for path, steps, seed in (("series.csv", 200, 0), ("test.csv", 100, 1)):
        inputs = noise(steps, 1, seed)[:, 0]
        outputs = np.convolve(inputs, [0.5, 0.3, 0.2])[:steps] ** 2
        first = 10 if spoilt and path == "test.csv" else steps
        write_series(path, x=inputs, y=garbled(outputs, first))


SIMULATE = "task=simulate task.candidates=1 task.linear_lags=2"
SEQUENCES = "task.sequence=recording task.test_path=test.csv"
ON_FILES = {
    "forecast": ("task=forecast task.horizons=[1,5]", write_one_series),
    "network alone": ("task=forecast task.blend=false readout=ridge", write_one_series),
    "holdout": ("task=forecast task.holdout=60", write_one_series),
    "closed loop": ("task=forecast task.closed_loop=true", write_one_series),
    "many series": ("task=forecast task.series=shop", write_many_series),
    "system": (f"{SIMULATE} task.feedback=false task.lags=2", write_one_record),
    "system in two files": (f"{SIMULATE} task.test_path=test.csv", write_system),
    "labelled steps": ("task=classify", write_labelled_steps),
    "labelled sequences": (
        f"task=classify {SEQUENCES}",
        lambda spoilt: write_sequences(spoilt, ["low", "high"]),
    ),
    "numbered sequences": (
        f"task=regress {SEQUENCES}",
        lambda spoilt: write_sequences(spoilt, [0.25, 1.75]),
    ),
}


@pytest.mark.parametrize("name", ON_FILES)
def test_garbage_in_the_test_span_of_a_file_changes_only_the_scores(name, fitted):
    overrides, write = ON_FILES[name]
    write(spoilt=False)
    on_file = [*overrides.split(), "task.path=series.csv", "task.target=y", "save_model=true"]
    assert_only_the_scores_change(fitted, on_file, lambda: write(spoilt=True))


def write_rolled_series(first_spoilt, task):
    """500 rows, of which a comparison tests on the last 250, from three origins."""
    inputs = garbled(wave(500), first_spoilt)
    labels = np.where(np.roll(wave(500), 2) > 1500, "high", "low")
    labels[first_spoilt:] = np.random.default_rng(0).choice(["high", "low"], 500 - first_spoilt)
    write_series(x=inputs, y=labels if task == "classify" else inputs**2 / 1000)


AS_COMPARED = "task.path=series.csv task.target=y task.blend=false task.test_fraction=auto"


@pytest.mark.parametrize("task", ["forecast", "classify"])
def test_rolling_origins_are_neither_tuned_nor_adapted_on_by_cmaes(task, fitted):
    """Later readouts are fitted on earlier test steps, so only networks and searches must agree."""
    overrides = [f"task={task}", *AS_COMPARED.split(), "tune=cmaes", "tune.budget=17"]
    found = []
    for first_spoilt in (500, 250):
        write_rolled_series(first_spoilt, task)
        decided, scores = all_that_was_decided(fitted, overrides, f"from_{first_spoilt}")
        reservoirs = [arrays for arrays in decided["fitted"] if "w" not in arrays]
        found.append((reservoirs, decided["searches"], scores))
    (reservoirs, searches, scores), (spoilt_reservoirs, spoilt_searches, spoilt_scores) = found
    assert spoilt_scores != scores
    assert spoilt_searches == searches
    assert spoilt_reservoirs == reservoirs


@pytest.mark.parametrize(
    ("task", "outputs"), [("forecast", "predictions"), ("classify", "probabilities")]
)
def test_no_rolling_origin_is_fitted_on_the_steps_that_it_serves(task, outputs, fitted):
    write_rolled_series(500, task)
    made = job(*PLASTIC, f"task={task}", *AS_COMPARED.split(), "task.refits=true")

    def run_with_garbage_from(first_spoilt):
        write_rolled_series(first_spoilt, task)
        fitted.clear()
        trial = good_trial(replace(made, data=made.task.load(Cache(None))))
        return trial.arrays[outputs], list(fitted)

    clean_outputs, clean_fits = run_with_garbage_from(500)
    spoilt_outputs, _ = run_with_garbage_from(340)  # just after the second origin
    assert np.array_equal(spoilt_outputs[:90], clean_outputs[:90])
    assert not np.array_equal(spoilt_outputs[90:], clean_outputs[90:])
    _, spoilt_fits = run_with_garbage_from(417)  # from the last origin on
    assert spoilt_fits == clean_fits


def test_every_kind_of_task_that_holds_data_out_is_tested_above():
    on_files = (tasks.Forecast, tasks.Classify, tasks.Regress, tasks.Simulate)
    without_test_span = (tasks.Capacity, tasks.Dynamics)
    for name in tasks.__all__:
        kind = getattr(tasks, name)
        if issubclass(kind, tasks.RateTask) and not inspect.isabstract(kind):
            assert issubclass(kind, (*GENERATED, tasks.Memory, *on_files, *without_test_span)), name


def validation_scores(made, data):
    problem = made.task.pose_validation(data, Streams(0))
    (outcome,) = validate(problem, made.subject, Streams(0), [made.subject.readout])
    return outcome.metrics


@pytest.mark.parametrize(
    "task",
    [
        "task=narma10 task.horizon=10 task.washout=50 task.train_steps=300",
        "task=mg17 task.horizons=[1,30] task.adapt_steps=100 task.train_steps=400",
    ],
)
def test_a_candidate_is_neither_adapted_nor_fitted_on_its_validation_span(task, fitted):
    """The readout's targets lie ahead of its steps, so this takes a gap between the two spans."""
    made = job(*PLASTIC, *task.split())
    first = made.task.pose_validation(made.data, Streams(0)).test[0]
    fitted.clear()
    scores = validation_scores(made, made.data)
    before = list(fitted)
    fitted.clear()
    assert validation_scores(made, {"series": garbled(made.data["series"], first)}) != scores
    assert fitted == before


@pytest.mark.parametrize("options", ["task.horizons=[1,9]", "task.closed_loop=true"])
def test_a_forecasting_candidate_is_not_fitted_on_its_validation_span(options, fitted):
    found = []
    for first in (300, 192):  # of 240 training rows, the last 48 validate
        write_series(y=garbled(wave(), first))
        made = job(*PLASTIC, "task=forecast", "task.path=series.csv", options)
        fitted.clear()
        found.append((validation_scores(made, made.data), list(fitted)))
    (scores, before), (spoilt_scores, after) = found
    assert spoilt_scores != scores
    assert after == before


@pytest.mark.parametrize("options", ["task=forecast task.horizons=[1,9]", "task=classify"])
def test_no_fold_is_fitted_on_the_steps_that_judge_it(options, fitted):
    write_labelled_steps(spoilt=False)
    target = "y" if "classify" in options else "x"
    on_file = ["task.path=series.csv", f"task.target={target}", "task.blend=false"]
    made = job(*PLASTIC, *options.split(), *on_file, "readout=ridge")

    def judge(data, turn):
        fitted.clear()
        fold = made.task.pose_fold(data, Streams(turn), turn)
        (outcome,) = validate(fold, made.subject, Streams(0), [made.subject.readout])
        return outcome.metrics, list(fitted)

    for turn, fold in enumerate(made.task.pose_folds(made.data)):
        spoilt = dict(made.data)
        if target == "y":
            assert fold.adapt[-1] < fold.test[0]
            spoilt["labels"] = made.data["labels"].copy()
            spoilt["labels"][fold.test[0] :] = 0
        else:
            spoilt["inputs"] = spoilt["targets"] = garbled(made.data["inputs"], fold.splits[0])
        scores, before = judge(made.data, turn)
        spoilt_scores, after = judge(spoilt, turn)
        assert spoilt_scores != scores
        assert after == before


# A supervised rule is given targets, so it has tests of its own.


class Spy(Rule):
    """Notes all that it can learn from its supervision."""

    needs_targets = True
    reads_targets = False

    def __init__(self):
        self.seen = []

    def adapt(self, reservoir, inputs, rng, supervision):
        arrays = [inputs, supervision.targets, supervision.held_out_loss(reservoir)]
        if len(supervision.known_steps):
            arrays += supervision.held_in()
        arrays += supervision.redraw(rng).to_arrays().values()
        self.seen.append(as_bytes(dict(enumerate(arrays))))
        return Adaptation(reservoir)


def spied_on(overrides):
    """What a supervised rule saw in a trial, and that trial's scores."""
    made = job("model=esn", "model.units=12", "rule=none", *overrides)
    spy = Spy()
    trial = good_trial(replace(made, subject=made.subject._replace(rule=spy)))
    assert spy.seen
    return spy.seen, [trial.metrics[name] for name in made.task.headline]


def assert_the_spy_sees_no_garbage(overrides, spoil_test_span):
    seen, scores = spied_on(overrides)
    spoil_test_span()
    spoilt_seen, spoilt_scores = spied_on(overrides)
    assert spoilt_scores != scores, "the garbage did not reach the test span"
    assert spoilt_seen == seen, "the rule saw the garbage"


def spy_on_a_generated_task(overrides, first, monkeypatch):
    get = Cache.get

    def spoilt_series(cache, dataset):
        series = get(cache, dataset)
        return garbled(series, first(len(series)) if callable(first) else first)

    assert_the_spy_sees_no_garbage(
        overrides.split(), lambda: monkeypatch.setattr(Cache, "get", spoilt_series)
    )


@pytest.mark.parametrize("kind", GENERATED, ids=lambda kind: kind.__name__)
def test_a_supervised_rule_sees_nothing_of_a_generated_test_span(kind, monkeypatch):
    spy_on_a_generated_task(*GENERATED[kind], monkeypatch)


def test_a_supervised_rule_sees_nothing_of_the_test_span_under_a_scenario(monkeypatch):
    overrides, first = GENERATED[tasks.Benchmark]
    spy_on_a_generated_task(f"{overrides} scenario=gains task.test_steps=400", first, monkeypatch)


def test_the_spy_finds_a_single_leaked_target(monkeypatch):
    def one_step_too_many(problem):
        steps = np.append(problem.train, problem.train[-1] + 1)
        return Examples(problem.inputs[: steps[-1] + 1], problem.targets[: steps[-1] + 1], steps)

    monkeypatch.setattr(Supervised, "examples", one_step_too_many)
    with pytest.raises(AssertionError, match="the rule saw the garbage"):
        spy_on_a_generated_task(*GENERATED[tasks.Benchmark], monkeypatch)


@pytest.mark.parametrize("name", ON_FILES)
def test_a_supervised_rule_sees_nothing_of_the_test_span_of_a_file(name):
    overrides, write = ON_FILES[name]
    write(spoilt=False)
    on_file = [*overrides.split(), "task.path=series.csv", "task.target=y"]
    assert_the_spy_sees_no_garbage(on_file, lambda: write(spoilt=True))


@pytest.mark.parametrize("task", ["forecast", "classify"])
def test_a_supervised_rule_sees_nothing_of_any_rolling_origin(task):
    write_rolled_series(500, task)
    overrides = [f"task={task}", *AS_COMPARED.split()]
    assert_the_spy_sees_no_garbage(overrides, lambda: write_rolled_series(250, task))


@pytest.mark.parametrize(
    "task",
    [
        "task=narma10 task.horizon=10 task.washout=50 task.train_steps=300",
        "task=forecast task.path=series.csv task.horizons=[1,9]",
    ],
)
def test_a_supervised_candidate_sees_nothing_of_its_validation_span(task, monkeypatch):
    get = Cache.get
    found = []
    for is_spoilt in (False, True):
        write_series(y=garbled(wave(), 192 if is_spoilt else 300))
        if is_spoilt:  # NARMA's validation span is the last 58 of its training steps
            monkeypatch.setattr(Cache, "get", lambda *given: garbled(get(*given), 282))
        made = job("model=esn", "model.units=12", "rule=none", *task.split())
        subject = made.subject._replace(rule=Spy())
        problem = made.task.pose_validation(made.data, Streams(0))
        objectives = made.task.objective_metrics
        (outcome,) = validate(problem, subject, Streams(0), [subject.readout], objectives)
        found.append((outcome.metrics, subject.rule.seen))
    (scores, seen), (spoilt_scores, spoilt_seen) = found
    assert spoilt_scores != scores
    assert spoilt_seen == seen

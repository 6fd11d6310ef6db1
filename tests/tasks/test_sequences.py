from pathlib import Path

import numpy as np
import pytest
import soundfile
from helpers import cli, good_trial, job, noise, read_csv, run, write_series
from hypothesis import given
from hypothesis import strategies as st

from plastica import ESNClassifier, InputError
from plastica.core.streams import Streams
from plastica.io.cells import ReadOptions
from plastica.io.reading import read
from plastica.readouts import Block, Ridge, RidgeCV
from plastica.readouts.cases import fit_cases, stratified_folds

SMALL = "rule=none", "model.units=20"


@given(st.integers(8, 20), st.integers(1, 30), st.booleans())
def test_the_formula_for_held_out_outputs_is_a_fit_without_them(rows, features, grouped):
    x, y = noise(rows, features), noise(rows, 2, seed=2)
    groups = np.arange(rows) % 3 if grouped else None
    fitted, held = fit_cases(RidgeCV(alphas=[0.3]), Block(x, x[:, :0], y), groups)
    parts = np.arange(rows) if groups is None else groups
    for out in (parts == part for part in set(parts)):
        assert np.allclose(held[out], Ridge(alpha=0.3).fit(x[~out], y[~out]).predict(x[out]))
    assert np.allclose(fitted.predict(x), Ridge(alpha=0.3).fit(x, y).predict(x))


def test_every_fold_has_every_class():
    labels = np.random.default_rng(0).permutation(np.repeat([0, 1, 2], [5, 10, 20]))
    folds = stratified_folds(np.eye(3)[labels])
    assert all(np.bincount(labels[folds == fold]).tolist() == [1, 2, 4] for fold in range(5))


def bumps(count, seed, size=0.6):
    """A slow bump in the first or in the second half, under noise."""
    rng = np.random.default_rng(seed)
    labels = np.arange(count) % 2
    centres = 20 + 40 * labels[:, None]
    bump = size * np.exp(-(((np.arange(80) - centres) / 8) ** 2))
    sequences = bump + rng.normal(size=(count, 80))
    return sequences[..., None], labels


def test_time_scales_see_what_the_mean_state_misses_and_probabilities_are_honest():
    (X, y), (tested, wanted) = bumps(200, 0), bumps(600, 1)
    scales, mean = (
        ESNClassifier(20, pooling=name, random_state=0).fit(X, y) for name in ("scales", "mean")
    )
    accuracy = scales.score(tested, wanted)
    assert accuracy > 0.8 > 0.65 > mean.score(tested, wanted)
    assert scales.predict_proba(tested).max(axis=1).mean() == pytest.approx(accuracy, abs=0.04)


def test_the_probabilities_of_steps_are_honest():
    x = noise(3000, 1)[:, 0]
    write_series(x=x, kind=np.where(x + 0.5 * noise(3000, 1, seed=5)[:, 0] > 0, "a", "b"))
    trial = good_trial(job("task=classify", "task.path=series.csv", *SMALL))
    assert trial.arrays["probabilities"].max(axis=1).mean() == pytest.approx(
        trial.metrics["accuracy"], abs=0.04
    )
    assert np.trace(trial.arrays["confusion"]) == round(600 * trial.metrics["accuracy"])


def test_tuning_scores_every_training_sequence_and_no_other():
    X, y = bumps(60, 0)
    np.savez("a.npz", X=X, y=y)
    made = job("task=classify", "task.path=a.npz", *SMALL)
    whole, inner = (
        made.task.pose(made.data, Streams(0)),
        made.task.pose_validation(made.data, Streams(0)),
    )
    assert sorted(inner.test) == sorted(whole.train)
    outcome = inner.score(made.subject.model.build(1, Streams(0)), Ridge(alpha=1e-9))
    assert outcome.metrics["accuracy"] < 0.95  # on the cases that it was fitted to, it would be 1


def test_a_sequence_may_have_a_number_as_its_target():
    sizes = np.linspace(0.5, 3, 60)
    np.savez(
        "a.npz",
        X=sizes[:, None, None] * np.sin(np.arange(30))[:, None]
        + 0.1 * noise(1800, 1).reshape(60, 30, 1),
        y=sizes,
    )
    rows = run("task=regress", "task.path=a.npz", *SMALL, "trials=1", "save_model=true")
    assert float(rows[0]["value"]) < 0.2
    assert cli("predict", next(Path("out/models").glob("*/*")), "a.npz", "-o", "y.csv") == 0
    assert np.allclose([float(row["target"]) for row in read_csv("y.csv")], sizes, atol=0.3)
    with pytest.raises(InputError, match="task=regress"):
        job("task=classify", "task.path=a.npz")


def targets_read_from(cells, *options):
    rows = [
        f'{case},{(case + step) % 7},"{cell}"'
        for case, cell in enumerate(cells)
        for step in range(9)
    ]
    Path("long.csv").write_text("\n".join(["case,x,price", *rows]))
    given = "task=regress", "task.path=long.csv", "task.sequence=case", "task.target=price"
    return job(*given, *SMALL, *options).data["labels"]


def test_the_numbers_of_sequences_are_read_like_any_column():
    prices = 950 + 37 * np.arange(20.0)
    assert np.array_equal(targets_read_from([f"${price:,.0f}" for price in prices]), prices)
    marked = [-9999, *prices, -9999]
    with pytest.raises(InputError, match=r"task\.missing"):
        targets_read_from(marked)
    found = targets_read_from(marked, "task.missing=[-9999]")
    assert np.array_equal(found, [np.nan, *prices, np.nan], equal_nan=True)
    with pytest.raises(InputError, match="task=classify"):
        targets_read_from(["low", "high"] * 10)


def record(pattern):
    rng = np.random.default_rng(0)
    for label, pitch in (("low", 300), ("high", 1500)):
        for number, speaker in enumerate(["ann", "bo", "cy", "di", "ed"]):
            for take in range(3):
                rate = 8000 * (1 + take % 2)
                times = np.arange(int(rate * rng.uniform(0.15, 0.25))) / rate
                sound = 0.3 * np.sin(2 * np.pi * pitch * (1 + number / 20) * times)
                path = Path("sounds", pattern.format(label=label, speaker=speaker, take=take))
                path.parent.mkdir(parents=True, exist_ok=True)
                soundfile.write(path, sound + rng.normal(0, 0.02, len(times)), rate)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("{label}_{speaker}_{take}.wav", None),
        ("{label}/{speaker}_take_{take}.WAV", None),
        ("{speaker}/{label}/{take}.wav", None),
        ("{take}-{speaker}-{label}.wav", "x-speaker-label"),
    ],
)
def test_names_give_the_labels_and_the_speakers(pattern, names):
    record(pattern)
    found = read("sounds", ReadOptions(names=names))
    for name, label, speaker in zip(found.names, found.labels, found.groups, strict=True):
        assert name in [
            pattern.format(label=label, speaker=speaker, take=take) for take in range(3)
        ]


def test_a_folder_of_recordings_is_split_by_speaker_and_its_model_labels_a_new_one():
    record("{label}_{speaker}_{take}.wav")
    made = job("task=classify", "task.path=sounds", *SMALL)
    problem, speakers = made.task.pose(made.data, Streams(0)), made.data["speakers"]
    assert not set(speakers[problem.train]) & set(speakers[problem.test])
    assert len(good_trial(made).arrays["shares/accuracy"]) == 2
    rows = run("task=classify", "task.path=sounds", *SMALL, "trials=1", "save_model=true")
    assert float(rows[0]["value"]) == 1
    Path("sounds/low_ann_0.wav").rename("new.wav")
    assert cli("predict", next(Path("out/models").glob("*/*")), "new.wav", "-o", "y.csv") == 0
    assert read_csv("y.csv")[0]["label"] == "low"

    Path("sounds/low_ann_0.wav").write_text("not sound")
    with pytest.raises(InputError, match=r"low_ann_0\.wav is not a readable WAV"):
        job("task=classify", "task.path=sounds")

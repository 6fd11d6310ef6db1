"""Files that can be misread in silence: each is read rightly, or gets a note or a question."""

import io
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, job, read_text, wave

from plastica.core.settings import InputError
from plastica.interface.data_files import DataFile
from plastica.io.cells import ReadOptions
from plastica.io.reading import read

STEPS = np.arange(600)
Y = wave(len(STEPS))


def table_of(options=None, header=True, **columns):
    return read_text(pd.DataFrame(columns).to_csv(index=False, header=header), **(options or {}))


def description(table):
    inputs, left_out = table.usable([])
    return "\n".join(table.describe(inputs, [], left_out))


def test_a_heap_of_minus_one_among_counts_is_asked_about_although_zero_is_commoner():
    counts = np.maximum(np.round(40 * np.sin(STEPS / 30) + 20), 0)
    is_gap = STEPS % 12 == 5
    counts[is_gap] = -1
    assert (counts == 0).sum() > is_gap.sum()
    with pytest.raises(InputError, match=r"line 7.*50 times, and is the only negative.*missing"):
        table_of(count=counts).numbers([0])
    read_back = table_of({"missing": [-1]}, count=counts).numbers([0])[:, 0]
    np.testing.assert_array_equal(np.isnan(read_back), is_gap)


@pytest.mark.parametrize("marks", [1, 8])
def test_a_minus_one_that_could_be_a_tail_is_data_with_a_note(marks):
    counts = np.random.default_rng(0).poisson(2, len(STEPS))
    counts[10 : 10 + marks] = -1
    table = table_of(count=counts)
    np.testing.assert_array_equal(table.numbers([0])[:, 0], counts)
    assert f"""({marks} in all). If it marks a gap, add 'task.missing=["count=-1"]'""" in (
        description(table)
    )
    for settled in ({"real": [-1]}, {"missing": ["count=-1"]}):
        assert "only negative" not in description(table_of(settled, count=counts))


def test_signs_and_signed_numbers_get_no_note():
    table = table_of(sign=STEPS % 3 - 1, signed=np.round(Y / 100 - 15))
    assert "negative" not in description(table)


def test_a_minus_one_in_sequences_gets_a_note():
    counts = np.random.default_rng(0).poisson(20, (10, 30, 1))
    counts[:, 4] = -1
    np.save("a.npy", counts)
    assert "add 'task.missing=[-1]'" in read("a.npy", ReadOptions()).describe()[-1]


IS_ON = STEPS % 100 > 70
LIGHT = 450 + np.round(20 * np.sin(STEPS))


@pytest.mark.parametrize(
    "values",
    [np.where(IS_ON, LIGHT, 0), np.where(IS_ON, -LIGHT, 0), np.where(IS_ON, LIGHT, STEPS % 2)],
    ids=["dark", "negative when on", "dim"],
)
def test_a_sensor_that_rests_is_an_input(values):
    table = table_of(lux=values, y=Y)
    assert table.usable([]) == ([0, 1], {})
    np.testing.assert_array_equal(table.numbers([0])[:, 0], values)
    assert "as when a device is off" in description(table)


@pytest.mark.parametrize("mark", [-200, 9999])
def test_a_common_mark_is_no_state_of_rest(mark):
    usable, left_out = table_of(lux=np.where(IS_ON, LIGHT, mark), y=Y).usable([])
    assert usable == [1]
    assert left_out[0].startswith(f"{mark} may mark gaps")


MACHINES = pd.concat(
    pd.DataFrame({"engine no": unit, "cycle": 1 + np.arange(n), "wear": 900 * unit + Y[:n] / 10})
    for unit, n in enumerate((40, 31, 45, 38, 33), start=1)
)
IN_TURN = MACHINES[MACHINES.cycle <= 30].sort_values("cycle", kind="stable")
UNSPLIT = {
    "no header": (MACHINES.to_csv(index=False, header=False, sep=" "), MACHINES),
    "a header": (MACHINES.to_csv(index=False), MACHINES),
    "in turn": (IN_TURN.to_csv(index=False, header=False), MACHINES[MACHINES.cycle <= 30]),
    "no counter": (
        MACHINES.to_csv(index=False, columns=["engine no", "wear"], header=["unit", "wear"]),
        MACHINES,
    ),
}


@pytest.mark.parametrize("name", UNSPLIT)
def test_following_the_hint_at_several_series_reads_them_apart(name):
    content, expected = UNSPLIT[name]
    table = read_text(content)
    advice = re.search(r"tell 5 series apart\. If so, add (.*)\. If not", description(table))
    target = f"task.target={len(table.sheet.names)}"
    options = ["task.path=file.csv", "task.holdout=2", target, *shlex.split(advice[1])]
    data = job("task=forecast", *options).data
    assert data["lengths"].tolist() == expected.groupby("engine no").size().tolist()
    np.testing.assert_allclose(data["inputs"], expected[["wear"]])
    assert "series apart" not in description(read_text(content, series=False))


def test_blocks_of_one_series_get_no_hint():
    table = table_of(header=False, a=STEPS // 24, b=STEPS % 24, setting=STEPS // 100, y=Y)
    assert "series apart" not in description(table)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("period", np.round(STEPS % 48 / 47, 6)),
        ("Period", 1 + (STEPS + 7) % 48),
        ("hour", STEPS % 48 / 2),
        ("minute", STEPS % 96 * 15),
    ],
)
def test_a_place_in_the_day_is_not_the_time(name, values):
    table = table_of(**{name: values}, y=Y)
    np.testing.assert_array_equal(table.numbers([0, 1]), np.c_[values, Y])
    assert table.time_columns == []
    assert "a place in a cycle" in description(table)
    assert table_of(**{name: values}, t=STEPS, y=Y).time_columns == [1]


def test_a_period_is_the_time_if_a_column_says_whose_it_is():
    pd.DataFrame({"firm": STEPS // 50, "period": STEPS % 50, "y": Y}).to_csv("a.csv", index=False)
    table = read("a.csv", ReadOptions())
    assert (table.time_columns, len(table.series)) == ([1], 12)


def test_a_time_that_goes_round_is_refused_with_both_fixes():
    with pytest.raises(InputError, match=r"names each row's series\. If .* add task\.time=false"):
        table_of(time=STEPS % 48 / 48, y=Y)


def test_tiny_values_are_not_the_calendar():
    table = table_of(date=pd.date_range("2020-01-01", periods=100), y=Y[:100] * 1e-300)
    assert table.usable([]) == ([1], {})


WRITERS = {
    "a.csv": lambda: pd.DataFrame({"y": Y}).to_csv("a.csv", index=False),
    "t.csv": lambda: pd.DataFrame({"t": STEPS, "y": Y}).to_csv("t.csv", index=False),
    "a.xlsx": lambda: pd.DataFrame({"y": Y[:30]}).to_excel("a.xlsx", index=False),
    "a.npz": lambda: np.savez("a.npz", y=Y),
    "a.ts": lambda: Path("a.ts").write_text("@data\n1,2,3\n4,5,6"),
}


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("a.csv", "sheet=2 header=1 mfccs=5", "task.sheet, task.mfccs have no effect on a text"),
        ("a.csv", "sort=true", "task.sort has no effect on rows with no time"),
        ("a.csv", "missing=[z=0,y=0]", "z=0 in task.missing names no column"),
        ("t.csv", "sort=true date_order=dmy", "task.date_order has no effect on times that"),
        ("a.xlsx", "sheet=Sheet1 delimiter=tab", "task.delimiter has no effect on a workbook"),
        ("a.npz", "sheet=y decimal=comma", "task.decimal has no effect on a file of arrays"),
        ("a.ts", "encoding=ascii time=t", "task.time has no effect on the sequences of a .ts"),
    ],
)
def test_an_option_that_has_no_effect_is_noted(name, options, note, capsys):
    WRITERS[name]()
    assert cli("inspect", name, *(f"task.{option}" for option in options.split())) == 0
    notes = [line for line in capsys.readouterr().out.splitlines() if "task." in line]
    assert len(notes) == 1
    assert notes[0].startswith(f"  {note}")


def test_a_run_notes_an_option_that_has_no_effect():
    WRITERS["a.csv"]()
    made = job("task=forecast", "task.path=a.csv", "task.sheet=2")
    assert "task.sheet has no effect on a text file" in made.task.describe(made.data)[0]


def test_masked_values_from_memory_are_gaps():
    masked = np.ma.masked_equal([1.0, -5.0, 3.0], -5)
    np.testing.assert_array_equal(np.load(io.BytesIO(DataFile.of(masked).content)), [1, np.nan, 3])
    labels = np.ma.masked_equal([1, 2], 2)
    stored = np.load(io.BytesIO(DataFile.of(([masked, masked[:1]], labels)).content))
    np.testing.assert_array_equal(stored["X"][..., 0], [[1, np.nan, 3], [1, np.nan, np.nan]])
    assert stored["y"].tolist() == ["1", ""]

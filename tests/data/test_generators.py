from dataclasses import replace

import numpy as np
import pytest
from helpers import cached_job
from scipy.integrate import solve_ivp

from plastica.data import generators
from plastica.data.cache import Cache, fingerprint


def recipe(task):
    return cached_job(f"task={task}").task.series


@pytest.mark.parametrize(
    ("task", "expected"),
    [
        ("mg17", [0.65240429, 1.06095436, 1.01372402, 1.18671811, 1.15251510]),
        ("mg30", [0.65240429, 0.99238500, 1.14792341, 0.53459714, 1.22126402]),
    ],
)
def test_mackey_glass_has_the_reference_values(task, expected):
    series = replace(recipe(task), discard=0, length=1001).generate(Cache())[:, 0]
    np.testing.assert_allclose(series[[10, 50, 100, 200, 300]], expected, rtol=0, atol=1e-6)
    assert series[1000] == cached_job(f"task={task}").data["series"][0, 0]


def test_mackey_glass_is_analytic_until_the_delay_has_passed():
    series = replace(recipe("mg17"), discard=0, length=18).generate(Cache())[:, 0]
    level = 2 * 1.2 / (1 + 1.2**10)
    np.testing.assert_allclose(
        series, level + (1.2 - level) * np.exp(-np.arange(18) / 10), atol=1e-10
    )


@pytest.mark.parametrize(
    ("task", "digest"),
    [
        ("mg17", "bb3080ce1bf85b1a"),
        ("mg30", "4c6a218ea605c2b0"),
        ("narma10", "5a6df36f93a084f8"),
        ("henon", "ed3d108d76a84494"),
        ("lorenz", "de45a83124f91bda"),
    ],
)
def test_chaotic_series_have_the_same_bytes_everywhere(task, digest):
    """If a change is meant to alter a series, raise its ``revision`` so that caches are rebuilt."""
    assert fingerprint({"series": recipe(task).generate(Cache())}) == digest


def test_narma_follows_its_equation():
    u, x = recipe("narma10").generate(Cache()).T
    n = np.arange(9, len(x) - 1)
    sums = np.convolve(x, np.ones(10), "valid")[:-1]
    np.testing.assert_allclose(
        x[n + 1], 0.3 * x[n] + 0.05 * x[n] * sums + 1.5 * u[n - 9] * u[n] + 0.1
    )
    assert 0 <= u.min() < u.max() <= 0.5


def test_narma_is_redrawn_the_same_way_when_it_runs_away(monkeypatch):
    first = recipe("narma10").generate(Cache())
    monkeypatch.setattr(generators, "_NARMA_RUNAWAY", first[:, 1].max())
    second = recipe("narma10").generate(Cache())
    assert second[:, 1].max() < first[:, 1].max()
    np.testing.assert_array_equal(second, recipe("narma10").generate(Cache()))


def test_henon_starts_as_worked_by_hand():
    expected = [[0, 0], [1, 0], [-0.4, 0.3], [1.076, -0.12]]
    np.testing.assert_allclose(recipe("henon").generate(Cache())[:4], expected)


def test_lorenz_agrees_with_scipy():
    def slope(_, p):
        return [10 * (p[1] - p[0]), 28 * p[0] - p[1] - p[0] * p[2], p[0] * p[1] - 8 / 3 * p[2]]

    exact = solve_ivp(slope, (0, 2), [1, 1, 0], rtol=1e-11, atol=1e-11).y[:, -1]
    np.testing.assert_allclose(recipe("lorenz").generate(Cache())[200], exact, atol=1e-3)

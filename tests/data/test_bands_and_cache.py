from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import cached_job, noise

from plastica.data.bands import band_pass, spectral_bands
from plastica.data.cache import Cache


def test_the_bank_has_130_bands_of_which_113_are_distinct():
    edges = cached_job("task=mg17_band").task.bands.edges
    assert (len(edges), len(np.unique(edges, axis=0))) == (130, 113)
    assert {(0.05, 0.06), (0.051, 0.151), (0.35, 0.45)} <= set(map(tuple, edges.round(9)))


@pytest.mark.parametrize(("frequency", "gain"), [(0.045, 1), (0.04, 0.5**0.5), (0.2, 0)])
def test_edges_are_half_power_points_in_cycles_per_sample(frequency, gain):
    wave = np.sin(2 * np.pi * frequency * np.arange(4000))
    filtered = band_pass(wave, np.array([[0.04, 0.05]]), 2)
    assert filtered[2000:].std() * 2**0.5 == pytest.approx(gain, abs=0.01)


def test_chosen_bands_crowd_around_the_spectral_peak():
    edges = spectral_bands(np.sin(2 * np.pi * 0.1 * np.arange(4000)) + noise(4000, 1)[:, 0] / 99, 6)
    assert (np.abs(edges.mean(axis=1) - 0.1) < 0.01).sum() >= 2
    assert 0 < edges.min() < edges.max() < 0.5


@pytest.fixture
def henon():
    return cached_job("task=henon").task.series


def test_a_stored_dataset_is_not_generated_again(henon, monkeypatch):
    first = Cache(Path("c")).get(henon)
    monkeypatch.delattr(type(henon), "generate")
    np.testing.assert_array_equal(Cache(Path("c")).get(henon), first)


def test_another_recipe_leaves_the_tracked_file_alone(henon):
    cache = Cache(Path("c"))
    usual, tracked = cache.get(henon), Path("c/henon.npz").read_bytes()
    assert not np.array_equal(cache.get(replace(henon, a=1.3)), usual)
    assert Path("c/henon.npz").read_bytes() == tracked


@pytest.mark.parametrize(
    "damage", [lambda b: b[:900], lambda b: b[:5000] + b"oops" + b[5004:], lambda b: b""]
)
def test_a_damaged_file_is_rebuilt_to_the_same_bytes(henon, damage):
    path = Path("c/henon.npz")
    usual, whole = Cache(path.parent).get(henon), path.read_bytes()
    path.write_bytes(damage(whole))
    np.testing.assert_array_equal(Cache(path.parent).get(henon), usual)
    assert path.read_bytes() == whole

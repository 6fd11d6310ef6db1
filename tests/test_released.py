"""All that version 0.1.0 offered is still there. The fixture is never regenerated."""

import importlib
import inspect
import json
import pickle
from pathlib import Path

import pytest
from helpers import LOADER

import plastica
from plastica.core.provenance import config_options
from plastica.moved import MOVED

RELEASED = json.loads((Path(__file__).parent / "fixtures/released-0.1.0.json").read_text())


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_name_imports_and_takes_its_arguments(name):
    module, _, attribute = name.rpartition(".")
    found = getattr(importlib.import_module(module), attribute)
    if wanted := RELEASED["names"][name].split():
        parameters = inspect.signature(found).parameters
        assert set(wanted) <= set(parameters)
        new = [own for key, own in parameters.items() if key not in wanted]
        assert all(own.default is not own.empty for own in new)
        by_position = [k for k, own in parameters.items() if own.kind is own.POSITIONAL_OR_KEYWORD]
        kept = [key for key in wanted if key in by_position]
        assert by_position[: len(kept)] == kept


@pytest.mark.parametrize("option", RELEASED["options"])
def test_a_released_option_composes_with_each_of_its_keys(option):
    group = option.partition("=")[0]
    keys = [f"{group}.{key}=null" for key in RELEASED["options"][option].split()]
    config = LOADER.compose([option, *keys])
    assert config.hydra.runtime.choices[group] == option.partition("=")[2]


def test_the_released_keys_of_a_run_and_the_experiments_remain():
    keys = [f"{key}=null" for key in RELEASED["keys"].split()]
    assert LOADER.compose(keys).trials is None
    assert set(RELEASED["experiments"].split()) <= set(config_options("experiment"))


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_the_same_module_under_its_old_name(old):
    assert importlib.import_module(old) is importlib.import_module(MOVED[old])


def test_a_pickle_that_names_a_moved_module_loads():
    assert pickle.loads(b"cplastica.estimators.kinds\nESNRegressor\n.") is plastica.ESNRegressor


def test_every_name_of_the_package_resolves():
    assert all(getattr(plastica, name) for name in plastica.__all__)

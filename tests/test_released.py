"""All that the releases offered is still there. Their fixtures are never regenerated."""

import importlib.util
import inspect
import json
import pickle
from pathlib import Path

import pytest
from helpers import LOADER

import plastica
from plastica.core.provenance import config_options
from plastica.moved import MOVED

FIXTURES = Path(__file__).parent / "fixtures"
FIRST = json.loads((FIXTURES / "released-0.1.0.json").read_text())
SECOND = json.loads((FIXTURES / "released-5e673e3.json").read_text())  # what was new in it


def in_both(part):
    return [
        pytest.param(*item, id=item[0]) for item in (*FIRST[part].items(), *SECOND[part].items())
    ]


def released(name):
    module, _, attribute = name.rpartition(".")
    return getattr(importlib.import_module(module), attribute)


@pytest.mark.parametrize(("name", "arguments"), in_both("names"))
def test_a_released_name_imports_and_takes_its_arguments(name, arguments):
    found = released(name)
    wanted = arguments.split()
    if not wanted:
        return
    parameters = inspect.signature(found).parameters
    assert set(wanted) <= set(parameters)
    new = [parameter for key, parameter in parameters.items() if key not in wanted]
    assert all(parameter.default is not parameter.empty for parameter in new)
    by_position = [key for key, p in parameters.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    kept = [key for key in wanted if key in by_position]
    assert by_position[: len(kept)] == kept


def test_every_released_class_keeps_its_public_members():
    missing = [
        f"{name}.{member}"
        for name, members in SECOND["members"].items()
        for member in members.split()
        if not hasattr(released(name), member)
    ]
    assert missing == []


def test_every_released_module_imports():
    missing = [name for name in SECOND["modules"] if not importlib.util.find_spec(name)]
    assert missing == []


def test_every_released_option_has_each_of_its_keys():
    for option in FIRST["options"] | SECOND["options"]:
        group, _, choice = option.partition("=")
        keys = {
            key for release in (FIRST, SECOND) for key in release["options"].get(option, "").split()
        }
        config = LOADER.compose([option, *(f"{group}.{key}=null" for key in keys)])
        assert config.hydra.runtime.choices[group] == choice


@pytest.mark.parametrize("release", [FIRST, SECOND], ids=["first", "second"])
def test_the_released_keys_of_a_run_and_the_experiments_remain(release):
    keys = [f"{key}=null" for key in release["keys"].split()]
    assert LOADER.compose(keys).trials is None
    assert set(release["experiments"].split()) <= set(config_options("experiment"))


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_the_same_module_under_its_old_name(old):
    assert importlib.import_module(old) is importlib.import_module(MOVED[old])


def test_a_pickle_that_names_a_moved_module_loads():
    assert pickle.loads(b"cplastica.estimators.kinds\nESNRegressor\n.") is plastica.ESNRegressor


def test_every_name_of_the_package_resolves():
    assert all(getattr(plastica, name) for name in plastica.__all__)

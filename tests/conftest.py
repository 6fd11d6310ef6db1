import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from scipy import linalg  # noqa: F401  (loads its BLAS, so that the limit below reaches it)
from threadpoolctl import threadpool_limits

from plastica.config.loader import Loader
from plastica.tracking import sender

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")

threadpool_limits(1)  # on small matrices, threads only get in each other's way

REAL_DATA = os.environ.get("PLASTICA_DATA")


def pytest_collection_finish():
    """Let the garbage collector skip the imported libraries, and run as seldom as in a command."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Every test works in an empty folder, away from the user's data and MLflow store."""
    monkeypatch.chdir(tmp_path)
    for name in ("MLFLOW_TRACKING_URI", "PLASTICA_DATA"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(autouse=True)
def ready_made_store(tmp_path_factory, monkeypatch):
    """MLflow takes seconds to make a new store, so each test gets a copy of the first one."""
    empty = tmp_path_factory.getbasetemp() / "empty.db"
    follow_move = sender.follow_move

    def copy_first(database):
        if not database.stat().st_size:
            if not empty.exists():
                from mlflow import MlflowClient

                MlflowClient(f"sqlite:///{empty}").search_experiments()
            shutil.copyfile(empty, database)
        follow_move(database)

    monkeypatch.setattr(sender, "follow_move", copy_first)


@pytest.fixture(scope="session")
def first_loader():
    return Loader()


@pytest.fixture(autouse=True)
def configs_merged_once(request, first_loader, monkeypatch):
    """The quick tests share what Hydra has made of the built-in configs, which never change."""
    if request.node.get_closest_marker("slow"):
        return
    initialise = Loader.__init__

    def sharing(loader, config_dir=None, rules_in_memory=None):
        initialise(loader, config_dir, rules_in_memory)
        if not config_dir and not rules_in_memory:
            for name in ("_loader", "_merged", "implied"):
                setattr(loader, name, getattr(first_loader, name))

    monkeypatch.setattr(Loader, "__init__", sharing)


@pytest.fixture
def real_data(monkeypatch):
    """Gives the path of a public data file or folder, and skips the test if it is not there."""
    folder = Path(__file__).parents[1] / (REAL_DATA or "data")
    monkeypatch.setenv("PLASTICA_DATA", str(folder))

    def find(*names):
        if absent := [name for name in names if not (folder / name).exists()]:
            pytest.skip(f"{absent[0]} is not in data/, or in the folder that PLASTICA_DATA names")
        return folder / names[0]

    return find

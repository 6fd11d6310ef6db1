import functools
import re
import threading
import zipfile
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
from helpers import cli, read_csv

from plastica.data import public


@pytest.fixture
def mirror(monkeypatch):
    """A loopback server with a small stand-in for the EEG file."""
    Path("served").mkdir()
    served = Path("served/eeg-eye-state.arff")
    served.write_text("@attribute a real\n@data\n1\n2\n")
    handler = functools.partial(SimpleHTTPRequestHandler, directory=served.parent.resolve())
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/{served.name}"
        file = public.PublicFile(served.name, url, public.checksum(served))
        monkeypatch.setitem(public.DATASETS, "eeg_eye", [file])
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        yield served
        server.shutdown()


def test_fetch_downloads_once(mirror):
    content = mirror.read_bytes()
    assert cli("fetch", "eeg_eye") == 0
    mirror.unlink()
    assert cli("fetch", "eeg_eye") == 0
    assert public.local_paths("eeg_eye")[0].read_bytes() == content


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(lambda p: p.write_text("@data\n3"), "wrong checksum"), (Path.unlink, "404")],
)
def test_a_bad_download_leaves_nothing_behind(mirror, capsys, spoil, message):
    spoil(mirror)
    assert cli("fetch", "eeg_eye") == 1
    assert message in capsys.readouterr().err
    assert not list(Path("data").iterdir())


def test_a_different_local_file_is_not_overwritten(mirror):
    Path("data").mkdir()
    Path("data", mirror.name).write_text("mine")
    assert cli("fetch", "eeg_eye") == 2
    assert Path("data", mirror.name).read_text() == "mine"


def test_without_the_file_the_experiment_is_skipped_and_succeeds(capsys):
    assert cli("experiment=wang_fig13", "trials=2", "tracking.enabled=false", "out=out") == 0
    assert "plastica fetch eeg_eye" in capsys.readouterr().err
    assert {row["status"] for row in read_csv("out/trials.csv")} == {"skipped"}


@pytest.mark.parametrize(
    "dataset", [name for name, files in public.DATASETS.items() if files[0].sha256]
)
def test_the_real_files_have_the_recorded_checksums(real_data, dataset):
    real_data(*(file.name for file in public.DATASETS[dataset]))
    expected = [file.sha256 for file in public.DATASETS[dataset]]
    assert [public.checksum(path) for path in public.local_paths(dataset)] == expected


def test_recordings_are_unpacked_from_their_archive_and_nothing_else_is(mirror, monkeypatch):
    with zipfile.ZipFile("served/all.zip", "w") as packed:
        for name in ("set/recordings/0_a_0.wav", "set/recordings/1_a_0.wav", "set/README.md"):
            packed.writestr(name, name)
    Path("copy").mkdir()
    for name in ("0_a_0.wav", "1_a_0.wav"):
        Path("copy", name).write_text(f"set/recordings/{name}")
    url = public.DATASETS["eeg_eye"][0].url.replace(mirror.name, "all.zip")
    monkeypatch.setitem(
        public.DATASETS, "fsdd", [public.PublicFile("fsdd", url, public.checksum(Path("copy")))]
    )
    assert cli("fetch", "fsdd") == 0
    assert sorted(file.name for file in Path("data").rglob("*")) == [
        "0_a_0.wav",
        "1_a_0.wav",
        "fsdd",
    ]


def test_a_set_with_no_stable_address_says_where_to_put_it(capsys):
    assert cli("fetch", "arabic_digits") == 2
    assert "put a copy from its archive under data/" in capsys.readouterr().err


def test_an_address_on_github_names_a_full_commit_or_a_release():
    urls = [file.url for files in public.DATASETS.values() for file in files]
    for url in filter(lambda url: "github" in url, urls):
        assert re.search(r"/([0-9a-f]{40}|v\d+\.\d+\.\d+)[/.]", url), url

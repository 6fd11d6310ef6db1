"""Which code made a result."""

import functools
import hashlib
import json
import platform
import subprocess
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries its own copy. An editable install reads the checkout's, which cannot go stale.
CONF = PACKAGE / "conf" if (PACKAGE / "conf").is_dir() else PACKAGE.parents[1] / "conf"


def hash_files(paths: Iterable[Path]) -> str:
    """A short hash of the files' contents."""
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()[:12]


def hash_data(*values: object) -> str:
    """A short hash of values that JSON can hold. The order of keys counts, as in a chain."""
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:12]


@functools.cache
def code_version() -> str:
    """The package version, and a hash of all source that can change a trial's numbers."""
    sources = sorted(PACKAGE.rglob("*.py"))
    simulation = [path for path in sources if "report" not in path.relative_to(PACKAGE).parts]
    return f"{version('plastica')}+{hash_files(simulation)}"


def versions() -> dict[str, str]:
    """The versions that a run records."""
    packages = {name: version(name) for name in ("numpy", "scipy", "numba", "hydra-core")}
    return {"plastica": code_version(), "python": platform.python_version(), **packages}


def git_commit() -> str | None:
    """The commit of the checkout that the package runs from, if it runs from one."""
    checkout = PACKAGE.parents[1]
    if not (checkout / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True).stdout.strip()
    except OSError:
        return None

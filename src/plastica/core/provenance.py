"""Where the code and its configs are, and which version of them made a result."""

import ast
import contextlib
import functools
import hashlib
import json
import os
import platform
import subprocess
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries its own copy. An editable install reads the checkout's, which cannot go stale.
CONF = PACKAGE / "conf" if (PACKAGE / "conf").is_dir() else PACKAGE.parents[1] / "conf"


# Code that cannot change a trial's numbers. What the readers do shows in the dataset's hash.
_OUTSIDE_TRIALS = (
    "report/",
    "runner/",
    "papers/",
    "tracking/",
    "interface/",
    "config/",
    "io/",
    "data/public.py",
    "study/",
    "estimators/",
    "rules/contract.py",
    "core/settings.py",
    "core/files.py",
    "core/provenance.py",
    "moved.py",
)
_RUNNER_IN_TRIALS = ("runner/job.py", "runner/tuning.py")


def importing_this_package() -> dict[str, str]:
    """The environment that makes another Python import this checkout, and not an installed one."""
    paths = [str(PACKAGE.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {} if CONF.parent == PACKAGE else {"PYTHONPATH": os.pathsep.join(paths)}


def config_options(group: str) -> list[str]:
    """The names of the configs that ship in ``group``."""
    return sorted(path.stem for path in CONF.glob(f"{group}/*.yaml"))


def hash_code(paths: Iterable[Path]) -> str:
    """A short hash of Python files that ignores their comments, docstrings and layout."""
    return hash_data(*(_outline(ast.parse(path.read_bytes())) for path in paths))


def _outline(node: object) -> object:
    """A syntax tree as plain data that is the same in every version of Python.

    ``ast.dump`` is not: new versions add empty fields, and empty pieces to formatted strings.
    """
    if isinstance(node, list):
        return [own for own in map(_outline, node) if own is not None]
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return None
    if isinstance(node, ast.Constant):
        return [ascii(node.value)]
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.JoinedStr):
        fields["values"] = [own for own in node.values if getattr(own, "value", None) != ""]
    filled = {name: _outline(value) for name, value in fields.items() if value not in (None, [])}
    return [type(node).__name__, sorted(filled.items())]


def trial_sources() -> list[Path]:
    """The package's files that can change a trial's numbers."""
    names = sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py"))
    kept = [n for n in names if n in _RUNNER_IN_TRIALS or not n.startswith(_OUTSIDE_TRIALS)]
    return [PACKAGE / name for name in kept]


def hash_data(*values: object) -> str:
    """A short hash of values that JSON can hold. The order of keys counts, as in a chain."""
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:12]


def stored_experiments() -> list[str]:
    """The experiments that need no data of the user's, and whose results the repository keeps."""
    return [name for name in config_options("experiment") if name != "compare"]


@functools.cache
def code_version() -> str:
    """The package version, and a hash of :func:`trial_sources`."""
    from plastica.core import files  # brings in NumPy, which --help does without

    sources = trial_sources()
    # Parsing them takes half a second in every process, so the hash is kept beside the bytecode.
    content = hashlib.sha256(b"\0".join(path.read_bytes() for path in [*sources, Path(__file__)]))
    kept = PACKAGE / "__pycache__" / f"code-{content.hexdigest()[:24]}.txt"
    try:
        code = kept.read_text()
    except OSError:
        code = hash_code(sources)
        with contextlib.suppress(OSError):
            files.write_text(kept, code)
    return f"{version('plastica')}+{code}"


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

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

# Code that is known not to change a trial's numbers. All else counts, so a new file in a folder
# that trials use makes results stale until it is listed here, and never the other way round.
_OUTSIDE_TRIALS = (
    # These only read results, or take commands.
    "report/",
    "papers/",
    "tracking/",
    "interface/",
    "study/baselines.py",
    "study/differences.py",
    "study/paired.py",
    "study/ranking.py",
    "study/results.py",
    "study/rivals.py",
    "study/statistics.py",
    "study/uncertainty.py",
    "study/references.py",
    "study/chosen_references.py",
    "study/migrations.py",
    "study/pairing.py",
    "study/pooling.py",
    "study/precision.py",
    "study/training_luck.py",
    # These decide only how many trials there are.
    "study/rounds.py",
    "study/stopping.py",
    # What these do shows in the dataset's hash.
    "io/",
    "data/public.py",
    # What these do shows in a job's settings.
    "config/changes.py",
    "config/implied.py",
    "config/loader.py",
    "config/named.py",
    "config/repository.py",
    "config/resolving.py",
    "runner/design.py",
    "runner/expansion.py",
    "runner/given_networks.py",
    "runner/overrides.py",
    "runner/plan.py",
    "runner/readings.py",
    "runner/rivals.py",
    "runner/sweep.py",
    "runner/text_values.py",
    # These start, watch and stop processes, or write what no trial reads.
    "runner/cluster.py",
    "runner/execute.py",
    "runner/guardian.py",
    "runner/progress.py",
    "runner/tuned_configs.py",
    # No trial calls these, or they only check and store.
    "estimators/",
    "rules/contract.py",
    "core/settings.py",
    "core/files.py",
    "core/provenance.py",
    "study/limits.py",
    "moved.py",
)
_IN_TRIALS_ALL_THE_SAME = ("estimators/parameters.py",)  # it applies a candidate to a rule object


def importing_this_package() -> dict[str, str]:
    """The environment that makes another Python import this checkout, and not an installed one."""
    if CONF.parent == PACKAGE:  # a wheel, which any Python of this environment finds
        return {}
    paths = [str(PACKAGE.parent)]
    if os.environ.get("PYTHONPATH"):
        paths.append(os.environ["PYTHONPATH"])
    return {"PYTHONPATH": os.pathsep.join(paths)}


def config_options(group: str) -> list[str]:
    """The names of the configs that ship in ``group``."""
    return sorted(path.stem for path in CONF.glob(f"{group}/*.yaml"))


def stored_experiments() -> list[str]:
    """The experiments that need no data of the user's, and whose results the repository keeps."""
    on_any_task = ("compare", "drift", "rescue")
    return [name for name in config_options("experiment") if name not in on_any_task]


def hash_data(*values: object) -> str:
    """A short hash of values that JSON can hold. The order of keys counts, as in a chain."""
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:12]


def hash_code(paths: Iterable[Path]) -> str:
    """A short hash of Python files that ignores their comments, docstrings and layout."""
    return hash_syntax(ast.parse(path.read_bytes()) for path in paths)


def hash_syntax(trees: Iterable[ast.AST]) -> str:
    """:func:`hash_code` for files that are parsed already."""
    return hash_data(*map(_outline, trees))


def _outline(node: object) -> object:
    """A syntax tree as plain data that is the same in every version of Python. None is a docstring.

    ``ast.dump`` is not the same: new versions add empty fields, and empty pieces to f-strings.
    """
    if isinstance(node, list):
        return [outline for outline in map(_outline, node) if outline is not None]
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return None
    if isinstance(node, ast.Constant):
        return [ascii(node.value)]
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.JoinedStr):
        fields["values"] = [piece for piece in node.values if getattr(piece, "value", None) != ""]
    filled = {name: _outline(value) for name, value in fields.items() if value not in (None, [])}
    return [type(node).__name__, sorted(filled.items())]


def trial_sources() -> list[Path]:
    """The package's files that can change a trial's numbers."""
    names = sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py"))
    return [
        PACKAGE / name
        for name in names
        if name in _IN_TRIALS_ALL_THE_SAME or not name.startswith(_OUTSIDE_TRIALS)
    ]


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
    names = ("numpy", "scipy", "numba", "hydra-core", "optuna", "cmaes")
    packages = {name: version(name) for name in names}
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

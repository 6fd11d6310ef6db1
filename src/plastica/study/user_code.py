"""The code outside this package that a job runs: the user's modules, and the libraries they use.

A job's results are reused only while all of that is unchanged. The modules are found by reading
their import statements, so one that is imported inside a function counts too.
"""

import ast
import contextlib
import functools
import hashlib
import importlib
import importlib.metadata
import importlib.util
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from plastica.core import provenance
from plastica.core.settings import InputError

_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))
_FOLDERS_OF_PACKAGES = {"site-packages", "dist-packages"}

# For each set of the user's modules that this process has run, the files that it then relied on.
_RELIED_ON: dict[tuple[str, ...], dict[Path, str]] = {}


def is_installed(path: Path) -> bool:
    """Whether a file belongs to Python, to an installed library or to this package."""
    if _FOLDERS_OF_PACKAGES.intersection(path.parts):
        return True
    return path.is_relative_to(_STANDARD_LIBRARY) or path.is_relative_to(provenance.PACKAGE)


def is_users_module(name: str) -> bool:
    """Whether ``name`` is a module of the user's own, whether or not it is loaded."""
    if name == "__main__":  # which has no file in a notebook
        return True
    path = _file_of(name)
    return path is not None and not is_installed(path)


def file_digest(path: Path) -> str:
    """A hash of a file's bytes. It is empty for a file that is gone."""
    try:
        status = path.stat()
        return _digest(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError):
        return ""


@functools.lru_cache(maxsize=1024)
def _digest(path: Path, *state_of_the_file: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


class UserCode:
    """What the modules ``names`` consist of, and all that they import.

    Attributes:
        modules: The file of each of the user's modules. A module follows those that it imports.
        libraries: The version of each library that one of those, or one of ``names``, imports.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self.modules: dict[str, Path] = {}
        self.libraries: dict[str, str] = {}
        self._visited: set[str] = set()
        for name in names:
            self._visit(name, is_named=True)

    def _visit(self, name: str, is_named: bool = False) -> None:
        package = name.partition(".")[0]
        if name in self._visited or package in sys.stdlib_module_names:
            return
        if package == "plastica" and not is_named:
            return
        path = _file_of(name)
        if path is None:
            return
        is_library = is_installed(path)
        if is_library and package != "plastica":
            self.libraries[package] = library_version(package)
        if is_library and not is_named:
            return  # its version stands for all its code

        self._visited.add(name)
        for imported in _imports(name, path):
            self._visit(imported)
        if package != "plastica":
            self.modules[name] = path

    @property
    def digest(self) -> str:
        """A hash of it all, less comments and docstrings."""
        sources = {name: _code_digest(path) for name, path in self.modules.items()}
        return provenance.hash_data(sorted(sources.items()), sorted(self.libraries.items()))

    def texts(self) -> Iterator[tuple[str, Path]]:
        """Each string that stands in the user's modules, with the folder of its module."""
        for path in self.modules.values():
            for node in ast.walk(_syntax_tree(path)):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    yield node.value, path.parent

    def relies_on(self, paths: Iterable[Path]) -> None:
        """Note that these modules, as they are now loaded, may hold the content of ``paths``."""
        if not self.modules:
            return
        digests = _RELIED_ON.setdefault(tuple(self.modules), {})
        for path in paths:
            if path not in digests:
                digests[path] = file_digest(path)


def reload_edited() -> None:
    """Load the user's modules again where a file has changed since this process last ran them.

    Otherwise a notebook would run the old code, and store the results as those of the new.
    """
    for names, digests in list(_RELIED_ON.items()):
        current = {path: file_digest(path) for path in digests}
        if current == digests:
            continue
        importlib.invalidate_caches()
        for name in names:
            _reload(name)
        del _RELIED_ON[names]


def _reload(name: str) -> None:
    module = sys.modules.get(name)
    if module is None or name == "__main__":
        return
    try:
        importlib.reload(module)
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and error.name == name:
            del sys.modules[name]  # it is gone, which matters only to a run that uses it
        else:
            raise InputError(f"{module.__file__} was edited, and now fails: {error!r}") from None


@functools.cache
def library_version(package: str) -> str:
    """The version of the installed library that is imported as ``package``."""
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:  # as with sklearn, which is scikit-learn
        distributions = _distributions().get(package, [])
        return " ".join(map(importlib.metadata.version, sorted(distributions)))


_distributions = functools.cache(importlib.metadata.packages_distributions)


def _file_of(name: str) -> Path | None:
    """Where the module ``name`` is, if there is such a module. Nothing is imported to find out."""
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(_find(name), "origin", None)
    if isinstance(origin, str) and Path(origin).is_file():
        return Path(origin).absolute()
    return None


def _find(name: str) -> ModuleSpec | None:
    parent_name = name.rpartition(".")[0]
    try:
        if not parent_name or name in sys.modules:
            return importlib.util.find_spec(name)
        parent = _find(parent_name)
        if parent is None or not parent.submodule_search_locations:
            return None
        return PathFinder.find_spec(name, list(parent.submodule_search_locations))
    except (ImportError, ValueError, KeyError):
        return None


def _imports(name: str, path: Path) -> list[str]:
    """The names of all modules that the module ``name`` may import. Some may be no modules."""
    package = name if path.stem == "__init__" else name.rpartition(".")[0]
    wanted = [package]
    for level, imported in _import_statements(path, file_digest(path)):
        with contextlib.suppress(ImportError):  # a relative import that leads nowhere
            wanted.append(importlib.util.resolve_name("." * level + imported, package))

    with_parents = []
    for dotted in filter(None, wanted):
        parts = dotted.split(".")
        with_parents += [".".join(parts[:length]) for length in range(1, len(parts) + 1)]
    return list(dict.fromkeys(with_parents))


@functools.lru_cache(maxsize=1024)
def _import_statements(path: Path, digest: str) -> list[tuple[int, str]]:
    """The number of leading dots and the dotted name of everything that a file imports."""
    found = []
    for node in ast.walk(_syntax_tree(path)):
        if isinstance(node, ast.Import):
            found += [(0, alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            prefix = f"{node.module}." if node.module else ""
            found += [(node.level, prefix + alias.name) for alias in node.names]
    return found


def _syntax_tree(path: Path) -> ast.Module:
    """A file's code. A compiled module, or one that Python could not import, has none."""
    return _parsed(path, file_digest(path))


@functools.lru_cache(maxsize=256)
def _parsed(path: Path, digest: str) -> ast.Module:
    try:
        return ast.parse(path.read_bytes())
    except (SyntaxError, ValueError, FileNotFoundError):
        return ast.Module([], [])


def _code_digest(path: Path) -> str:
    tree = _syntax_tree(path)
    return provenance.hash_syntax([tree]) if tree.body else file_digest(path)

"""Which of the package's modules some code can reach, as its imports tell.

Nothing is imported to find that out. Importing one name from a package such as ``plastica.tasks``
loads all its modules, but only the module that defines the name can change a result.
"""

import ast
import functools
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from plastica.moved import MOVED

_DOTTED_NAME = re.compile(r"plastica(\.\w+)+")


class ImportGraph:
    """The modules of the package in the folder ``package``, each parsed when it is first needed."""

    def __init__(self, package: Path) -> None:
        self._paths = {}
        for path in package.rglob("*.py"):
            parts = path.relative_to(package.parent).with_suffix("").parts
            self._paths[".".join(parts).removesuffix(".__init__")] = path
        self.syntax = functools.cache(self._parse)
        self._used_by = functools.cache(self._find_used)

    def path(self, module: str) -> Path:
        """The file of ``module``."""
        return self._paths[module]

    def reachable(
        self, names: Iterable[str], is_idle: Callable[[str, str], bool] = lambda *_: False
    ) -> set[str]:
        """The modules that define the dotted ``names``, and all that those use in turn.

        Args:
            is_idle: Whether an import, given as its user and the module used, can be ignored.
        """
        reached = {self.home_of(name) for name in names}
        waiting = list(reached)
        while waiting:
            user = waiting.pop()
            for used in self._used_by(user) - reached:
                if not is_idle(user, used):
                    reached.add(used)
                    waiting.append(used)
        return reached

    def home_of(self, name: str) -> str:
        """The module that a dotted name stands for, or that defines what it stands for."""
        module = name
        attributes: list[str] = []
        while MOVED.get(module, module) not in self._paths:
            module, _, attribute = module.rpartition(".")
            attributes.insert(0, attribute)
            if not module:
                raise LookupError(f"{name} is not in the package")
        module = MOVED.get(module, module)
        source = self._passed_on(module).get(attributes[0]) if attributes else None
        return self.home_of(source) if source else module

    def _parse(self, module: str) -> ast.Module:
        return ast.parse(self._paths[module].read_bytes())

    def _passed_on(self, module: str) -> dict[str, str]:
        """If a module is a package that only gathers names from others: where each comes from.

        A package that renames or defines anything counts as a whole, with all that it imports.
        """
        if self._paths[module].name != "__init__.py":
            return {}
        sources: dict[str, str] = {}
        for statement in self.syntax(module).body:
            if isinstance(statement, ast.ImportFrom):
                if any(alias.asname for alias in statement.names):
                    return {}
                package = self._imported_from(statement, module)
                sources |= {alias.name: f"{package}.{alias.name}" for alias in statement.names}
            elif not _is_docstring_or_all(statement):
                return {}
        return sources

    def _find_used(self, module: str) -> frozenset[str]:
        names = self._names_in(self.syntax(module), module)
        return frozenset(self.home_of(name) for name in names if _DOTTED_NAME.fullmatch(name))

    def _names_in(self, node: ast.AST, module: str) -> Iterator[str]:
        """What ``node`` imports, at any depth, and its strings, which may name code to load."""
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = self._imported_from(node, module)
            yield from (f"{package}.{alias.name}".removesuffix(".*") for alias in node.names)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            if _DOTTED_NAME.fullmatch(node.value) and self._is_code(node.value):
                yield node.value
        elif isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
            for statement in node.orelse:
                yield from self._names_in(statement, module)
        else:
            for child in ast.iter_child_nodes(node):
                yield from self._names_in(child, module)

    def _is_code(self, name: str) -> bool:
        """Whether a dotted string begins with a module. The name of a tag or a file does not."""
        return ".".join(name.split(".")[:2]) in self._paths

    def _imported_from(self, statement: ast.ImportFrom, module: str) -> str:
        """The full name of what stands after ``from`` in a statement of ``module``."""
        if not statement.level:
            return str(statement.module)
        is_package = self._paths[module].name == "__init__.py"
        steps_up = statement.level - 1 if is_package else statement.level
        package = module.rsplit(".", steps_up)[0]
        return f"{package}.{statement.module}" if statement.module else package


def _is_docstring_or_all(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.Expr):
        return isinstance(statement.value, ast.Constant)
    return isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "__all__"


def names_in_text(text: str) -> list[str]:
    """The dotted names of the package that ``text`` holds."""
    return [match[0] for match in _DOTTED_NAME.finditer(text)]

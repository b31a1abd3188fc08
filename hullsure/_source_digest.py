"""A digest of the source code on which a module depends."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from hullsure._version import __version__

_INSTALLED_IN = Path(__file__).parents[1]


@cache
def source_digest(module: str) -> str:
    """A digest of the module and of every Hullsure module that it imports, at any depth."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources:
            sources[name] = _source(name)
            waiting += _imports(name)
    # The version is the one in memory: a process that outlives an upgrade reads the new files, but may
    # still hold modules of the old release.
    described = repr((__version__, sorted(sources.items())))
    return hashlib.sha256(described.encode()).hexdigest()[:16]


def _source(module: str) -> bytes:
    """The module's text, or nothing if the name is that of a function or a constant."""
    stem = _INSTALLED_IN.joinpath(*module.split("."))
    for path in (stem / "__init__.py", stem.with_suffix(".py")):
        if path.is_file():
            return path.read_bytes()
    return b""


@cache
def _imports(module: str) -> list[str]:
    """The names in Hullsure that the module imports when it is loaded."""
    names = (name for statement in ast.parse(_source(module)).body for name in _imported_by(statement))
    return [name for name in names if name.partition(".")[0] == __package__]


def _imported_by(statement: ast.stmt) -> Iterator[str]:
    if isinstance(statement, ast.Import):
        yield from (alias.name for alias in statement.names)
    elif isinstance(statement, ast.ImportFrom) and statement.module:
        yield statement.module
        # Any of these may be a module.
        yield from (f"{statement.module}.{alias.name}" for alias in statement.names)

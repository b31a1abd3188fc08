"""Every name that the library exports has a docstring, which names each of its parameters."""

import ast
import dataclasses
import importlib
import inspect
import re
import textwrap
from functools import cached_property

import pytest

from hullsure.strength import Formula
from manual import public_names

# The keys of jobs and their results are in the manual instead.
MODULES = [name for name in public_names() if name.split(".")[0] == "hullsure" and name != "hullsure.jobs"]


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("hullsure")


def parameters_of(function):
    names = inspect.signature(function).parameters
    return [name for name in names if name not in ("self", "cls") and not name.startswith("_")]


def parts_of(name, value):
    """The name, docstring and parameters of an exported value, and of each of its public methods."""
    if isinstance(value, Formula):
        yield name, vars(value).get("__doc__"), list(value.parameters)
    elif inspect.isfunction(value):
        yield name, value.__doc__, parameters_of(value)
    elif inspect.isclass(value):
        yield from parts_of_class(name, value)


def parts_of_class(name, cls):
    # A dataclass or a named tuple with no docstring is given its signature as one.
    text = ast.get_docstring(ast.parse(textwrap.dedent(inspect.getsource(cls))).body[0])
    has_fields = dataclasses.is_dataclass(cls) or issubclass(cls, tuple)
    if text and is_ours(cls.__init__):
        text += cls.__init__.__doc__ or ""
    yield name, text, parameters_of(cls) if has_fields or is_ours(cls.__init__) else []
    for member in {member for base in filter(is_ours, cls.__mro__) for member in vars(base)}:
        if member.startswith("_") and member != "__call__":
            continue
        method = getattr(cls, member)
        if isinstance(method, property | cached_property):
            yield f"{name}.{member}", inspect.getdoc(method), []
        elif inspect.isfunction(method) or inspect.ismethod(method):
            yield f"{name}.{member}", inspect.getdoc(method), parameters_of(method)


def omissions(name, value):
    for part, text, parameters in parts_of(name, value):
        if not text:
            yield f"{part} has no docstring"
        elif unnamed := [key for key in parameters if key not in re.findall(r"\w+", text)]:
            yield f"{part} does not name {', '.join(unnamed)}"


@pytest.mark.parametrize("name", MODULES)
def test_every_exported_name_documents_its_parameters(name):
    module = importlib.import_module(name)
    lines = sorted(
        line for exported in module.__all__ for line in omissions(exported, getattr(module, exported))
    )
    assert not lines, "\n".join(lines)


@dataclasses.dataclass
class Plate:
    thickness_mm: float

    def area(self, breadth_m, span_m):
        """The area of a strip `breadth_m` wide."""

    @property
    def mass(self): ...


def test_an_omission_is_found(monkeypatch):
    monkeypatch.setitem(globals(), "is_ours", lambda thing: thing is Plate)
    assert sorted(omissions("Plate", Plate)) == [
        "Plate has no docstring",
        "Plate.area does not name span_m",
        "Plate.mass has no docstring",
    ]

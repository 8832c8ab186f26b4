"""What the API reference holds: the public names, and the types that their annotations lead to."""

import ast
import dataclasses
import inspect
import re
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, get_args, get_origin, get_type_hints

import emscore
from emscore import authoring
from emscore.roads import download

# Results carry these for the program's own use, and their docstrings say that they may change.
_WORKINGS = {"SearchRequest", "SimulationRuns"}


@cache
def pages() -> dict[str, dict[str, Any]]:
    """For each page of docs/api, its objects by dotted name. None is on two pages."""
    main = _named(emscore, emscore.__all__)
    roads = _named(download, ["download_streets", "OsmService"])
    listed = {
        "functions": {name: it for name, it in main.items() if not inspect.isclass(it)},
        "classes": {name: it for name, it in main.items() if inspect.isclass(it)},
        "roads": roads,
        "authoring": _named(authoring, sorted(set(authoring.__all__) - set(emscore.__all__))),
    }
    public = [it for page in listed.values() for it in page.values() if is_callable_api(it)]
    found = list(public)
    for each in found:  # which grows
        found += [kind for kind in dict.fromkeys(_types_used_by(each)) if kind not in found]
    others = sorted(found[len(public) :], key=lambda kind: kind.__name__)
    return {**listed, "types": {f"{kind.__module__}.{kind.__name__}": kind for kind in others}}


def is_callable_api(it: Any) -> bool:
    """A function or class, and not a constant."""
    return inspect.isclass(it) or inspect.isfunction(inspect.unwrap(it))


def members(kind: type) -> dict[str, Any]:
    """The functions behind a class's public methods and properties, with those it inherits."""
    found = {}
    for base in filter(is_ours, reversed(kind.__mro__)):
        for name, member in vars(base).items():
            if isinstance(member, property | cached_property):
                member = member.fget if isinstance(member, property) else member.func
            member = getattr(member, "__func__", member)
            if inspect.isfunction(member) and not name.startswith("_"):
                found[name] = member
    return {name: member for name, member in found.items() if name not in parameters(kind)}


def parameters(it: Any) -> list[str]:
    """A function's public parameters, or a class's fields and those of its constructor."""
    if not inspect.isclass(it):
        names = list(inspect.signature(it).parameters)
    elif dataclasses.is_dataclass(it):
        names = [field.name for field in dataclasses.fields(it)]
    else:
        bases = filter(is_ours, it.__mro__)
        names = [name for base in bases for name in inspect.get_annotations(base)]
        names += parameters(it.__init__) if is_ours(it.__init__) else []
    return [name for name in dict.fromkeys(names) if name not in ("self", "cls") and name[0] != "_"]


def constant_docstring(module_name: str, name: str) -> str:
    """The string that follows a constant's assignment, in the module that first defines it."""
    for node, following in pairwise([*_statements(module_name), None]):
        if isinstance(node, ast.ImportFrom) and name in (alias.name for alias in node.names):
            return constant_docstring(node.module, name)
        if isinstance(node, ast.Assign | ast.AnnAssign) and re.match(
            rf"{name}\b", ast.unparse(node)
        ):
            return ast.get_docstring(ast.Module([following], [])) or ""
    return ""


def _statements(module_name: str) -> list[ast.stmt]:
    return ast.parse(inspect.getsource(sys.modules[module_name])).body


def _named(module: Any, names: list[str]) -> dict[str, Any]:
    return {f"{module.__name__}.{name}": getattr(module, name) for name in names}


def is_ours(it: Any) -> bool:
    return (getattr(it, "__module__", None) or "").startswith("emscore.")


def _types_used_by(it: Any) -> Iterator[type]:
    parts = [it]
    if inspect.isclass(it):
        yield from _types_in(list(it.__bases__))
        parts = [*filter(is_ours, [*it.__mro__, it.__init__]), *members(it).values()]
    for part in parts:
        names = _names_for_annotations(part.__module__)
        for name, hint in get_type_hints(part, names, names).items():
            if not name.startswith("_"):
                yield from _types_in(hint)


def _types_in(hint: Any) -> Iterator[type]:
    kind = get_origin(hint) or hint
    if (
        inspect.isclass(kind)
        and is_ours(kind)
        and kind.__name__[0] != "_"
        and kind.__name__ not in _WORKINGS
    ):
        yield kind
    for part in hint if isinstance(hint, list) else get_args(hint):  # a Callable has a list
        yield from _types_in(part)


@cache
def _names_for_annotations(module_name: str) -> dict[str, Any]:
    """A module's names, with those that it imports only for the type checker."""
    names = dict(vars(sys.modules[module_name]))
    for node in _statements(module_name):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            exec(compile(ast.Module(node.body, []), module_name, "exec"), names)
    return names

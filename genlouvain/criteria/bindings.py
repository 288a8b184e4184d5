"""The values that a function reads from outside itself: globals, closures and defaults.

numba copies them into machine code, and a pickle leaves them behind, so both must know them.
"""

import copy
import dis
import pickle
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import lru_cache
from numbers import Number
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, TypeAlias

import numpy as np

# A name, after those of the modules and helper functions through which it is reached.
Path: TypeAlias = tuple[str, ...]
Bindings: TypeAlias = dict[Path, Any]

_DEFAULTS = "__defaults__"
_LIBRARIES = {"numpy", "scipy", "numba", *sys.stdlib_module_names}


def bindings_of(function: Any) -> Bindings:
    """All that a function and its helpers read, as it stands."""
    found: Bindings = {}
    seen = set()

    def visit(function: FunctionType, prefix: Path) -> None:
        seen.add(function)
        for path, value in _reads(function):
            found[prefix + path] = value
            if _is_helper(value) and value not in seen:
                visit(value, prefix + path)

    if isinstance(function, FunctionType):
        visit(function, ())
    return found


def data_in(bindings: Bindings) -> Bindings:
    """A private copy of those that are plain data."""
    return {path: copy.deepcopy(value) for path, value in bindings.items() if _is_data(value)}


def fingerprint(value: Any) -> Hashable:
    """Equal for values that give a function one meaning, as long as they are alive."""
    if _is_data(value):
        with suppress(pickle.PicklingError):  # a named tuple's class may have no importable name
            return pickle.dumps(value, protocol=4)
    return value.__code__ if _is_helper(value) else id(value)


def rebound(
    function: Any, data: Bindings, wrap: Callable[[Any], Any] = lambda f: f, helpers: bool = True
) -> Any:
    """A copy of a function, and of its `helpers`, that reads `data`. Each goes through `wrap`."""
    copies: dict[FunctionType, Any] = {}

    def copy_of(function: FunctionType, prefix: Path) -> Any:
        code, scope = function.__code__, dict(function.__globals__)
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        own_cells = {name: _copy_of_cell(cell) for name, cell in cells.items()}
        defaults = data.get((*prefix, _DEFAULTS), function.__defaults__)
        twin = FunctionType(code, scope, function.__name__, defaults, tuple(own_cells.values()))
        twin.__kwdefaults__ = function.__kwdefaults__
        copies[function] = wrap(twin)
        for path, value in _reads(function):
            if helpers and _is_helper(value):
                new = copies.get(value) or copy_of(value, prefix + path)
            else:
                new = data.get(prefix + path, value)
            name, attributes = path[0], path[1:]
            if name == _DEFAULTS or (attributes and _are_same(new, value)):
                continue
            if name in own_cells:
                own_cells[name].cell_contents = _with(
                    own_cells[name].cell_contents, attributes, new
                )
            else:
                scope[name] = _with(scope[name], attributes, new)
        return copies[function]

    return copy_of(function, ()) if isinstance(function, FunctionType) else wrap(function)


def _reads(function: FunctionType) -> Iterator[tuple[Path, Any]]:
    """Names are followed through modules, as in `settings.GAMMA`."""
    code = function.__code__
    cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
    for is_global, (name, *attributes) in _dotted_names(code):
        try:
            value = function.__globals__[name] if is_global else cells[name].cell_contents
        except (KeyError, ValueError):  # a builtin, an inner function's variable, or unset
            continue
        path = [name]
        for attribute in attributes:
            if not (isinstance(value, ModuleType) and hasattr(value, attribute)):
                break
            value = getattr(value, attribute)
            path.append(attribute)
        yield tuple(path), value
    if function.__defaults__:
        yield (_DEFAULTS,), function.__defaults__


@lru_cache(maxsize=256)
def _dotted_names(code: CodeType) -> list[tuple[bool, Path]]:
    """Each name that the code loads, with the attributes that follow, and whether it is global."""
    names: list[tuple[bool, Path]] = []
    is_open = False
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            names.append((step.opname == "LOAD_GLOBAL", (step.argval,)))
            is_open = True
        elif is_open and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            names[-1] = names[-1][0], (*names[-1][1], step.argval)
        elif step.opname != "EXTENDED_ARG":
            is_open = False
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += _dotted_names(constant)
    return list(dict.fromkeys(names))


def _is_helper(value: Any) -> bool:
    if not isinstance(value, FunctionType):
        return False
    return (value.__module__ or "").partition(".")[0] not in _LIBRARIES


def _is_data(value: Any, depth: int = 0) -> bool:
    if isinstance(value, np.ndarray):
        return not value.dtype.hasobject
    if isinstance(value, tuple) or type(value) in (list, dict, set, frozenset):
        items = value.items() if isinstance(value, dict) else value
        return depth < 8 and all(_is_data(item, depth + 1) for item in items)  # it may hold itself
    return value is None or isinstance(value, Number | str | bytes | np.generic)


def _are_same(new: Any, old: Any) -> bool:
    return new is old or (_is_data(old) and fingerprint(new) == fingerprint(old))


def _copy_of_cell(cell: CellType) -> CellType:
    try:
        return CellType(cell.cell_contents)
    except ValueError:  # it is not set yet
        return cell


def _with(holder: Any, attributes: Path, value: Any) -> Any:
    """A copy of a module that has `value` under this dotted name; with no name, the value."""
    if not attributes:
        return value
    twin = ModuleType(holder.__name__)
    vars(twin).update(vars(holder))
    setattr(twin, attributes[0], _with(getattr(holder, attributes[0]), attributes[1:], value))
    return twin

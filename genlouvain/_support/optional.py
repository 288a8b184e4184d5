"""Imports an optional dependency when it is first needed."""

import importlib
import sys
from typing import Any


def require(module: str, extra: str = "analysis") -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module.partition('.')[0]}, which is not installed: "
            f'pip install "genlouvain[{extra}]"'
        ) from error


def is_instance(thing: object, module: str, name: str) -> bool:
    """`isinstance` without an import: nobody holds a graph of a library that is not loaded."""
    return isinstance(thing, getattr(sys.modules.get(module), name, ()))

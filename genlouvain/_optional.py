"""Imports an optional dependency when it is first needed."""

import importlib
from typing import Any


def require(module: str, extra: str = "analysis") -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module.partition('.')[0]}, which is not installed: "
            f'pip install "genlouvain[{extra}]"'
        ) from error

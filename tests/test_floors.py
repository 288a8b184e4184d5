"""What import-linter cannot see, since it takes a compiled module for its package."""

import ast
import pkgutil
from importlib.util import resolve_name
from pathlib import Path

import genlouvain as gl

ROOT = Path(gl.__file__).parent
MODULES = {module.name for module in pkgutil.iter_modules(gl.__path__)}


def names_from_the_top(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name == "genlouvain")
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (alias.name for alias in node.names if module == "genlouvain")


def test_only_modules_are_imported_from_the_top_of_the_package():
    names = set()
    for path in ROOT.rglob("*.py"):
        package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
        names.update(names_from_the_top(path.read_text(encoding="utf-8"), package))
    assert "_core" in names
    assert names <= MODULES

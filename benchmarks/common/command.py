"""What the commands share: their options, and running the parts that were asked for."""

import argparse
import importlib
import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from types import ModuleType

from .report import Section, update_page

THREADS = 2

Options = argparse.Namespace
Part = Callable[[Options], Section]


class Missing(Exception):
    """A peer, a graph or a file of reference figures is not at hand."""


def peer(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise Missing(f"{module} is not installed") from None


def keep_to_two_cores() -> None:
    """So that figures from a larger machine mean the same."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])


def make_parser(
    name: str, description: str | None, parts: Sequence[Part]
) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"python -m benchmarks.{name}", description=description)
    names = [part.__name__ for part in parts]
    parser.add_argument("--only", nargs="+", choices=names, metavar="PART", help=", ".join(names))
    parser.add_argument(
        "--docs",
        type=Path,
        default=Path(__file__).parents[2] / "docs",
        metavar="DIR",
        help="where results/ and images/ are written",
    )
    parser.add_argument(
        "--shrink",
        type=positive,
        default=1,
        metavar="N",
        help="for a trial run: divide the sizes of generated graphs by this",
    )
    parser.set_defaults(default_of=parser.get_default)
    return parser


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, not {text}")
    return int(text)


def folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return Path(text)


def run_parts(name: str, parts: Sequence[Part], options: Options, preface: str = "") -> Path:
    """Each part's section goes into the page as soon as it is measured. Returns the page."""
    page = options.docs / "results" / f"{name}.md"
    titles = [_title(part) for part in parts]
    for part in _chosen(parts, options.only):
        print(f"\n## {_title(part)}\n", flush=True)
        try:
            section = part(options)
            if not section.rows:
                raise Missing("none of its graphs is at hand")
        except Missing as reason:
            print(f"skipped {part.__name__}: {reason}")
            continue
        command = " ".join(
            [f"python -m benchmarks.{name} --only {part.__name__}", *_changed(options)]
        )
        method = (inspect.getdoc(part) or "").partition("\n\n")[2]
        text = section.as_markdown(method, command)
        print(text, flush=True)
        update_page(page, titles, _title(part), text, preface)
    return page


def _changed(options: Options) -> Iterator[str]:
    """The options that differ from their defaults, but for paths, which mean nothing elsewhere."""
    for name, value in vars(options).items():
        if name != "only" and value != options.default_of(name) and not isinstance(value, Path):
            yield "--" + name.replace("_", "-")
            if value is not True:
                yield from map(str, value if isinstance(value, list) else [value])


def _chosen(parts: Iterable[Part], names: list[str] | None) -> Iterator[Part]:
    return (part for part in parts if names is None or part.__name__ in names)


def _title(part: Part) -> str:
    return (inspect.getdoc(part) or "").splitlines()[0].rstrip(".")

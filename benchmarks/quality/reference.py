"""Reads figures that other programs reached, from the folder given as `--reference`."""

import csv
from pathlib import Path

from ..common.command import Missing, Options
from ..common.report import Row, read_sections, read_table


def csv_rows(name: str, options: Options) -> list[Row]:
    with _path(name, options).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def peer_figures(heading: str, label: str, options: Options) -> dict[str, float]:
    """A row of a table in the folder's README, by how its heading and its first cell start."""
    for title, text in read_sections(_path("README.md", options)).items():
        for row in read_table(text) if title.startswith(heading) else []:
            if row.pop("", "").startswith(label):
                return {column: float(cell) for column, cell in row.items()}
    raise Missing(f"the reference's README.md has no row {label!r} under {heading!r}")


def _path(name: str, options: Options) -> Path:
    if options.reference is None or not (options.reference / name).exists():
        raise Missing(f"pass --reference with a folder that holds {name}")
    return options.reference / name

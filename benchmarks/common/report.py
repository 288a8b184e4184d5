"""Results as sections of a Markdown page."""

import os
import platform
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import genlouvain as gl

Row = dict[str, Any]  # a cell is shown by `str`
MEAN = "geometric mean"


class Ratio(float):
    def __str__(self) -> str:
        return f"{self:.{2 if self < 10 else 1 if self < 100 else 0}f}"


def _mean(cells: Iterable[Any]) -> Ratio | str:
    ratios = [cell for cell in cells if isinstance(cell, Ratio)]
    return Ratio(geometric_mean(ratios)) if ratios else ""


@dataclass
class Section:
    """One table."""

    rows: list[Row] = field(default_factory=list)

    @classmethod
    def by_name(cls, heading: str, rows: Mapping[str, Row]) -> "Section":
        return cls([{heading: name, **row} for name, row in rows.items()])

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for row in self.rows for column in row))

    def with_means(self) -> "Section":
        """With a last row that holds the geometric mean of each column of ratios."""
        means = {name: _mean(row.get(name) for row in self.rows) for name in self.columns}
        if not any(means.values()):
            return self
        return Section([*self.rows, means | {self.columns[0]: MEAN}])

    def with_row_means(self) -> "Section":
        """With a last column that holds the geometric mean of each row's ratios."""
        blank = dict.fromkeys(self.columns, "")
        return Section([blank | row | {MEAN: _mean(row.values())} for row in self.rows])

    def table(self) -> str:
        columns = self.columns
        lines = [columns, ["---"] * len(columns)]
        lines += [[str(row.get(column, "")) for column in columns] for row in self.rows]
        return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)

    def as_markdown(self, method: str, command: str) -> str:
        return "\n\n".join(filter(None, [method, self.table(), f"`{command}`; {_setting()}."]))


def read_sections(page: Path) -> dict[str, str]:
    """The text under each second-level heading."""
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    pieces = re.split(r"^## (.*)\n", text, flags=re.MULTILINE)
    return {title: body.strip() for title, body in zip(pieces[1::2], pieces[2::2], strict=True)}


def read_table(text: str) -> list[Row]:
    lines = [line.strip()[1:-1] for line in text.splitlines() if line.startswith("|")]
    header, _, *rows = [[cell.strip() for cell in line.split("|")] for line in lines]
    return [dict(zip(header, row, strict=True)) for row in rows]


def update_page(page: Path, titles: list[str], title: str, text: str, preface: str = "") -> None:
    """Replace one section, and keep the others in the order of `titles`."""
    sections = read_sections(page) | {title: text}
    blocks = [f"# Measured {page.stem}", preface]
    blocks += [f"## {name}\n\n{sections[name]}" for name in titles if name in sections]
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text("\n\n".join(filter(None, blocks)) + "\n", encoding="utf-8")


def _setting() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    return (
        f"genlouvain {gl.__version__}, Python {platform.python_version()}, {platform.system()}, "
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"
    )

"""Results as sections of a Markdown page."""

import os
import platform
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import genlouvain as gl

Row = dict[str, str]


class Target(NamedTuple):
    what: str
    measured: float
    wanted: str
    met: bool

    def __str__(self) -> str:
        verdict = "met" if self.met else "**missed**"
        return f"{self.what}: {self.measured:.4g} (target {self.wanted}): {verdict}"


@dataclass
class Section:
    """One table, and the targets that are judged by it."""

    rows: list[Row] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)

    def at_least(self, what: str, measured: float, bound: float) -> None:
        self.targets.append(Target(what, measured, f"at least {bound:g}", measured >= bound))

    def at_most(self, what: str, measured: float, bound: float) -> None:
        self.targets.append(Target(what, measured, f"at most {bound:g}", measured <= bound))

    def as_markdown(self, method: str, command: str) -> str:
        columns = list(dict.fromkeys(column for row in self.rows for column in row))
        lines = [columns, ["---"] * len(columns)]
        lines += [[row.get(column, "") for column in columns] for row in self.rows]
        table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        targets = "\n".join(f"- {target}" for target in self.targets)
        return "\n\n".join(filter(None, [method, table, targets, f"`{command}`; {_setting()}."]))


def read_sections(page: Path) -> dict[str, str]:
    """The text under each second-level heading."""
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    pieces = re.split(r"^## (.*)\n", text, flags=re.MULTILINE)
    return {title: body.strip() for title, body in zip(pieces[1::2], pieces[2::2], strict=True)}


def read_table(text: str) -> list[Row]:
    lines = [line.strip()[1:-1] for line in text.splitlines() if line.startswith("|")]
    header, _, *rows = [[cell.strip() for cell in line.split("|")] for line in lines]
    return [dict(zip(header, row, strict=True)) for row in rows]


def update_page(page: Path, titles: list[str], title: str, text: str) -> None:
    """Replace one section, and keep the others in the order of `titles`."""
    sections = read_sections(page) | {title: text}
    body = "".join(f"\n## {name}\n\n{sections[name]}\n" for name in titles if name in sections)
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(f"# Measured {page.stem}\n{body}", encoding="utf-8")


def _setting() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    return (
        f"genlouvain {gl.__version__}, Python {platform.python_version()}, {platform.system()}, "
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"
    )

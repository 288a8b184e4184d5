"""Results as sections of a Markdown page."""

import os
import platform
import re
from dataclasses import dataclass, field
from pathlib import Path

import genlouvain as gl

Row = dict[str, str]


@dataclass
class Section:
    """One table."""

    rows: list[Row] = field(default_factory=list)

    def as_markdown(self, method: str, command: str) -> str:
        columns = list(dict.fromkeys(column for row in self.rows for column in row))
        lines = [columns, ["---"] * len(columns)]
        lines += [[row.get(column, "") for column in columns] for row in self.rows]
        table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        return "\n\n".join(filter(None, [method, table, f"`{command}`; {_setting()}."]))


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

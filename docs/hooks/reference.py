"""Fills the API page from `genlouvain.__all__`.

A comment `<!-- api: MODULE ... -->` stands for the public names that are defined in those modules.
Each name goes to the most specific module that the page mentions. `<!-- backend -->` stands for
what the NetworkX backend adds to `help()`.
"""

import re
import runpy
from pathlib import Path
from typing import Any

import griffe

ROOT = Path(__file__).resolve().parents[2]
_MARKER = re.compile(r"<!-- api: (.*?) -->")


def on_page_markdown(markdown: str, **_: Any) -> str:
    modules = " ".join(_MARKER.findall(markdown)).split()
    if not modules:
        return markdown
    names: dict[str, list[str]] = {module: [] for module in modules}
    for package in dict.fromkeys(module.partition(".")[0] for module in modules):
        loaded = griffe.load(package, search_paths=[ROOT], allow_inspection=False)
        # Functions before classes, each in the order of its file.
        public = [loaded[str(name)] for name in loaded.exports]
        public.sort(key=lambda member: (member.is_class, member.filepath, member.lineno))
        for member in public:
            homes = [name for name in modules if member.canonical_path.startswith(f"{name}.")]
            names[max(homes, key=len)].append(member.path)

    def entries(marker: re.Match[str]) -> str:
        return "\n\n".join(f"::: {name}" for module in marker[1].split() for name in names[module])

    return _MARKER.sub(entries, markdown).replace("<!-- backend -->", _backend())


def _backend() -> str:
    functions = runpy.run_path(ROOT / "genlouvain_nx" / "info.py")["backend_info"]()["functions"]
    lines = ["| Function | Further keywords |", "| --- | --- |"]
    meanings = {}
    for function, info in functions.items():
        keywords = info.get("additional_parameters") or {}
        names = (f"`{keyword.partition(' :')[0]}`" for keyword in keywords)
        lines.append(f"| `{function}` | {', '.join(names)} |")
        meanings |= keywords
    return "\n".join([*lines, "", *(f"- `{key}`. {text}" for key, text in meanings.items())])

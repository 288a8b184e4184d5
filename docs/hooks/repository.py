"""Brings in what lies outside docs/: the README as the home page, and each file that is linked.

Links are written for a reader of the repository, and are pointed at the site's pages here.
"""

import json
import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import get_plugin_logger
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[2]
DOCS, README = ROOT / "docs", ROOT / "README.md"
_PICTURES = {".png", ".svg", ".jpg"}
_NOT_SEARCHED = "---\nsearch: {exclude: true}\n---\n"  # so that code does not crowd out the manual
_CODE_OR_LINK = re.compile(r"(`+).*?\1|(?<=\]\()(?P<path>[^\s):#]+)(?=[#)])", re.DOTALL)

log = get_plugin_logger("repository")


def on_files(files: Files, config: MkDocsConfig) -> None:
    linked = [README]
    for file in files.documentation_pages():
        file.content_string = _relinked(file.content_string, DOCS / file.src_uri, linked)

    for path in linked:  # which grows, as these pages link to more
        inclusion = InclusionLevel.INCLUDED if path == README else InclusionLevel.NOT_IN_NAV
        if path.suffix not in _PICTURES:
            text = _relinked(_as_markdown(path), path, linked)
            if path.is_file() and path.suffix != ".md":
                text += f"\n\n[Download {path.name}]({path.name})\n"
            if path.suffix not in {".md", ".ipynb"}:
                text = _NOT_SEARCHED + text
            files.append(File.generated(config, _uri(path), content=text, inclusion=inclusion))
        if path.is_file() and path.suffix != ".md":
            files.append(File.generated(config, _copy_uri(path), abs_src_path=str(path)))


def _relinked(text: str, source: Path, linked: list[Path]) -> str:
    """With links to the site's pages. Their targets outside docs/ are added to `linked`."""

    def relink(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = (source.parent / match["path"]).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            log.warning(f"{source.relative_to(ROOT)} links to {match[0]}, which is not there")
            return match[0]
        if not target.is_relative_to(DOCS) and target not in linked:
            linked.append(target)
        return Path(os.path.relpath(_uri(target), Path(_uri(source)).parent)).as_posix()

    return _CODE_OR_LINK.sub(relink, text)


def _uri(path: Path) -> str:
    if path == README:
        return "index.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return _copy_uri(path) + ("" if path.suffix in {".md", *_PICTURES} else ".md")


def _copy_uri(path: Path) -> str:
    # A name that starts with a dot would be left out of the site.
    return "/".join(["files", *(part.lstrip(".") for part in path.relative_to(ROOT).parts)])


def _as_markdown(path: Path) -> str:
    title = f"# {path.relative_to(ROOT).as_posix()}\n\n"
    if path.is_dir():
        names = sorted(child.name for child in path.iterdir() if child.name[0] not in "._")
        return title + "".join(f"- [`{name}`]({path.name}/{name})\n" for name in names)
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return text
    if path.suffix != ".ipynb":
        return title + _fenced(text, path.suffix[1:])
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
    return "\n\n".join(_fenced(cell, "python") if kind == "code" else cell for kind, cell in cells)


def _fenced(code: str, language: str) -> str:
    return f"````{language}\n{code}\n````"

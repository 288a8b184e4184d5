"""Lets an entry of `nav` be a pattern, for the pages that the benchmarks write."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig


def on_config(config: MkDocsConfig) -> None:
    docs = Path(config.docs_dir)

    def pages(entry: str | dict[str, str]) -> list[str | dict[str, str]]:
        if isinstance(entry, str) and "*" in entry:
            return sorted(path.relative_to(docs).as_posix() for path in docs.glob(entry))
        return [entry]

    for section in config.nav:
        for entries in section.values():
            entries[:] = [page for entry in entries for page in pages(entry)]

"""Turns formulas into MathML as the site is built, so that a browser needs no script for them."""

import html
import re
from typing import Any

from latex2mathml.converter import convert
from mkdocs.plugins import get_plugin_logger
from mkdocs.structure.pages import Page

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)

log = get_plugin_logger("formulas")


def on_post_page(output: str, page: Page, **_: Any) -> str:
    def as_mathml(match: re.Match[str]) -> str:
        tag, latex = match[1], html.unescape(match[2])
        # Unpaired, the two bars are drawn at different heights.
        latex = latex.replace(r"\lvert", r"\left|").replace(r"\rvert", r"\right|")
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        if unknown := re.search(r"\\[a-zA-Z]+", mathml):
            log.warning(f"{page.file.src_uri}: cannot render {unknown[0]} in ${latex}$")
        return f'<{tag} class="formula">{mathml}</{tag}>'

    return _FORMULA.sub(as_mathml, output)

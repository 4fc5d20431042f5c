"""Hooks that let the manual's site work from a folder, with no server and no network."""

import html
import json
import logging
import re
from pathlib import Path

from latex2mathml.converter import convert

#: `mkdocs build --strict` fails on any warning from this logger.
LOG = logging.getLogger("mkdocs.hooks")
#: The script that mkdocs.yml loads on every page, ahead of the theme's own.
SEARCH_SCRIPT = "search/from_files.js"
#: A browser will not start a worker from a file: address, but it will start one from a text. The
#: search takes a dash to mean "without", so --shore-depth is sought as shore*depth.
_STARTER = r"""
window.Worker = class extends Worker {
  constructor() { super(URL.createObjectURL(new Blob([%s], { type: "text/javascript" }))); }
  postMessage({ type, data }) {
    const plain = query => query.replace(/(^|\s)--/g, "$1").replace(/\b-/g, "*");
    super.postMessage({ type, data: typeof data === "string" ? plain(data) : data });
  }
};
"""
#: TeX's spacing, where the converter's differs: a function's name, a slash or a bar, and a sign.
_SPACING = {
    r"<mi>((?:sin|cos|tan|sec|cot)h?|arctan|exp|ln|log)</mi>": (
        r'<mo lspace="0.15em" rspace="0.15em">\1</mo>'
    ),
    r"<mo([^>]*>&#x000(?:2F|7C);)": r'<mo lspace="0" rspace="0"\1',
    r"(&#x000(?:3D|28);</mo>)<mo>(&#x02212;)": r'\1<mo form="prefix">\2',
}
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_content(content, page, **_):
    """Typeset each formula as MathML, which a browser draws without any script."""

    def typeset(found):
        tag, latex = found[1], html.unescape(found[2])
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        if unknown := re.search(r">(\\[A-Za-z]+|&(?:amp;)?)<", mathml):
            LOG.warning("%s: cannot typeset %s in %s", page.file.src_uri, unknown[1], latex)
        for old, new in _SPACING.items():
            mathml = re.sub(old, new, mathml)
        return f'<{tag} class="arithmatex">{mathml}</{tag}>'

    return _FORMULA.sub(typeset, content)


def on_post_build(config):
    """Write the search's index and its worker as scripts, since a page may not fetch a file."""
    site = Path(config.site_dir)
    index = (site / "search/search_index.json").read_text(encoding="utf-8")
    (site / "search/search_index.js").write_text(f"var __index = {index}", encoding="utf-8")
    (worker,) = site.glob("assets/javascripts/workers/search.*.js")
    starter = _STARTER % json.dumps(worker.read_text(encoding="utf-8"))
    (site / SEARCH_SCRIPT).write_text(starter, encoding="utf-8")

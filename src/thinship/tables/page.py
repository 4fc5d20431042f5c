"""The parts of an HTML page that stands alone: it opens offline, and users' text stays text."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from thinship.support.files import PathLike

#: In pixels: twice the width at which a picture is shown.
_WIDEST = 1300
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#1c1c1c;background:#fff;max-width:84em;margin:auto;
padding:1em 1.5em}h2{border-top:1px solid #ccc;padding-top:.8em}h3{font-size:1em;margin:1em 0 .2em}
p{margin:.3em 0 .7em}.pair{display:flex;flex-wrap:wrap;gap:0 2.5em}.pair>*{flex:1 1 26em;margin:0;
min-width:0}img{width:100%;max-width:650px}figcaption,small,caption{color:#555;font-size:.9em}
table{border-collapse:collapse;font-size:.92em}td,th{padding:.3em .7em .3em 0;text-align:left;
vertical-align:top;border-bottom:1px solid #e4e4e4}.wide{overflow-x:auto}summary{cursor:pointer}
.notice{border-left:.3em solid #d95319;padding-left:.7em}.number{text-align:right}
"""


def page(title: str, body: Iterable[str], style: str = "") -> str:
    """The whole page, from the lines of HTML in its `body` and any `style` of its own."""
    opening = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f"<title>{escape(title)}</title><style>{_STYLE}{style}</style>",
        f"<h1>{escape(title)}</h1>",
    ]
    return "\n".join([*opening, *body, ""])


def table(lines: Sequence[Sequence[str]]) -> str:
    """A table whose first line has the headings. Columns of numbers are aligned to the right."""

    def is_number(text: str) -> bool:
        return not text.strip("0123456789.,+-e")

    headings, *body = lines
    kinds = [
        ' class="number"' * all(map(is_number, cells)) for _, *cells in zip(*lines, strict=True)
    ]

    def row(cells: Sequence[str], tag: str) -> str:
        pairs = zip(kinds, map(escape, cells), strict=True)
        return "<tr>" + "".join(f"<{tag}{kind}>{cell}" for kind, cell in pairs)

    rows = "\n".join([row(headings, "th"), *(row(cells, "td") for cells in body)])
    return f'<div class="wide"><table>{rows}</table></div>'


def figure(path: PathLike, name: str, caption: str) -> str:
    """A PNG, held in the page itself at no more pixels than a screen needs."""
    from PIL import Image

    with Image.open(path) as picture:
        contents = Path(path).read_bytes()
        if (factor := -(-picture.width // _WIDEST)) > 1:
            picture.convert("RGB").reduce(factor).save(stream := io.BytesIO(), "png")
            contents = stream.getvalue()
    source = f"data:image/png;base64,{base64.b64encode(contents).decode()}"
    return (
        f'<figure><img alt="{escape(name)}" src="{source}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )

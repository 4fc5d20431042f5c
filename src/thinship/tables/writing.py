"""Writing a table as CSV, Markdown, LaTeX or HTML, and the other parts of an HTML page.

In each format, users' text stays text. A page stands alone, so it opens offline.
"""

import base64
import csv
import io
import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from thinship.support.files import PathLike, write_text
from thinship.tables.latex import latex_table
from thinship.tables.readable import Row, readable_columns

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


def write_tables(
    rows: Sequence[Row], caption: str, *paths: PathLike, headings: Sequence[str] = ()
) -> None:
    """Write the rows to each path, in the format of its suffix. An empty table has the `headings`.

    CSV is for programs: it keeps the columns' names and units, and has no caption. The other
    formats are for people, and show the `readable_columns`.
    """
    writers = {".md": _markdown, ".tex": latex_table, ".html": _html}
    for path in paths:
        if (suffix := Path(path).suffix.lower()) == ".csv":
            write_text(path, _csv(rows, headings))
        else:
            columns = readable_columns(rows or [dict.fromkeys(headings)])
            lines = [list(columns), *map(list, zip(*columns.values(), strict=True))]
            write_text(path, writers[suffix](lines, " ".join(caption.split())))


def _text(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.6g}" if isinstance(value, float) else " ".join(str(value).split())


def _csv(rows: Sequence[Row], headings: Sequence[str]) -> str:
    def inert(cell: str) -> str:
        """Put an apostrophe before a cell that a spreadsheet would run as a formula."""
        is_number = re.fullmatch(r"[-+]?([\d.]+(e[-+]?\d+)?|inf)", cell)
        return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) and not is_number else cell

    columns = list(dict.fromkeys(column for row in rows for column in row)) or headings
    lines = [columns, *([_text(row.get(column)) for column in columns] for row in rows)]
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(inert, line) for line in lines)
    return stream.getvalue()


def _markdown(lines: list[list[str]], caption: str) -> str:
    def quoted(text: str) -> str:
        return re.sub(r"([\\`*_|$\[\]~#])", r"\\\1", escape(text, quote=False))

    head, *body = ("| " + " | ".join(map(quoted, line)) + " |" for line in lines)
    return "\n".join([quoted(caption), "", head, "|" + "---|" * len(lines[0]), *body, ""])


def _html(lines: list[list[str]], caption: str) -> str:
    return page("thinship", [f"<p>{escape(caption)}</p>", table(lines)])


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


def figure(path: PathLike, name: str, caption: str, widest: int = _WIDEST) -> str:
    """A PNG, held in the page itself at no more pixels than a screen needs."""
    from PIL import Image

    with Image.open(path) as picture:
        contents = Path(path).read_bytes()
        if (factor := -(-picture.width // widest)) > 1:
            picture.convert("RGB").reduce(factor).save(stream := io.BytesIO(), "png")
            contents = stream.getvalue()
    source = f"data:image/png;base64,{base64.b64encode(contents).decode()}"
    return (
        f'<figure><img alt="{escape(name)}" src="{source}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )

"""Writing a table as CSV, Markdown, LaTeX or HTML. In each format, a cell's text stays text."""

import csv
import html
import io
import re
from collections.abc import Sequence
from pathlib import Path

from thinship.support.files import PathLike, write_text
from thinship.tables.latex import latex_table
from thinship.tables.readable import Row, readable_columns

_HTML_STYLE = (
    "body{font:14px sans-serif;margin:1.5em}table{border-collapse:collapse}"
    "td,th{border-bottom:1px solid #ccc;padding:.4em .7em;text-align:left;vertical-align:top}"
)


def write_tables(rows: Sequence[Row], caption: str, *paths: PathLike) -> None:
    """Write the rows to each path, in the format of its suffix.

    CSV is for programs: it keeps the columns' names and units, and has no caption. The other
    formats are for people, and show the `readable_columns`.
    """
    writers = {".md": _markdown, ".tex": latex_table, ".html": _html}
    for path in paths:
        if (suffix := Path(path).suffix.lower()) == ".csv":
            write_text(path, _csv(rows))
        else:
            columns = readable_columns(rows)
            lines = [list(columns), *map(list, zip(*columns.values(), strict=True))]
            write_text(path, writers[suffix](lines, " ".join(caption.split())))


def _text(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.6g}" if isinstance(value, float) else " ".join(str(value).split())


def _csv(rows: Sequence[Row]) -> str:
    def inert(cell: str) -> str:
        """Put an apostrophe before a cell that a spreadsheet would run as a formula."""
        is_number = re.fullmatch(r"[-+]?([\d.]+(e[-+]?\d+)?|inf)", cell)
        return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) and not is_number else cell

    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *([_text(row.get(column)) for column in columns] for row in rows)]
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(inert, line) for line in lines)
    return stream.getvalue()


def _markdown(lines: list[list[str]], caption: str) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_|$\[\]~#])", r"\\\1", html.escape(text, quote=False))

    head, *body = ("| " + " | ".join(map(escape, line)) + " |" for line in lines)
    return "\n".join([escape(caption), "", head, "|" + "---|" * len(lines[0]), *body, ""])


def _html(lines: list[list[str]], caption: str) -> str:
    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    head = (
        f'<!doctype html><meta charset="utf-8"><title>thinship</title><style>{_HTML_STYLE}</style>'
    )
    body = [row(lines[0], "th"), *(row(line, "td") for line in lines[1:])]
    return "\n".join([head, f"<p>{html.escape(caption)}</p>", "<table>", *body, "</table>", ""])

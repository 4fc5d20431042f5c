r"""A table in LaTeX that needs no package, compiles whatever its text, and fits the page.

A table that fits one page is a float. A larger table is cut into blocks of columns and of rows,
which run on over the pages. Each block repeats the headings, and the columns that tell rows apart.
"""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

#: The characters on a line of a standard article, those between two columns, and a block's lines.
_LINE, _GAP, _BLOCK_LINES = 80, 1.5, 50
#: Text is wrapped at the greatest of these widths that lets a table fit on the line.
_WRAP_WIDTHS = range(60, 9, -1)
#: A longer word may be broken anywhere. It is also the width of text in a table that is cut.
_LONGEST_WORD = 24
#: TeX cannot measure a much longer caption, so the rest follows the table as plain text.
_LONGEST_CAPTION = 1500
#: The zero-width space, which marks where a word may be broken.
_BREAK = "\u200b"

#: Symbols, each followed by its command in mathematics.
_MATHS = r"""
    − - × \times ± \pm · \cdot ≤ \le ≥ \ge ≈ \approx ≠ \ne √ \surd ∞ \infty ∇ \nabla ∂ \partial
    ∫ \int → \to ′ {}' ⁄ / ° {}^\circ ½ \frac12 ⅓ \frac13
    α \alpha β \beta γ \gamma δ \delta ε \varepsilon ζ \zeta η \eta θ \theta ι \iota κ \kappa
    λ \lambda μ \mu ν \nu ξ \xi ο o π \pi ρ \rho σ \sigma ς \varsigma τ \tau υ \upsilon φ \varphi
    χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma Υ \Upsilon
    Φ \Phi Ψ \Psi Ω \Omega ℓ \ell
"""
_ESCAPES = {
    **{symbol: f"${command}$" for symbol, command in re.findall(r"(\S) (\S+)", _MATHS)},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
    **{character: rf"\{character}" for character in "&%$#_{}"},
    # At the start of a row, these would be read as arguments of the \\ before it.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    _BREAK: r"\allowbreak ",
}
#: The commands for the tags of Unicode's decompositions.
_RAISED = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
#: \unichar{é}{00E9} sets the character if the document can, and otherwise shows its code point.
_UNICHAR = r"""\protected\def\unichar#1#2{{\def\TextSymbolUnavailable##1{[U+#2]}%
  \ifdefined\Umathchar#1\else%
  \ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\allowbreak\fi\fi}}"""
_SMALL = r"\footnotesize\setlength{\tabcolsep}{3pt}\noindent"
#: Opens a box in which \caption numbers a table, though the box is no float.
_OUTSIDE_FLOAT = r"\begin{minipage}{\linewidth}\expandafter\def\csname @captype\endcsname{table}"


class _Column(NamedTuple):
    """The `cells`, of which the first is the heading, wrapped at `width` characters."""

    cells: Sequence[str]
    width: int

    @classmethod
    def of(cls, cells: Sequence[str], wrap_width: int) -> "_Column":
        words = (word for cell in cells for word in re.split(f"[ {_BREAK}]", cell))
        return cls(cells, max(*map(len, words), min(max(map(len, cells[1:])), wrap_width), 1))

    @property
    def alignment(self) -> str:
        return "l" if "".join(self.cells[1:]).strip("0123456789.,+-e") else "r"

    def height(self, row: int) -> int:
        return len(textwrap.wrap(self.cells[row].replace(_BREAK, " "), self.width)) or 1

    def cell(self, row: int) -> str:
        text = escape(self.cells[row])
        if len(self.cells[row]) <= self.width:
            return text
        ragged = r"\raggedright" if self.alignment == "l" else r"\raggedleft"
        return rf"\parbox[t]{{{self.width / _LINE:.3f}\linewidth}}{{{ragged} {text}\strut}}"


def latex_table(lines: Sequence[Sequence[str]], caption: str) -> str:
    """The table, whose first line has the headings."""
    headings = [heading.replace("_", f"_{_BREAK}") for heading in lines[0]]
    rows = [[_breakable(cell) for cell in line] for line in (headings, *lines[1:])]
    title, remarks = _caption(caption)
    # The caption is in larger type, and shares a page with the first block.
    caption_lines = 2 + min(len(caption), _LONGEST_CAPTION) // 55
    blocks = [
        _tabular(columns, part)
        for index, columns in enumerate(_column_groups(list(zip(*rows, strict=True))))
        for part in _row_groups(columns, 0 if index else caption_lines)
    ]
    if len(blocks) <= 1 and not remarks:
        parts = [r"\begin{table}", _SMALL, *blocks, title, r"\end{table}"]
    else:
        first = [_OUTSIDE_FLOAT, title, r"\medskip", *blocks[:1], r"\end{minipage}"]
        rest = [f"\\par\\bigskip\\noindent\n{each}" for each in (*blocks[1:], *remarks)]
        parts = [r"\par\bigskip\begingroup", _SMALL, *first, *rest, r"\par\endgroup\bigskip"]
    if any(r"\unichar" in part for part in parts):
        parts.insert(1, _UNICHAR)
    return "\n".join([*parts, ""])


def escape(text: str) -> str:
    """Any text as LaTeX that prints it."""
    escaped = "".join(map(_escaped_character, unicodedata.normalize("NFC", text)))
    return re.sub("-(?=-)", "-{}", escaped)  # or TeX would join the hyphens into a dash


def _escaped_character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if not character.isprintable():
        return " "
    if character.isascii():
        return character
    # Unicode spells ², ¾ and the like in plainer characters.
    if (plainer := unicodedata.normalize("NFKC", character)) != character:
        command = _RAISED.get(unicodedata.decomposition(character).partition(" ")[0], "")
        return f"{command}{{{escape(plainer)}}}"
    return rf"\unichar{{{character}}}{{{ord(character):04X}}}"


def _breakable(text: str) -> str:
    return re.sub(rf"[^ {_BREAK}]{{{_LONGEST_WORD}}}(?=\S)", rf"\g<0>{_BREAK}", text)


def _caption(text: str) -> tuple[str, list[str]]:
    """The caption's command, and the paragraphs that it has no room for.

    Its entry in a list of tables is short, and needs no definition of ours.
    """
    wrapper = textwrap.TextWrapper(_LONGEST_CAPTION, break_long_words=False, break_on_hyphens=False)
    first, *rest = wrapper.wrap(escape(_breakable(text))) or [""]
    start = escape(textwrap.shorten(text, 70, placeholder="..."))
    entry = re.sub(r"\\unichar{.}{(\w+)}", r"{[U+\1]}", start)
    return rf"\caption[{entry}]{{{first}}}", rest


def _span(columns: Sequence[_Column]) -> float:
    return sum(column.width + _GAP for column in columns)


def _fitted(cells: Sequence[Sequence[str]]) -> list[_Column] | None:
    """The columns, wrapped as little as the line allows, or None if they cannot fit."""
    trials = ([_Column.of(each, width) for each in cells] for width in _WRAP_WIDTHS)
    return next((columns for columns in trials if _span(columns) <= _LINE), None)


def _column_groups(cells: Sequence[Sequence[str]]) -> list[list[_Column]]:
    """The columns in groups that each fit on the line, and that all start with the key columns."""
    if (whole := _fitted(cells)) is not None:
        return [whole] if whole else []
    first, *rest = (_Column.of(each, _LONGEST_WORD) for each in cells)
    keys = [first]
    others: list[_Column] = []
    for column in rest:
        is_key = _distinct_rows([*keys, column]) > _distinct_rows(keys)
        (keys if is_key and _span([*keys, column]) < _LINE / 2 else others).append(column)
    groups = [[*keys]]
    for column in others:
        if _span([*groups[-1], column]) > _LINE:
            groups.append([*keys])
        groups[-1].append(column)
    return [_fitted([column.cells for column in group]) or group for group in groups]


def _distinct_rows(columns: Sequence[_Column]) -> int:
    return len(set(zip(*(column.cells for column in columns), strict=True)))


def _row_groups(columns: Sequence[_Column], taken: int) -> Iterator[range]:
    """The rows of values, in groups that fit on a page. The first has `taken` lines less."""
    heights = [
        max(column.height(row) for column in columns) for row in range(len(columns[0].cells))
    ]
    start, used = 1, taken + heights[0]
    for row, height in enumerate(heights[1:], 1):
        if row > start and used + height > _BLOCK_LINES:
            yield range(start, row)
            start, used = row, heights[0]
        used += height
    yield range(start, len(heights))


def _tabular(columns: Sequence[_Column], rows: range) -> str:
    head, *body = (
        "  " + " & ".join(column.cell(row) for column in columns) + r" \\" for row in (0, *rows)
    )
    opening = rf"\begin{{tabular}}[t]{{{''.join(column.alignment for column in columns)}}}"
    return "\n".join([opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])

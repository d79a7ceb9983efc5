"""Hands a document to the templates of a format, with all text and mathematics spelled out."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symgear.render.sheet.document import Block, Document, Equations, Figures, Heading, Paragraph, Table
from symgear.render.sheet.layout import column_shares, lines
from symgear.render.sheet.markup import Html, Latex, Markdown, Markup
from symgear.render.templating import render_template

if TYPE_CHECKING:
    from symgear.render.figures.canvas import Figure

_PAGE_POINTS = 480
_FIGURE_GAP = 0.04
_MOST_SHRINKING = 0.75
_SMALL_HEIGHT = 130
_NARROWEST_CAPTION = 0.4
_LATEX_SYNTAX = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<!--",
    "comment_end_string": "-->",
}
Picture = Callable[[str, "Figure"], str]
"""What stands in the text for a figure of some kind."""


@dataclass(frozen=True)
class Format:
    suffix: str
    markup: type[Markup]
    syntax: dict[str, str]


FORMATS = {
    "latex": Format("tex", Latex, _LATEX_SYNTAX),
    "html": Format("html", Html, {}),
    "markdown": Format("md", Markdown, {}),
}


def render(
    document: Document, format: str, fragment: bool, picture: Picture, templates: str | Path | None
) -> str:
    chosen = FORMATS[format]
    markup = chosen.markup(document.decimal_mark, document.typed)
    speller = _Speller(markup, picture, document.figure_word)
    context = {
        "title": markup.words(document.title),
        "subtitle": markup.words(document.subtitle),
        "credit": markup.words(document.credit),
        "language": document.language,
        "blocks": [entry for block in document.blocks for entry in speller.block(block)],
    }
    name = f"{'fragment' if fragment else 'sheet'}.{chosen.suffix}.j2"
    return render_template(format, name, context, templates, **chosen.syntax)


class _Speller:
    def __init__(self, markup: Markup, picture: Picture, figure_word: str) -> None:
        self._markup, self._picture, self._figure_word = markup, picture, figure_word
        self._figure_numbers = count(1)

    def block(self, block: Block) -> list[dict[str, Any]]:
        text = self._markup.text
        match block:
            case Heading():
                keys = {"level": block.level, "number": block.number, "aside": text(block.aside)}
                return [{"kind": "heading", "text": text(block.text), **keys}]
            case Paragraph():
                return [{"kind": "paragraph", "text": text(block.text), "small": block.small}] * bool(
                    block.text
                )
            case Equations():
                return [self._equations(block)] if block.rows else []
            case Table():
                return [self._table(block)]
            case Figures():
                return self._figures(block)

    def _equations(self, block: Equations) -> dict[str, Any]:
        markup = self._markup
        column, broken = lines(block.rows)
        rows = [
            {
                "left": markup.math(line.left),
                "right": markup.math(line.right),
                "note": markup.note(line.note),
                "number": line.number,
                "continues": line.continues,
            }
            for line in broken
        ]
        return {"kind": "equations", "indent": round(column, 1), "lines": rows}

    def _table(self, block: Table) -> dict[str, Any]:
        shares, wraps = column_shares(block)
        return {
            "kind": "table",
            "header": list(map(self._markup.text, block.header)),
            "rows": [list(map(self._markup.text, row)) for row in block.rows],
            "columns": [{"align": a, "share": round(s, 3)} for a, s in zip(block.align, shares, strict=True)],
            "wraps": wraps,
        }

    def _figures(self, block: Figures) -> list[dict[str, Any]]:
        """Rows of one or two figures."""
        rows: list[list[tuple[str, Figure]]] = []
        for entry in block.figures.items():
            if rows and len(rows[-1]) == 1 and _scale([*rows[-1], entry]) >= _MOST_SHRINKING:
                rows[-1].append(entry)
            elif not (rows and block.one_row):
                rows.append([entry])
        return [
            {"kind": "figures", "figures": [self._figure(row, block.one_row, *entry) for entry in row]}
            for row in rows
        ]

    def _figure(
        self, row: list[tuple[str, "Figure"]], small: bool, kind: str, figure: "Figure"
    ) -> dict[str, Any]:
        low = max(_MOST_SHRINKING, _SMALL_HEIGHT / figure.size[1]) if small else 1
        return {
            "picture": self._picture(kind, figure),
            "label": f"{self._figure_word} {next(self._figure_numbers)}",
            "caption": self._markup.words(figure.caption),
            "share": round(_room(figure) * _scale(row), 3),
            "width": round(figure.size[0] * min(1, low, _scale(row)), 1),
        }


def _room(figure: "Figure") -> float:
    return max(figure.size[0] / _PAGE_POINTS, _NARROWEST_CAPTION)


def _scale(row: list[tuple[str, "Figure"]]) -> float:
    return (1 - _FIGURE_GAP * (len(row) - 1)) / sum(_room(figure) for _, figure in row)

"""Breaks equations into lines and shares the page's width among a table's columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from sympy import Expr

from symgear.notation.printer import is_negative, ordered_terms
from symgear.render.sheet.document import Equation, Filled, Math, Table, Text, Token
from symgear.render.sheet.widths import LINE, math_width, text_width, unbreakable_width

WIDEST_TERM = LINE - 12
"""Of a formula. A wider one gets named parts."""
_LEFT = (3.5, 9.0)
_NUMBER = 2.8
_TABLE_LINE = LINE / 0.92
"""Tables are set in a smaller type."""
_COLUMN_GAP = 1.3


@dataclass
class Line:
    left: Math
    width: float
    continues: bool = False
    """Whether it belongs to the line before it."""
    right: Math = field(default_factory=Math)
    note: Text = ()
    number: int | None = None

    def add(self, *tokens: Token) -> None:
        self.right = Math(*self.right.tokens, *tokens)
        self.width += math_width(*tokens)

    def takes(self, more: float, note: Text = ()) -> bool:
        """Whether so much more and this note fit beside what it has."""
        margin = sum(0.85 * text_width(each) + 1.5 for each in (self.note, note) if each)
        return not (note and self.note) and self.width + more + margin <= LINE


def lines(equations: Sequence[Equation]) -> tuple[float, list[Line]]:
    """The width of the column left of the equals signs, and the lines."""
    widths = [math_width(equation.left) for equation in equations if not equation.joint]
    column = max([_LEFT[0], *(width for width in widths if width <= _LEFT[1])]) + 0.5
    broken: list[Line] = []
    for equation in equations:
        sides = [list(_pieces(side)) for side in equation.sides]
        pieces = [piece for side in sides for piece in side]
        tag = _NUMBER * bool(equation.number)
        whole = tag + math_width(
            equation.joint or " ", equation.left, *(t for piece in pieces for t in piece)
        )
        if equation.joint and broken and not broken[-1].number and broken[-1].takes(whole, equation.note):
            broken[-1].add(equation.joint, equation.left)
        else:
            left = Math(*["⟹"] * (equation.joint == "⇒"), equation.left)
            broken.append(Line(left, max(column, math_width(*left.tokens)), equation.joint == "⇒"))
        first = len(broken) - 1
        for piece in pieces:
            starts_long_sum = any(piece is side[0] for side in sides if len(side) > 1)
            if broken[-1].right.tokens and (
                starts_long_sum or not broken[-1].takes(math_width(*piece) + tag)
            ):
                broken.append(Line(Math(), column, continues=True))
                broken[-1].add(*["⋯"] * (piece[0] != "="))
            broken[-1].add(*piece)
        if equation.note:
            if not any(line.takes(tag, equation.note) for line in broken[first:]):
                broken.append(Line(Math(), column, continues=True))
            next(
                (line for line in broken[first:] if line.takes(tag, equation.note)), broken[-1]
            ).note = equation.note
        broken[-1].number = equation.number
    return column, broken


def _pieces(side: Math) -> Iterator[list[Token]]:
    """A side with its equals sign. A sum that is too long for a line comes term by term."""
    first = side.tokens[0]
    formula = first.formula if isinstance(first, Filled) else first
    is_sum = len(side.tokens) == 1 and isinstance(formula, Expr) and formula.is_Add
    if not is_sum or math_width(first) <= WIDEST_TERM:
        yield ["=", *side.tokens]
        return
    for index, term in enumerate(ordered_terms(formula)):
        sign = "=" if not index else "−" if is_negative(term) else "+"
        shown = -term if sign == "−" else term
        yield [sign, replace(first, formula=shown) if isinstance(first, Filled) else shown]


def column_shares(table: Table) -> tuple[list[float], bool]:
    """Each column's share of the page's width, and whether some cells must wrap."""
    columns = list(zip(*filter(None, (table.header, *table.rows)), strict=True))
    natural = [max(map(text_width, column)) + 0.4 for column in columns]
    room = _TABLE_LINE - _COLUMN_GAP * (len(columns) - 1)
    if sum(natural) <= room:
        return [width / _TABLE_LINE for width in natural], False
    least = [max(map(unbreakable_width, column)) + 0.6 for column in columns]
    if sum(least) >= room:  # then the widest words break, and the widest formulas shrink
        least = [0.0] * len(least)
    # The widest columns give way first.
    cap = max(natural)
    while sum(widths := [max(low, min(cap, high)) for low, high in zip(least, natural, strict=True)]) > room:
        cap *= 0.97
    return [width / _TABLE_LINE for width in widths], True

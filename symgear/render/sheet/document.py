"""A sheet in no particular format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from sympy import Expr, Symbol

if TYPE_CHECKING:
    from symgear.render.figures.canvas import Figure

DIGITS = 5


@dataclass(frozen=True)
class Number:
    value: Fraction | float
    digits: int = DIGITS
    signed: bool = False
    places: int | None = None
    """A fixed number of decimals, for a column of a table."""


@dataclass(frozen=True)
class Filled:
    """A formula with numbers put in for its symbols."""

    formula: Expr
    numbers: Mapping[Symbol, Number]


Token: TypeAlias = "Expr | Number | Filled | str"
"""A string is an operator such as "=" or ":"."""


class Math:
    """Within a text its fractions have a slash, unless it is `stacked`."""

    def __init__(self, *tokens: Token, stacked: bool = False) -> None:
        self.tokens, self.stacked = tokens, stacked


@dataclass(frozen=True)
class Name:
    """Something that the user named."""

    text: str


Text: TypeAlias = tuple[str | Name | Math, ...]


def text(*pieces: Any) -> Text:
    """Joins words, names, formulas, numbers and other texts."""
    flat: list[str | Name | Math] = []
    for piece in pieces:
        if isinstance(piece, tuple):
            flat += piece
        elif isinstance(piece, int):
            flat.append(str(piece))
        elif piece is not None and piece != "":
            flat.append(piece if isinstance(piece, str | Name | Math) else Math(piece))
    return tuple(flat)


def joined(pieces: Iterable[Any], separator: str = ", ") -> Text:
    return text(*[part for piece in pieces for part in (separator, piece)][1:])


@dataclass(frozen=True)
class Scope:
    """Where an equation holds."""

    state: str | None = None
    backwards: bool = False
    """While the output drives."""


@dataclass(frozen=True)
class Equation:
    """left = side = side …"""

    left: Expr
    sides: Sequence[Math]
    scope: Scope = Scope()
    defines: bool = False
    """Whether it gives a name to its first side."""
    note: Text = ()
    number: int | None = None
    joint: str | None = None
    """The operator with which it follows the equation before it on the same line, if there is room."""


@dataclass(frozen=True)
class Heading:
    level: int
    text: Text
    aside: Text = ()
    number: int | None = None


@dataclass(frozen=True)
class Paragraph:
    text: Text
    small: bool = False


@dataclass(frozen=True)
class Equations:
    rows: Sequence[Equation]


@dataclass(frozen=True)
class Table:
    header: Sequence[Text]
    """Empty for a table without one."""
    rows: Sequence[Sequence[Text]]
    align: str
    """l, c or r for each column."""


@dataclass(frozen=True)
class Figures:
    """Figures by kind, set side by side where they fit."""

    figures: Mapping[str, "Figure"]
    one_row: bool = False
    """Whether to keep them small, and to leave out what does not fit beside the first."""


Block: TypeAlias = Heading | Paragraph | Equations | Table | Figures


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    credit: str
    language: str
    decimal_mark: str
    figure_word: str
    typed: Mapping[str, str]
    """Users' names that hold signs, by the form that they take within symbols."""
    blocks: Sequence[Block]

"""Reads one claim through the grammar in claims.lark. The text is never run as code."""

import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Token, UnexpectedInput

from symgear.analyses.check.tree import (
    TOO_DEEP,
    Name,
    Node,
    Number,
    Operation,
    constant,
    half_unit,
    negative,
    quotient,
)
from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.base.numbers import MINUS_SIGNS, read_number

CLAIM_LENGTH = 20 * limits.EXPRESSION_LENGTH
_DIVISIONS = ("/", "÷", "∕", "⁄", r"\div")
_ADVICE = {
    ",": "Write decimals as 0.98 or 0,98, and give each claim its own equals sign.",
    "|": "Write the sign out in place of an absolute value.",
    "√": "Only whole powers can be decided exactly. Square both sides.",
    **dict.fromkeys("<>≤≥≠!", "Only equations can be checked."),
    **dict.fromkeys(")]}", "Check the brackets."),
    **dict.fromkeys("0123456789", "Put * or another operator before the number."),
}


class ReadingError(SymgearError):
    """A fault in a claim, at a column of its text if that is known."""

    def __init__(self, message: str, column: int | None = None) -> None:
        super().__init__(message)
        self.column = column


@dataclass(frozen=True)
class Chain:
    """a = b = c. Each side is one formula, or the members of a proportion such as 1 : 2 : 3."""

    sides: tuple[tuple[Node, ...], ...]
    approximate: bool = False


@cache
def _parser() -> Lark:
    grammar = files("symgear.analyses.check").joinpath("claims.lark").read_text(encoding="utf-8")
    return Lark(grammar, start="chain", parser="lalr")


def parse(text: str) -> Chain:
    if len(text) > CLAIM_LENGTH:
        raise ReadingError(f"a claim may have at most {CLAIM_LENGTH} characters. Give parts of it names.")
    _check_depth(text)
    try:
        parts = _parser().parse(text).children
    except UnexpectedInput as error:
        if getattr(getattr(error, "token", None), "type", "") == "$END":
            raise ReadingError("this ends too early. Is a term or a bracket missing?", len(text)) from None
        column = error.pos_in_stream or 0
        advice = _ADVICE.get(text[column], "Use numbers, names, + - * / ^ and brackets.")
        raise ReadingError(f"did not expect {quoted(text[column])} here. {advice}", column) from None
    sides = tuple(_side(side) for side in parts[::2])
    return Chain(sides, any(relation in ("≈", r"\approx") for relation in parts[1::2]))


def _check_depth(text: str) -> None:
    depth = 0
    for column, letter in enumerate(text):
        depth += (letter in "([{") - (letter in ")]}")
        if depth > limits.EXPRESSION_DEPTH:
            raise ReadingError(TOO_DEEP, column)


def _side(tree: Any) -> tuple[Node, ...]:
    members = tuple(_build(member, 0) for member in tree.children)
    if len(members) != 2:
        return members
    to_one = isinstance(members[1], Number) and members[1].value == 1
    return (members[0] if to_one else quotient(*members),)


def _build(tree: Any, depth: int) -> Node:
    # One level of brackets takes up to three of the tree: a sum, a product and a fraction.
    if depth > 3 * limits.EXPRESSION_DEPTH:
        raise ReadingError(TOO_DEEP)
    first = tree.children[0]
    if tree.data == "number":
        return _number(first, percent=len(tree.children) > 1)
    if tree.data == "name":
        return Name(str(first), column=first.start_pos)
    parts: list[Any] = [
        part if isinstance(part, Token) else _build(part, depth + 1) for part in tree.children
    ]
    if tree.data == "power":
        return Operation("power", tuple(parts))
    if tree.data == "superscript":
        return Operation("power", (parts[0], _superscript(parts[1])))
    if tree.data == "fraction":
        return quotient(*parts)
    operands = _operands(parts)
    return Operation(tree.data.value, operands) if len(operands) > 1 else operands[0]


def _operands(parts: list[Any]) -> tuple[Node, ...]:
    """Each with the minus or the division that stands before it."""
    operands: list[Node] = []
    for before, part in zip([None, *parts], parts, strict=False):
        if not isinstance(part, Token):
            operator = before.translate(MINUS_SIGNS) if isinstance(before, Token) else ""
            inverse = Operation("inverse", (part,))
            operands.append(
                negative(part) if operator == "-" else inverse if operator in _DIVISIONS else part
            )
    return tuple(operands)


def _number(token: Token, percent: bool) -> Number:
    # A comma in braces is LaTeX's decimal comma, so it is never a thousands separator.
    text = token.replace("{,}", ".")
    try:
        value = read_number(text + "%" * percent) or Fraction(0)
    except SymgearError as error:
        raise ReadingError(str(error), token.start_pos) from None
    digits = Decimal(text.replace(",", "."))
    if percent:
        sign, figures, exponent = digits.as_tuple()
        digits = Decimal((sign, figures, int(exponent) - 2))
    return (
        Number(value, f"{digits:f}")
        if str(digits).isdigit()
        else Number(value, str(digits), half_unit(digits))
    )


def _superscript(token: Token) -> Node:
    text = unicodedata.normalize("NFKC", token).translate(MINUS_SIGNS)
    size = text.lstrip("+-")
    node = Name(size, column=token.start_pos) if size[0] == "w" else constant(int(size[:9]))
    return negative(node) if text[0] == "-" else node

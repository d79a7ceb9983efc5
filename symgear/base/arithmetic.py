"""Arithmetic that users type in a gearbox file: parsed by a grammar, never run as code."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from math import prod
from typing import TYPE_CHECKING, Any

from sympy import Expr, Rational, Symbol, nan, zoo

from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.base.numbers import MINUS_SIGNS, read_number, within_limit

if TYPE_CHECKING:
    from lark import Lark

_GRAMMAR = r"""
?sum: product (SIGN product)*
?product: signed (TIMES signed)*
?signed: power | SIGN signed
?power: atom (("**" | "^") signed)?
?atom: NUMBER -> number | NAME -> name | "(" sum ")"
SIGN: "+" | "-"
TIMES: /\*(?!\*)|[\/·×÷]/
NUMBER: /([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?(\s*%)?/
NAME: /[^\W\d²³¹][^\W²³¹]*/
%ignore /\s+/
"""


@cache
def _parser() -> "Lark":
    from lark import Lark

    return Lark(_GRAMMAR, start="sum", parser="lalr")


def parse(text: str, symbol: Callable[[str], Symbol]) -> Expr:
    """The expression in the text, with `symbol` supplying each name's symbol."""
    if text.isidentifier():
        return symbol(text)
    from lark import UnexpectedInput

    if len(text) > limits.EXPRESSION_LENGTH:
        raise SymgearError(
            f"an expression may have at most {limits.EXPRESSION_LENGTH} characters. "
            "Name parts of it under [parameters]."
        )
    try:
        tree = _parser().parse(text.translate(MINUS_SIGNS))
    except UnexpectedInput as error:
        at_end = getattr(getattr(error, "token", None), "type", "") == "$END"
        place = "it ends too early" if at_end else f"see character {(error.pos_in_stream or 0) + 1}"
        raise SymgearError(
            f"cannot read {quoted(text)} ({place}). Use numbers, names, + - * / ^ and round brackets."
        ) from None
    return _build(tree, symbol, 0)


def _build(node: Any, symbol: Callable[[str], Symbol], depth: int) -> Expr:
    if depth > limits.EXPRESSION_DEPTH:
        raise SymgearError(
            f"an expression may be nested {limits.EXPRESSION_DEPTH} deep at most. "
            "Name parts of it under [parameters]."
        )
    if node.data == "number":
        return Rational(read_number(node.children[0]))
    if node.data == "name":
        return symbol(str(node.children[0]))
    parts: list[Any] = [
        part if isinstance(part, str) else _build(part, symbol, depth + 1) for part in node.children
    ]
    if node.data == "signed":
        return -parts[1] if parts[0] == "-" else parts[1]
    result = _power(*parts) if node.data == "power" else _chain(parts)
    if result.has(zoo, nan):
        raise SymgearError("the expression divides by zero. Check its denominators.")
    for number in result.atoms(Rational):
        within_limit(Fraction(number.p, number.q))
    return result


def _power(base: Expr, exponent: Expr) -> Expr:
    if not exponent.is_Integer or abs(exponent) * _degree(base) > limits.EXPONENT:
        raise SymgearError(
            f"powers must be whole numbers and come to {limits.EXPONENT} at most, so that results stay "
            "exact. Write the value as a decimal."
        )
    return base**exponent


def _degree(expression: Expr) -> int:
    if expression.is_Pow:
        return abs(int(expression.exp)) * _degree(expression.base)
    return max(map(_degree, expression.args), default=1)


def _chain(parts: list[Any]) -> Expr:
    result = parts[0]
    for operator, operand in zip(parts[1::2], parts[2::2], strict=True):
        if operator in "+-":
            result = result + operand if operator == "+" else result - operand
        else:
            result = result / operand if operator in "/÷" else result * operand
    return result


def evaluate(expression: Expr, values: Mapping[Symbol, Fraction]) -> Fraction:
    """The exact value of a rational expression. Raises KeyError or ZeroDivisionError if it has none."""
    if expression.is_Symbol:
        return values[expression]
    if expression.is_Rational:
        return Fraction(expression.p, expression.q)
    parts = [evaluate(part, values) for part in expression.args]
    if expression.is_Add:
        return sum(parts, Fraction(0))
    if expression.is_Mul:
        return prod(parts, start=Fraction(1))
    if expression.is_Pow and parts[1].denominator == 1:
        return parts[0] ** parts[1].numerator
    raise TypeError(f"not a rational expression: {expression}")

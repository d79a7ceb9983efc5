"""A formula exactly as it was written. SymPy would simplify it, and forget which digits were given."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from sympy import Expr

from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.base.numbers import exact, exact_text
from symgear.notation.printer import fraction_parts, is_negative, ordered_terms

TOO_DEEP = f"a claim may be nested {limits.EXPRESSION_DEPTH} deep at most. Give parts of it names."


@dataclass(frozen=True, slots=True)
class Number:
    value: Fraction
    text: str
    slack: Fraction = Fraction(0)
    """Half a unit of the last digit, if the number may have been rounded."""


@dataclass(frozen=True, slots=True)
class Name:
    key: str
    shown: str = field(default="", compare=False)
    column: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Operation:
    """A difference is a sum with a `negative` part, and a quotient is a product with an `inverse` one."""

    kind: Literal["sum", "product", "power", "negative", "inverse"]
    parts: tuple["Node", ...]


Node = Number | Name | Operation


def constant(value: Fraction | int) -> Number:
    return Number(Fraction(value), exact_text(Fraction(value)))


def negative(node: Node) -> Node:
    return Operation("negative", (node,))


def quotient(top: Node, bottom: Node) -> Node:
    return Operation("product", (top, Operation("inverse", (bottom,))))


def is_a(node: Node, *kinds: str) -> bool:
    return isinstance(node, Operation) and node.kind in kinds


def walk(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Operation):
        for part in node.parts:
            yield from walk(part)


def names_in(*nodes: Node) -> list[Name]:
    return list(dict.fromkeys(part for node in nodes for part in walk(node) if isinstance(part, Name)))


def renamed(node: Node, changes: Mapping[Name, Name]) -> Node:
    if isinstance(node, Operation):
        return Operation(node.kind, tuple(renamed(part, changes) for part in node.parts))
    return changes.get(node, node) if isinstance(node, Name) else node


def show(node: Node) -> str:
    """As Python arithmetic, with every product and bracket spelled out."""
    if not isinstance(node, Operation):
        return node.text if isinstance(node, Number) else node.shown or node.key
    first, *others = node.parts
    if node.kind == "negative":
        text = _bracketed(first, "sum")
        return f"-({text})" if text.startswith("-") else f"-{text}"
    if node.kind == "power":
        return "**".join(_bracketed(part, "sum", "negative", "product", "power") for part in node.parts)
    if node.kind == "inverse":
        return "/" + _bracketed(first, "sum", "negative", "product")
    if node.kind == "sum":
        terms = (f" - {show(t)[1:]}" if is_a(t, "negative") else f" + {_bracketed(t, 'sum')}" for t in others)
        return _bracketed(first, "sum") + "".join(terms)
    factors = (show(f) if is_a(f, "inverse") else "*" + _bracketed(f, "sum", "negative") for f in others)
    return _bracketed(first, "sum") + "".join(factors)


def _bracketed(node: Node, *kinds: str) -> str:
    return f"({show(node)})" if is_a(node, *kinds) else show(node)


def from_sympy(expression: Expr, depth: int = 0) -> Node:
    if depth > limits.EXPRESSION_DEPTH:
        raise SymgearError(TOO_DEEP)
    if expression.is_Symbol:
        return Name(expression.name)
    if expression.is_Float:
        digits = Decimal(repr(float(expression)))
        size = Number(exact(abs(digits)), str(abs(digits)), half_unit(digits))
        return negative(size) if digits < 0 else size
    if expression.is_Add:
        return Operation("sum", tuple(from_sympy(term, depth + 1) for term in ordered_terms(expression)))
    if not (expression.is_Rational or expression.is_Mul or expression.is_Pow):
        raise SymgearError(f"a claim cannot hold {type(expression).__name__}. Use + - * / and whole powers.")
    if expression.is_Integer and expression.p >= 0:
        return constant(expression.p)
    above, below = ([_power(*power, depth + 1) for power in side] for side in fraction_parts(expression))
    factors = [*(above or [constant(1)]), *(Operation("inverse", (factor,)) for factor in below)]
    product = Operation("product", tuple(factors)) if len(factors) > 1 else factors[0]
    return negative(product) if is_negative(expression) else product


def _power(base: Expr, exponent: Expr, depth: int) -> Node:
    node = from_sympy(base, depth)
    return node if exponent == 1 else Operation("power", (node, from_sympy(exponent, depth)))


def half_unit(digits: Decimal) -> Fraction:
    return Fraction(10) ** int(digits.as_tuple().exponent) / 2


@lru_cache(maxsize=4096)
def engine_formula(expression: Expr) -> Node:
    """The engine's symbols are their own keys, and its formulas need no limit on depth."""
    return from_sympy(expression, -limits.EXPRESSION_LENGTH)

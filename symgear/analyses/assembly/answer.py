"""A formula beside its value, and the arithmetic that gives the value."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr, Max, Min, Symbol, pi

from symgear.base.numbers import decimal_text
from symgear.derivation.quantity import Where
from symgear.notation.latex import aligned, as_latex, latex_number, math_text, symbol_name
from symgear.notation.text import as_text

Real = Fraction | float
_SINGULAR = {"teeth": "tooth", "modules": "module"}
_FUNCTIONS: dict[str, Callable[..., Real]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos")},
    "Add": lambda *terms: sum(terms),
    "Mul": lambda *factors: math.prod(factors),
    "Pow": lambda base, power: base**power if power.denominator == 1 else math.pow(base, power),
    "Abs": abs,
    "Min": min,
    "Max": max,
    "frac": lambda x: x % 1,
    "gcd": lambda a, b: Fraction(math.gcd(int(a), int(b))),
    "floor": lambda x: Fraction(math.floor(round(x, 9))),
}


@dataclass(frozen=True, repr=False)
class Answer:
    name: str
    formula: Expr
    value: float | None
    """An int where it is exactly whole, and None where a symbol has no value."""
    unit: str = ""
    where: Where = ()
    """The named terms of the formula, each after those that it uses."""

    @property
    def _shown(self) -> bool:
        return self.value is not None and not self.formula.is_Integer

    def __repr__(self) -> str:
        value = f" = {decimal_text(self.value or 0)}" * self._shown
        terms = ", ".join(f"{symbol} = {as_text(term)}" for symbol, term in self.where)
        unit = f" {unit_for(self.value, self.unit)}" if self.value is not None else f" in {self.unit}"
        return f"{self.name} = {as_text(self.formula)}{value}{unit * bool(self.unit)}" + (
            f", where {terms}" if terms else ""
        )

    def latex_rows(self) -> list[str]:
        """Rows for an `aligned` environment."""
        value = f" = {latex_number(self.value or 0)}" * self._shown
        unit = rf"\ {math_text(unit_for(self.value, self.unit))}" * bool(self.unit)
        terms = (f"{as_latex(symbol)} &= {as_latex(term)}" for symbol, term in self.where)
        return [f"{symbol_name(self.name)} &= {as_latex(self.formula)}{value}{unit}", *terms]

    def _repr_latex_(self) -> str:
        return aligned(self.latex_rows())


def unit_for(value: Real | None, unit: str) -> str:
    return _SINGULAR.get(unit, unit) if value in (1, -1) else unit


def as_number(number: Real) -> float:
    return int(number) if isinstance(number, Fraction) and number.denominator == 1 else float(number)


def latex_of(lines: Iterable["str | Answer | None"]) -> str:
    """Sentences and answers for a notebook."""
    rows = (
        line.latex_rows() if isinstance(line, Answer) else ["&" + math_text(line)] for line in lines if line
    )
    return aligned(row for part in rows for row in part)


class Values:
    """Numbers for symbols. A result stays exact until a root or an angle enters."""

    def __init__(self, known: Mapping[Symbol, Real | None]) -> None:
        self._known = known

    def including(self, more: Mapping[Symbol, Real | None]) -> "Values":
        return Values({**self._known, **more})

    def of(self, expression: Expr) -> Real | None:
        """None where a symbol has no value, or the expression has none."""
        if expression.is_Symbol:
            return self._known.get(expression)
        if expression.is_Rational:
            return Fraction(expression.p, expression.q)
        if expression is pi:
            return math.pi
        parts = [self.of(part) for part in expression.args]
        try:
            return None if None in parts else _FUNCTIONS[type(expression).__name__](*parts)
        except (ValueError, ZeroDivisionError):
            return None

    def lacking(self, expression: Expr) -> list[str]:
        return sorted(symbol.name for symbol in expression.free_symbols if self.of(symbol) is None)

    def decided(self, expression: Expr) -> Expr:
        """With each minimum and maximum replaced by the term that it is for these numbers."""
        if not expression.has(Min, Max):
            return expression
        parts = [self.decided(part) for part in expression.args]
        if not isinstance(expression, Min | Max):
            return expression.func(*parts)
        value = self.of(expression)
        if value is None:
            return expression.func(*parts, evaluate=False)
        return next(part for part, old in zip(parts, expression.args, strict=True) if self.of(old) == value)

    def answer(self, name: str, formula: Expr, unit: str = "", where: Where = ()) -> Answer:
        values = self
        for symbol, term in where:
            values = values.including({symbol: values.of(term)})
        value = values.of(formula)
        return Answer(name, values.decided(formula), None if value is None else as_number(value), unit, where)

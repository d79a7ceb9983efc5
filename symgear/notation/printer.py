"""What all printers share: the order of terms and factors, signs, and where brackets are needed."""

from abc import ABC, abstractmethod
from functools import lru_cache

from sympy import Add, Expr, Integer, Mul, S, Symbol
from sympy.core.function import Application

from symgear.base.names import natural_order

Power = tuple[Expr, Expr]
"""A base and its exponent, which carries no minus sign."""
_FUNCTION_NAMES = {"Abs": "abs", "Min": "min", "Max": "max", "ceiling": "ceil"}
_Names = tuple[tuple[str | int, ...], ...]


def is_negative(term: Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Rational and first.p < 0)


def _is_loss(symbol: Symbol) -> bool:
    return bool(symbol.name.startswith(("eta", "η", "w_")))


@lru_cache(maxsize=50_000)
def _names(expression: Expr) -> tuple[_Names, _Names]:
    """The symbols in an expression, losses apart, so that formulas with and without losses sort alike."""
    if expression.is_Symbol:
        name = (natural_order(expression.name),)
        return ((), name) if _is_loss(expression) else (name, ())
    parts = [_names(part) for part in expression.args]
    return (
        tuple(sorted(name for plain, _ in parts for name in plain)),
        tuple(sorted(name for _, losses in parts for name in losses)),
    )


def ordered_terms(total: Expr) -> list[Expr]:
    """Short terms first, so 1 - i0; but never a minus sign first where that can be avoided."""

    def key(term: Expr) -> tuple[object, ...]:
        plain, losses = _names(term)
        return len(plain), bool(losses), is_negative(term), plain, losses

    terms = sorted(Add.make_args(total), key=key)
    first_positive = next((index for index, term in enumerate(terms) if not is_negative(term)), 0)
    return [terms.pop(first_positive), *terms]


def fraction_parts(term: Expr) -> tuple[list[Power], list[Power]]:
    """The factors above and below the line, without the term's sign."""
    above: list[Power] = []
    below: list[Power] = []
    for factor in Mul.make_args(term):
        if factor.is_Rational:
            above += [(Integer(abs(factor.p)), S.One)] * (abs(factor.p) != 1)
            below += [(Integer(factor.q), S.One)] * (factor.q != 1)
        elif factor.is_Pow and is_negative(factor.exp):
            below.append((factor.base, -factor.exp))
        else:
            above.append(factor.args if factor.is_Pow else (factor, S.One))

    def key(power: Power) -> tuple[object, ...]:
        base, exponent = power
        plain, losses = _names(base)
        return not base.is_Rational, base.is_Add, not plain, len(plain), plain, losses, _names(exponent)

    return sorted(above, key=key), sorted(below, key=key)


class Printer(ABC):
    """Prints sums, products and powers. A language supplies its spelling of each."""

    def __call__(self, expression: Expr) -> str:
        if expression.is_Relational:
            return f"{self.sum(expression.lhs)} {self.relation(expression.rel_op)} {self.sum(expression.rhs)}"
        if expression.is_Add and (S.NegativeOne in expression.args or all(map(is_negative, expression.args))):
            return "-" + self.bracket(self.sum(-expression))
        return self.sum(expression)

    def sum(self, expression: Expr) -> str:
        first, *others = ordered_terms(expression)
        text = "-" * is_negative(first) + self.unsigned(first)
        return text + "".join((" - " if is_negative(t) else " + ") + self.unsigned(t) for t in others)

    def unsigned(self, term: Expr) -> str:
        above, below = fraction_parts(term)
        return self.fraction(above, below) if below else self.factors(above)

    def factors(self, powers: list[Power]) -> str:
        return self.product([self.factor(*power) for power in powers] or [self.integer(1)])

    def factor(self, base: Expr, exponent: Expr) -> str:
        if base.is_Symbol:
            text = self.symbol(base)
        elif base.is_Integer and base.p >= 0:
            text = self.integer(base.p)
        elif base.is_Add or base.is_Mul or base.is_Pow or base.is_Rational:
            text = self.bracket(self.sum(base))
        elif base is S.Pi:
            text = self.pi()
        elif isinstance(base, Application):
            name = type(base).__name__
            text = self.function(_FUNCTION_NAMES.get(name, name), [self(part) for part in base.args])
        else:
            raise TypeError(f"cannot print {base!r}")
        return text if exponent is S.One else self.power(text, exponent)

    def pi(self) -> str:
        return "pi"

    def function(self, name: str, arguments: list[str]) -> str:
        """`name` is Python's: sin, acos, gcd, abs, min, max, ceil, …"""
        return name + self.bracket(", ".join(arguments))

    def relation(self, operator: str) -> str:
        return "=" if operator == "==" else operator

    def integer(self, number: int) -> str:
        return str(number)

    @abstractmethod
    def symbol(self, symbol: Symbol) -> str: ...

    @abstractmethod
    def bracket(self, text: str) -> str: ...

    @abstractmethod
    def product(self, factors: list[str]) -> str: ...

    @abstractmethod
    def power(self, base: str, exponent: Expr) -> str: ...

    @abstractmethod
    def fraction(self, above: list[Power], below: list[Power]) -> str: ...

"""Formulas as Python arithmetic."""

from functools import lru_cache

from sympy import Expr, Symbol

from symgear.notation.printer import Power, Printer


class TextPrinter(Printer):
    def symbol(self, symbol: Symbol) -> str:
        return str(symbol.name)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def product(self, factors: list[str]) -> str:
        return "*".join(factors)

    def power(self, base: str, exponent: Expr) -> str:
        plain = exponent.is_Symbol or exponent.is_Integer
        return f"{base}**{self.sum(exponent) if plain else self.bracket(self.sum(exponent))}"

    def fraction(self, above: list[Power], below: list[Power]) -> str:
        denominator = self.factors(below)
        return f"{self.factors(above)}/{self.bracket(denominator) if len(below) > 1 else denominator}"


class _RememberingPrinter(TextPrinter):
    """The formulas of one train share most of their terms."""

    @lru_cache(maxsize=50_000)  # noqa: B019  (the only instance lives as long as the program)
    def unsigned(self, term: Expr) -> str:
        return super().unsigned(term)


as_text = _RememberingPrinter()

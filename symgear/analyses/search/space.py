"""Turns formulas into functions of the counts that vary."""

from collections.abc import Mapping

from sympy import Expr, Symbol

from symgear.analyses.search.counts import Counts, Ends
from symgear.analyses.search.polynomials import Polynomial, Quotient
from symgear.base.errors import SymgearError
from symgear.base.names import listing, natural_order
from symgear.derivation.expressions import to_product
from symgear.solver.factored import Product, Ring

_MOST_TERMS = 2000


class Space:
    def __init__(self, counts: Counts, ranges: Mapping[Symbol, Ends]) -> None:
        self.counts, self.ranges = counts, ranges
        self._largest = {symbol: max(1, *map(abs, ends)) for symbol, ends in ranges.items()}
        symbols = counts.gearbox.symbols
        self._variables = list(dict.fromkeys([*ranges, *symbols.missing]))
        self.ring = Ring(len(self._variables), _MOST_TERMS)
        variables = {symbol: self.ring.variable(index) for index, symbol in enumerate(self._variables)}
        numbers = {symbol: self.ring.number(value) for symbol, value in symbols.samples[0].items()}
        self._images = numbers | variables
        self._stand_ins = numbers | {symbol: variables[symbol] for symbol in ranges}

    def varies(self, expression: Expr) -> bool:
        return any(
            not self.ranges.keys().isdisjoint(self._free(symbol)) for symbol in expression.free_symbols
        )

    def lacking(self, expression: Expr) -> list[Symbol]:
        return [s for s in self.counts.gearbox.symbols.lacking(expression) if s not in self.ranges]

    def _free(self, symbol: Symbol) -> set[Symbol]:
        return set(self.counts.resolved(symbol).free_symbols)

    def product(self, expression: Expr) -> Product:
        return to_product(self.counts.resolved(expression), self.ring, self._images)

    def quotient(self, expression: Expr) -> Quotient:
        return self.expanded(self.product(expression))

    def with_stand_ins(self, expression: Expr) -> Quotient:
        """With an arbitrary number for each missing value that is not searched."""
        return self.expanded(to_product(self.counts.resolved(expression), self.ring, self._stand_ins))

    def expanded(self, product: Product) -> Quotient:
        used = (self._variables[index] for index in product.variables)
        require_values([symbol for symbol in used if symbol not in self.ranges])
        return Quotient(self._polynomial(product.numerator()), self._polynomial(product.denominator()))

    def _polynomial(self, product: Product) -> Polynomial:
        terms = {
            tuple(self._variables[index] for index, power in enumerate(powers) for _ in range(power)): int(c)
            for powers, c in product.expanded().terms()
        }
        return Polynomial(terms, self._largest)


def require_values(lacking: list[Symbol]) -> None:
    if names := sorted({symbol.name for symbol in lacking}, key=natural_order):
        raise SymgearError(f"this search needs a value for {listing(names)}. Add --set {names[0]}=….")

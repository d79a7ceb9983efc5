"""Rational functions kept as products of irreducible polynomials.

In this form, cancelling is a matter of exponents and stages in series never get multiplied out. A sum that
is not to be expanded becomes a factor of its own, so the same type also holds tidied formulas.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

from flint import fmpz_mpoly_ctx

Polynomial = Any
"""A python-flint fmpz_mpoly."""

LEAF = 100
"""The length of a number. A variable is a little longer, since it is the one that gains a η^w."""
_MOST_EXPANDED_TERMS = 600
_COMPACT_TERMS = 4


class TooLargeError(Exception):
    """The expanded form would be too long to be of use."""


@dataclass(frozen=True, eq=False, slots=True)
class Factor:
    """An irreducible polynomial (perhaps a single variable), or else an unexpanded sum of `terms`."""

    variables: frozenset[int]
    length: int
    polynomial: Polynomial | None = None
    text: str = ""
    terms: tuple["Product", ...] = ()

    @property
    def variable(self) -> int | None:
        return min(self.variables) if self.polynomial is not None and len(self.polynomial) == 1 else None


class Ring:
    """The variables 0 … count - 1. Equal factors are one object, so products compare by identity."""

    def __init__(self, count: int, most_terms: int = 40) -> None:
        self.context = fmpz_mpoly_ctx.get(("v", max(count, 1)), "lex")
        self.generators = self.context.gens()
        self.most_terms = most_terms
        self._factorised: dict[str, Product] = {}
        self._factors: dict[object, Factor] = {}
        self.one = self.number(1)

    def number(self, number: Fraction | int) -> "Product":
        return Product(self, Fraction(number), {})

    def variable(self, index: int) -> "Product":
        return self.factorise(self.generators[index])

    def factorise(self, polynomial: Polynomial) -> "Product":
        text = str(polynomial)
        if text not in self._factorised:
            content, factors = _factors(polynomial)
            scale, powers = int(content), {}
            for factor, exponent in factors:
                # The lowest term is positive: 1 - i0, never i0 - 1.
                flipped = factor.coefficient(len(factor) - 1) < 0
                scale *= (-1) ** (flipped * int(exponent))
                powers[self._irreducible(-factor if flipped else factor)] = int(exponent)
            self._factorised[text] = Product(self, Fraction(scale), powers)
        return self._factorised[text]

    def _irreducible(self, polynomial: Polynomial) -> Factor:
        text = str(polynomial)
        if text not in self._factors:
            variables = frozenset(index for index, degree in enumerate(polynomial.degrees()) if degree)
            # The printed polynomial shows its length: one leaf more than it has operators.
            leaves = len(polynomial) + text.count("*") + text.count("^")
            self._factors[text] = Factor(variables, leaves * LEAF + text.count("v"), polynomial, text)
        return self._factors[text]

    def sum(self, terms: Iterable["Product"]) -> "Product":
        """The terms' sum, left unexpanded."""
        kept = [term for term in terms if term]
        if len(kept) < 2:
            return kept[0] if kept else self.number(0)
        constants = [term.scale for term in kept if not term.powers]
        flipped = constants[0] < 0 if constants else all(term.scale < 0 for term in kept)
        key = tuple(-term if flipped else term for term in kept)
        if key not in self._factors:
            variables = frozenset().union(*(term.variables for term in key))
            self._factors[key] = Factor(variables, sum(term.length for term in key), terms=key)
        return Product(self, Fraction(-1 if flipped else 1), {self._factors[key]: 1})


class Product:
    """scale · Π factor^exponent. Immutable."""

    __slots__ = ("powers", "ring", "scale")

    def __init__(self, ring: Ring, scale: Fraction, powers: Mapping[Factor, int]) -> None:
        self.ring, self.scale = ring, scale
        self.powers: Mapping[Factor, int] = powers if scale else {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Product) and self.powers == other.powers and self.scale == other.scale

    def __hash__(self) -> int:
        return hash((self.scale.numerator, frozenset(self.powers.items())))

    def __bool__(self) -> bool:
        return bool(self.scale)

    def __neg__(self) -> "Product":
        return Product(self.ring, -self.scale, self.powers)

    def __mul__(self, other: "Product") -> "Product":
        powers = dict(self.powers)
        for factor, exponent in other.powers.items():
            if total := powers.pop(factor, 0) + exponent:
                powers[factor] = total
        return Product(self.ring, self.scale if other.scale == 1 else self.scale * other.scale, powers)

    def __pow__(self, power: int) -> "Product":
        if power == 1:
            return self
        return Product(self.ring, self.scale**power, {f: e * power for f, e in self.powers.items() if power})

    def __truediv__(self, other: "Product") -> "Product":
        return self * other**-1

    def __sub__(self, other: "Product") -> "Product":
        return self + -other

    def __add__(self, other: "Product") -> "Product":
        """The sum in canonical form. Raises TooLargeError where that form is long."""
        if not self or not other:
            return self or other
        exponents = {
            f: min(self.powers.get(f, 0), other.powers.get(f, 0)) for f in {**self.powers, **other.powers}
        }
        denominator = Fraction(1, self.scale.denominator * other.scale.denominator)
        common = Product(self.ring, denominator, {f: e for f, e in exponents.items() if e})
        total = self.ring.factorise((self / common).expanded() + (other / common).expanded())
        if any(len(f.polynomial or ()) > self.ring.most_terms for f in total.powers):
            raise TooLargeError
        return common * total

    def add_compactly(self, other: "Product") -> "Product":
        """The sum, expanded only where it is tiny. Lengths then add up where they would multiply."""
        if not self or not other:
            return self or other
        exponents = {
            factor: min(exponent, other.powers[factor], key=abs)
            for factor, exponent in self.powers.items()
            if exponent * other.powers.get(factor, 0) > 0
        }
        common = Product(self.ring, Fraction(1), exponents)
        left, right = self / common, other / common
        if (left * right).term_bound() * (left / right).term_bound() <= _COMPACT_TERMS**2:
            total = left + right
            if total.length <= left.length + right.length:
                return common * total
        return common * self.ring.sum((left, right))

    def term_bound(self) -> float:
        """No more terms than this come from multiplying out all factors."""
        if any(factor.terms for factor in self.powers):
            return float("inf")
        return prod(len(factor.polynomial or ()) ** abs(e) for factor, e in self.powers.items())

    def expanded(self) -> Polynomial:
        """The numerator, multiplied out."""
        top = self.numerator()
        if top.term_bound() > max(_MOST_EXPANDED_TERMS, self.ring.most_terms):
            raise TooLargeError
        result = self.ring.context.constant(top.scale.numerator)
        for factor, exponent in top.powers.items():
            result *= factor.polynomial if exponent == 1 else factor.polynomial**exponent  # type: ignore[operator]
        return result

    def numerator(self) -> "Product":
        return Product(
            self.ring, Fraction(self.scale.numerator), {f: e for f, e in self.powers.items() if e > 0}
        )

    def denominator(self) -> "Product":
        return Product(
            self.ring, Fraction(self.scale.denominator), {f: -e for f, e in self.powers.items() if e < 0}
        )

    @property
    def variables(self) -> frozenset[int]:
        return frozenset().union(*(factor.variables for factor in self.powers))

    @property
    def length(self) -> int:
        """In leaves of the written formula, which has one operation fewer."""
        top, bottom = abs(self.scale.numerator), self.scale.denominator
        numbers = (top != 1 or not any(exponent > 0 for exponent in self.powers.values())) + (bottom != 1)
        return numbers * LEAF + sum(f.length + LEAF * (abs(e) > 1) for f, e in self.powers.items())

    def sums(self) -> Iterator[Factor]:
        """Every unexpanded sum in here, once, inner ones first. Chains are too deep for recursion."""
        seen: set[Factor] = set()
        pending = [(factor, False) for factor in reversed(list(self.powers))]
        while pending:
            factor, opened = pending.pop()
            if opened:
                yield factor
            elif factor.terms and factor not in seen:
                seen.add(factor)
                pending.append((factor, True))
                pending += [(inner, False) for term in reversed(factor.terms) for inner in term.powers]

    def evaluate(self, values: Mapping[int, Fraction]) -> Fraction:
        """The value of a tidied product, whose factors are variables and unexpanded sums."""
        known: dict[Factor, Fraction] = {}

        def value(term: Product) -> Fraction:
            factors = (
                (known[f] if f.terms else values[min(f.variables)]) ** e for f, e in term.powers.items()
            )
            return prod(factors, start=term.scale)

        for total in self.sums():
            known[total] = sum(map(value, total.terms), Fraction(0))
        return value(self)

    def substitute(self, ring: Ring, images: Mapping[int, "Product"]) -> "Product":
        """The canonical form in another ring, with each variable replaced by its image there."""
        result = ring.number(self.scale)
        for factor, exponent in self.powers.items():
            if factor.polynomial is None:
                raise TooLargeError
            result *= _image(factor, ring, images) ** exponent
        return result


def _factors(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """In a v + b, all factors but one divide both a and b. General factoring can stall on many variables."""
    linear = []
    while 1 in (degrees := polynomial.degrees()):
        common = polynomial.gcd(polynomial.derivative(degrees.index(1)))
        linear.append((polynomial / common, 1))
        polynomial = common
    content, others = polynomial.factor()
    return content, [*linear, *others]


def _image(factor: Factor, ring: Ring, images: Mapping[int, Product]) -> Product:
    if factor.variable is not None:
        return images[factor.variable]
    polynomial: Polynomial = factor.polynomial
    degrees = polynomial.degrees()
    denominators = {v: images[v].denominator() for v in factor.variables}
    tops = {v: images[v].expanded() for v in factor.variables}
    bottoms = {v: denominators[v].expanded() for v in factor.variables}
    if prod(max(len(tops[v]), len(bottoms[v])) ** int(degrees[v]) for v in tops) > 20 * _MOST_EXPANDED_TERMS:
        raise TooLargeError
    total = ring.context.constant(0)
    for exponents, coefficient in polynomial.terms():
        parts = (tops[v] ** exponents[v] * bottoms[v] ** (degrees[v] - exponents[v]) for v in tops)
        total += prod(parts, start=ring.context.constant(coefficient))
    if len(total) > max(_MOST_EXPANDED_TERMS, ring.most_terms):
        raise TooLargeError
    return prod((denominators[v] ** -int(degrees[v]) for v in tops), start=ring.factorise(total))

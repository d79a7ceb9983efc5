"""The two exact kinds of arithmetic in which a claim is worked out: fractions and rational functions."""

from collections.abc import Hashable
from fractions import Fraction
from math import prod
from typing import Any, Protocol

from symgear.base.errors import SymgearError
from symgear.solver.factored import Polynomial, Product, Ring, TooLargeError

_MOST_BITS = 400_000
_MOST_TERMS = 20_000
_TERMS_PER_PROOF = 8_000
_MOST_TERMS_FACTORED = 400
_MOST_DEGREE = 200
_TOO_LARGE = "its numbers grow too large to work with exactly. Use smaller powers."


class Arithmetic(Protocol):
    def number(self, value: Fraction | int) -> Any: ...
    def power(self, base: Any, exponent: Any) -> Any: ...
    def bounded(self, value: Any) -> Any: ...


class Fractions:
    def number(self, value: Fraction | int) -> Fraction:
        return Fraction(value)

    def power(self, base: Fraction, exponent: Fraction) -> Fraction:
        if exponent.denominator != 1:
            raise SymgearError("only whole powers can be decided exactly. Raise both sides to a power.")
        if _bits(base) * abs(exponent) > _MOST_BITS:
            raise SymgearError(_TOO_LARGE)
        return base**exponent.numerator

    def bounded(self, value: Fraction) -> Fraction:
        if _bits(value) > _MOST_BITS:
            raise SymgearError(_TOO_LARGE)
        return value


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class _RationedRing(Ring):
    """Gives up after a fixed amount of factoring, since a large train could take hours."""

    terms_left = _TERMS_PER_PROOF

    def factorise(self, polynomial: Polynomial) -> Product:
        self.terms_left -= len(polynomial) - 1
        if len(polynomial) > (_MOST_TERMS_FACTORED if self.terms_left > 0 else 1):
            raise TooLargeError
        return super().factorise(polynomial)


class Functions:
    """Rational functions in canonical form, so that equal ones compare equal.

    Each x^w is a variable of its own. What holds for any value of that holds for every direction w.
    """

    def __init__(self, variables: int) -> None:
        self.ring = _RationedRing(variables, _MOST_TERMS)
        self.meanings: list[Hashable] = []
        """Of each variable: a key, or the base and the exponent of a power."""
        self._variables: dict[Hashable, Product] = {}

    def begin_proof(self) -> None:
        self.ring.terms_left = _TERMS_PER_PROOF

    def variable(self, meaning: Hashable) -> Product:
        if meaning not in self._variables:
            if len(self.meanings) == len(self.ring.generators):
                raise TooLargeError
            self._variables[meaning] = self.ring.variable(len(self.meanings))
            self.meanings.append(meaning)
        return self._variables[meaning]

    def number(self, value: Fraction | int) -> Product:
        return self.ring.number(value)

    def power(self, base: Product, exponent: Product) -> Product:
        if exponent.denominator() != self.ring.one or (exponent.powers and not base):
            raise TooLargeError
        if not exponent.powers:
            return self.bounded(base**exponent.scale.numerator)
        pieces = {
            Product(self.ring, Fraction(1), {factor: 1}): times for factor, times in base.powers.items()
        }
        pieces |= {self.number(base.scale): 1} if base.scale != 1 else {}
        result = self.ring.one
        for degrees, coefficient in exponent.expanded().terms():
            powers = (
                self.ring.variable(index) ** int(degree) for index, degree in enumerate(degrees) if degree
            )
            w = prod(powers, start=self.ring.one)
            for piece, times in pieces.items():
                result *= (self.variable((piece, w)) if w.powers else piece) ** (times * int(coefficient))
        return self.bounded(result)

    def bounded(self, value: Product) -> Product:
        if _bits(value.scale) > _MOST_BITS or any(abs(e) > _MOST_DEGREE for e in value.powers.values()):
            raise TooLargeError
        return value

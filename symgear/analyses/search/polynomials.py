"""Rational functions of the tooth counts, evaluated exactly on whole arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Symbol

Array = NDArray[Any]
Rows = dict[Symbol, Array]
"""Candidates: one column of integers for each count."""
Monomial = tuple[Symbol, ...]
"""A power repeats its symbol."""

FITS_INTEGER = 2**63
FITS_FLOAT = 2**53


def length(rows: Rows) -> int:
    return len(next(iter(rows.values())))


def take(rows: Rows, chosen: Array | slice) -> Rows:
    if isinstance(chosen, np.ndarray) and chosen.dtype == bool:
        chosen = np.flatnonzero(chosen)
    return {symbol: column[chosen] for symbol, column in rows.items()}


def joined(parts: list[Rows]) -> Rows:
    return {symbol: np.concatenate([part[symbol] for part in parts]) for symbol in parts[0]}


@dataclass(frozen=True, eq=False)
class Polynomial:
    terms: Mapping[Monomial, int]
    largest: Mapping[Symbol, int]
    """The largest size of each count."""

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return frozenset(symbol for monomial in self.terms for symbol in monomial)

    @cached_property
    def bound(self) -> int:
        """No value, and no step on the way to one, is larger."""
        return sum(abs(c) * prod(self.largest[s] for s in monomial) for monomial, c in self.terms.items())

    def at(self, rows: Rows) -> Array:
        """In machine integers where they cannot overflow, and otherwise in Python's."""
        kind = np.int64 if self.bound < FITS_INTEGER else object
        total = np.full(length(rows), self.terms.get((), 0), kind)
        for monomial, coefficient in self.terms.items():
            if monomial:
                term = rows[monomial[0]].astype(kind, copy=False) * coefficient
                for symbol in monomial[1:]:
                    term *= rows[symbol]
                total += term
        return total

    def split(self, block: frozenset[Symbol]) -> dict[Monomial, "Polynomial"]:
        """As a polynomial in the block's counts, whose coefficients are polynomials in the others."""
        parts: dict[Monomial, dict[Monomial, int]] = {}
        for monomial, coefficient in self.terms.items():
            inner = tuple(symbol for symbol in monomial if symbol in block)
            parts.setdefault(inner, {})[tuple(s for s in monomial if s not in block)] = coefficient
        return {inner: Polynomial(terms, self.largest) for inner, terms in parts.items()}


@dataclass(frozen=True, eq=False)
class Quotient:
    top: Polynomial
    bottom: Polynomial

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return self.top.symbols | self.bottom.symbols

    @property
    def bound(self) -> int:
        return max(self.top.bound, self.bottom.bound)

    @property
    def is_polynomial(self) -> bool:
        return self.bottom.terms == {(): 1}

    def floats(self, rows: Rows) -> Array:
        """Right to a few units in the last place."""
        return np.asarray(self.top.at(rows).astype(float) / self.bottom.at(rows).astype(float))

    def whole(self, rows: Rows) -> Array:
        """Of a quotient that is known to be whole."""
        top = self.top.at(rows)
        return top if self.is_polynomial else np.asarray(top // self.bottom.at(rows))

    def fractions(self, rows: Rows) -> list[Fraction]:
        return list(map(Fraction, self.top.at(rows).tolist(), self.bottom.at(rows).tolist()))

    def less(self, number: Fraction, rows: Rows, fits: int = FITS_INTEGER) -> tuple[Array, Array]:
        """The exact numerator and denominator of (quotient - number) / |number|, or of the quotient for 0."""
        top, bottom = self.top.at(rows), self.bottom.at(rows)
        if self.bound * (abs(number.numerator) + number.denominator) >= fits:
            top, bottom = top.astype(object), bottom.astype(object)
        return top * number.denominator - bottom * number.numerator, bottom * (abs(number.numerator) or 1)

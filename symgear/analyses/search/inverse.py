"""Solves a band for the last count, or for the basic ratio of the last set.

A ratio is (a k + b)/(c k + d) in each such key k, where a, b, c and d depend only on the other counts. So the
keys that can give a ratio between two bounds lie between the keys that give those bounds.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from sympy import Symbol

from symgear.analyses.search.conditions import Band
from symgear.analyses.search.counts import Ends
from symgear.analyses.search.polynomials import Array, Monomial, Polynomial, Quotient, Rows

Key = tuple[Monomial, Monomial]
"""Its numerator and denominator."""
_ROUNDING = 1e-13
"""Hundreds of times what the few float operations here can lose."""


@dataclass(frozen=True)
class Inverse:
    band: Band
    key: Key
    coefficients: tuple[Polynomial, ...]

    def keys(self, table: Rows) -> Array:
        largest = self.band.quotient.top.largest
        return Quotient(*(Polynomial({monomial: 1}, largest) for monomial in self.key)).floats(table)

    def interval(self, rows: Rows) -> tuple[Array, Array]:
        """For each candidate, bounds that no fitting key lies outside of, whatever the rounding."""
        a, b, c, d = (polynomial.at(rows).astype(float) for polynomial in self.coefficients)
        lows, highs, ways = [], [], []
        for bound in (float(self.band.low), float(self.band.high)):
            top, top_error = b - bound * d, _ROUNDING * (abs(b) + abs(bound * d))
            bottom, bottom_error = bound * c - a, _ROUNDING * (abs(bound * c) + abs(a))
            key = top / bottom
            error = (top_error + abs(key) * bottom_error) / (abs(bottom) - bottom_error)
            lows.append(key - error)
            highs.append(key + error)
            ways.append(np.sign(bottom) * (abs(bottom) > 2 * bottom_error))
        # Where the band holds the ratio that an endless key gives, the fitting keys are no single interval.
        bounded = ways[0] * ways[1] > 0
        return np.where(bounded, np.minimum(*lows), -np.inf), np.where(bounded, np.maximum(*highs), np.inf)


def invert(band: Band, block: frozenset[Symbol], ranges: Mapping[Symbol, Ends]) -> Inverse | None:
    """None unless the block's counts enter the band through one key."""
    top, bottom = band.quotient.top.split(block), band.quotient.bottom.split(block)
    monomials = sorted({*top, *bottom}, key=lambda monomial: (-len(monomial), [s.name for s in monomial]))
    if len(monomials) != 2 or any(ranges[symbol][0] <= 0 <= ranges[symbol][1] for symbol in monomials[1]):
        return None
    zero = Polynomial({}, {})
    coefficients = tuple(part.get(monomial, zero) for part in (top, bottom) for monomial in monomials)
    return Inverse(band, (monomials[0], monomials[1]), coefficients)

"""What a candidate must meet. Each condition tests whole arrays of them."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from sympy import Symbol

from symgear.analyses.search.polynomials import Array, Quotient, Rows, take

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Band:
    """low <= quotient <= high."""

    quotient: Quotient
    low: Fraction
    high: Fraction
    share: float
    """A guess at the share of candidates that pass. It only guides the order of the search."""

    @property
    def symbols(self) -> frozenset[Symbol]:
        return self.quotient.symbols

    def holds(self, rows: Rows) -> Array:
        """Floats settle what is clear, and integers what lies at a border."""
        values, low, high = self.quotient.floats(rows), float(self.low), float(self.high)
        passes: Array = (values >= low - _ROUNDING * abs(low)) & (values <= high + _ROUNDING * abs(high))
        for border, way in ((self.low, 1), (self.high, -1)):
            close = np.flatnonzero(
                passes & (abs(values - float(border)) <= 2 * _ROUNDING * abs(float(border)))
            )
            if len(close):
                top, bottom = self.quotient.less(border, take(rows, close))
                passes[close] = way * np.sign(top) * np.sign(bottom) >= 0
        return passes


@dataclass(frozen=True, eq=False)
class Test:
    """Any other condition."""

    symbols: frozenset[Symbol]
    holds: Callable[[Rows], Array]
    share: float


Condition = Band | Test


def is_whole(quotient: Quotient) -> Test:
    def holds(rows: Rows) -> Array:
        top, bottom = quotient.top.at(rows), quotient.bottom.at(rows)
        return np.asarray((bottom != 0) & (top % np.where(bottom == 0, 1, bottom) == 0))

    return Test(quotient.symbols, holds, 0.5)


def has_sign(quotient: Quotient, signs: tuple[int, ...]) -> Test:
    def holds(rows: Rows) -> Array:
        values = quotient.floats(rows)
        return np.logical_and(np.isfinite(values), np.isin(np.sign(values), signs))

    return Test(quotient.symbols, holds, 0.5 if signs == (1,) else 1)

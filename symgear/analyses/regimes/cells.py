"""Which combinations of signs some polynomials can take within a domain.

The exact answer comes from a cylindrical algebraic decomposition of which only the open cells are kept:
strict inequalities hold on an open set or nowhere, so one rational point in each open cell decides them.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, prod
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly
from numpy.typing import NDArray

from symgear.base.numbers import sign
from symgear.derivation.domain import Domain, Range
from symgear.solver.factored import Factor, Polynomial, TooLargeError

Signs = tuple[int, ...]
_MOST_POLYNOMIALS = 30
_MOST_TERMS = 80
_MOST_CELLS = 6000
_TRIALS = 20_000


def all_signs(domain: Domain, factors: Sequence[Factor]) -> set[Signs]:
    """Every combination that occurs. Raises TooLargeError where the decomposition would be large."""
    levels = _project(domain, set(factors))
    rational = fmpq_mpoly_ctx.get(domain.ring.context.names(), "lex")

    def over_rationals(factor: Factor) -> Polynomial:
        polynomial: Polynomial = factor.polynomial
        return rational.from_dict(polynomial.to_dict())

    points: list[dict[int, fmpq]] = [{}]
    for variable, cutting in reversed(levels):
        polynomials = [over_rationals(factor) for factor in cutting]
        lifted = []
        for point in points:
            cuts = [_univariate(polynomial.subs(point), variable) for polynomial in polynomials]
            lifted += [{**point, variable: value} for value in _between_roots(cuts, domain.ranges[variable])]
            if len(lifted) > _MOST_CELLS:
                raise TooLargeError
        points = lifted
    polynomials = [over_rationals(factor) for factor in factors]
    return {tuple(sign(p.subs(point).leading_coefficient()) for p in polynomials) for point in points}


def _project(domain: Domain, factors: set[Factor]) -> list[tuple[int, list[Factor]]]:
    """Each variable with the polynomials that cut its axis, once the later variables are fixed."""
    levels = []
    remaining = set().union(*(factor.variables for factor in factors))
    while remaining:
        variable = min(remaining, key=lambda v: _projection_cost(v, factors))
        remaining.remove(variable)
        cutting = sorted((factor for factor in factors if variable in factor.variables), key=lambda f: f.text)
        if len(cutting) > _MOST_POLYNOMIALS or any(len(f.polynomial or ()) > _MOST_TERMS for f in cutting):
            raise TooLargeError
        levels.append((variable, cutting))
        factors = factors.difference(cutting)
        for shadow in (
            _shadows(domain, [factor.polynomial for factor in cutting], variable) if remaining else ()
        ):
            factors |= {f for f in domain.ring.factorise(shadow).powers if domain.factor_sign(f) is None}
    return levels


def _projection_cost(variable: int, factors: set[Factor]) -> tuple[int, int, int]:
    degrees = [int(f.polynomial.degrees()[variable]) for f in factors if f.polynomial is not None]
    return max(degrees, default=0), sum(degrees), variable


def _shadows(domain: Domain, polynomials: list[Polynomial], variable: int) -> Iterator[Polynomial]:
    """Where roots in this variable escape, meet each other or leave its range."""
    bounds, generator = domain.ranges[variable], domain.ring.generators[variable]
    for polynomial in polynomials:
        degree = polynomial.degrees()[variable]
        yield polynomial // generator**degree
        if degree > 1:
            yield polynomial.discriminant(variable)
        yield from (polynomial.subs({variable: end}) for end in (bounds.low, bounds.high) if end is not None)
    yield from (one.resultant(other, variable) for one, other in combinations(polynomials, 2))


def _univariate(polynomial: Polynomial, variable: int) -> fmpq_poly:
    coefficients = {int(exponents[variable]): coefficient for exponents, coefficient in polynomial.terms()}
    return fmpq_poly([coefficients.get(power, 0) for power in range(max(coefficients, default=0) + 1)])


def _between_roots(polynomials: list[fmpq_poly], bounds: Range) -> list[fmpq]:
    ends = [fmpq_poly([-end, 1]) for end in (bounds.low, bounds.high) if end is not None]
    roots = sorted(_real_roots([*polynomials, *ends]))
    if not roots:
        return [fmpq(0)]
    gaps = (_simple_between(below[1], above[0]) for below, above in pairwise(roots))
    values = [Fraction(ceil(roots[0][0]) - 1), *gaps, Fraction(ceil(roots[-1][1]) + 1)]
    return [fmpq(value.numerator, value.denominator) for value in values if value in bounds]


def _real_roots(polynomials: list[fmpq_poly]) -> set[tuple[Fraction, Fraction]]:
    """Disjoint intervals, one around each root."""
    if all(polynomial.degree() < 2 for polynomial in polynomials):
        roots = (-polynomial[0] / polynomial[1] for polynomial in polynomials if polynomial.degree() == 1)
        return {(Fraction(int(root.p), int(root.q)),) * 2 for root in roots}
    balls = [
        root.real
        for root, _ in prod(polynomials, start=fmpq_poly(1)).numer().complex_roots()
        if root.imag == 0
    ]
    return {(_dyadic(b.mid()) - _dyadic(b.rad()), _dyadic(b.mid()) + _dyadic(b.rad())) for b in balls}


def _dyadic(ball: Any) -> Fraction:
    mantissa, exponent = ball.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _simple_between(low: Fraction, high: Fraction) -> Fraction:
    if low >= high:
        raise TooLargeError
    scale = 2 ** ceil(2 / (high - low)).bit_length()
    return Fraction(round((low + high) / 2 * scale), scale)


def some_signs(domain: Domain, factors: Sequence[Factor]) -> set[Signs]:
    """The combinations found by trying points. Each of them occurs, but others may too."""
    chance = np.random.default_rng(0)
    variables = sorted(set().union(*(factor.variables for factor in factors)))
    points = {variable: _random_in(domain.ranges[variable], chance) for variable in variables}
    columns = []
    for factor in factors:
        polynomial: Polynomial = factor.polynomial
        terms = np.array(
            [
                prod(
                    (points[v] ** int(exponents[v]) for v in variables if exponents[v]),
                    start=np.full(_TRIALS, float(c)),
                )
                for exponents, c in polynomial.terms()
            ]
        )
        total = terms.sum(axis=0)
        # A sum that rounding could have turned round counts as zero, and that point is left out.
        columns.append(np.sign(total) * (abs(total) > 1e-9 * abs(terms).sum(axis=0)))
    return {signs for signs in map(tuple, np.array(columns, dtype=int).T.tolist()) if all(signs)}


def _random_in(bounds: Range, chance: np.random.Generator) -> NDArray[np.float64]:
    low, high = (None if end is None else float(end) for end in (bounds.low, bounds.high))
    size = chance.lognormal(0, chance.choice((0.1, 1, 2.5), _TRIALS))
    if low is None:
        return size * chance.choice((1.0, -1.0), _TRIALS) if high is None else high - size
    return low + size if high is None else high - (high - low) * chance.random(_TRIALS) ** 3

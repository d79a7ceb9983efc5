"""Converts between the solver's products and SymPy expressions."""

from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from math import prod
from operator import add

from sympy import Add, Expr, Mul, Rational, S, Symbol

from symgear.derivation.closed_forms import LINE
from symgear.notation.printer import is_negative
from symgear.solver.factored import LEAF, Factor, Product, Ring

_WORTH_SHARING = 4 * LEAF


def to_product(expression: Expr, ring: Ring, variables: Mapping[Symbol, Product]) -> Product:
    if expression.is_Symbol:
        return variables[expression]
    if expression.is_Rational:
        return ring.number(Fraction(expression.p, expression.q))
    if expression.is_Pow:
        return to_product(expression.base, ring, variables) ** int(expression.exp)
    parts = [to_product(part, ring, variables) for part in expression.args]
    return reduce(add, parts) if expression.is_Add else prod(parts, start=ring.one)


def to_sympy(
    shape: Product, leaf: Callable[[int], Expr], name: Callable[[Expr], Symbol] | None = None
) -> Expr:
    """A tidied product with `leaf` supplying each variable. Past one line, `name` names inner sums."""
    named = _sums_to_name(shape) if name and shape.length > LINE else set()
    written: dict[Factor, tuple[int, Expr]] = {}

    def write(term: Product) -> Expr:
        scale, factors = term.scale, []
        for factor, exponent in term.powers.items():
            sign, base = written[factor] if factor.terms else (1, leaf(min(factor.variables)))
            scale *= sign ** abs(exponent)
            factors.append(base if exponent == 1 else base**exponent)
        return Mul(Rational(scale.numerator, scale.denominator), *factors)

    for total in shape.sums():
        terms = [write(term) for term in total.terms]
        sign = -1 if all(map(is_negative, terms)) else 1
        expression = Add(*(terms if sign > 0 else (-term for term in terms)))
        written[total] = sign, name(expression) if name and total in named else expression
    return without_minus(write(shape), keep_ones=True)


def without_minus(product: Expr, keep_ones: bool = False) -> Expr:
    """-a (b - c) as a (c - b). With `keep_ones`, a bracket such as 1 - i0 is not turned round."""
    if not is_negative(product):
        return product
    factors = list(Mul.make_args(-product))
    for index, factor in enumerate(factors):
        base, exponent = factor.as_base_exp()
        is_difference = base.is_Add and any(map(is_negative, base.args))
        if is_difference and exponent in (1, -1) and not (keep_ones and S.One in base.args):
            factors[index] = (-base) ** exponent
            return Mul(*factors)
    return product


def counts_first(product: Expr, is_count: Callable[[Symbol], bool]) -> Expr:
    """(1 - z)(3 - z) as (z - 1)(z - 3). Brackets are turned in pairs, so that no minus sign appears."""

    def is_backwards(bracket: Expr) -> bool:
        number, rest = bracket.as_coeff_Add()
        return bool(number > 0 and (-rest).is_Symbol and is_count(-rest))

    powers = [factor.as_base_exp() for factor in Mul.make_args(product)]
    backwards = [base for base, exponent in powers if exponent in (1, -1) and is_backwards(base)]
    turned = backwards[: len(backwards) // 2 * 2]
    return Mul(*((-base if base in turned else base) ** e for base, e in powers)) if turned else product


def _sums_to_name(shape: Product) -> set[Factor]:
    """Sums that occur twice, and those that would fill half a line."""
    sums = list(shape.sums())
    uses = Counter(f for term in (shape, *(t for total in sums for t in total.terms)) for f in term.powers)
    lengths: dict[Factor, int] = {}
    named = set()

    def length(term: Product) -> int:
        inner = ((f, LEAF if f in named else lengths[f]) for f in term.powers if f.terms)
        return term.length + sum(short - factor.length for factor, short in inner)

    for total in sums:
        lengths[total] = sum(map(length, total.terms))
        if lengths[total] > (_WORTH_SHARING if uses[total] > 1 else LINE // 2):
            named.add(total)
    for outer in shape.powers:
        if outer in named and uses[outer] == 1 and length(shape) + lengths[outer] <= LINE:
            named.remove(outer)
    return named

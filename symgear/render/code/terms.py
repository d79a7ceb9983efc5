"""Exact closed forms in whatever is not known until run time, and how they become statements."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm, prod
from typing import Any

from sympy import Add, Eq, Expr, Mul, S, Symbol

from symgear.derivation.domain import Domain, Range
from symgear.derivation.expressions import to_product
from symgear.derivation.motion import difference, without_housing
from symgear.derivation.numbers import ONE
from symgear.equations import Relation, rows
from symgear.render.code.block import Block
from symgear.render.code.parameters import rational
from symgear.render.code.plan import MAGNITUDE, Status
from symgear.render.code.task import Task
from symgear.solver.elimination import Elimination, K
from symgear.solver.factored import Factor, Product, TooLargeError

Form = Mapping[Expr, Product]
"""A sum of run-time values, each times a closed form."""
_EXACT_IN_FLOAT = 2**24


class Terms:
    def __init__(self, task: Task, block: Block) -> None:
        self.task, self.block = task, block
        train = task.workings.train
        count = len(task.parameters.kept) + 2 * len(train.relations) + len(task.speeds) + 1
        self._domain = Domain(task.workings.forms, lambda _: None, count)
        self.one = self._domain.ring.one
        self.values: dict[Expr, Expr] = {}
        """What the code has for a variable, where that is not the variable's own symbol."""
        self._written: dict[Factor, tuple[Fraction, Expr]] = {}
        self.guesses: dict[Factor, Expr] = {}
        """The assumed signs of denominators. Checking an assumption also rules out zero."""

    def variable(self, symbol: Symbol, bounds: Range | None = None) -> Product:
        return self._domain.variable(symbol, bounds or self.task.parameters.ranges.get(symbol, Range()))

    def product(self, expression: Expr) -> Product:
        symbols = sorted(expression.free_symbols, key=str)
        return to_product(
            expression, self._domain.ring, {symbol: self.variable(symbol) for symbol in symbols}
        )

    def basic_ratio(self, relation: Relation) -> Product:
        return self.product(self.task.parameters.resolve(relation.i0))

    def solution(
        self,
        formulas: Sequence[Mapping[K, Product]],
        numbers: Sequence[Mapping[K, Fraction]],
        unknowns: list[K],
    ) -> Elimination[K, Product]:
        """Fully cancelled, so that only the system's own singularities are poles."""
        return Elimination(formulas, unknowns, self.one, Elimination(numbers, unknowns, ONE).pivots)

    def known_sign(self, factor: Factor) -> int | None:
        try:
            return self._domain.factor_sign(factor)
        except TooLargeError:
            return None

    def symbols(self, factor: Factor) -> list[Symbol]:
        meanings = list(self._domain.meanings)
        return [meanings[index] for index in sorted(factor.variables)]

    def _factor(self, factor: Factor) -> tuple[Fraction, Expr]:
        """A positive scale, and the name of the factor's value without it."""
        if factor not in self._written:
            self._written[factor] = _nested(factor, self.symbols(factor))
        scale, formula = self._written[factor]
        number = 1 + sum(
            isinstance(n, Symbol) and n.name.startswith("term_") for n in self.block.known.values()
        )
        return scale, self.block.let(f"term_{number}", formula.xreplace(self.values))

    def value(self, factor: Factor) -> Expr:
        """Up to a positive scale."""
        return self._factor(factor)[1]

    def require_no_pole(self, product: Product) -> None:
        for factor, exponent in _ordered(product):
            if exponent < 0 and self.known_sign(factor) is None and factor not in self.guesses:
                status = None if self.block.searching else Status.SINGULAR
                self.block.reject(Eq(self.value(factor), 0), status)

    def write(self, product: Product) -> Expr:
        self.require_no_pole(product)
        parts = [(*self._factor(factor), exponent) for factor, exponent in _ordered(product)]
        scale = prod((scale**exponent for scale, _, exponent in parts), start=product.scale)
        return Mul(rational(scale), *(name**exponent for _, name, exponent in parts))

    def split(self, form: Form) -> tuple[Product, Form]:
        """What all terms share, and the rest."""
        first, *others = form.values()
        shared = {f: e for f, e in first.powers.items() if all(p.powers.get(f) == e for p in others)}
        common = Product(self.one.ring, ONE, shared)
        return common, {value: product / common for value, product in form.items()}

    def linear(self, form: Form) -> Expr:
        if not form:
            return S.Zero
        common, rest = self.split(form)
        return self.write(common) * Add(*(value * self.write(product) for value, product in rest.items()))

    def size(self, form: Form) -> Expr:
        """The sum of the terms without their signs, to which rounding errors are proportional."""
        return Add(*(MAGNITUDE(self.linear({value: product})) for value, product in form.items()))

    def open_factors(self, form: Form) -> tuple[dict[Factor, int], list[Factor]]:
        """What it takes to tell the sign: the signs of some factors, and the values of others."""
        common, rest = self.split(form)
        unknown = {factor: e for factor, e in _ordered(common) if self.known_sign(factor) is None}
        return unknown, [factor for product in rest.values() for factor in product.powers]

    def sign(self, form: Form) -> Expr:
        """Leaves out the factors whose sign is known beforehand."""
        if not form:
            return S.Zero
        common, rest = self.split(form)
        unit = _unit(product.scale for product in rest.values())
        scale = self.one.ring.number(1 / unit)
        result = self.block.sign(Add(*(value * self.write(p * scale) for value, p in rest.items())))
        result *= 1 if unit > 0 else -1
        for factor, exponent in _ordered(common):
            known = self.guesses.get(factor) or self.known_sign(factor)
            result *= (known or self.block.sign(self.value(factor))) ** (2 - exponent % 2)
        return result


def _nested(factor: Factor, symbols: Sequence[Symbol]) -> tuple[Fraction, Expr]:
    """In Horner's form. Whole coefficients are kept while float holds them, so that they cancel exactly."""
    if factor.variable is not None:
        return ONE, symbols[0]
    polynomial: Any = factor.polynomial
    indices = sorted(factor.variables)
    terms = {tuple(int(powers[i]) for i in indices): int(number) for powers, number in polynomial.terms()}
    largest = max(map(abs, terms.values()))
    scale = largest if largest > _EXACT_IN_FLOAT else 1
    return Fraction(scale), _horner({powers: S(number) / scale for powers, number in terms.items()}, symbols)


def _horner(terms: Mapping[tuple[int, ...], Expr], symbols: Sequence[Symbol]) -> Expr:
    """Takes out the commonest variable first. SymPy's horner goes in a fixed order, and is far slower."""
    uses = [sum(powers[k] > 0 for powers in terms) for k in range(len(symbols))]
    if not any(uses):
        return Add(*terms.values())
    k = uses.index(max(uses))
    inner = {(*p[:k], p[k] - 1, *p[k + 1 :]): number for p, number in terms.items() if p[k]}
    rest = {powers: number for powers, number in terms.items() if not powers[k]}
    return symbols[k] * _horner(inner, symbols) + _horner(rest, symbols)


def _ordered(product: Product) -> list[tuple[Factor, int]]:
    return sorted(product.powers.items(), key=lambda power: (power[0].length, power[0].text))


def _unit(scales: Iterable[Fraction]) -> Fraction:
    """Dividing by it makes the first scale positive, and all of them whole if they then stay small."""
    numbers = list(scales)
    unit = Fraction(gcd(*(n.numerator for n in numbers)), lcm(*(n.denominator for n in numbers)))
    largest = max(map(abs, numbers))
    return (largest if largest / unit > _EXACT_IN_FLOAT else unit) * (1 if numbers[0] > 0 else -1)


def form_of(shares: Mapping[Any, Product], values: Mapping[Any, Expr]) -> Form:
    """The shares of the unknown's sources that have a value other than zero."""
    sources: Iterable[Hashable] = (source for source in values if source in shares and values[source] != 0)
    return {values[source]: shares[source] for source in sources}


class Kinematics:
    """Every speed in terms of the known ones. `lags` are the factors by which slip changes basic ratios."""

    def __init__(self, terms: Terms, lags: Mapping[Relation, Symbol]) -> None:
        self._terms = terms
        motion, known = terms.task.motion, terms.task.speeds
        ratios = {relation: terms.basic_ratio(relation) for relation in motion.ratios}
        for relation, lag in lags.items():
            ratios[relation] *= terms.variable(lag, Range(0, None))
        self._solution = terms.solution(
            without_housing(rows(motion.independent, ratios, terms.one)),
            without_housing(rows(motion.independent, motion.ratios, ONE)),
            [shaft for shaft in motion.shafts if shaft not in known],
        )

    def form(self, shaft: str, relative_to: str) -> Form:
        shares = self._solution.combination(difference(shaft, relative_to, self._terms.one))
        return form_of(shares, self._terms.task.speeds)

    def speed(self, shaft: str, relative_to: str) -> Expr:
        return self._terms.linear(self.form(shaft, relative_to))

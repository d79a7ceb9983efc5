"""Writes a result as formula, numbers put in and value, with named terms where it is too long for a line."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from sympy import Expr, Mul, Pow, Rational, Symbol

from symgear.base.arithmetic import evaluate
from symgear.base.names import Namer
from symgear.base.numbers import decimal_text
from symgear.derivation.quantity import Quantity, Where, used_terms
from symgear.equations import Train
from symgear.notation.printer import fraction_parts, ordered_terms
from symgear.render.sheet.document import DIGITS, Equation, Filled, Math, Number, Scope, Text, Token
from symgear.render.sheet.layout import WIDEST_TERM
from symgear.render.sheet.widths import math_width

Values = dict[Symbol, Fraction]
_MOST_DIGITS = 14
_LARGEST_SHOWN = 10**4


def short_fraction(value: Fraction | None) -> Expr | None:
    """The exact value, where it is short and says more than the decimal."""
    if value is None or max(abs(value.numerator), value.denominator) >= _LARGEST_SHOWN:
        return None
    return None if _rounded(value, DIGITS) == value else Rational(value.numerator, value.denominator)


def _rounded(value: Fraction, digits: int) -> Fraction:
    return Fraction(decimal_text(value, digits))


def filled(formula: Expr, values: Mapping[Symbol, Fraction], result: Fraction) -> Filled:
    """With as many digits as it takes for the printed numbers to give the printed result."""
    used = {symbol: values[symbol] for symbol in formula.free_symbols}
    for digits in range(DIGITS, _MOST_DIGITS):
        with suppress(ZeroDivisionError):
            rough = evaluate(formula, {symbol: _rounded(value, digits) for symbol, value in used.items()})
            if _rounded(rough, DIGITS) == _rounded(result, DIGITS):
                break
    # Tooth counts and other whole numbers are never rounded.
    return Filled(
        formula, {s: Number(v, _MOST_DIGITS if v.denominator == 1 else digits) for s, v in used.items()}
    )


class Formulas:
    """Remembers the named terms of one sheet, so that a name keeps its meaning and is explained once."""

    def __init__(self, train: Train) -> None:
        self.values: Values = {s: value for s, value in train.symbols.values.items() if value is not None}
        self._namer = Namer(train.namer.taken)
        self._directed = {r.eta: r for r in train.relations if r.etas[0] != r.etas[1]}
        self._terms: dict[Expr, Symbol] = {}
        self._shown: dict[Symbol, tuple[object, ...]] = {}

    def result(
        self,
        quantity: Quantity,
        scope: Scope,
        left: Expr | None = None,
        note: Text = (),
        numbers: bool = True,
        exact: bool = False,
    ) -> list[Equation]:
        """The equation of a quantity, then those of its named terms."""
        known = {symbol: Fraction(w) for symbol, w in quantity.w.items() if w is not None}
        formula, where = self._renamed(quantity.formula, quantity.where)
        values = self._values(where, known)
        formula, where = self._fitted(
            formula, where, values if numbers and quantity.exact is not None else {}
        )
        values = self._values(where, known)
        sides = [Math(formula), *self._evaluated(formula, values if numbers else {}, quantity.exact, exact)]
        sides += self._combination(quantity)
        main = Equation(Symbol(quantity.name) if left is None else left, sides, scope, note=note)
        return [main, *self._definitions(where, values, scope)]

    def named(self, quantity: Quantity, scope: Scope, note: Text) -> list[Equation]:
        """A result whose name later formulas use, so that they need not explain it."""
        main, *terms = self.result(quantity, scope, note=note)
        self._shown[main.left] = (quantity.formula, quantity.exact, None)
        return [replace(main, defines=True), *terms]

    def written(
        self, formulas: Iterable[Expr], where: Where, scope: Scope
    ) -> tuple[list[Expr], list[Equation]]:
        """Formulas made to fit a line, and the equations of their named terms."""
        fitted = []
        terms: dict[Symbol, Expr] = {}
        for formula in formulas:
            short, named = self._fitted(*self._renamed(formula, used_terms(formula, where)), {})
            fitted.append(short)
            terms.update(named)
        where = tuple(terms.items())
        return fitted, self._definitions(where, self._values(where, {}), scope)

    def definition(self, symbol: Symbol, formula: Expr, scope: Scope) -> list[Equation]:
        where = ((symbol, formula),)
        return self._definitions(where, self._values(where, {}), scope)

    def chain(
        self, formula: Expr, values: Mapping[Symbol, Fraction | None], result: Fraction | None
    ) -> list[Math]:
        """A short formula with the numbers and the value, as far as they are known."""
        known = self.values | {symbol: value for symbol, value in values.items() if value is not None}
        return [Math(formula), *self._evaluated(formula, known, result)]

    def _renamed(self, formula: Expr, where: Where) -> tuple[Expr, Where]:
        """Each quantity counts its terms from t_1; a sheet counts them throughout."""
        names: dict[Symbol, Symbol] = {}
        terms = []
        for symbol, term in where:
            term = term.xreplace(names)
            if symbol.name.startswith("t_"):
                names[symbol] = self._name(term)
            terms.append((names.get(symbol, symbol), term))
        return formula.xreplace(names), tuple(terms)

    def _name(self, term: Expr) -> Symbol:
        if term not in self._terms:
            self._terms[term] = Symbol(self._namer.fresh(f"t_{len(self._terms) + 1}"))
        return self._terms[term]

    def _values(self, where: Where, known: Values) -> Values:
        values = self.values | known
        for symbol, term in where:
            with suppress(KeyError, ZeroDivisionError, TypeError):
                values[symbol] = evaluate(term, values)
        return values

    def _fitted(self, formula: Expr, where: Where, values: Values) -> tuple[Expr, Where]:
        terms: dict[Symbol, Expr] = {}
        values = dict(values)

        @cache
        def width(part: Expr) -> float:
            numbers = {s: Number(values[s], DIGITS + 1) for s in part.free_symbols if s in values}
            return max(math_width(part), math_width(Filled(part, numbers)) if numbers else 0)

        def fit(whole: Expr) -> Expr:
            while wide := [
                t for t in ordered_terms(whole) if width(t) > WIDEST_TERM and _part(t) is not None
            ]:
                part = max(_sums(wide[0]), key=width, default=None) or _part(wide[0])
                name = self._name(short := fit(part))
                terms[name] = short
                with suppress(KeyError, ZeroDivisionError, TypeError):
                    values[name] = evaluate(short, values)
                named = whole.xreplace({part: name})
                whole = named if named != whole else whole.xreplace({wide[0]: wide[0] / part * name})
            return whole

        for symbol, term in where:
            terms[symbol] = fit(term)
        return fit(formula), tuple(terms.items())

    def _evaluated(
        self, formula: Expr, values: Values, result: Fraction | None, exact: bool = False
    ) -> Iterator[Math]:
        if result is None or formula.is_Integer:
            return
        plain = formula.xreplace({s: Rational(values[s]) for s in _exponents(formula) if s in values})
        if not (plain.is_Atom or (-plain).is_Atom) and formula.free_symbols <= values.keys():
            yield Math(filled(formula, values, result))
        if (
            exact
            and (fraction := short_fraction(result)) is not None
            and not _reads_as(formula, values, result)
        ):
            yield Math(fraction)
        yield Math(Number(result))

    def _combination(self, quantity: Quantity) -> list[Math]:
        """Of a speed or torque: the free ones with their factors as numbers."""
        shares = quantity.per.values()
        if not shares or any(s.exact is None for s in shares) or all(s.formula.is_Integer for s in shares):
            return []
        tokens: list[Token] = []
        for free, share in quantity.per.items():
            value = share.exact or Fraction(0)
            tokens += ["−" if value < 0 else "+", Number(abs(value))] if tokens else [Number(value)]
            tokens += [" ", Symbol(free)]
        return [Math(*tokens)]

    def _definitions(self, where: Where, values: Values, scope: Scope) -> list[Equation]:
        equations: list[Equation] = []
        for symbol, term in where:
            value = values.get(symbol)
            meaning = (term, value, scope.state if symbol.name.startswith("t_") else None)
            if symbol not in self._directed and self._shown.get(symbol) != meaning:
                self._shown[symbol] = meaning
                sides = [Math(term), *self._evaluated(term, values, value)]
                equations.append(
                    Equation(symbol, sides, scope, defines=True, joint=";" if equations else None)
                )
        return equations


def _reads_as(formula: Expr, values: Values, fraction: Fraction) -> bool:
    """Whether the formula, with its numbers put in, already is this fraction in lowest terms."""
    sides = [
        [(values.get(base, base), power) for base, power in side] or [(1, 1)]
        for side in fraction_parts(formula)
    ]
    return sides == [[(abs(fraction.numerator), 1)], [(fraction.denominator, 1)]]


def _exponents(formula: Expr) -> set[Symbol]:
    return {symbol for power in formula.atoms(Pow) for symbol in power.exp.free_symbols}


def _sums(term: Expr) -> list[Expr]:
    """The outermost ones."""
    return [term] if term.is_Add else [total for part in term.args for total in _sums(part)]


def _part(term: Expr) -> Expr | None:
    """Something in a term that is worth a name: a sum, or else half of a long product."""
    factors = [factor for factor in Mul.make_args(term) if not factor.is_number]
    if sums := _sums(term):
        return sums[0]
    return Mul(*factors[: len(factors) // 2]) if len(factors) > 3 else None

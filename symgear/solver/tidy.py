"""Finds a short way to write a rational function. The value never changes, and no pole is added."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import prod

from symgear.solver.factored import Factor, Polynomial, Product, Ring, TooLargeError

_THOROUGH_TERMS = 12  # up to here, more than one way to split a polynomial is followed


class Tidier:
    """Rewrites products into ones whose factors are only variables and unexpanded sums.

    `brackets` are the binomials that an engineer keeps together, such as 1 - i0 or z_sun + z_ring.
    """

    def __init__(self, ring: Ring, brackets: Iterable[Factor], breadth: int = 2) -> None:
        self._ring = ring
        self._breadth = breadth
        self._brackets: dict[int, list[Factor]] = {}
        for bracket in dict.fromkeys(brackets):
            if bracket.polynomial is not None and len(bracket.polynomial) == 2:
                self._brackets.setdefault(min(bracket.variables), []).append(bracket)
        self._groups: dict[Product, Product] = {}
        self._polynomials: dict[tuple[Factor, Product], Product] = {}
        self._splits: dict[Factor, list[tuple[Product, Product]]] = {}
        self._sums: dict[Factor, Product] = {}

    @classmethod
    def of_ratios(cls, ring: Ring) -> "Tidier":
        """Keeps 1 - x together for every variable."""
        brackets = (ring.factorise(1 - generator) for generator in ring.generators)
        return cls(ring, (factor for bracket in brackets for factor in bracket.powers))

    def tidy(self, product: Product) -> Product:
        for total in product.sums():
            if total not in self._sums:
                self._sums[total] = self._ring.sum(map(self._product, total.terms))
        return self._product(product)

    def _product(self, product: Product) -> Product:
        sums = [self._sums[factor] ** exponent for factor, exponent in product.powers.items() if factor.terms]
        groups = [self._group(group) for group in self._connected(product)]
        return prod((*sums, *groups), start=self._ring.number(product.scale))

    def _connected(self, product: Product) -> Iterator[Product]:
        """Factors that share no variable are stages in series, and stay apart."""
        groups: list[tuple[frozenset[int], dict[Factor, int]]] = []
        for factor in sorted((f for f in product.powers if not f.terms), key=lambda factor: factor.text):
            variables, powers = factor.variables, dict[Factor, int]()
            for joined in [group for group in groups if group[0] & factor.variables]:
                groups.remove(joined)
                variables |= joined[0]
                powers |= joined[1]
            groups.append((variables, powers | {factor: product.powers[factor]}))
        return (Product(self._ring, Fraction(1), powers) for _, powers in groups)

    def _group(self, group: Product) -> Product:
        if group not in self._groups:
            # Stored first, since a rewriting may lead back to this group.
            best = self._groups[group] = self._factor_by_factor(group)
            for candidate in self._as_one_plus_rest(group):
                best = min(best, candidate, key=lambda form: form.length)
            self._groups[group] = best
        return self._groups[group]

    def _factor_by_factor(self, group: Product) -> Product:
        """Shortens each polynomial, dividing it through by variables where that helps: 1 - 1/i0."""
        one = self._ring.one
        loose = Product(
            self._ring, Fraction(1), {f: e for f, e in group.powers.items() if f.variable is not None}
        )
        result = one
        for factor, exponent in group.powers.items():
            if factor.variable is not None:
                continue
            divisors = [
                f for f, e in loose.powers.items() if e * exponent < 0 and f.variables <= factor.variables
            ]
            if exponent < 0 and len(factor.polynomial or ()) > 2 and self._breadth <= 2:
                divisors = []  # fractions within a long denominator are hard to read
            choices = [[], divisors, *([f] for f in divisors if len(divisors) > 1 and self._breadth > 2)]
            forms = []
            for chosen in choices if divisors else choices[:1]:
                divisor = Product(self._ring, Fraction(1), dict.fromkeys(chosen, 1))
                forms.append((self._polynomial(factor, divisor) ** exponent, loose * divisor**exponent))
            form, loose = min(forms, key=lambda pair: (pair[0] * pair[1]).length)
            result *= form
        return result * loose

    def _as_one_plus_rest(self, group: Product) -> Iterator[Product]:
        """Forms 1 + a/b, of the whole group or of its two longest polynomials."""
        polynomials = [factor for factor in group.powers if factor.variable is None]
        above = [factor for factor in polynomials if group.powers[factor] > 0]
        below = [factor for factor in polynomials if group.powers[factor] < 0]
        if not above or not below:
            return
        top, bottom = (max(side, key=lambda factor: factor.length) for side in (above, below))
        pair = Product(self._ring, Fraction(1), {top: 1, bottom: -1})
        for part in dict.fromkeys((group, pair)):
            for constant in (self._ring.one, -self._ring.one):
                try:
                    rest = part - constant
                except TooLargeError:
                    continue
                if rest.length < part.length:
                    yield self._ring.sum((constant, self._product(rest))) * self._product(group / part)

    def _polynomial(self, factor: Factor, divisor: Product) -> Product:
        """A short form of factor/divisor as a sum."""
        if (factor, divisor) not in self._polynomials:
            ranked = sorted(
                self._split(factor), key=lambda ab: (ab[0] / divisor).length + (ab[1] / divisor).length
            )
            breadth = self._breadth if len(factor.polynomial or ()) <= _THOROUGH_TERMS else 1
            forms = [
                self._flat_sum(self._product(part / divisor) for part in parts) for parts in ranked[:breadth]
            ]
            self._polynomials[factor, divisor] = min(forms, key=lambda form: form.length)
        return self._polynomials[factor, divisor]

    def _flat_sum(self, parts: Iterable[Product]) -> Product:
        terms: list[Product] = []
        for part in parts:
            inner = next(iter(part.powers), None)
            if inner and inner.terms and part.powers == {inner: 1} and abs(part.scale) == 1:
                terms += [term if part.scale > 0 else -term for term in inner.terms]
            else:
                terms.append(part)
        return self._ring.sum(terms)

    def _split(self, factor: Factor) -> list[tuple[Product, Product]]:
        """Ways to write a polynomial as a + b, where each is simpler than it, so that the search ends."""
        if factor not in self._splits:
            whole: Polynomial = factor.polynomial
            splits = {}
            for part in self._parts(factor):
                if part and part != whole:
                    pair = self._ring.factorise(part), self._ring.factorise(whole - part)
                    if all(_simpler(inner, factor) for side in pair for inner in side.powers):
                        splits[frozenset(pair)] = pair
            self._splits[factor] = list(splits.values())
        return self._splits[factor]

    def _parts(self, factor: Factor) -> Iterator[Polynomial]:
        whole: Polynomial = factor.polynomial
        yield self._leading_term(whole)
        if len(whole) == 2:
            return
        for variable in sorted(factor.variables):
            yield whole % self._ring.generators[variable]
            for bracket in self._brackets.get(variable, ()):
                if bracket.variables <= factor.variables:
                    yield from self._multiples(whole, bracket.polynomial)

    def _multiples(self, whole: Polynomial, bracket: Polynomial) -> Iterator[Polynomial]:
        """Multiples of the bracket that take either of its terms out of the whole."""
        first = self._leading_term(bracket)
        second = bracket - first
        yield whole // first * bracket
        yield (whole % first if second.is_constant() else whole) // second * bracket

    def _leading_term(self, polynomial: Polynomial) -> Polynomial:
        return self._ring.context.term(polynomial.coefficient(0), polynomial.monomial(0))


def _simpler(inner: Factor, outer: Factor) -> bool:
    return (len(inner.variables), inner.length) < (len(outer.variables), outer.length)

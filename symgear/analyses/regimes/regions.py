"""Turns sign requirements into short lists of inequalities."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from symgear.analyses.regimes.cells import Signs, all_signs, some_signs
from symgear.base.numbers import sign
from symgear.derivation.domain import Domain
from symgear.solver.factored import Factor, Product, TooLargeError


@dataclass(frozen=True)
class Region:
    positives: tuple[Product, ...]
    """It is where all of these are above zero."""
    proved: bool = True
    """False if it could be shown neither to contain a point nor to be empty."""


class Regions:
    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._signs: dict[tuple[Factor, ...], tuple[set[Signs], bool]] = {}
        self._too_many = float("inf")

    def essence(self, product: Product) -> Product:
        """A product of the same sign, without the factors whose sign is fixed."""
        odd = {factor: self._domain.factor_sign(factor) for factor, e in product.powers.items() if e % 2}
        scale = prod(filter(None, odd.values()), start=sign(product.scale))
        return Product(product.ring, Fraction(scale), {factor: 1 for factor in odd if odd[factor] is None})

    def where_all_positive(self, products: Sequence[Product]) -> list[Region]:
        essences = [
            essence for essence in dict.fromkeys(map(self.essence, products)) if essence != essence.ring.one
        ]
        factors = _factors_of(essences)
        signs, complete = self._combinations(factors)
        wanted = _all_positive(essences, factors)
        if complete:
            return list(self._cover(factors, signs, wanted))
        return [Region(tuple(essences), any(map(wanted, signs)))] if _signs_can_agree(essences) else []

    def outside(self, regions: Sequence[Region]) -> list[Region] | None:
        """The rest of the domain, or None if that is too large to work out."""
        factors = _factors_of([product for region in regions for product in region.positives])
        signs, complete = self._combinations(factors)
        inside = [_all_positive(region.positives, factors) for region in regions]
        return (
            list(self._cover(factors, signs, lambda s: not any(test(s) for test in inside)))
            if complete
            else None
        )

    def _combinations(self, factors: tuple[Factor, ...]) -> tuple[set[Signs], bool]:
        if factors not in self._signs and len(factors) < self._too_many:
            try:
                self._signs[factors] = all_signs(self._domain, factors), True
            except TooLargeError:
                self._too_many = len(factors)  # a failed attempt is slow, so none as large is made again
        if factors not in self._signs:
            self._signs[factors] = some_signs(self._domain, factors), False
        return self._signs[factors]

    def _cover(
        self, factors: tuple[Factor, ...], signs: set[Signs], wanted: Callable[[Signs], bool]
    ) -> Iterator[Region]:
        """Widens each wanted combination by dropping conditions, longest first, as far as is right."""
        unwanted = [combination for combination in signs if not wanted(combination)]
        covers: list[dict[int, int]] = []
        for combination in sorted(filter(wanted, signs), reverse=True):
            if any(_matches(combination, cover) for cover in covers):
                continue
            kept = dict(enumerate(combination))
            for index in reversed(range(len(factors))):
                without = {other: way for other, way in kept.items() if other != index}
                if not any(_matches(other, without) for other in unwanted):
                    kept = without
            covers.append(kept)
        for cover in list(covers):
            others = [other for other in covers if other is not cover]
            if all(any(_matches(s, other) for other in others) for s in signs if _matches(s, cover)):
                covers = others
        ring = self._domain.ring
        for cover in covers:
            yield Region(
                tuple(Product(ring, Fraction(way), {factors[index]: 1}) for index, way in cover.items())
            )


def _factors_of(products: Sequence[Product]) -> tuple[Factor, ...]:
    factors = {factor for product in products for factor in product.powers}
    return tuple(sorted(factors, key=lambda factor: (factor.length, factor.text)))


def _all_positive(products: Sequence[Product], factors: tuple[Factor, ...]) -> Callable[[Signs], bool]:
    places = [(product.scale, [factors.index(factor) for factor in product.powers]) for product in products]
    return lambda signs: all(scale * prod(signs[place] for place in own) > 0 for scale, own in places)


def _matches(signs: Signs, cover: dict[int, int]) -> bool:
    return all(signs[index] == way for index, way in cover.items())


def _signs_can_agree(essences: Sequence[Product]) -> bool:
    """Whether any choice of the factors' signs makes all positive: linear equations modulo 2."""
    reduced: list[tuple[Factor, set[Factor], bool]] = []
    for essence in essences:
        factors, negative = set(essence.powers), essence.scale < 0
        for pivot, others, other_negative in reduced:
            if pivot in factors:
                factors, negative = factors ^ others, negative != other_negative
        if factors:
            reduced.append((next(iter(factors)), factors, negative))
        elif negative:
            return False
    return True

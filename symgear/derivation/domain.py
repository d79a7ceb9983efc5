"""What is known of the symbols without their values, and the signs that follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from sympy import Expr

from symgear.base.arithmetic import evaluate
from symgear.base.numbers import sign
from symgear.derivation.closed_forms import ClosedForms
from symgear.derivation.subtrains import BasicRatio
from symgear.equations import Relation, Train
from symgear.model.parts import PlanetarySet
from symgear.model.value_checks import is_internal
from symgear.solver.factored import Factor, Product, Ring

_MOST_TERMS = 2000


@dataclass(frozen=True)
class Range:
    """An open interval. None is no bound."""

    low: Fraction | int | None = None
    high: Fraction | int | None = None

    def __contains__(self, value: Fraction) -> bool:
        return (self.low is None or value > self.low) and (self.high is None or value < self.high)


EFFICIENCY = Range(0, 1)
_KINDS_OF_SET = (Range(None, 0), Range(0, 1), Range(1, None))


class Domain:
    """A ring of basic ratios, efficiencies and further unknowns, each with the range in which it lies.

    `known` gives the number to put in for a basic ratio or an efficiency, or None to keep it a variable.
    """

    def __init__(self, forms: ClosedForms, known: Callable[[Expr], Fraction | None], extra: int = 0) -> None:
        self._forms, self._known = forms, known
        self._train = forms.motion.system.train
        self.ring = Ring(4 * len(forms.variables) + extra, _MOST_TERMS)
        self.ranges: dict[int, Range] = {}
        self.meanings: dict[Expr, int] = {}
        """The variable for each expression. Equal expressions share one."""
        self._signs: dict[Factor, int | None] = {}

    def variable(self, meaning: Expr, bounds: Range) -> Product:
        number = self._known(meaning)
        if number is not None:
            return self.ring.number(number)
        index = self.meanings.setdefault(meaning, len(self.meanings))
        self.ranges.setdefault(index, bounds)
        return self.ring.variable(index)

    def speed(self, product: Product, w: Mapping[Relation, int]) -> Product:
        """A closed form in this ring, with slip. Raises TooLargeError for a large train."""
        return self._image(product, lambda relation: self._slip_factor(relation, w.get(relation, 0)))

    def torque(self, product: Product, w: Mapping[Relation, int]) -> Product:
        """A closed form in this ring, with i0 η0^w for i0. Raises TooLargeError for a large train."""
        return self._image(product, lambda relation: self._loss_factor(relation, w.get(relation, 0)))

    def _loss_factor(self, relation: Relation, w: int) -> Product:
        return self.variable(relation.etas[w < 0], EFFICIENCY) ** w if w else self.ring.one

    def _slip_factor(self, relation: Relation, w: int) -> Product:
        if relation.slip is None or not w:
            return self.ring.one
        return self.variable(1 - relation.slip, EFFICIENCY) ** -w

    def _image(self, product: Product, effect: Callable[[Relation], Product]) -> Product:
        images = {}
        for index in sorted(product.variables):
            ratio = self._forms.variables[index]
            plain = self.variable(ratio.formula, _range_of(ratio, self._train))
            images[index] = prod((effect(r) ** power for r, power in ratio.path.items()), start=plain)
        return product.substitute(self.ring, images)

    def sign(self, product: Product) -> int | None:
        """The sign that it has throughout the domain, or None if that cannot be shown."""
        signs = [self.factor_sign(factor) for factor, exponent in product.powers.items() if exponent % 2]
        return None if None in signs else prod(filter(None, signs), start=sign(product.scale))

    def factor_sign(self, factor: Factor) -> int | None:
        """Maps each range onto the positive numbers. Then coefficients of one sign are a proof."""
        if factor not in self._signs:
            self._signs[factor] = None
            if all(self.ranges[index] != Range() for index in factor.variables):
                images = {index: self._from_positive(index) for index in factor.variables}
                image = Product(self.ring, Fraction(1), {factor: 1}).substitute(self.ring, images)
                if all(c > 0 for f in image.powers for c in f.polynomial.coeffs()):  # type: ignore[union-attr]
                    self._signs[factor] = sign(image.scale)
        return self._signs[factor]

    def _from_positive(self, index: int) -> Product:
        bounds, positive, number = self.ranges[index], self.ring.variable(index), self.ring.number
        if bounds.low is None:
            return number(bounds.high or 0) - positive
        if bounds.high is None:
            return number(bounds.low) + positive
        return (number(bounds.high) + number(bounds.low) * positive) / (self.ring.one + positive)


def _range_of(ratio: BasicRatio, train: Train) -> Range:
    """Teeth fix the sign, and a ring is larger than its mate. A given i0 keeps its side of 0 and 1."""
    gearbox = train.gearbox
    (first, power), *others = ratio.path.items()
    if first.kind == "set" and not isinstance(gearbox.sets[first.name], PlanetarySet):
        given = train.symbols.value(first.i0)
        return next((kind for kind in _KINDS_OF_SET if given is not None and given in kind), Range())
    direction = sign(evaluate(ratio.formula, train.symbols.samples[0]))
    if first.kind == "set":
        size = Range(1, None)
    elif others:
        size = Range(0, None)
    else:
        a, b = (
            is_internal(gearbox, train.symbols, gear) for gear in gearbox.meshes[first.name].gears[::power]
        )
        size = Range(1, None) if b else Range(0, 1) if a else Range(0, None)
    return size if direction > 0 else Range(size.high and -size.high, -(size.low or 0))

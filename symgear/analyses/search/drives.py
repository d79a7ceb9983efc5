"""The closed forms of a state that has a target, for general counts."""

import random
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from sympy import Expr, Symbol

from symgear.analyses.search.counts import Ends
from symgear.analyses.search.polynomials import Quotient
from symgear.analyses.search.space import Space
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.derivation.closed_forms import ClosedForms
from symgear.derivation.freewheels import settle_freewheels
from symgear.derivation.motion import Motion, Speeds, difference
from symgear.derivation.numbers import ONE, Numbers
from symgear.derivation.quantity import Quantity
from symgear.derivation.structure import classify, reason
from symgear.derivation.writer import Context, Piece, Recipe, Writer
from symgear.equations import Relation
from symgear.model.symbols import Point, Symbols
from symgear.solver.factored import Factor, Product


def general_point(symbols: Symbols, ranges: Mapping[Symbol, Ends]) -> Point:
    """The counts that vary are free of coincidences here. All else is as given."""
    chance = random.Random(0)
    shares = {symbol: Fraction(chance.randrange(1, 2**30), 2**30) for symbol in ranges}
    return symbols.assuming({s: low + (high - low) * shares[s] for s, (low, high) in ranges.items()})[0]


class Drive:
    def __init__(self, context: Context, state: str, numbers: Numbers) -> None:
        self.state, self._context, self._numbers = state, context, numbers
        system = settle_freewheels(context, tuple(context.train.gearbox.states[state]))
        self.motion = Motion(system, numbers.ratios)
        structure = classify(self.motion)
        if structure.kind != "drive":
            given = classify(Motion(system, context.numbers[0].ratios)).kind
            fix = "Choose another state, or hold a shaft with --hold."
            if given == "drive":
                fix = "The given counts are a special case: give those that must be equal one name."
            raise SymgearError(
                f"for general tooth counts, state {quoted(state)} is {structure.kind} and has no ratio. "
                f"{reason(self.motion, structure)} {fix}"
            )
        self.forms = ClosedForms(context.algebra, self.motion, structure)
        self._source = system.ports[0]
        self.ratio = self.forms.speeds.canonical({system.ports[1]: self.forms.ring.one})[self._source] ** -1
        self._require_no_slip()

    def _require_no_slip(self) -> None:
        for relation in self.relations(self.ratio):
            if relation in self._numbers.slips:
                raise SymgearError(
                    f"{relation} slips, so its ratio depends on the load. Add --set {relation.slip}=0."
                )

    def relations(self, product: Product) -> list[Relation]:
        return [
            relation for index in sorted(product.variables) for relation in self.forms.variables[index].path
        ]

    def ratio_in(self, space: Space) -> Quotient:
        images = {index: space.product(self.forms.variables[index].formula) for index in self.ratio.variables}
        return space.expanded(self.ratio.substitute(space.ring, images))

    @property
    def loss_terms(self) -> list[Expr]:
        """What the formula for the efficiency is written in."""
        ratios = [self.forms.variables[index].formula for index in self.ratio.variables]
        return [*ratios, *(eta for relation in self.relations(self.ratio) for eta in relation.etas)]

    @cached_property
    def formula(self) -> Quantity:
        """Without a value, which depends on the match."""
        piece = Piece(self.forms, self.forms.ratio, lambda _: None)
        return Writer(self._context).quantity("i", Recipe([piece], certain=False))

    @cached_property
    def _loads(self) -> dict[object, Product]:
        """For a unit torque on the input."""
        one = self.forms.ring.one
        shares = {
            element: self.forms.torques.canonical({element: one}) for element in self.motion.independent
        }
        return {element: share[self._source] for element, share in shares.items() if self._source in share}

    @cached_property
    def poles(self) -> list[Factor]:
        """Where none of these is zero, all speeds and torques are finite, so the state is this drive."""
        one = self.forms.ring.one
        speeds = (
            self.forms.speeds.canonical({shaft: one}).get(self._source, one) for shaft in self.motion.shafts
        )
        results = (*speeds, *self._loads.values())
        return list(dict.fromkeys(f for result in results for f, power in result.powers.items() if power < 0))

    @cached_property
    def lossy(self) -> dict[Relation, tuple[Product, Product]] | None:
        """The load and rolling speed of each relation that loses power. None if these do not tell all."""
        if self.motion.system.train.freewheels or self._numbers.slips:
            return None
        if any(isinstance(element, Relation) for element in self.motion.indeterminate):
            return None
        speeds, lossy = Speeds(self.motion, {self._source: ONE}), {}
        for relation in self._loads:
            if isinstance(relation, Relation) and not self._numbers.lossless(relation):
                rolling = speeds.of(relation.a, relation.c)
                if rolling is None:
                    return None
                if rolling:
                    form = difference(relation.a, relation.c, self.forms.ring.one)
                    lossy[relation] = self._loads[relation], self.forms.speeds.canonical(form)[self._source]
        return lossy

"""Speeds and torques of one state as rational functions of its basic ratios.

Torques are solved in the same variables. Only when a formula is written does i0 become i0 η0^w.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, Generic

from symgear.derivation.motion import Constraint, Motion, difference, transposed, without_housing
from symgear.derivation.numbers import ONE, Numbers
from symgear.derivation.structure import Structure
from symgear.derivation.subtrains import subtrains
from symgear.equations import Element, Number, Relation, rows
from symgear.model.parts import HOUSING
from symgear.solver.elimination import Elimination, K
from symgear.solver.factored import LEAF, Product, Ring, TooLargeError
from symgear.solver.tidy import Tidier

LINE = 20 * LEAF
"""About as much of a formula as fits on a printed line."""
Torque = str | Element
"""A port, the housing or an element."""


class Algebra:
    """What all states of a train share, so that a polynomial is factored and tidied once."""

    def __init__(self, variables: int) -> None:
        self.ring = Ring(variables)
        self.tidy = Tidier.of_ratios(self.ring).tidy


class Solution(Generic[K]):
    """A solved system. Results are canonical while they are short, and nested sums beyond that."""

    def __init__(
        self,
        algebra: Algebra,
        formulas: Sequence[Mapping[K, Product]],
        numbers: Sequence[Mapping[K, Fraction]],
        unknowns: Sequence[K],
    ) -> None:
        self._algebra, self._rows, self._unknowns = algebra, formulas, unknowns
        self._pivots = Elimination(numbers, unknowns, ONE).pivots

    def _eliminate(self, add: Callable[[Product, Product], Product]) -> Elimination[K, Product]:
        return Elimination(self._rows, self._unknowns, self._algebra.ring.one, self._pivots, add)

    @cached_property
    def _canonical(self) -> Elimination[K, Product] | None:
        try:
            return self._eliminate(operator.add)
        except TooLargeError:
            return None

    @cached_property
    def nested(self) -> Elimination[K, Product]:
        return self._eliminate(Product.add_compactly)

    def canonical(self, form: Mapping[K, Product]) -> dict[K, Product]:
        """A linear form in the free variables, fully cancelled. Raises TooLargeError for a large train."""
        if self._canonical is None:
            raise TooLargeError
        return self._canonical.combination(form)

    def short(self, form: Mapping[K, Product]) -> dict[K, Product]:
        """The same for a train of any size, in whichever form is shorter to write."""
        with suppress(TooLargeError):
            result = self.canonical(form)
            if self._written_length(result) <= LINE * len(result):
                return result
            return min(result, self.nested.combination(form), key=self._written_length)
        return self.nested.combination(form)

    def _written_length(self, result: dict[K, Product]) -> int:
        return sum(written_length(self._algebra.tidy(product)) for product in result.values())


def written_length(shape: Product) -> int:
    """The length with every sum written once, as it is when the shared ones have names."""
    terms = [shape, *(term for total in shape.sums() for term in total.terms)]
    return sum(term.length - sum(f.length - LEAF // 2 for f in term.powers if f.terms) for term in terms)


class ClosedForms:
    def __init__(self, algebra: Algebra, motion: Motion, structure: Structure) -> None:
        self.algebra, self.motion, self.structure = algebra, motion, structure
        self.ring = algebra.ring
        chosen = subtrains(motion)
        self.variables = chosen.variables
        self.ratios = {
            relation: prod(
                (self.ring.variable(v) ** power for v, power in powers.items()), start=self.ring.one
            )
            for relation, powers in chosen.quotients.items()
        }

    def _speed_solution(self, elements: Sequence[Constraint]) -> Solution[str]:
        motion = self.motion
        numbers = without_housing(rows(elements, motion.ratios, ONE))
        formulas = without_housing(rows(elements, self.ratios, self.ring.one))
        unknowns = [shaft for shaft in motion.shafts if shaft not in self.structure.free_speeds]
        return Solution(self.algebra, formulas, numbers, unknowns)

    @cached_property
    def speeds(self) -> Solution[str]:
        return self._speed_solution(self.motion.independent)

    def _balances(self, ratios: dict[Relation, Number], one: Number) -> list[dict[Torque, Number]]:
        """The torque matrix: the transpose of the speed matrix, with a column for each outside torque."""
        elements = self.motion.independent
        columns: dict[Torque, Any] = dict(zip(elements, rows(elements, ratios, one), strict=True))
        columns |= {drag: {drag.a: one, drag.b: -one} for drag in self.motion.system.train.drags}
        loaded = (*self.structure.free_torques, *self.structure.reacting, HOUSING)
        return list(transposed(columns | {port: {port: -one} for port in loaded}).values())

    @property
    def _unknown_torques(self) -> list[Torque]:
        return [*self.motion.independent, *self.structure.reacting, HOUSING]

    @cached_property
    def torques(self) -> Solution[Torque]:
        formulas, numbers = (
            self._balances(self.ratios, self.ring.one),
            self._balances(self.motion.ratios, ONE),
        )
        return Solution(self.algebra, formulas, numbers, self._unknown_torques)

    def speed(self, shaft: str, relative_to: str = HOUSING) -> dict[str, Product]:
        """The share of each free speed in a speed that they determine."""
        shares = self.speeds.short(difference(shaft, relative_to, self.ring.one))
        return {port: shares[port] for port in self.structure.free_speeds if port in shares}

    def torque(self, form: Mapping[Torque, Product]) -> dict[Torque, Product]:
        """The share of each free torque and each drag in a combination of torques."""
        shares = self.torques.short(form)
        sources: tuple[Torque, ...] = (*self.structure.free_torques, *self.motion.system.train.drags)
        return {source: shares[source] for source in sources if source in shares}

    @cached_property
    def ratio(self) -> Product:
        """n_in/n_out of a drive."""
        source, sink = self.motion.system.ports[:2]
        share = self.speed(sink)[source]
        if any(factor.terms for factor in share.powers):
            # Nested sums do not cancel by themselves, so elements without load are left out beforehand.
            share = self._speed_solution(self._loaded_elements()).short({sink: self.ring.one})[source]
        return share**-1

    def _loaded_elements(self) -> list[Constraint]:
        """The elements with load for general numbers; the given ones may unload more by coincidence."""
        train, source = self.motion.system.train, self.structure.free_torques[0]
        statics = [
            Elimination(self._balances(ratios, ONE), self._unknown_torques, ONE)
            for ratios in (self.motion.ratios, Numbers.at(train, train.symbols.general).ratios)
        ]
        return [e for e in self.motion.independent if any(source in each.value(e) for each in statics)]

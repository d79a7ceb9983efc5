"""The value of every name at one point, for the true gearbox or for one altered by a slip."""

import operator
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

from sympy import Expr

from symgear.analyses.check.arithmetic import Arithmetic
from symgear.analyses.check.tree import Name, Node, Number, engine_formula
from symgear.analyses.check.vocabulary import (
    EFFICIENCY_BACK,
    IDEAL_RATIO,
    RATIO,
    TORQUE_RATIO,
    Vocabulary,
    backward,
    reaction,
)
from symgear.derivation.motion import Constraint, transposed, without_housing
from symgear.equations import Element, Relation
from symgear.model.parts import HOUSING
from symgear.solver.elimination import Elimination
from symgear.solver.factored import TooLargeError

Pins = Mapping[str, Node]
"""Keys that are not free, each with what it equals."""


@dataclass(frozen=True, eq=False)
class Mechanism:
    """The equations that are solved, and the speeds and torques that are chosen freely."""

    elements: tuple[Constraint, ...]
    free_speeds: tuple[str, ...]
    reacting: tuple[str, ...]
    redundant: tuple[Constraint, ...] = ()
    """Their loads are free, since statics does not fix them."""
    reversed_flow: frozenset[str] = frozenset()
    """The relations whose rolling power is taken the wrong way."""
    guide: "Scene | None" = None
    """A scene whose pivots are used, so that its rank holds at every point."""


def true_mechanism(words: Vocabulary) -> Mechanism:
    motion, structure = words.workings.motion, words.workings.structure
    return Mechanism(
        tuple(motion.independent), structure.free_speeds, structure.reacting, tuple(motion.redundant)
    )


class Scene:
    """`free` gives the value of each key that nothing else determines. May raise ZeroDivisionError."""

    def __init__(
        self,
        words: Vocabulary,
        arithmetic: Arithmetic,
        free: Callable[[str], Any],
        pins: Pins,
        mechanism: Mechanism,
    ) -> None:
        self._words, self._arithmetic, self._free = words, arithmetic, free
        self._pins, self.mechanism = pins, mechanism
        self._one = arithmetic.number(1)
        self._values: dict[str, Any] = {}
        self._misread: Mapping[str, Any] = {}
        self._nudges: Mapping[Number, Fraction] = {}
        self._solved = self
        self._too_large: set[str] = set()

    def misread(self, values: Mapping[str, Any] = {}, nudges: Mapping[Number, Fraction] = {}) -> "Scene":
        """The same motion and torques, but some names and numbers are taken for other values."""
        other = copy(self)
        other._misread = {**self._misread, **values}
        other._values, other._nudges = dict(other._misread), nudges
        return other

    def altered(self, mechanism: Mechanism | None = None, pins: Pins | None = None) -> "Scene":
        return Scene(
            self._words,
            self._arithmetic,
            self._free,
            {**self._pins, **(pins or {})},
            mechanism or self.mechanism,
        )

    def of(self, node: Node) -> Any:
        if isinstance(node, Name):
            return self.value(node.key)
        if isinstance(node, Number):
            return self._arithmetic.number(self._nudges.get(node, node.value) if self._nudges else node.value)
        parts = [self.of(part) for part in node.parts]
        if node.kind == "negative":
            return -parts[0]
        if node.kind == "inverse":
            return self._one / parts[0]
        if node.kind == "power":
            return self._arithmetic.power(*parts)
        combine = operator.add if node.kind == "sum" else operator.mul
        return reduce(lambda a, b: self._arithmetic.bounded(combine(a, b)), parts)

    def of_formula(self, expression: Expr) -> Any:
        return self.of(engine_formula(expression))

    def value(self, key: str) -> Any:
        if key not in self._values:
            formula = self._pins.get(key) or self._words.formula(key)
            self._values[key] = self._solved._unless_too_large(key) if formula is None else self.of(formula)
        return self._values[key]

    def _unless_too_large(self, key: str) -> Any:
        """Once a speed or a torque has proved too long, the others are not tried."""
        kind = "speed" if key in self._words.speeds else "torque" if key in self._words.torques else key
        if kind in self._too_large:
            raise TooLargeError
        try:
            return self._physical(key)
        except TooLargeError:
            self._too_large.add(kind)
            raise

    def _physical(self, key: str) -> Any:
        words = self._words
        if key in words.speeds and words.speeds[key] not in self.mechanism.free_speeds:
            shares = self._speeds.value(words.speeds[key])
            if words.speeds[key] not in shares:
                return self._total(share * self.of_formula(words.speed(s)) for s, share in shares.items())
        elif key in words.torques and words.torques[key] in self._unknown_torques:
            loads = self._torques.value(words.torques[key])
            if words.torques[key] not in loads:
                return self._total(share * self.value(_key(source)) for source, share in loads.items())
        elif key == TORQUE_RATIO:
            source, sink = words.system.ports[:2]
            return self._torques.value(sink).get(source, self._arithmetic.number(0))
        elif key == EFFICIENCY_BACK:
            back = self.altered(pins={w: Name(backward(w)) for w in words.directions})
            return -back.value(RATIO) / back.value(TORQUE_RATIO)
        elif key == IDEAL_RATIO:
            return self.altered(without_slip(self.mechanism)).value(RATIO)
        return self._free(key)

    def _total(self, terms: Any) -> Any:
        return sum(terms, self._arithmetic.number(0))

    def _speed_row(self, element: Constraint) -> dict[str, Any]:
        if not isinstance(element, Relation):
            return element.row(self._one)
        ratio = self.of_formula(element.i0)
        return element.row(
            ratio if element.slip is None else ratio * self.of_formula(element.slip_factor), self._one
        )

    def _torque_row(self, element: Constraint) -> dict[str, Any]:
        if not isinstance(element, Relation):
            return element.row(self._one)
        w = self.value(element.w.name)
        if element.name in self.mechanism.reversed_flow:
            loss = self._arithmetic.power(self.misread({element.w.name: -w}).of_formula(element.eta), -w)
        else:
            loss = self._arithmetic.power(self.of_formula(element.eta), w)
        return element.row(self.of_formula(element.i0) * loss, self._one)

    @cached_property
    def _speeds(self) -> Elimination[str, Any]:
        mechanism = self.mechanism
        rows = without_housing(map(self._speed_row, mechanism.elements))
        unknowns = [shaft for shaft in self._words.gearbox.shafts if shaft not in mechanism.free_speeds]
        return self._eliminate(rows, unknowns, mechanism.guide and mechanism.guide._speeds.pivots)

    @cached_property
    def _unknown_torques(self) -> list[str | Element]:
        return [*self.mechanism.elements, *self.mechanism.reacting, HOUSING]

    @cached_property
    def _torques(self) -> Elimination[str | Element, Any]:
        mechanism, one = self.mechanism, self._one
        columns: dict[str | Element, Any] = {
            element: self._torque_row(element) for element in (*mechanism.elements, *mechanism.redundant)
        }
        columns |= {drag: {drag.a: one, drag.b: -one} for drag in self._words.train.drags}
        columns |= {port: {port: -one} for port in (*self._words.system.ports, HOUSING)}
        rows = list(transposed(columns).values())
        return self._eliminate(
            rows, self._unknown_torques, mechanism.guide and mechanism.guide._torques.pivots
        )

    def _eliminate(self, rows: Any, unknowns: Any, pivots: Any) -> Elimination[Any, Any]:
        try:
            return Elimination(rows, unknowns, self._one, pivots)
        except KeyError:
            if not isinstance(self._one, Fraction):
                raise TooLargeError from None
            # A pivot vanishes at this point; others may still give the same rank.
            solution = Elimination(
                [rows[index] for index, _ in pivots], [key for _, key in pivots], self._one
            )
        if len(solution.pivots) < len(pivots):
            raise ZeroDivisionError
        return solution


def _key(source: str | Element) -> str:
    return reaction(source) if isinstance(source, str) else str(source.load.name)


def without_slip(mechanism: Mechanism) -> Mechanism:
    elements = (replace(e, slip=None) if isinstance(e, Relation) else e for e in mechanism.elements)
    return replace(mechanism, elements=tuple(elements))

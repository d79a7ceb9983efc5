"""Turns closed forms into quantities: puts in symbols, losses and slip, and computes the values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from sympy import Add, Expr, Mul, S, Symbol

from symgear.base.arithmetic import evaluate
from symgear.base.names import Namer, natural_order
from symgear.derivation.closed_forms import Algebra, ClosedForms
from symgear.derivation.expressions import counts_first, to_sympy, without_minus
from symgear.derivation.numbers import ONE, Numbers
from symgear.derivation.quantity import Lazy, Quantity, used_terms
from symgear.derivation.subtrains import BasicRatio
from symgear.derivation.teeth import InTeeth, shorter_in_teeth
from symgear.equations import Relation, Train
from symgear.solver.factored import Product

Directions = Callable[[Relation], int | None]
"""Each relation's w. It is asked only for relations in a formula, so a ratio needs no search."""


class Context:
    """What all states of one derivation share."""

    def __init__(self, train: Train, teeth: bool = False) -> None:
        self.train, self.teeth = train, teeth
        self.points = train.symbols.samples
        self.numbers = [Numbers.at(train, point) for point in self.points]
        self._in_teeth: dict[tuple[Product, tuple[Expr, ...]], InTeeth | None] = {}

    @cached_property
    def ratios_known(self) -> bool:
        """Whether no basic ratio rests on a missing value."""
        return all(numbers.ratios == self.numbers[0].ratios for numbers in self.numbers)

    @cached_property
    def general(self) -> Numbers:
        return Numbers.at(self.train, self.train.symbols.general)

    @cached_property
    def algebra(self) -> Algebra:
        return Algebra(len(self.train.relations))

    def shorter_in_teeth(self, piece: "Piece", ratios: dict[int, Expr]) -> InTeeth | None:
        key = (piece.product, tuple(ratios.values()))
        if key not in self._in_teeth:
            self._in_teeth[key] = shorter_in_teeth(piece.product, piece.shape, ratios)
        return self._in_teeth[key]


class Reading(Enum):
    """What stands for i0 when a closed form is written."""

    IDEAL = "i0"
    SPEED = "i0, with slip"
    TORQUE = "i0 η0^w"


@dataclass(frozen=True)
class Piece:
    """A closed form and the way to read it."""

    forms: ClosedForms
    product: Product
    directions: Directions
    reading: Reading = Reading.SPEED

    @property
    def lossy(self) -> bool:
        return self.reading is Reading.TORQUE

    def effect(self, relation: Relation) -> Expr:
        if relation not in self.w:
            return S.One
        return relation.loss_factor if self.lossy else relation.slip_factor

    @cached_property
    def shape(self) -> Product:
        return self.forms.algebra.tidy(self.product)

    @cached_property
    def variables(self) -> dict[int, BasicRatio]:
        return {index: self.forms.variables[index] for index in sorted(self.product.variables)}

    @cached_property
    def w(self) -> dict[Relation, int | None]:
        relations = (relation for variable in self.variables.values() for relation in variable.path)
        slipping = self.reading is Reading.SPEED
        return {r: self.directions(r) for r in relations if self.lossy or (slipping and r.slip is not None)}

    def value(self, numbers: Numbers) -> Fraction:
        ratio = numbers.torque_ratio if self.lossy else numbers.speed_ratio
        values = {
            index: prod(
                (ratio(r, self.w.get(r) or 0) ** power for r, power in variable.path.items()), start=ONE
            )
            for index, variable in self.variables.items()
        }
        return self.shape.evaluate(values)


@dataclass(frozen=True)
class Recipe:
    """A function of pieces and plain expressions. It is applied to their formulas and to their values."""

    parts: Sequence[Piece | Expr]
    combine: Callable[..., Any] = lambda part: part
    certain: bool = True
    """False where the formula holds for one of several ways to share the load, so that it has no value."""


@dataclass
class Writer:
    """Writes one quantity, and collects its named terms and directions."""

    context: Context
    where: dict[Expr, Symbol] = field(default_factory=dict)
    w: dict[Symbol, int | None] = field(default_factory=dict)

    @cached_property
    def _namer(self) -> Namer:
        return Namer(self.context.train.namer.taken)

    def quantity(self, name: str, recipe: Recipe) -> Quantity:
        return self.finish(name, self.formula(recipe), self._value(recipe))

    def linear(self, name: str, terms: Mapping[Symbol, Recipe]) -> Quantity:
        """A sum of free speeds or torques, each with its coefficient."""
        formula = Add(*(symbol * self.formula(recipe) for symbol, recipe in terms.items()))
        recipes = {symbol.name: recipe for symbol, recipe in terms.items()}
        per = Lazy(recipes, lambda free: Writer(self.context).quantity(f"{name}_per_{free}", recipes[free]))
        return self.finish(name, formula, None if terms else Fraction(0), per)

    def finish(
        self,
        name: str,
        formula: Expr,
        exact: Fraction | None = None,
        per: Mapping[str, Quantity] | None = None,
    ) -> Quantity:
        where = used_terms(formula, ((symbol, definition) for definition, symbol in self.where.items()))
        used = formula.free_symbols.union(*(term.free_symbols for _, term in where)) if self.w else ()
        w = {s: self.w[s] for s in sorted(self.w, key=lambda symbol: natural_order(symbol.name)) if s in used}
        return Quantity(name, formula, where, w, exact, per or {})

    def formula(self, recipe: Recipe) -> Expr:
        return recipe.combine(
            *(self._piece(part) if isinstance(part, Piece) else part for part in recipe.parts)
        )

    def _value(self, recipe: Recipe) -> Fraction | None:
        pieces = [part for part in recipe.parts if isinstance(part, Piece)]
        samples = list(zip(self.context.points, self.context.numbers, strict=True))
        if len(pieces) == len(recipe.parts):
            samples = [
                sample for index, sample in enumerate(samples) if not index or sample[1] != samples[0][1]
            ]
        undecided = [r for piece in pieces for r, w in piece.w.items() if w is None]
        if not recipe.certain or any(not n.lossless(r) for r in undecided for _, n in samples):
            return None
        try:
            values = {
                recipe.combine(
                    *(p.value(numbers) if isinstance(p, Piece) else evaluate(p, point) for p in recipe.parts)
                )
                for point, numbers in samples
            }
        except ZeroDivisionError:
            return None
        return values.pop() if len(values) == 1 else None

    def name(self, definition: Expr, wanted: str = "") -> Symbol:
        if definition not in self.where:
            number = 1 + sum(symbol.name.startswith("t_") for symbol in self.where.values())
            self.where[definition] = Symbol(self._namer.fresh(wanted or f"t_{number}"))
        return self.where[definition]

    def basic_ratio(self, ratio: BasicRatio) -> Expr:
        """That of a chain of meshes gets a name from the gears at its ends."""
        if self.context.teeth:
            return ratio.formula_in_teeth
        return (
            self.name(ratio.formula, "i0_{}_{}".format(*ratio.ends)) if len(ratio.path) > 1 else ratio.formula
        )

    def _piece(self, piece: Piece) -> Expr:
        for relation, w in piece.w.items():
            self.w[relation.w] = w
            if piece.lossy and relation.etas[0] != relation.etas[1]:
                self.where[relation.eta_definition] = relation.eta
        effects = {
            index: Mul(*(piece.effect(relation) ** power for relation, power in variable.path.items()))
            for index, variable in piece.variables.items()
        }
        if self.context.teeth:
            return self._in_teeth(piece, effects)
        in_sums = frozenset().union(*(factor.variables for factor in piece.shape.powers if factor.terms))
        leaves = {
            index: (self.basic_ratio(variable) if index in in_sums else variable.formula) * effects[index]
            for index, variable in piece.variables.items()
        }
        return self._counts_first(to_sympy(piece.shape, leaves.__getitem__, self.name))

    def _in_teeth(self, piece: Piece, effects: dict[int, Expr]) -> Expr:
        ratios = {index: variable.formula_in_teeth for index, variable in piece.variables.items()}
        better = self.context.shorter_in_teeth(piece, ratios)
        plain = all(effect == 1 for effect in effects.values())
        if better and (plain or better.carriers is not None):
            leaves = dict(enumerate(better.symbols))
            for count, (index, power) in (better.carriers or {}).items():
                leaves[count] *= effects[index] ** power
            formula = to_sympy(better.shape, leaves.__getitem__, self.name)
        else:
            formula = to_sympy(piece.shape, lambda index: ratios[index] * effects[index], self.name)
        return self._counts_first(without_minus(formula))

    def _counts_first(self, formula: Expr) -> Expr:
        roles = self.context.train.symbols.roles
        return counts_first(formula, lambda symbol: roles.get(symbol, "").startswith("z"))

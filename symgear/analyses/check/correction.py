"""The right formula, in the names that the user wrote."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Rational, Symbol

from symgear.analyses.check.claim import Claim
from symgear.analyses.check.judge import Judge
from symgear.analyses.check.scene import Pins, Scene
from symgear.analyses.check.tree import Name, Node, Operation, engine_formula, names_in, show
from symgear.analyses.check.vocabulary import (
    EFFICIENCY,
    EFFICIENCY_BACK,
    PI,
    RATIO,
    TORQUE_RATIO,
    reaction,
)
from symgear.derivation.expressions import to_sympy, without_minus
from symgear.derivation.state import State
from symgear.derivation.writer import Context
from symgear.notation.text import as_text
from symgear.solver.factored import Polynomial, Product, Ring, TooLargeError
from symgear.solver.tidy import Tidier

_RESULTS = {
    RATIO: "ratio",
    TORQUE_RATIO: "torque_ratio",
    EFFICIENCY: "efficiency",
    EFFICIENCY_BACK: "efficiency_back",
}
_MOST_TERMS_SHOWN = 40


class Corrector:
    def __init__(self, judge: Judge, own_names: Sequence[Name]) -> None:
        self._bench, self._words = judge.bench, judge.words
        behind = {name: self._words.behind(name) for name in reversed(own_names)}
        self._aliases = {
            meaning.key: name.shown for name, meaning in behind.items() if isinstance(meaning, Name)
        }
        self._in_teeth: State | None = None

    def formula(self, claim: Claim, pins: Pins) -> str | None:
        """What the left side is. None if that is too long to be of use, or would only repeat a definition."""
        left = replace(claim, right=claim.left)
        if left.definitions and all(map(self._is_chosen, left.keys)):
            return None
        with suppress(TooLargeError, ZeroDivisionError):
            right = self._from_derivation(claim) or self._worked_out(claim, pins)
            return None if right == show(claim.left) else f"{show(claim.left)} = {right}"
        return None

    def _is_chosen(self, key: str) -> bool:
        """Whether a value is put into the gearbox's equations, as against following from them."""
        words = self._words
        inputs = [words.speed(port).name for port in words.state.free_speeds]
        inputs += [words.torque(port).name for port in words.state.free_torques]
        return key in (*words.parameters, *words.terms, *words.directions, *inputs, PI)

    def definition(self, claim: Claim, key: str, pins: Pins) -> Node | None:
        """What one of the user's names must stand for to make the claim true, if that is of the same kind."""
        words = self._words
        with suppress(TooLargeError, ZeroDivisionError):
            unknown = self._bench.functions.variable("=unknown")
            left, right = claim.sides(self._in_symbols(claim, pins).misread({key: unknown}))
            gap, (variable,) = left - right, unknown.variables
            value = _solved((gap * gap.denominator()).expanded(), variable, gap.ring) if gap else None
            if not value:
                return None
            formula = engine_formula(without_minus(self._written(value, {})))
            old = replace(claim, left=Name(key), right=Name(key))
            was_constant = not any(k in words.speeds or k in words.torque_names for k in old.keys)
            if was_constant and any(name.key in words.speeds for name in names_in(formula)):
                return None
            was_name = isinstance(words.definitions[key], Name)
            return formula if isinstance(formula, Name) or not was_name else None
        return None

    def _in_symbols(self, claim: Claim, pins: Pins) -> Scene:
        words = self._words
        keeps_w = claim.has_directions and claim.about_forward_losses
        open_keys = {*words.parameters, *(words.directions if keeps_w else ())} - claim.pins.keys()
        return self._bench.in_symbols({key: pin for key, pin in pins.items() if key not in open_keys})

    def _from_derivation(self, claim: Claim) -> str | None:
        """The main results are already written as tidily as can be."""
        words, state = self._words, self._words.state
        subject, used = words.behind(claim.left), [words.behind(name) for name in names_in(claim.right)]
        if state.kind != "drive" or not isinstance(subject, Name) or subject.key not in _RESULTS:
            return None
        if any(
            isinstance(name, Name) and isinstance(words.definitions.get(name.key), Operation) for name in used
        ):
            return None
        if not any(
            words.role(key) == "i0" or (key in words.terms and not words.is_efficiency(key))
            for key in claim.keys
        ):
            self._in_teeth = state = self._in_teeth or State(
                Context(words.train, True), state.name, state.engaged, words.system
            )
        quantity = getattr(state, _RESULTS[subject.key])
        is_resolved = not claim.has_directions
        formula, where = (
            (quantity.resolved, quantity.resolved_where)
            if is_resolved
            else (quantity.formula, quantity.where)
        )
        aliases = {Symbol(key): Symbol(shown) for key, shown in self._aliases.items()}
        terms = [f"{s} = {as_text(term.xreplace(aliases))}" for s, term in where if s.name not in claim.keys]
        return as_text(formula.xreplace(aliases)) + f", where {', '.join(terms)}" * bool(terms)

    def _worked_out(self, claim: Claim, pins: Pins) -> str:
        words, scene = self._words, self._in_symbols(claim, pins)
        left, _ = claim.sides(scene)
        names = [name for name in names_in(claim.right) if name not in names_in(claim.left)]
        values = {name: scene.value(name.key) for name in names if name.key not in words.directions}
        labels = {reaction(port): words.torque(port).name for port in words.system.ports} | {PI: "pi"}
        labels = {key: self._aliases.get(label, label) for key, label in labels.items()} | self._aliases
        # A name that is no variable of the solution, such as k = n_1/n_2, gets one that stands for it.
        stand_ins = {}
        for name, value in values.items():
            if value.powers and not _is_variable(value):
                labels[f"{name.key}=new"] = name.shown
                stand_ins[self._bench.functions.variable(f"{name.key}=new")] = value
        own = [*stand_ins, *filter(_is_variable, values.values())]
        left = _in_terms_of(left, stand_ins, frozenset().union(*(value.variables for value in own)))
        return as_text(without_minus(self._written(left, labels)))

    def _written(self, product: Product, labels: dict[str, str]) -> Expr:
        functions = self._bench.functions
        if any(len(factor.polynomial or ()) > _MOST_TERMS_SHOWN for factor in product.powers):
            raise TooLargeError

        def leaf(index: int) -> Expr:
            meaning = functions.meanings[index]
            if isinstance(meaning, tuple):
                return self._written(meaning[0], labels) ** self._written(meaning[1], labels)
            if "=" in labels.get(str(meaning), str(meaning)):
                raise TooLargeError
            return Symbol(labels.get(str(meaning), str(meaning)))

        if not product.powers:
            return Rational(product.scale)
        brackets = (
            functions.ring.one - functions.ring.variable(index) for index in sorted(product.variables)
        )
        tidier = Tidier(functions.ring, (factor for bracket in brackets for factor in bracket.powers))
        return to_sympy(tidier.tidy(product), leaf)


def _is_variable(value: Product) -> bool:
    return value.scale == 1 and [(f.variable is not None, e) for f, e in value.powers.items()] == [(True, 1)]


def _solved(equation: Polynomial, variable: int, ring: Ring) -> Product | None:
    """None unless the equation is linear in the variable."""
    if equation.degrees()[variable] != 1:
        return None
    slope = equation.derivative(variable)
    return ring.factorise(slope * ring.generators[variable] - equation) / ring.factorise(slope)


def _in_terms_of(target: Product, stand_ins: dict[Product, Product], own: frozenset[int]) -> Product:
    """With stand-ins in place of variables, as far as that leaves fewer that are not the user's `own`."""

    def cost(values: list[Product]) -> tuple[int, int]:
        return len(values[0].variables - own), values[0].length

    ring, values = target.ring, [target, *stand_ins.values()]
    best = values
    # Ratios of teeth first: a speed that is solved for afterwards then holds them whole.
    for index, new in sorted(enumerate(stand_ins, 1), key=lambda entry: len(values[entry[0]].variables)):
        equation = (values[index] - new).expanded()
        options = []
        for variable in sorted(values[index].variables - own):
            if (solution := _solved(equation, variable, ring)) is not None:
                images = {v: ring.variable(v) for value in values for v in value.variables}
                images[variable] = solution
                with suppress(ZeroDivisionError):
                    options.append([value.substitute(ring, images) for value in values])
        values = min(options, key=cost, default=values)
        best = min(best, values, key=cost)
    return best[0]

"""The right formula, in the names that the user wrote."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from sympy import Expr, Rational, Symbol

from symgear.analyses.check.claim import Claim
from symgear.analyses.check.judge import Judge
from symgear.analyses.check.result import Slip
from symgear.analyses.check.scene import Pins
from symgear.analyses.check.tree import Name, Node, Operation, is_a, names_in, negative, renamed, show
from symgear.analyses.check.vocabulary import (
    EFFICIENCY,
    EFFICIENCY_BACK,
    PI,
    RATIO,
    TEETH,
    TORQUE_RATIO,
    reaction,
)
from symgear.base.errors import SymgearError
from symgear.derivation.expressions import to_sympy, without_minus
from symgear.derivation.state import State
from symgear.derivation.writer import Context
from symgear.notation.text import as_text
from symgear.solver.factored import Product, TooLargeError
from symgear.solver.tidy import Tidier

_RESULTS = {
    RATIO: "ratio",
    TORQUE_RATIO: "torque_ratio",
    EFFICIENCY: "efficiency",
    EFFICIENCY_BACK: "efficiency_back",
}
_MOST_REPAIRS = 600
_MOST_TERMS_SHOWN = 40


class Corrector:
    def __init__(self, judge: Judge, own_names: Sequence[Name]) -> None:
        self._judge, self._bench, self._words = judge, judge.bench, judge.words
        self._own = own_names
        behind = {name: self._words.behind(name) for name in reversed(own_names)}
        self._aliases = {
            meaning.key: name.shown for name, meaning in behind.items() if isinstance(meaning, Name)
        }
        self._in_teeth: State | None = None

    def repair(self, claim: Claim, pins: Pins) -> tuple[Slip, str] | None:
        """One name or one sign whose change makes the claim true, and the claim with that change."""
        if claim.is_numeric:
            return None
        scenes = [self._bench.anywhere(pins, seed) for seed in (0, 1)]
        for slip, repaired in islice(self._changes(claim), _MOST_REPAIRS):
            with suppress(SymgearError):
                if all(repaired.gap(scene) == 0 for scene in scenes) and self._says_something(repaired, pins):
                    if self._judge.rule(repaired).verdict in ("proved", "conditional"):
                        return slip, str(repaired)
        return None

    def _says_something(self, claim: Claim, pins: Pins) -> bool:
        """Not so if it stays true whatever its names stand for, as n_1 - n_1 = 0 does."""
        names = names_in(claim.left, claim.right)
        arbitrary = {name.key: Fraction(101 + 7 * index**2) for index, name in enumerate(names)}
        arbitrary |= dict.fromkeys(set(arbitrary).intersection(self._words.directions), Fraction(1))
        return claim.gap(self._bench.anywhere(pins).misread(arbitrary)) != 0

    def _changes(self, claim: Claim) -> Iterator[tuple[Slip, Claim]]:
        if not isinstance(claim.right, Name):
            yield from ((slip, replace(claim, right=side)) for slip, side in self._changed(claim.right))
        if not isinstance(claim.left, Name):
            yield from ((slip, replace(claim, left=side)) for slip, side in self._changed(claim.left))
        for name in names_in(claim.right) if isinstance(claim.right, Operation) else ():
            for other in self._alike(name):
                side = renamed(claim.right, lambda each: other if each == name else each)  # noqa: B023
                yield _mixed_up(name, other), replace(claim, right=side)

    def _changed(self, node: Node) -> Iterator[tuple[Slip, Node]]:
        if isinstance(node, Name):
            yield from ((_mixed_up(node, other), other) for other in self._alike(node))
        for index, part in enumerate(node.parts if isinstance(node, Operation) else ()):
            assert isinstance(node, Operation)
            options = self._changed(part)
            if node.kind == "sum":
                bare = part.parts[0] if isinstance(part, Operation) and is_a(part, "negative") else part
                slip = Slip("sign_dropped", f"The sign before {show(bare)} is wrong.")
                yield slip, _with_part(node, index, negative(part) if bare is part else bare)
            yield from ((slip, _with_part(node, index, new)) for slip, new in options)

    def _alike(self, name: Name) -> list[Name]:
        """The names that are easily written for this one."""
        words = self._words
        if name.key in words.definitions:
            return [other for other in self._own if other != name]
        role = words.role(name.key)
        roles = TEETH if role in TEETH else (role,)
        keys = [key for key in words.parameters if role and words.role(key) in roles]
        torques = [words.torque(port).name for port in words.system.ports]
        keys += [
            key
            for group in (words.speeds, words.directions, words.terms, torques)
            if name.key in group
            for key in group
        ]
        return [Name(key, key) for key in keys if key != name.key]

    def formula(self, claim: Claim, pins: Pins) -> str | None:
        """What the left side is. None if that is too long to be of use."""
        with suppress(TooLargeError, ZeroDivisionError):
            right = self._from_derivation(claim) or self._worked_out(claim, pins)
            return None if right == show(claim.left) else f"{show(claim.left)} = {right}"
        return None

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
        words, functions = self._words, self._bench.functions
        open_keys = {
            *words.parameters,
            *(words.directions if claim.has_directions and claim.about_forward_losses else ()),
        }
        scene = self._bench.in_symbols(
            {key: pin for key, pin in pins.items() if key not in open_keys or key in claim.pins}
        )
        claim.sides(scene)
        names = [name for name in names_in(claim.right) if name not in names_in(claim.left)]
        names = [name for name in names if name.key not in words.directions and scene.value(name.key).powers]
        values = [scene.of(claim.left), *(scene.value(name.key) for name in names)]
        labels = {
            key: self._aliases.get(key, key) for key in (*words.parameters, *words.speeds, *words.directions)
        }
        labels |= {
            reaction(p): self._aliases.get(str(words.torque(p)), str(words.torque(p)))
            for p in words.system.ports
        }
        kept = frozenset(v for value in values[1:] for v in value.variables if _is_variable(value))
        for index, name in enumerate(names, 1):
            if not _is_variable(values[index]):
                new = functions.variable(f"{name.key}=stand-in")
                labels[f"{name.key}=stand-in"] = name.shown
                values, kept = _in_terms_of(values, index, new, kept), kept | new.variables
        return as_text(without_minus(self._written(values[0], labels | {PI: "pi"})))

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
        return to_sympy(Tidier(functions.ring, []).tidy(product), leaf)


def _mixed_up(written: Name, meant: Name) -> Slip:
    return Slip("names_mixed_up", f"{show(meant)} belongs where {show(written)} stands.")


def _with_part(node: Operation, index: int, part: Node) -> Node:
    return Operation(node.kind, (*node.parts[:index], part, *node.parts[index + 1 :]))


def _is_variable(value: Product) -> bool:
    return value.scale == 1 and [(f.variable is not None, e) for f, e in value.powers.items()] == [(True, 1)]


def _in_terms_of(values: list[Product], index: int, new: Product, kept: frozenset[int]) -> list[Product]:
    """With `new` for values[index], in place of the variable that leaves the first value shortest."""
    ring, equation = new.ring, (values[index] - new).expanded()
    best = None
    for variable in sorted((values[index].variables & values[0].variables) - kept):
        if equation.degrees()[variable] == 1:
            slope = equation.derivative(variable)
            rest = equation - slope * ring.generators[variable]
            images = {v: ring.variable(v) for value in values for v in value.variables}
            images[variable] = -ring.factorise(rest) / ring.factorise(slope)
            changed = [value.substitute(ring, images) for value in values]
            if best is None or changed[0].length < best[0].length:
                best = changed
    is_better = best is not None and len(best[0].variables) <= len(values[0].variables)
    return best if best and is_better else values

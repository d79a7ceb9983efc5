"""Looks for the one name, sign or bracket whose change makes a claim true."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from symgear.analyses.check.claim import Claim
from symgear.analyses.check.judge import Judge
from symgear.analyses.check.result import Slip
from symgear.analyses.check.scene import Pins
from symgear.analyses.check.tree import Name, Node, Operation, is_a, names_in, negative, renamed, show, walk
from symgear.analyses.check.vocabulary import TEETH
from symgear.base.errors import SymgearError

_NODES_WORKED_OUT = 30_000
"""Over all changes, so that a long claim gets fewer of them."""


class Repairer:
    def __init__(self, judge: Judge, own_names: Sequence[Name]) -> None:
        self._judge, self._bench, self._words = judge, judge.bench, judge.words
        self._own = own_names

    def repair(self, claim: Claim, pins: Pins) -> tuple[Slip, str] | None:
        """The slip, and the claim without it."""
        size = sum(1 for side in (claim.left, claim.right) for _ in walk(side))
        for slip, repaired in islice(
            self._changes(claim), 0 if claim.is_numeric else _NODES_WORKED_OUT // size
        ):
            with suppress(SymgearError):
                is_true = repaired.gap(self._bench.anywhere(pins)) == 0 and self._says_something(
                    repaired, pins
                )
                if is_true and self._judge.rule(repaired).verdict in ("proved", "conditional"):
                    return slip, str(repaired)
        return None

    def _says_something(self, repaired: Claim, pins: Pins) -> bool:
        """Not so if a name cancels in it, as in z_1/z_1 or n_1 - n_1."""
        scene, names = self._bench.anywhere(pins), names_in(repaired.left, repaired.right)
        arbitrary = {name.key: Fraction(2 + index**2) for index, name in enumerate(names)}
        gap = repaired.gap(scene.misread(arbitrary))
        return all(
            repaired.gap(scene.misread(arbitrary | {key: size + 1})) != gap for key, size in arbitrary.items()
        )

    def _changes(self, claim: Claim) -> Iterator[tuple[Slip, Claim]]:
        yield Slip("sign_dropped", "A sign is dropped."), replace(claim, right=_opposite(claim.right))
        if isinstance(claim.right, Operation):
            yield from ((slip, replace(claim, right=side)) for slip, side in self._changed(claim.right))
        if isinstance(claim.left, Operation):
            yield from ((slip, replace(claim, left=side)) for slip, side in self._changed(claim.left))
        for name in names_in(claim.right) if isinstance(claim.right, Operation) else ():
            for other in self._alike(name):
                yield _mixed_up(name, other), replace(claim, right=renamed(claim.right, {name: other}))

    def _changed(self, node: Node) -> Iterator[tuple[Slip, Node]]:
        if isinstance(node, Name):
            yield from ((_mixed_up(node, other), other) for other in self._alike(node))
        if not isinstance(node, Operation):
            return
        for index, part in enumerate(node.parts):
            if node.kind == "sum":
                slip = Slip("sign_dropped", f"The sign before {show(part).removeprefix('-')} is wrong.")
                yield slip, _with_part(node, index, _opposite(part))
            elif isinstance(part, Operation) and part.kind == "inverse" and node.parts[index + 1 :]:
                below = Operation("product", (part.parts[0], *node.parts[index + 1 :]))
                slip = Slip(
                    "brackets_missing", f"The denominator {show(below)} needs brackets: a/b c is (a/b)*c."
                )
                yield slip, Operation("product", (*node.parts[:index], Operation("inverse", (below,))))
            yield from ((slip, _with_part(node, index, new)) for slip, new in self._changed(part))

    def _alike(self, name: Name) -> list[Name]:
        """The names that are easily written for this one. One that is zero would mend too much."""
        words = self._words
        if name.key in words.definitions:
            return [other for other in self._own if other != name]
        role = words.role(name.key)
        keys = [
            key
            for key in words.parameters
            if role and words.role(key) in (TEETH if role in TEETH else (role,))
        ]
        torques = [words.torque(port).name for port in words.system.ports]
        for group in (words.speeds, words.directions, words.terms, torques):
            keys += group if name.key in group else ()
        return [Name(key, key) for key in keys if key != name.key and self._bench.anywhere({}).value(key)]


def _opposite(node: Node) -> Node:
    """The minus of -a/b belongs to its first factor."""
    if isinstance(node, Operation) and show(node).startswith("-") and is_a(node, "negative", "product"):
        return node.parts[0] if node.kind == "negative" else _with_part(node, 0, _opposite(node.parts[0]))
    return negative(node)


def _mixed_up(written: Name, meant: Name) -> Slip:
    return Slip("names_mixed_up", f"{show(meant)} belongs where {show(written)} stands.")


def _with_part(node: Operation, index: int, part: Node) -> Node:
    return Operation(node.kind, (*node.parts[:index], part, *node.parts[index + 1 :]))

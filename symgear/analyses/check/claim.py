"""One equation between two formulas, and the tests that it is put to in a scene."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from symgear.analyses.check.scene import Pins, Scene
from symgear.analyses.check.tree import Name, Node, Number, names_in, show, walk
from symgear.analyses.check.vocabulary import EFFICIENCY_BACK, RATIO, Vocabulary, backward

_MOST_ROUNDING = Fraction(1, 100)
_MOST_ROUNDED = 40


@dataclass(frozen=True, eq=False)
class Claim:
    """`left` is what the claim is about, and `right` what it is said to be."""

    words: Vocabulary = field(repr=False)
    left: Node
    right: Node
    givens: Pins
    """The free speeds and torques to which earlier lines gave numbers."""

    def __str__(self) -> str:
        return f"{show(self.left)} = {show(self.right)}"

    @cached_property
    def definitions(self) -> list[str]:
        """The user's names on which this rests, each after those that it uses."""
        return self.words.definitions_under(self.left, self.right)

    @cached_property
    def _nodes(self) -> list[Node]:
        return [self.left, self.right, *(self.words.definitions[key] for key in self.definitions)]

    @cached_property
    def keys(self) -> list[str]:
        """The gearbox's names in it, also those behind the user's own."""
        return [name.key for name in names_in(*self._nodes) if name.key not in self.words.definitions]

    @cached_property
    def numbers(self) -> list[Number]:
        found = (part for node in self._nodes for part in walk(node) if isinstance(part, Number))
        return list(dict.fromkeys(found))

    @cached_property
    def parameters(self) -> list[str]:
        return [key for key in self.keys if key in self.words.parameters or key in self.words.terms]

    @cached_property
    def has_directions(self) -> bool:
        return any(key in self.words.directions for key in self.keys)

    @cached_property
    def about_forward_losses(self) -> bool:
        words = self.words
        lossy = set(words.results.values()) - {RATIO, EFFICIENCY_BACK}
        return any(key in lossy or key in words.torque_names for key in self.keys)

    @cached_property
    def pins(self) -> Pins:
        """Beside eta_back alone, a w is the direction while the output drives."""
        backwards = EFFICIENCY_BACK in self.keys and not self.about_forward_losses
        return {**self.givens, **(turned_back(self.words) if backwards else {})}

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it states numbers for this gearbox, as against a formula for any."""
        for side, other in ((self.left, self.right), (self.right, self.left)):
            keys = Claim(self.words, side, side, {}).keys
            if all(key in self.words.directions for key in keys) and not _is_trivial(side, other):
                return True
        return bool(self.numbers) and not self.parameters

    def sides(self, scene: Scene) -> tuple[Any, Any]:
        for key in self.definitions:  # in order, so that a long chain of them needs no deep recursion
            scene.value(key)
        return scene.of(self.left), scene.of(self.right)

    def gap(self, scene: Scene) -> Fraction | None:
        """None where it divides by zero."""
        try:
            left, right = self.sides(scene)
        except ZeroDivisionError:
            return None
        return Fraction(left - right)

    def within_rounding(self, scene: Scene) -> bool:
        """Whether half a unit in the last digit of its decimals can account for the gap."""
        gap = self.gap(scene)
        if not gap:
            return gap is not None
        left = self.sides(scene)[0]
        # Near a pole, rounding could account for anything.
        if not names_in(self.right) and not lone_number(self.right) and abs(gap) > abs(left) * _MOST_ROUNDING:
            return False
        reach = Fraction(0)
        for number in self._rounded_numbers:
            gaps = [
                self.gap(scene.misread(nudges={number: number.value + way * number.slack})) for way in (1, -1)
            ]
            reach += max([Fraction(0), *((gap - other) / gap for other in gaps if other is not None)])
        return reach >= 1

    @cached_property
    def _rounded_numbers(self) -> list[Number]:
        """A number of the gearbox that is put into a formula, such as 0.98, is meant exactly."""
        alone = [number for side in (self.left, self.right) if (number := lone_number(side))]
        known = self.words.given_sizes
        return [n for n in self.numbers if n.slack and (n in alone or n.value not in known)][:_MOST_ROUNDED]


def lone_number(side: Node) -> Number | None:
    """Without its sign."""
    if not isinstance(side, Number | Name) and side.kind == "negative":
        side = side.parts[0]
    return side if isinstance(side, Number) else None


def _is_trivial(side: Node, other: Node) -> bool:
    """A formula that is set to 0 or 1 is an equation rearranged, not a value."""
    number = lone_number(side)
    return number is not None and number.value in (0, 1) and not isinstance(other, Name)


def turned_back(words: Vocabulary) -> Pins:
    return {w: Name(backward(w)) for w in words.directions}

"""Judges the planets' angles, and finds the nearest that work or the timing that makes them work."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr, Rational

from symgear.analyses.assembly.answer import Answer
from symgear.analyses.assembly.findings import Findings
from symgear.analyses.assembly.groups import Wheel
from symgear.analyses.assembly.spacing import Divisibility, gcd_of
from symgear.analyses.assembly.stages import MOST_PLANETS, Stage, narrowest
from symgear.base.numbers import decimal_text

_ROUNDING = Fraction(1, 100) / 360
"""A given angle counts as the position that is at most this far away."""
Turns = tuple[Fraction, ...]


@dataclass(frozen=True)
class Condition:
    """For equal spacing the quotient must be a whole number."""

    meshes: tuple[str, ...]
    quotient: Answer
    holds: bool | None
    by_timing: bool
    """Whether timing each stepped planet on its own gets round it."""


@dataclass(frozen=True)
class Spacing:
    fits: bool | None
    """Whether identical planets go into mesh, equally spaced or at the given angles."""
    conditions: tuple[Condition, ...]
    positions: Answer
    """A planet fits at every 360°/positions; at any angle if this is 0."""
    equal_counts: tuple[int, ...] | None
    """The numbers of planets that can be spaced equally and have room."""
    nearest_angles: tuple[Answer, ...]
    """Empty if the planets fit as they are, or if they have no room at any angles that work."""
    timing_offsets: Mapping[str, tuple[Answer, ...]]
    """For a gear of a stepped planet: by how much to turn it against the first, on each copy."""


class Positions:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._values, self._rules = stage, stage.values, stage.rules.spacing
        self.formula = self._formula(self._rules)
        self.number = self._number(self._rules)

    def _formula(self, rules: Iterable[Divisibility]) -> Expr:
        formula = gcd_of(rule.dividend / rule.divisor for rule in rules)
        return -formula if (self._values.of(formula) or 0) < 0 else formula

    def _number(self, rules: Iterable[Divisibility]) -> int | None:
        number = self._values.of(self._formula(rules))
        return None if number is None else int(number)

    def _nearest(self, number: int) -> Turns:
        """The first planet stays where it is."""
        first, *_ = turns = self._stage.turns
        steps = (math.floor((turn - first) * number + Fraction(1, 2)) for turn in turns)
        return tuple(first + Fraction(step, number) for step in steps) if number else turns

    def _met(self, rules: Iterable[Divisibility]) -> Turns | None:
        """The exact angles, if those that were asked for meet these rules."""
        number = self._number(rules)
        if number is None:
            return None
        nearest, slack = self._nearest(number), _ROUNDING if self._stage.given else 0
        close = all(abs(a - b) <= slack for a, b in zip(nearest, self._stage.turns, strict=True))
        return nearest if close else None

    @property
    def fits(self) -> bool | None:
        if self._stage.count in (None, 1):
            return True if self._stage.count else None
        known = [rule for rule in self._rules if self._number([rule]) is not None]
        return False if not self._met(known) else True if len(known) == len(self._rules) else None

    @property
    def timed(self) -> Turns | None:
        """The angles that were asked for, if at worst they need stepped planets timed one by one."""
        return self._met(self._rules) or self._met(rule for rule in self._rules if not rule.by_timing)

    @property
    def nearest(self) -> Turns | None:
        nearest = self._nearest(self.number) if self.number else None
        return nearest if nearest and narrowest(nearest) else None

    def spacing(self, least_angle: float, findings: Findings) -> Spacing:
        """`least_angle`, in turns, is where neighbours touch."""
        nearest: tuple[Answer, ...] = ()
        offsets: dict[str, tuple[Answer, ...]] = {}
        if self.fits is False:
            if self.nearest and narrowest(self.nearest) > least_angle:
                nearest = tuple(self._angle(index, turn) for index, turn in enumerate(self.nearest, 1))
            if self.timed and self.number is not None:
                offsets = _Timing(self._stage).offsets(self.timed)
            findings.problems.append(self._problem(nearest, bool(offsets)))
        elif self.number is None and self._stage.count != 1:
            findings.lacks("The spacing", self.formula, self._values)
        roomy = (n for n in range(1, MOST_PLANETS + 1) if n == 1 or 1 / n > least_angle + 1e-12)
        counts = None if self.number is None else tuple(n for n in roomy if self.number % n == 0)
        conditions = tuple(map(self._condition, self._rules))
        return Spacing(
            self.fits, conditions, self._values.answer("Z", self.formula), counts, nearest, offsets
        )

    def _condition(self, rule: Divisibility) -> Condition:
        formula = rule.dividend / (self._stage.rules.count_symbol * rule.divisor)
        value = self._values.of(formula)
        holds = None if value is None else value % 1 == 0
        return Condition(rule.meshes, self._values.answer("q", formula), holds, rule.by_timing)

    def _angle(self, index: int, turn: Fraction) -> Answer:
        first = self._stage.turns[0]
        steps = Rational((turn - first) * (self.number or 0))
        return self._values.answer(f"theta_{index}", 360 * (Rational(first) + steps / self.formula), "deg")

    def _problem(self, nearest: Sequence[Answer], timed: bool) -> str:
        how = "at the given angles" if self._stage.given else "at equal spacing"
        angles = ", ".join(decimal_text(angle.value or 0, 7) for angle in nearest)
        remedies = [f"put them at {angles} degrees"] * bool(nearest)
        remedies += ["time each stepped planet on its own"] * timed
        remedies += ["change a tooth count or the number of planets"]
        remedy = ", or ".join(remedies)
        return f"{self._stage.count} identical planets do not go into mesh {how}: {remedy}."


class _Timing:
    """Turns each planet until its first gear meshes, then each further gear until that does."""

    def __init__(self, stage: Stage) -> None:
        self._group, self._values = stage.group, stage.values

    def offsets(self, turns: Turns) -> dict[str, tuple[Answer, ...]]:
        copies = [self._of_copy(Rational(turn - turns[0])) for turn in turns]
        answers = {
            wheel.name: tuple(
                self._values.answer(f"delta_{index}", 360 * copy[wheel], "deg")
                for index, copy in enumerate(copies, 1)
            )
            for wheel in copies[0]
        }
        return {name: row for name, row in answers.items() if any(answer.value for answer in row)}

    def _of_copy(self, turn: Rational) -> dict[Wheel, Expr]:
        group = self._group
        passed = {group.planes[c.b]: group.advance(c) * turn for c in reversed(group.centrals)}
        waiting, offsets = dict(group.planets), dict[Wheel, Expr]()
        while waiting:
            planet = next(
                p for p, wheels in waiting.items() if any(group.planes[w] in passed for w in wheels)
            )
            wheels = sorted(waiting.pop(planet), key=lambda wheel: group.planes[wheel] not in passed)
            # A copy that stands ahead has rolled back, and offsets count in the direction of its angle.
            sense = -group.senses[planet]
            offsets |= {wheel: sense * angle for wheel, angle in self._of_planet(wheels, passed).items()}
        return offsets

    def _of_planet(self, wheels: list[Wheel], passed: dict[Wheel, Expr]) -> dict[Wheel, Expr]:
        """`passed` holds the teeth that each plane has rolled on, and gains those that this planet sets."""
        planes, (first, *others) = self._group.planes, wheels
        angle, symmetry, offsets = passed[planes[first]] / first.size, self._whole(first.size), {}
        for wheel in others:
            if planes[wheel] not in passed:
                passed[planes[wheel]], symmetry = angle * wheel.size, 1
                continue
            # Whole teeth on either gear bring the offset down to half of 1/lcm.
            teeth = self._whole(wheel.size)
            common = math.gcd(symmetry, teeth)
            miss = self._values.of(passed[planes[wheel]] / wheel.size - angle) or Fraction(0)
            steps = round(miss * symmetry * teeth / common)
            on_planet = steps * pow(teeth // common, -1, symmetry // common) % (symmetry // common)
            on_wheel = (on_planet * teeth - steps * common) // symmetry
            angle += Rational(on_planet * self._whole(first.size), symmetry) / first.size
            offsets[wheel] = (passed[planes[wheel]] + on_wheel) / wheel.size - angle
            symmetry = common
        return offsets

    def _whole(self, size: Expr) -> int:
        return int(self._values.of(size) or 0)

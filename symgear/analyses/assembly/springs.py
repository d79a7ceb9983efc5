"""The planar spring model of a planet group, and its solution in closed form.

Planet i carries F_i = k·max(0, δ + e_i - u·n_i). δ is the twist between the members, e_i the pin's error,
u the displacement of the sun and n_i the direction in which the planet pushes it. The forces add up to N·F,
and their resultant is k_s·u. All n_i are the planets' angles turned by one amount, which u takes up.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from sympy import Add, Expr, Rational, S, Symbol, cos, pi, sin

from symgear.base.errors import SymgearError

_Vector = NDArray[np.float64]
_UNLOADED = 1e-9
"""As a share of the mean force."""


def loaded_planets(turns: Sequence[Fraction], errors: Sequence[float], support: float | None) -> list[int]:
    """The planets that stay in contact, from the least energy. `errors` are k·e/F, `support` is k_s/k.

    A support of None is a fixed sun. The energy is convex and piecewise quadratic, so Newton steps with an
    exact line search end at its minimum.
    """
    angles = np.array([2 * math.pi * turn for turn in turns])
    rows = np.column_stack([np.ones_like(angles), -np.cos(angles), -np.sin(angles)])
    rows = rows[:, :1] if support is None else rows
    springs = np.array([0, support or 0, support or 0])[: rows.shape[1]]
    load, gaps = np.array([len(turns), 0, 0])[: rows.shape[1]], np.array(errors) - max(errors)

    def slope(place: _Vector) -> _Vector:
        return np.asarray(rows.T @ np.maximum(rows @ place + gaps, 0) + springs * place - load)

    place = np.zeros(rows.shape[1])
    for _ in range(100):
        forces, gradient = rows @ place + gaps, slope(place)
        if np.abs(gradient).max() < _UNLOADED / 10 * max(1.0, -gaps.min() / 1000):
            return [
                index for index, force in enumerate(forces) if force > _UNLOADED * max(1.0, -gaps.min() / 10)
            ]
        touching = rows[forces >= 0]
        step = np.linalg.solve(touching.T @ touching + np.diag(springs + 1e-10), -gradient)
        place = _lowest(slope, place, step)
    raise SymgearError("the errors or stiffnesses are too far apart to solve. Check the units, µm and N/µm.")


def _lowest(slope: Callable[[_Vector], _Vector], place: _Vector, step: _Vector) -> _Vector:
    low, high = 0.0, 1.0
    while slope(place + high * step) @ step < 0 and high < 1e30:
        low, high = high, 2 * high
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if slope(place + middle * step) @ step < 0 else (low, middle)
    return place + high * step


@dataclass
class Model:
    """The forces as formulas, for given planets in contact."""

    turns: Sequence[Fraction]
    errors: Sequence[Expr]
    count: Symbol
    mean: Symbol
    stiffness: Symbol
    support: Expr | None
    """k_s: zero for a floating sun, and None for a fixed one."""
    fresh: Callable[[str], Symbol]
    where: list[tuple[Symbol, Expr]] = field(default_factory=list)

    def forces(self, loaded: list[int]) -> list[Expr]:
        total = len(self.turns)
        apart = sorted((turn - self.turns[0]) % 1 for turn in self.turns)
        symmetric = len(loaded) == total > 2 and apart == [Fraction(index, total) for index in range(total)]
        forces = self._direct(loaded) if self.support is None or symmetric else self._displaced(loaded)
        return [forces.get(index, S.Zero) for index in range(total)]

    def _direct(self, loaded: list[int]) -> dict[int, Expr]:
        """Twist takes away the errors' mean. Among equally spaced planets the sun takes their first wave."""
        k, carrying = self.stiffness, self.count - (len(self.turns) - len(loaded))
        give = S.Zero if self.support is None else 2 * k / (self.count * k + 2 * self.support)

        def excess(own: int, other: int) -> Expr:
            wave = give * cos(_radians(self.turns[own] - self.turns[other]))
            return (int(own == other) - 1 / carrying - wave) * self.errors[other]

        faulty = [index for index in loaded if self.errors[index] != 0]
        even = self.count * self.mean / carrying
        return {own: even + k * Add(*(excess(own, other) for other in faulty)) for own in loaded}

    def _displaced(self, loaded: list[int]) -> dict[int, Expr]:
        """The angles enter as numbers here, and so does the count."""
        even = len(self.turns) * self.mean / len(loaded)
        twist = self._named("e_mean", Add(*(self.errors[index] for index in loaded)) / len(loaded))
        forces = {
            index: even + self.stiffness * (self.errors[index] - twist - yielded)
            for index, yielded in self._yielding(loaded).items()
        }
        return forces if self.where else {index: force.expand() for index, force in forces.items()}

    def _yielding(self, loaded: list[int]) -> dict[int, Expr]:
        """v_i·u, with v_i = n_i - (their mean m) and (k Σ v v + k_s) u = N F m + k Σ e v."""
        angles = {index: _radians(self.turns[index] - self._axis(loaded)) for index in loaded}
        # With two planets or fewer u has no effect across their chord, and a floating sun leaves it open.
        directions = {"y": sin, "x": cos} if len(loaded) > 2 else {"y": sin}
        arms, pushes = [], []
        for name, direction in directions.items():
            mean = self._named(f"n_{name}", Add(*map(direction, angles.values())) / len(loaded))
            arms.append({index: direction(angle) - mean for index, angle in angles.items()})
            errors = Add(*(self.errors[index] * arm for index, arm in arms[-1].items()))
            pushes.append(
                self._named(f"b_{name}", len(self.turns) * self.mean * mean / self.stiffness + errors)
            )

        def moment(name: str, a: int, b: int) -> Expr:
            total = self._named(f"M_{name}", Add(*(arms[a][index] * arms[b][index] for index in loaded)))
            return total + (self.support / self.stiffness if a == b and self.support else 0)

        if len(loaded) == 1:
            return {loaded[0]: S.Zero}
        yy = moment("yy", 0, 0)
        if len(loaded) == 2:
            moves = [pushes[0] / yy]
        else:
            xx, xy = moment("xx", 1, 1), moment("xy", 0, 1)
            tops = (xx * pushes[0] - xy * pushes[1], yy * pushes[1] - xy * pushes[0])
            moves = [top / (xx * yy - xy**2) for top in tops]
        named = [self._named(f"u_{name}", move) for name, move in zip(directions, moves, strict=True)]
        return {index: Add(*(arm[index] * u for arm, u in zip(arms, named, strict=True))) for index in loaded}

    def _axis(self, loaded: list[int]) -> Fraction:
        """Where x points: midway between two planets, and otherwise at the first."""
        return sum(self.turns[index] for index in loaded) / Fraction(2) if len(loaded) == 2 else self.turns[0]

    def _named(self, name: str, term: Expr) -> Expr:
        if not term.has(Add):
            return term
        if term.is_number and len(Add.make_args(term)) <= 12 and term.expand().is_Rational:
            return term.expand()
        self.where.append((self.fresh(name), term))
        return self.where[-1][0]


def _radians(turn: Fraction) -> Expr:
    return 2 * pi * Rational(turn)

"""The efficiencies of many candidates at once, by the direction rule of `derive`.

Every pattern of power directions is tried for every candidate. A pattern counts if it agrees with the torques
that it gives, and the most efficient one wins. A candidate for which rounding could decide a sign is marked
as doubtful, and is left to the exact engine.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product as patterns
from math import prod

import numpy as np
from sympy import Symbol

from symgear.analyses.search.drives import Drive
from symgear.analyses.search.polynomials import Array, Rows, length
from symgear.analyses.search.space import Space
from symgear.equations import Relation
from symgear.solver.factored import Factor, Polynomial, Product

ACCURACY = 1e-6
"""An efficiency that is not doubtful is far closer than this to the exact one."""
_CANCELLED = 1e-6
"""A sum that is this small against its terms has lost too many digits."""
_MOST_DIRECTIONS = 10


@dataclass(frozen=True)
class Efficiencies:
    """0 where that direction locks, and NaN where there is no value."""

    forward: Array
    backward: Array
    doubtful: Array


class Losses:
    def __init__(self, drive: Drive, space: Space) -> None:
        self.drive = drive
        relations = [element for element in drive.motion.independent if isinstance(element, Relation)]
        self._ratios = {relation: space.with_stand_ins(relation.i0) for relation in relations}
        self._lossy = drive.lossy if len(drive.lossy or ()) <= _MOST_DIRECTIONS else None
        self._etas = {r: [space.with_stand_ins(eta) for eta in r.etas] for r in self._lossy or ()}
        self.lacking: list[Symbol] = [
            symbol for r in drive.lossy or () for term in (r.i0, *r.etas) for symbol in space.lacking(term)
        ]

    @property
    def cost(self) -> int:
        """In tries for each candidate."""
        return 1 << len(self._lossy or ())

    def _evaluator(self, rows: Rows) -> "_Evaluator":
        ratios = {relation: ratio.floats(rows) for relation, ratio in self._ratios.items()}
        return _Evaluator(self.drive, ratios, length(rows))

    def special(self, rows: Rows) -> Array:
        """The candidates for which the state may be something other than its formula says."""
        if self.drive.motion.system.train.freewheels:
            return np.ones(length(rows), bool)
        evaluator = self._evaluator(rows)
        for factor in self.drive.poles:
            evaluator.factor(factor, {})
        return evaluator.doubtful

    def efficiencies(self, rows: Rows) -> Efficiencies:
        if self._lossy is None or self.lacking:
            forward, backward = np.full((2, length(rows)), np.nan)
            return Efficiencies(forward, backward, np.full(length(rows), self._lossy is None))
        evaluator = self._evaluator(rows)
        evaluator.losses = {r: (ab.floats(rows), 1 / ba.floats(rows)) for r, (ab, ba) in self._etas.items()}
        ratio = evaluator.value(self.drive.ratio, {})
        rolling = {r: np.sign(evaluator.value(speed, {})) for r, (_, speed) in self._lossy.items()}
        forward, backward = np.zeros((2, length(rows)))
        for directions in patterns((1, -1), repeat=len(rolling)):
            w = dict(zip(rolling, directions, strict=True))
            # With the input turning forwards, its torque is positive when it drives and negative when driven.
            agreement = sum(
                np.sign(evaluator.value(load, w)) * rolling[r] * w[r] for r, (load, _) in self._lossy.items()
            )
            through = evaluator.value(self.drive.ratio, w) / ratio
            forward = np.where(agreement == len(w), np.maximum(forward, through), forward)
            backward = np.where(agreement == -len(w), np.maximum(backward, 1 / through), backward)
        return Efficiencies(forward, backward, evaluator.doubtful)


class _Evaluator:
    """Closed forms in floats, with i0 η0^w for i0."""

    def __init__(self, drive: Drive, ratios: Mapping[Relation, Array], size: int) -> None:
        self._variables, self._ratios = drive.forms.variables, ratios
        self.losses: Mapping[Relation, tuple[Array, Array]] = {}
        """η0^w for w = 1 and w = -1."""
        self.doubtful: Array = np.zeros(size, bool)
        self._known: dict[Factor, tuple[tuple[int, ...], Array]] = {}

    def value(self, product: Product, w: Mapping[Relation, int]) -> Array:
        start = np.full(len(self.doubtful), float(product.scale))
        return prod((self.factor(f, w) ** power for f, power in product.powers.items()), start=start)

    def factor(self, factor: Factor, w: Mapping[Relation, int]) -> Array:
        directions = tuple(w.get(r, 0) for index in factor.variables for r in self._variables[index].path)
        if factor not in self._known or self._known[factor][0] != directions:
            self._known[factor] = directions, self._sum(factor, w)
        return self._known[factor][1]

    def _sum(self, factor: Factor, w: Mapping[Relation, int]) -> Array:
        values = {index: self._variable(index, w) for index in factor.variables}
        polynomial: Polynomial = factor.polynomial
        total, size = np.zeros((2, len(self.doubtful)))
        for powers, coefficient in polynomial.terms():
            start: Array = np.array(float(coefficient))
            term = prod((values[i] ** int(powers[i]) for i in values if powers[i]), start=start)
            total += term
            size += abs(term)
        self.doubtful |= ~(abs(total) > _CANCELLED * size)
        return np.asarray(total)

    def _variable(self, index: int, w: Mapping[Relation, int]) -> Array:
        value = np.ones(len(self.doubtful))
        for r, power in self._variables[index].path.items():
            ratio = self._ratios[r] * self.losses[r][w[r] < 0] if r in w else self._ratios[r]
            value = value * ratio if power > 0 else value / ratio
        return value

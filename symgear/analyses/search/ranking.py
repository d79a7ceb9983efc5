"""Finds the best matches."""

from collections.abc import Callable

import numpy as np

from symgear.analyses.search.judge import Judge
from symgear.analyses.search.polynomials import FITS_FLOAT, FITS_INTEGER, Array, Rows, joined, length, take
from symgear.analyses.search.problem import Narrowing, Problem
from symgear.analyses.search.request import MOST_MATCHES, Rank
from symgear.analyses.search.walk import Budget, ExhaustedError, Walk
from symgear.base.names import listing

_TRIES = 300_000_000
_SLOWER_BEYOND_MACHINE_INTEGERS = 10
_MOST_COUNTED = 2 * MOST_MATCHES
_SHARE_FOR_COUNTING = 0.1


class Ranking:
    """Keeps the best `limit` of all the matches that it is shown."""

    def __init__(self, problem: Problem, rank: Rank, limit: int) -> None:
        self._problem, self.rank, self.limit = problem, rank, limit
        self._sizes = [problem.space.quotient(size) for size in problem.sizes]
        self.best: Rows = {symbol: np.zeros(0, np.int64) for symbol in problem.space.ranges}
        self._keys = np.zeros((4 + len(self.best), 0))

    @property
    def worst(self) -> float:
        """What the last of the best is ranked by."""
        return float(self._keys[0, -1])

    def sizes(self, rows: Rows) -> Array:
        """One line for each count."""
        return np.array([np.zeros(length(rows)), *(size.floats(rows) for size in self._sizes)])

    def _errors(self, rows: Rows) -> Array:
        """Each comes from a single division of exact integers, so equal errors are equal floats."""
        errors = np.zeros(length(rows))
        for state, target in self._problem.targets.items():
            top, bottom = self._problem.ratios[state].less(target.ratio, rows, FITS_FLOAT)
            errors = np.maximum(errors, abs(top / bottom).astype(float))
        return errors

    def add(self, rows: Rows, efficiencies: Array) -> None:
        error, sizes = self._errors(rows), self.sizes(rows)
        largest, total = sizes.max(axis=0), sizes.sum(axis=0)
        first = {"error": error, "efficiency": -efficiencies.round(9), "size": largest}[self.rank]
        rest = [total, error, largest] if self.rank == "size" else [error, largest, total]
        keys = np.array([first, *rest, *(abs(rows[symbol]) for symbol in self.best)])
        if self._keys.shape[1] == self.limit:
            hopeful = first <= self.worst
            rows, keys = take(rows, hopeful), keys[:, hopeful]
        keys, rows = np.hstack([self._keys, keys]), joined([self.best, rows])
        order = np.lexsort([*reversed(rows.values()), *keys[::-1]])
        # A match that an earlier, narrower pass has found is now next to itself.
        counts = np.array([column[order] for column in rows.values()])
        order = order[np.append(True, np.diff(counts).any(axis=0))][: self.limit]
        self.best, self._keys = take(rows, order), keys[:, order]


class Hunt:
    """Counts the matches while they are few. Among very many, it looks only where the best can be."""

    def __init__(
        self, problem: Problem, judge: Judge, ranking: Ranking, effort: float, show: Callable[[float], None]
    ) -> None:
        self._problem, self._judge, self._ranking, self._show = problem, judge, ranking, show
        large = any(ratio.bound >= FITS_INTEGER for ratio in problem.ratios.values())
        self._budget = Budget(effort * _TRIES / (_SLOWER_BEYOND_MACHINE_INTEGERS if large else 1))
        self._parts = list(problem.narrowings(by_size=ranking.rank == "size"))
        self.count: int | None = None
        """Of all matches, if they were counted."""
        self.left_out: str | None = None

    def run(self) -> None:
        current = Narrowing()
        found = self.count = self._pass(current, may_give_up=self._ranking.rank != "efficiency")
        # The best so far show how far the search can be narrowed.
        while found is None and not self.left_out and self._enough != current:
            current = self._enough
            found = self._pass(current, may_give_up=True)
        # Where they do not, as when they share a poor first gear, it widens from the narrowest part.
        if found is None and not self.left_out:
            for part in self._parts:
                found = self._pass(part, may_give_up=False)
                if found is None or found >= self._ranking.limit:
                    break
        self._show(1)

    @property
    def _enough(self) -> Narrowing:
        """The narrowest part that holds the best matches so far."""
        return next(part for part in self._parts if part.includes(self._ranking.worst))

    def _pass(self, narrowing: Narrowing, may_give_up: bool) -> int | None:
        """The number of matches, or None if it stopped early."""
        planner, budget, found = self._problem.planner(narrowing), self._budget, 0
        if planner is None:
            return 0
        patience = budget.spent + _SHARE_FOR_COUNTING * budget.most
        walk = Walk(planner, self._problem.groups, budget, self._show)
        try:
            for candidates in walk:
                for rows, efficiencies in self._judge.accepted(candidates, budget):
                    if length(rows):
                        self._ranking.add(rows, efficiencies)
                    found += length(rows)
                    if (
                        may_give_up
                        and found > self._ranking.limit
                        and (found > _MOST_COUNTED or (budget.spent > patience and self._enough != narrowing))
                    ):
                        return None
        except ExhaustedError:
            names = listing((symbol.name for symbol in walk.leading), "or")
            parts = [f"{walk.reached} or more for {names}", str(narrowing)]
            self.left_out = f"designs with {', or with '.join(filter(None, parts))}"
            return None
        return found

"""Sparse Gaussian elimination, the same for exact numbers and for formulas."""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Generic, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V", bound=Any)


def accumulate(
    total: dict[K, V], addend: Mapping[K, V], factor: V, add: Callable[[V, V], V] = operator.add
) -> None:
    """total += factor * addend, keeping no zeros."""
    for key, entry in addend.items():
        result = add(total[key], factor * entry) if key in total else factor * entry
        if result:
            total[key] = result
        else:
            total.pop(key, None)


class Elimination(Generic[K, V]):
    """Solves rows of the form Σ coefficient · variable = 0 for as many of the unknowns as they fix.

    Pivots are chosen to keep the rows sparse (Markowitz), or replayed from a run on numbers: a pivot that is
    not zero for the numbers is not zero as a formula, so formulas need no test for zero.
    """

    def __init__(
        self,
        rows: Sequence[Mapping[K, V]],
        unknowns: Iterable[K],
        one: V,
        replay: Sequence[tuple[int, K]] | None = None,
        add: Callable[[V, V], V] = operator.add,
    ) -> None:
        self._one, self._add = one, add
        self._unknowns = set(unknowns)
        used = range(len(rows)) if replay is None else [index for index, _ in replay]
        self._rows = {index: {key: entry for key, entry in rows[index].items() if entry} for index in used}
        self._rows_with: dict[K, set[int]] = defaultdict(set)
        for index, row in self._rows.items():
            for key in row:
                self._rows_with[key].add(index)
        self.pivots: list[tuple[int, K]] = []
        self.steps: dict[K, dict[K, V]] = {}
        """Each solved variable in terms of those solved after it and the free ones."""
        self._solved: dict[K, dict[K, V]] = {}
        for index, variable in iter(self._sparsest_pivot, None) if replay is None else replay:
            self._eliminate(index, variable)

    @property
    def unused_rows(self) -> list[int]:
        """The rows that follow from the others."""
        return list(self._rows)

    def _sparsest_pivot(self) -> tuple[int, K] | None:
        best, least = None, None
        for index, row in self._rows.items():
            unknowns = [key for key in row if key in self._unknowns]
            for key in unknowns:
                fill = (len(unknowns) - 1) * (len(self._rows_with[key]) - 1)
                if fill == 0:
                    return index, key
                cost = 2 * fill + (abs(row[key]) != 1)
                if least is None or cost < least:
                    best, least = (index, key), cost
        return best

    def _eliminate(self, index: int, variable: K) -> None:
        row = self._rows.pop(index)
        for key in row:
            self._rows_with[key].discard(index)
        scale = -self._one / row.pop(variable)
        step = self.steps[variable] = {key: scale * entry for key, entry in row.items()}
        self.pivots.append((index, variable))
        for other in sorted(self._rows_with.pop(variable)):
            target = self._rows[other]
            accumulate(target, step, target.pop(variable), self._add)
            for key in step:
                (self._rows_with[key].add if key in target else self._rows_with[key].discard)(other)

    def value(self, variable: K) -> dict[K, V]:
        """The variable as a combination of the free ones. Only what it needs is substituted."""
        if variable not in self.steps:
            return {variable: self._one}
        pending = [variable]
        while pending:
            current = pending[-1]
            step = self.steps[current]
            if needed := [key for key in step if key in self.steps and key not in self._solved]:
                pending += needed
            elif pending.pop() not in self._solved:
                self._solved[current] = self.combination(step)
        return self._solved[variable]

    def combination(self, form: Mapping[K, V]) -> dict[K, V]:
        total: dict[K, V] = {}
        for key, factor in form.items():
            accumulate(total, self.value(key), factor, self._add)
        return total


class Span(Generic[K]):
    """Labelled vectors, added in order of preference, and how further vectors follow from them."""

    def __init__(self) -> None:
        self.labels: list[K] = []
        self._reduced: list[tuple[Any, dict[Any, Fraction], dict[K, Fraction]]] = []

    def _reduce(self, vector: Mapping[Any, Fraction]) -> tuple[dict[Any, Fraction], dict[K, Fraction]]:
        rest = {key: entry for key, entry in vector.items() if entry}
        shares: dict[K, Fraction] = {}
        for key, reduced, origin in self._reduced:
            if key in rest:
                factor = rest[key] / reduced[key]
                accumulate(rest, reduced, -factor)
                accumulate(shares, origin, factor)
        return rest, shares

    def express(self, vector: Mapping[Any, Fraction]) -> dict[K, Fraction] | None:
        """The vector as a combination of the labelled ones, or None if it is none."""
        rest, shares = self._reduce(vector)
        return None if rest else shares

    def add(self, label: K, vector: Mapping[Any, Fraction]) -> dict[K, Fraction] | None:
        """Keeps an independent vector and returns None. For any other, returns what `express` does."""
        rest, shares = self._reduce(vector)
        if not rest:
            return shares
        origin = {other: -share for other, share in shares.items()} | {label: Fraction(1)}
        self._reduced.append((next(iter(rest)), rest, origin))
        self.labels.append(label)
        return None

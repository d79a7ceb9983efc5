"""All solutions of a linear system in which an unknown's column depends on that unknown's sign.

This is the search for power directions. It takes the unknowns in an order in which most follow from a single
equation, so that their sign is plain at once. Where equations form a loop, an unknown stays open as a
parameter and the signs met on the way bound it. Only sign patterns that can still occur are followed.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from flint import fmpq

from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.solver.elimination import accumulate
from symgear.solver.schedule import schedule

K = TypeVar("K", bound=Hashable)
Column = Mapping[Any, Fraction]
"""By equation."""
_Affine = dict[int, fmpq]
"""Coefficients of open unknowns, by their place in the order, and a constant."""
_CONSTANT = -1
_Bound = tuple[_Affine, bool]
"""form >= 0, or form > 0 if the flag is set."""
_Trail = tuple[int, _Affine, "_Trail"] | None
_MOST_COMBINATIONS = 400
_ZERO, _ONE = fmpq(0), fmpq(1)


@dataclass(frozen=True)
class _Branch:
    position: int
    residuals: dict[Hashable, _Affine]
    bounds: list[_Bound]
    trail: _Trail
    """The unknowns eliminated so far, last first."""


def solutions(columns: Mapping[K, tuple[Column, Column]], loads: Column) -> list[dict[K, Fraction]]:
    """Solves Σ column · unknown = load. Each unknown has a column for values >= 0 and one for values < 0."""
    reached = {name for positive, _ in columns.values() for name in positive}
    if any(load for name, load in loads.items() if name not in reached):
        return []
    return list(_Search(columns, loads).run())


class _Search(Generic[K]):
    def __init__(self, columns: Mapping[K, tuple[Column, Column]], loads: Column) -> None:
        self._columns = {
            key: (_quick(positive), _quick(negative)) for key, (positive, negative) in columns.items()
        }
        self._loads = _quick(loads)
        loaded = {name for name, load in loads.items() if load}
        self._order = schedule({key: list(pair[0]) for key, pair in columns.items()}, loaded)

    def run(self) -> Iterator[dict[K, Fraction]]:
        pending = [_Branch(0, {}, [], None)]
        for _ in range(limits.DIRECTION_STEPS):
            if not pending:
                return
            branch = pending.pop()
            if branch.position < len(self._order):
                pending += self._children(branch)
            elif all(_holds(form.get(_CONSTANT, _ZERO), strict) for form, strict in branch.bounds):
                yield self._values(branch.trail)
        raise SymgearError(
            "this train has too many interlocking loops to search all its power directions. "
            "Split it into parts, or set the efficiencies to 1."
        )

    def _children(self, branch: _Branch) -> Iterator[_Branch]:
        positive, negative = self._columns[self._order[branch.position][0]]
        choices: list[tuple[Column, _Bound | None]] = [(positive, None)]
        if positive != negative:
            choices = [
                (negative, ({branch.position: -_ONE}, True)),
                (positive, ({branch.position: _ONE}, False)),
            ]
        return filter(None, (self._advance(branch, column, bound) for column, bound in choices))

    def _advance(self, branch: _Branch, column: Column, sign_bound: _Bound | None) -> _Branch | None:
        residuals, trail = dict(branch.residuals), branch.trail
        bounds = [*branch.bounds, sign_bound or ({}, False)]
        for name, entry in column.items():
            load = self._loads.get(name)
            before = residuals.get(name, {_CONSTANT: -load} if load else {})
            residuals[name] = {**before, branch.position: entry} if entry else before
        for name in self._order[branch.position][1]:
            residual = residuals.pop(name)
            unknown = max(residual, default=_CONSTANT)
            if unknown == _CONSTANT:
                if residual:
                    return None
                continue
            value = {key: -entry / residual[unknown] for key, entry in residual.items() if key != unknown}
            trail = (unknown, value, trail)
            residuals = {other: _substituted(form, unknown, value) for other, form in residuals.items()}
            bounds = [(_substituted(form, unknown, value), strict) for form, strict in bounds]
        if not _feasible(bounds):
            return None
        *older, newest = bounds
        bounds = [bound for bound in older if _is_open(bound[0])]
        if _is_open(newest[0]) and not _follows(newest, bounds):
            for old in list(bounds):
                if _follows(old, others := [bound for bound in (*bounds, newest) if bound is not old]):
                    bounds = others[:-1]
            bounds.append(newest)
        return _Branch(branch.position + 1, residuals, bounds, trail)

    def _values(self, trail: _Trail) -> dict[K, Fraction]:
        """An unknown that is still open here is not fixed by any equation, and counts as zero."""
        values = {_CONSTANT: _ONE}
        while trail:
            unknown, form, trail = trail
            values[unknown] = sum((entry * values.get(key, 0) for key, entry in form.items()), _ZERO)
        ordered = ((key, values.get(place, _ZERO)) for place, (key, _) in enumerate(self._order))
        return {key: Fraction(int(value.p), int(value.q)) for key, value in ordered}


def _quick(column: Column) -> dict[Hashable, fmpq]:
    """FLINT's fractions are several times faster than Python's."""
    return {name: fmpq(entry.numerator, entry.denominator) for name, entry in column.items()}


def _follows(bound: _Bound, others: list[_Bound]) -> bool:
    form, strict = bound
    return not _feasible([*others, ({key: -entry for key, entry in form.items()}, not strict)])


def _is_open(form: _Affine) -> bool:
    return max(form, default=_CONSTANT) != _CONSTANT


def _holds(value: fmpq, strict: bool) -> bool:
    return bool(value > 0 if strict else value >= 0)


def _substituted(form: _Affine, unknown: int, value: _Affine) -> _Affine:
    if unknown not in form:
        return form
    result = dict(form)
    accumulate(result, value, result.pop(unknown))
    return result


def _feasible(bounds: list[_Bound]) -> bool:
    """Fourier-Motzkin elimination. Where that grows large it answers yes, which only prunes less."""
    while bounds:
        if not all(_is_open(form) or _holds(form.get(_CONSTANT, _ZERO), strict) for form, strict in bounds):
            return False
        bounds = [bound for bound in bounds if _is_open(bound[0])]
        unknown = max((max(form) for form, _ in bounds), default=_CONSTANT)
        lower = [bound for bound in bounds if bound[0].get(unknown, 0) > 0]
        upper = [bound for bound in bounds if bound[0].get(unknown, 0) < 0]
        if len(lower) * len(upper) > _MOST_COMBINATIONS:
            return True
        bounds = [bound for bound in bounds if unknown not in bound[0]]
        for low, low_strict in lower:
            for high, high_strict in upper:
                combined = dict(low)
                accumulate(combined, high, -low[unknown] / high[unknown])
                bounds.append((combined, low_strict or high_strict))
    return True

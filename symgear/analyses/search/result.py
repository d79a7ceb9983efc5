"""What a search returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

from symgear.analyses.search.request import Rank, Target
from symgear.base.names import printable
from symgear.base.numbers import decimal_text
from symgear.derivation.quantity import Quantity
from symgear.model.gearbox import Gearbox
from symgear.notation.latex import aligned, latex_number, math_text, symbol_name


@dataclass(frozen=True, repr=False)
class Match:
    teeth: Mapping[str, int]
    """By symbol, with the signs of the gearbox, including the counts that follow from others."""
    basic_ratios: Mapping[str, Fraction]
    """Of the sets, by symbol."""
    ratios: Mapping[str, Fraction]
    """By state, as are the efficiencies."""
    error: Fraction
    """The largest |ratio/target - 1|."""
    size: int
    """The largest count."""
    efficiency: Mapping[str, float | None]
    """0 where it locks, and None where there is no value."""
    efficiency_back: Mapping[str, float | None]
    _template: Gearbox = field(compare=False)
    _varied: tuple[str, ...] = field(compare=False)

    @cached_property
    def gearbox(self) -> Gearbox:
        """With these counts, ready for `derive`, `assemble` or `save`."""
        return self._template.using(values={name: self.teeth[name] for name in self._varied})

    def __repr__(self) -> str:
        teeth = ", ".join(f"{name} = {count}" for name, count in self.teeth.items())
        return f"{teeth}: i = {', '.join(map(decimal_text, self.ratios.values()))}"

    def latex_row(self) -> str:
        teeth = r",\ ".join(f"{symbol_name(name)} = {count}" for name, count in self.teeth.items())
        return rf"{teeth}:\quad i &= " + r",\ ".join(map(latex_number, self.ratios.values()))

    def _repr_latex_(self) -> str:
        return aligned([self.latex_row()])


@dataclass(frozen=True, repr=False)
class Matches(Sequence[Match]):
    """The best matches, best first."""

    matches: tuple[Match, ...]
    total: int | None
    """How many there are in all. None if they were not counted."""
    left_out: str | None
    """What was not searched, or None if the search is exhaustive."""
    rank: Rank
    targets: Mapping[str, Target]
    formulas: Mapping[str, Quantity]
    """Each target's ratio in tooth counts."""
    ranges: Mapping[str, tuple[int, int]]
    planets: Mapping[str, int | None]
    notes: tuple[str, ...]
    gearbox: Gearbox
    """The one that was searched."""

    @property
    def exhaustive(self) -> bool:
        """Whether nothing within the ranges ranks before these."""
        return self.left_out is None

    @property
    def summary(self) -> str:
        shown = len(self.matches)
        if not self.exhaustive:
            return f"Not exhaustive: the best {shown} found by {self.rank}. It left out {self.left_out}."
        if not shown:
            return "Exhaustive: nothing within the ranges matches."
        if self.total == shown:
            return f"Exhaustive: {shown} {'match' if shown == 1 else f'matches, by {self.rank}'}."
        return f"Exhaustive: the best {shown} by {self.rank} of {self.total or 'many'} matches."

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Match]: ...
    def __getitem__(self, index: Any) -> Any:
        return self.matches[index]

    def __len__(self) -> int:
        return len(self.matches)

    def __repr__(self) -> str:
        return "\n  ".join(map(printable, [self.summary, *map(repr, self), *self.notes]))

    def _repr_latex_(self) -> str:
        table = aligned(match.latex_row() for match in self) if self else ""
        return aligned([math_text(self.summary)]) + table

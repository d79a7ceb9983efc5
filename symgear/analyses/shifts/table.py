"""Merges the drives into gears and orders them into a shift table."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from symgear.analyses.shifts.combinations import Combination
from symgear.analyses.shifts.swaps import Engagement, Swap, Via, best_way, engagements, swap
from symgear.derivation.quantity import Quantity
from symgear.derivation.writer import Context, Recipe, Writer

_Duplicates = list[Combination]


@dataclass(frozen=True)
class ShiftRow:
    """One gear: all the combinations that have one ratio formula."""

    name: str
    """Its place: R (or R1, R2, … from the slowest), then 1, 2, …. ?1, ?2, … where the ratio has no value."""
    combination: Combination
    duplicates: tuple[Combination, ...]
    ratio: Quantity
    step: Quantity | None
    """The ratio of the row above over this one, between forward gears."""
    swap: Swap | None
    """From the row above, if one element opens and one closes."""
    via: Via | None
    """The combinations before and after the swap, if it needs preselection."""
    reaches: tuple[str, ...]
    """Every row that is one swap away."""


def shift_table(context: Context, combinations: Sequence[Combination]) -> tuple[ShiftRow, ...]:
    gears = _in_order(_merged(context, combinations))
    chosen = dict(zip(gears, _smoothest(list(gears.values())), strict=True))
    rows: list[ShiftRow] = []
    for name, engagement in chosen.items():
        above, combination = rows[-1] if rows else None, engagement.combination
        way = (
            best_way(context.train.gearbox, chosen.values(), chosen[above.name], engagement)
            if above
            else None
        )
        forward = above is not None and above.name.isdecimal() and name.isdecimal()
        assert combination.ratio is not None
        rows.append(
            ShiftRow(
                name,
                combination,
                tuple(other for other in gears[name] if other is not combination),
                combination.ratio,
                _step(context, above.combination, combination) if above and forward else None,
                swap(*way) if way else None,
                way if above and way != (above.combination, combination) else None,
                tuple(other for other in chosen if engagement.reaches(chosen[other])),
            )
        )
    return tuple(rows)


def _merged(context: Context, combinations: Sequence[Combination]) -> list[_Duplicates]:
    """Formulas are equal if they also agree at a point that is free of the given numbers' coincidences."""
    gears: dict[tuple[Fraction, ...], _Duplicates] = {}
    for combination in combinations:
        if combination.kind == "drive":
            ratio = combination.state.workings.ratio()
            values = tuple(map(ratio.value, (*context.numbers, context.general)))
            gears.setdefault(values, []).append(combination)
    return list(gears.values())


def _in_order(gears: list[_Duplicates]) -> dict[str, _Duplicates]:
    ratios = [(gear[0].ratio.exact if gear[0].ratio else None, gear) for gear in gears]
    known = sorted(((ratio, gear) for ratio, gear in ratios if ratio), key=lambda entry: -abs(entry[0]))
    # Forwards is the way that most of the gearbox's own gears turn the output.
    voters = [ratio for ratio, gear in known if any(each.named for each in gear)] or [r for r, _ in known]
    way = max((1, -1), key=lambda way: sum(way * ratio > 0 for ratio in voters))
    reverse = _numbered("R", [gear for ratio, gear in known if way * ratio < 0])
    return {
        **({"R": reverse["R1"]} if len(reverse) == 1 else dict(reversed(reverse.items()))),
        **_numbered("", [gear for ratio, gear in known if way * ratio > 0]),
        **_numbered("?", [gear for ratio, gear in ratios if ratio is None]),
    }


def _numbered(prefix: str, gears: list[_Duplicates]) -> dict[str, _Duplicates]:
    return {f"{prefix}{number}": gear for number, gear in enumerate(gears, 1)}


class _Path(NamedTuple):
    rough_shifts: int
    indirect_shifts: int
    elements: int
    engagements: tuple[Engagement, ...]


def _smoothest(gears: list[_Duplicates]) -> tuple[Engagement, ...]:
    """One combination for each gear: a state of the gearbox, or else that with the most single swaps."""
    paths = [_Path(0, 0, 0, ())]
    cost = operator.itemgetter(0, 1, 2)
    for gear in gears:
        paths = [min(_extended(paths, engagement), key=cost) for engagement in engagements(gear)]
    return min(paths, key=cost).engagements


def _extended(paths: list[_Path], new: Engagement) -> Iterator[_Path]:
    for rough, indirect, elements, earlier in paths:
        yield _Path(
            rough + any(not old.reaches(new) for old in earlier[-1:]),
            indirect + any(not old.reaches_directly(new) for old in earlier[-1:]),
            elements + len(new.combination.engaged),
            (*earlier, new),
        )


def _step(context: Context, slow: Combination, fast: Combination) -> Quantity:
    pieces = [each.state.workings.ratio() for each in (slow, fast)]
    return Writer(context).quantity("step", Recipe(pieces, operator.truediv))

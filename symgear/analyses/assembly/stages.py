"""A planet group together with the count or the angles that the user gave it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sympy import Symbol

from symgear.analyses.assembly.answer import Values
from symgear.analyses.assembly.groups import Group, Layout
from symgear.analyses.assembly.rules import GroupRules, group_rules
from symgear.base.errors import SymgearError
from symgear.base.names import counted, quoted, suggestion
from symgear.base.numbers import given_number
from symgear.model.parts import Value

MOST_PLANETS = 100
Counts = int | Mapping[str, int] | None
"""One count for all groups, or one for each named set or planet shaft."""
Angles = Sequence[Value] | Mapping[str, Sequence[Value]] | None
"""The same for the planets' angles around the carrier, in degrees."""


@dataclass(frozen=True)
class Stage:
    rules: GroupRules
    count: int | None
    given: tuple[Fraction, ...] | None
    """The angles in turns, if the user gave them."""
    values: Values
    fresh: Callable[[str], Symbol]
    """Makes a symbol that no other has the name of."""

    @property
    def group(self) -> Group:
        return self.rules.group

    @property
    def turns(self) -> tuple[Fraction, ...]:
        """Where the planets are meant to stand. Empty without a count."""
        return self.given or tuple(Fraction(index, self.count or 1) for index in range(self.count or 0))


def read_stages(layout: Layout, planets: Counts = None, angles: Angles = None) -> list[Stage]:
    counts, places = _by_group(layout, planets, "a planet count"), _by_group(layout, angles, "angles")
    known = Values(layout.gearbox.symbols.values)
    stages = []
    for group in layout.groups:
        rules = group_rules(group, layout.count)
        given = _turns(places[group]) if group in places else None
        count = rules.count if given is None else len(given)
        if group in counts:
            count = read_count(counts[group], "a planet count", MOST_PLANETS)
        if given and len(given) != count:
            raise SymgearError(
                f"{quoted(group.name)} is given {counted(count or 0, 'planet')} and "
                f"{counted(len(given), 'angle')}. Give one angle for each planet."
            )
        if count:
            read_count(count, f"the planet count of {quoted(group.name)}", MOST_PLANETS)
        values = known.including({layout.count: None if count is None else Fraction(count)})
        stages.append(Stage(rules, count, given, values, layout.fresh))
    return stages


def find_group(layout: Layout, name: str) -> Group:
    names = {shaft: group for group in layout.groups if not group.is_set for shaft in group.planets}
    names |= {group.name: group for group in layout.groups}
    if name not in names:
        raise SymgearError(f"there is no set by teeth or planet {quoted(name)}. {suggestion(name, names)}")
    return names[name]


def _by_group(layout: Layout, given: object, what: str) -> dict[Group, Any]:
    if given is None:
        return {}
    if not layout.groups:
        raise SymgearError(f"this gearbox has no set by teeth and no planet to take {what}. Leave it out.")
    if not isinstance(given, Mapping):
        return dict.fromkeys(layout.groups, given)
    found: dict[Group, Any] = {}
    for name, entry in given.items():
        group = find_group(layout, str(name))
        if group in found:
            raise SymgearError(f"the planets {quoted(group.name)} are given {what} twice. Leave one out.")
        found[group] = entry
    return found


def read_real(given: object, what: str) -> Fraction:
    try:
        number = given_number(given)
    except SymgearError as error:
        raise SymgearError(f"{what}: {error}") from None
    if number is None or "%" in str(given):
        raise SymgearError(f"{what} must be a number, not {quoted(str(given))}. Write it without a unit.")
    return number


def read_count(given: object, what: str, most: int) -> int:
    number = read_real(given, what)
    if number.denominator != 1 or not 1 <= number <= most:
        raise SymgearError(f"{what} must be a whole number from 1 to {most}, not {quoted(str(given))}.")
    return int(number)


def _turns(angles: object) -> tuple[Fraction, ...]:
    if isinstance(angles, str) or not isinstance(angles, Iterable):
        raise SymgearError("angles are a list of degrees, one for each planet, such as [0, 118, 240].")
    turns = tuple(read_real(angle, "an angle") / 360 % 1 for angle in angles)
    read_count(len(turns), "the number of angles", MOST_PLANETS)
    if len(set(turns)) < len(turns):
        raise SymgearError("two planets stand at the same angle. Give each its own, in degrees.")
    return turns


def narrowest(turns: Sequence[Fraction]) -> Fraction:
    """The least distance between neighbours, in turns."""
    ordered = sorted(turn % 1 for turn in turns)
    return min(b - a for a, b in zip(ordered, [*ordered[1:], ordered[0] + 1], strict=True))

"""Which gears are one swap apart, also after elements that carry no load have been preselected."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symgear.analyses.shifts.combinations import Combination
from symgear.model.gearbox import Gearbox

_Elements = frozenset[str]
Via = tuple[Combination, Combination]


class Swap(NamedTuple):
    opens: str
    closes: str


class Engagement:
    """A combination, with the duplicates that differ from it only in elements that carry no load."""

    def __init__(self, combination: Combination, variants: Iterable[Combination]) -> None:
        self.combination = combination
        self._variants: dict[_Elements, list[Combination]] = {}
        for variant in variants:
            for kept in _kept(variant):
                self._variants.setdefault(kept, []).append(variant)

    def reaches(self, other: "Engagement") -> bool:
        return other is not self and not self._variants.keys().isdisjoint(other._variants)

    def reaches_directly(self, other: "Engagement") -> bool:
        return not set(_kept(self.combination)).isdisjoint(_kept(other.combination))

    def ways_to(self, other: "Engagement") -> list[Via]:
        return [
            (before, after)
            for kept, variants in self._variants.items()
            for before in variants
            for after in other._variants.get(kept, ())
        ]


def _kept(combination: Combination) -> list[_Elements]:
    """What stays engaged while at most one element opens. Combinations one swap apart share one of these."""
    engaged = frozenset(combination.engaged)
    return [engaged, *(engaged - {element} for element in combination.engaged)]


def engagements(gear: Sequence[Combination]) -> list[Engagement]:
    """The gearbox's own states among a gear's duplicates, or else those without a needless element."""
    sets = [(frozenset(each.engaged), each) for each in sorted(gear, key=lambda each: len(each.engaged))]
    least: dict[_Elements, Combination] = {}
    for engaged, combination in sets:
        if not any(core < engaged for core in least):
            least[engaged] = combination
    found = []
    for shown in [each for each in gear if each.named] or least.values():
        cores = list(filter(frozenset(shown.engaged).issuperset, least))
        found.append(Engagement(shown, (each for own, each in sets if any(map(own.issuperset, cores)))))
    return found


def best_way(gearbox: Gearbox, table: Iterable[Engagement], old: Engagement, new: Engagement) -> Via | None:
    """A file does not tell friction clutches from synchronisers, so the likeliest to shift under load win."""
    if old.reaches_directly(new):
        return old.combination, new.combination
    uses = Counter(element for row in table for element in row.combination.engaged)

    def cost(via: Via) -> tuple[int, ...]:
        moved = set(via[0].engaged) ^ set(via[1].engaged)
        return (
            sum(len(each.engaged) for each in via),
            -sum(uses[element] for element in moved),
            -sum(bool(each.named) for each in via),
            -sum(gearbox.input in gearbox.clutches.get(element, ()) for element in moved),
        )

    return min(old.ways_to(new), key=cost, default=None)


def swap(before: Combination, after: Combination) -> Swap:
    return Swap(_left(before, after), _left(after, before))


def _left(own: Combination, other: Combination) -> str:
    """The clutch or brake that only `own` has, or else its freewheels, which change over by themselves."""
    shifted = [name for name in own.engaged if name not in other.engaged]
    return "+".join(shifted or (name for name in own.freewheels if name not in other.freewheels))

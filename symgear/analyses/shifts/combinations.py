"""Every combination of clutches and brakes."""

from dataclasses import dataclass, field
from itertools import combinations
from math import comb

from symgear.base.errors import SymgearError
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.derivation.structure import Kind
from symgear.derivation.writer import Context

MOST_COMBINATIONS = 4096


@dataclass(frozen=True)
class Combination:
    engaged: tuple[str, ...]
    kind: Kind
    named: tuple[str, ...]
    """The gearbox's own states that engage just these elements."""
    state: State = field(repr=False, compare=False)
    """All that `derive` would give for it."""

    @property
    def ratio(self) -> Quantity | None:
        return self.state.ratio

    @property
    def freewheels(self) -> tuple[str, ...]:
        """Those that lock while the input drives."""
        return tuple(link.name for link in self.state.equations.links if link.kind == "freewheel")

    def __str__(self) -> str:
        return self.state.name


def every_combination(context: Context, elements: tuple[str, ...], size: int | None) -> list[Combination]:
    """Fewest elements first."""
    gearbox = context.train.gearbox
    sizes = _sizes(len(elements), size)
    # Each combination is tried with its freewheels locked and open.
    count = sum(comb(len(elements), each) for each in sizes) * 2 ** len(gearbox.freewheels)
    if count > MOST_COMBINATIONS:
        raise SymgearError(
            f"these shift elements have more than {MOST_COMBINATIONS} combinations. "
            "Say how many are engaged at once, such as --engaged 2, or leave some out."
        )
    found = []
    for engaged in (subset for each in sizes for subset in combinations(elements, each)):
        state = State(context, "+".join(engaged) or "none", engaged)
        named = tuple(name for name, listed in gearbox.states.items() if set(listed) == set(engaged))
        found.append(Combination(engaged, state.kind, named, state))
    return found


def _sizes(elements: int, size: int | None) -> range:
    if size is None:
        return range(elements + 1)
    if not isinstance(size, int) or not 0 <= size <= elements:
        raise SymgearError(
            f"cannot engage {size!r} of {elements} clutches and brakes. Give a number from 0 to {elements}."
        )
    return range(size, size + 1)

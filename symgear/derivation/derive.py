"""The derivation of a whole gearbox."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from sympy import Symbol

from symgear.base.names import printable
from symgear.derivation.quantity import Lazy, Quantity, shared_rows
from symgear.derivation.state import State
from symgear.derivation.writer import Context, Recipe, Writer
from symgear.equations import Train
from symgear.files.reader import Source, as_gearbox
from symgear.model.gearbox import Gearbox
from symgear.notation.latex import aligned, math_text


class Derivation(Mapping[str, State]):
    """The states of a gearbox by name, and what is derived across them."""

    def __init__(self, gearbox: Gearbox, teeth: bool, states: Iterable[str]) -> None:
        self.gearbox, self.teeth = gearbox, teeth
        self._context = Context(Train(gearbox), teeth)
        self.states: Mapping[str, State] = Lazy(
            states, lambda name: State(self._context, name, tuple(gearbox.states[name]))
        )

    def __getitem__(self, name: str) -> State:
        return self.states[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.states)

    def __len__(self) -> int:
        return len(self.states)

    @property
    def parameters(self) -> dict[Symbol, Fraction | None]:
        """The value of every symbol, or None where it has none."""
        return dict(self.gearbox.symbols.values)

    @cached_property
    def _forward_gears(self) -> list[State]:
        """The drives that turn the output the way that most do, slowest first, each ratio once."""
        ratios = {state: state.ratio.exact for state in self.states.values() if state.ratio}
        known = {state: ratio for state, ratio in ratios.items() if ratio is not None}
        if len(known) < len(ratios):
            return []
        forward = max((1, -1), key=lambda way: sum(way * ratio > 0 for ratio in known.values()))
        gears = {abs(ratio): state for state, ratio in reversed(known.items()) if forward * ratio > 0}
        return [gears[size] for size in sorted(gears, reverse=True)]

    def _quotient(self, name: str, slow: State, fast: State) -> Quantity:
        pieces = [state.workings.ratio() for state in (slow, fast)]
        return Writer(self._context).quantity(name, Recipe(pieces, operator.truediv))

    @cached_property
    def steps(self) -> dict[tuple[str, str], Quantity]:
        """The quotient of each forward gear's ratio and the next faster one's."""
        return {(a.name, b.name): self._quotient("step", a, b) for a, b in pairwise(self._forward_gears)}

    @cached_property
    def spread(self) -> Quantity | None:
        """The slowest forward gear's ratio over the fastest one's."""
        gears = self._forward_gears
        return self._quotient("spread", gears[0], gears[-1]) if len(gears) > 1 else None

    def __repr__(self) -> str:
        return "\n".join([printable(self.gearbox.name), *map(repr, self.states.values())])

    def _repr_latex_(self) -> str:
        rows = []
        for state in self.states.values():
            rows.append("&" + math_text(f"State {state.name}: {state.kind}"))
            rows += shared_rows(state.main_results())
        return aligned(rows)


def derive(gearbox: Source, *, teeth: bool = False, states: Iterable[str] | None = None) -> Derivation:
    """The formulas of a gearbox, a gearbox file or a built-in name. With `teeth`, in tooth counts."""
    loaded = as_gearbox(gearbox)
    names = loaded.states if states is None else [states] if isinstance(states, str) else states
    return Derivation(loaded, teeth, [loaded.require_state(name) for name in names])

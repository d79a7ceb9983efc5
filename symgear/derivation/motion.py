"""How the shafts of one state can turn, for given numbers."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from symgear.derivation.numbers import ONE, ZERO
from symgear.equations import Link, Number, Relation, System, rows
from symgear.model.parts import HOUSING
from symgear.solver.elimination import Elimination, K, Span

Constraint = Relation | Link


class Motion:
    def __init__(
        self, system: System, ratios: dict[Relation, Fraction], elements: Sequence[Constraint] | None = None
    ) -> None:
        self.system, self.ratios = system, ratios
        self.shafts = system.train.gearbox.shafts
        self._elements = system.elements if elements is None else elements
        self._rows = without_housing(rows(self._elements, ratios, ONE))
        self._solution = Elimination(self._rows, self.shafts, ONE)
        self.redundant = [self._elements[index] for index in self._solution.unused_rows]
        self.independent = [element for element in self._elements if element not in self.redundant]

    @property
    def freedom(self) -> int:
        return len(self.shafts) - len(self.independent)

    def mode(self, shaft: str, relative_to: str = HOUSING) -> dict[str, Fraction]:
        """A speed as a combination of some independent speeds. Empty if it is always zero."""
        return self._solution.combination(difference(shaft, relative_to, ONE))

    def span(self, shafts: Iterable[str]) -> Span[str]:
        """Its labels are those of the shafts whose speed does not follow from earlier ones."""
        span: Span[str] = Span()
        for shaft in shafts:
            span.add(shaft, self.mode(shaft))
        return span

    def causes(self, form: Mapping[str, Fraction]) -> list[Constraint]:
        """Elements that force this combination of speeds to zero, none of them dispensable."""
        span: Span[Constraint] = Span()
        for element, row in zip(self._elements, self._rows, strict=True):
            span.add(element, row)
        needed = span.express(form) or {}
        return [element for element in self._elements if element in needed]

    @cached_property
    def loops(self) -> dict[Constraint, list[Constraint]]:
        """For each redundant element, the independent ones that it could relieve of their torque."""
        if not self.redundant:
            return {}
        balances = transposed(dict(zip(self._elements, self._rows, strict=True)))
        stress = Elimination(list(balances.values()), self.independent, ONE)
        return {extra: [e for e in self.independent if extra in stress.value(e)] for extra in self.redundant}

    @cached_property
    def indeterminate(self) -> list[Constraint]:
        """The elements among which statics cannot split the torque."""
        shared = {element for extra, others in self.loops.items() for element in (extra, *others)}
        return [element for element in self._elements if element in shared]


class Speeds:
    """The speeds that follow from those given for shafts, and between pairs of shafts."""

    def __init__(
        self, motion: Motion, given: Mapping[str, Fraction], between: Mapping[tuple[str, str], Fraction] = {}
    ) -> None:
        self._motion = motion
        self._given = {(shaft, HOUSING): speed for shaft, speed in given.items()} | dict(between)
        self._span: Span[tuple[str, str]] = Span()
        for pair in self._given:
            self._span.add(pair, motion.mode(*pair))

    def of(self, shaft: str, relative_to: str = HOUSING) -> Fraction | None:
        """None if it is undetermined."""
        shares = self._span.express(self._motion.mode(shaft, relative_to))
        return None if shares is None else sum((share * self._given[k] for k, share in shares.items()), ZERO)


def difference(shaft: str, other: str, one: Number) -> dict[str, Number]:
    """n_shaft - n_other as a linear form."""
    return without_housing([{shaft: one, other: -one}])[0]


def without_housing(matrix: Iterable[dict[str, Number]]) -> list[dict[str, Number]]:
    return [{shaft: entry for shaft, entry in row.items() if shaft != HOUSING} for row in matrix]


def transposed(columns: Mapping[K, Mapping[str, Number]]) -> dict[str, dict[K, Number]]:
    matrix: dict[str, dict[K, Number]] = {}
    for key, column in columns.items():
        for shaft, entry in column.items():
            matrix.setdefault(shaft, {})[key] = entry
    return matrix

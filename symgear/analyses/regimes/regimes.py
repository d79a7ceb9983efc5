"""Lists the regimes of a state."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product as choices
from operator import add
from typing import Any, overload

from sympy import Add, Expr, Rel, S, Symbol, Tuple

from symgear.analyses.regimes.powers import Pattern, Powers
from symgear.analyses.regimes.regions import Region, Regions
from symgear.base.errors import SymgearError
from symgear.base.names import listing, quoted
from symgear.derivation.expressions import to_sympy
from symgear.derivation.freewheels import freewheel_margins
from symgear.derivation.quantity import Where, used_terms
from symgear.derivation.state import State
from symgear.derivation.writer import Piece, Reading, Recipe, Writer
from symgear.notation.latex import aligned, as_latex, math_text
from symgear.notation.printer import is_negative
from symgear.notation.text import as_text
from symgear.solver.factored import Product, TooLargeError
from symgear.solver.tidy import Tidier

Conditions = tuple[Rel, ...]
"""Strict inequalities that all hold. None at all means always."""


@dataclass(frozen=True)
class Regime:
    inputs: tuple[str, ...]
    """The ports that put power in."""
    outputs: tuple[str, ...]
    w: Mapping[Symbol, int]
    conditions: Conditions
    efficiency: Expr
    """With the directions put in."""
    decided: bool
    """False if it is not known whether the conditions can be met."""
    applies: bool | None
    """Whether the gearbox's own numbers meet the conditions. None if that depends on something else."""

    @property
    def flow(self) -> str:
        return f"{listing(self.inputs)} -> {listing(self.outputs) or 'losses only'}"

    def __repr__(self) -> str:
        w = ", ".join(f"{symbol} = {w}" for symbol, w in self.w.items())
        return f"{self.flow}, {conditions_text(self.conditions)}: eta = {as_text(self.efficiency)} ({w})"


@dataclass(frozen=True, repr=False)
class Regimes(Sequence[Regime]):
    regimes: tuple[Regime, ...]
    where: Where
    """The named basic ratios and the free speed and torque ratios in all of these formulas."""
    assumptions: Conditions
    """What is taken as known of the basic ratios. Every efficiency lies between 0 and 1."""
    self_locking: tuple[Conditions, ...] | None
    """The output of a drive cannot drive where one of these holds. None if undecided or with freewheels."""
    self_locking_forward: tuple[Conditions, ...] | None

    @overload
    def __getitem__(self, index: int) -> Regime: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Regime]: ...
    def __getitem__(self, index: Any) -> Any:
        return self.regimes[index]

    def __len__(self) -> int:
        return len(self.regimes)

    def __repr__(self) -> str:
        return "\n".join([*map(repr, self), *(f"{name} = {as_text(term)}" for name, term in self.where)])

    def _repr_latex_(self) -> str:
        rows = [
            math_text(", ".join(regime.inputs))
            + r" \to "
            + math_text(", ".join(regime.outputs) or "losses")
            + rf":\quad \eta &= {as_latex(regime.efficiency)} && "
            + r",\ ".join(map(as_latex, regime.conditions))
            for regime in self
        ]
        return aligned([*rows, *(f"{as_latex(name)} &= {as_latex(term)}" for name, term in self.where)])


def conditions_text(conditions: Conditions) -> str:
    return "if " + " and ".join(map(as_text, conditions)) if conditions else "always"


def regimes(state: State) -> Regimes:
    """Every power-flow regime of a drive or differential, for any values that its symbols can have."""
    if state.kind not in ("drive", "differential"):
        return Regimes((), (), (), None, None)
    try:
        return _Finder(state).find()
    except TooLargeError:
        raise SymgearError(
            f"state {quoted(state.name)} is too large to list its regimes. Ask for a part of the train."
        ) from None


class _Finder:
    def __init__(self, state: State) -> None:
        self._state, self._workings = state, state.workings
        self._powers = Powers(state.workings)
        self._domain, self._ring = self._powers.domain, self._powers.domain.ring
        self._regions = Regions(self._domain)
        self._tidier = Tidier.of_ratios(self._ring)
        self._writer = Writer(state.workings.context)

    def find(self) -> Regimes:
        found: list[Regime] = []
        by_outputs: dict[tuple[str, ...], list[Region]] = {}
        for w, port_powers, ways, region in self._candidates():
            inputs, outputs = (tuple(port for port in ways if ways[port] == way) for way in (1, -1))
            by_outputs.setdefault(outputs, []).append(region)
            conditions = self._conditions(region)
            directions = {relation.w: w.get(relation, 0) for relation in self._workings.train.relations}
            efficiency = self._efficiency(w, port_powers, inputs, outputs)
            found.append(
                Regime(
                    inputs,
                    outputs,
                    directions,
                    conditions,
                    efficiency,
                    region.proved,
                    self._applies(conditions),
                )
            )
        locking: list[tuple[Conditions, ...] | None] = [None, None]
        # With freewheels, a direction that has no regime may coast and not lock.
        if self._state.kind == "drive" and not self._workings.train.freewheels:
            for index, loaded in enumerate(self._workings.system.ports[:2]):
                outside = self._regions.outside(by_outputs.get((loaded,), []))
                locking[index] = None if outside is None else tuple(map(self._conditions, outside))
        used = [formula for regime in found for formula in (regime.efficiency, *regime.conditions)]
        assumptions = tuple(self._assumptions())
        named = [(symbol, term) for term, symbol in self._writer.where.items()]
        named += [(symbol, top / bottom) for symbol, (top, bottom) in self._powers.free_ratios.items()]
        found.sort(key=lambda regime: (not regime.outputs, self._powers.reference not in regime.inputs))
        return Regimes(
            tuple(found), used_terms(Tuple(*used, *assumptions), named), assumptions, locking[0], locking[1]
        )

    def _assumptions(self) -> Iterator[Rel]:
        for ratio in dict.fromkeys(ratio.formula for ratio in self._workings.forms.variables.values()):
            if (index := self._domain.meanings.get(ratio)) is not None:
                bounds, variable = self._domain.ranges[index], self._written(self._ring.variable(index))
                # A quotient of teeth shows its own sign.
                if variable.is_Symbol:
                    ends = ((bounds.low, ">"), (bounds.high, "<"))
                    yield from (
                        Rel(variable, end, way, evaluate=False) for end, way in ends if end is not None
                    )

    def _candidates(self) -> Iterator[tuple[Pattern, dict[str, Product], dict[str, int], Region]]:
        powers, number = self._powers, self._ring.number
        for way in (1, -1):
            for w in powers.patterns(way):
                rolling = [number(way * w[relation]) * powers.power(relation, w) for relation in w]
                if self._state.kind == "drive":
                    rolling += freewheel_margins(self._workings.forms, self._domain, w, way)
                ports = {port: number(way) * powers.power(port, w) for port in powers.ports}
                fixed = [self._domain.sign(power) for power in ports.values()]
                for signs in choices(*((known,) if known else (1, -1) for known in fixed)):
                    if 1 in signs:  # a gearbox makes no power
                        ways = dict(zip(ports, signs, strict=True))
                        required = [*rolling, *(number(ways[port]) * ports[port] for port in ports)]
                        for region in self._regions.where_all_positive(required):
                            yield w, ports, ways, region

    def _written(self, product: Product) -> Expr:
        meanings = list(self._domain.meanings)
        ratios = {ratio.formula: ratio for ratio in self._workings.forms.variables.values()}

        def leaf(index: int) -> Expr:
            ratio = ratios.get(meanings[index])
            return meanings[index] if ratio is None else self._writer.basic_ratio(ratio)

        return to_sympy(self._tidier.tidy(product), leaf)

    def _efficiency(
        self, w: Pattern, powers: dict[str, Product], inputs: tuple[str, ...], outputs: tuple[str, ...]
    ) -> Expr:
        if not outputs:
            return S.Zero
        if self._state.kind == "differential":
            taken, given = (reduce(add, map(powers.__getitem__, ports)) for ports in (outputs, inputs))
            return self._written(-taken / given)
        forms, writer = self._workings.forms, Writer(self._workings.context)
        pieces = [
            Piece(forms, forms.ratio, lambda r: w.get(r, 0), way) for way in (Reading.TORQUE, Reading.SPEED)
        ]
        if outputs[0] == self._workings.system.ports[0]:
            pieces.reverse()
        quantity = writer.quantity("eta", Recipe(pieces, lambda a, b: a / b, certain=False))
        # Basic ratios keep their names; other named terms differ from one regime to the next.
        plain = {term: symbol for symbol, term in quantity.resolved_where if symbol.name.startswith("i0_")}
        self._writer.where |= plain
        inner = tuple(entry for entry in quantity.resolved_where if entry[1] not in plain)
        return replace(quantity, formula=quantity.resolved, where=inner).expanded()

    def _conditions(self, region: Region) -> Conditions:
        return tuple(_inequality(self._written(product)) for product in region.positives)

    def _applies(self, conditions: Conditions) -> bool | None:
        symbols = self._workings.train.symbols
        named = {symbol: term for term, symbol in self._writer.where.items()}
        margins = [symbols.value((condition.gts - condition.lts).xreplace(named)) for condition in conditions]
        if any(margin is not None and margin <= 0 for margin in margins):
            return False
        return None if None in margins else True


def _inequality(positive: Expr) -> Rel:
    """positive > 0, with negative terms moved across and a number on the right."""
    terms = Add.make_args(positive)
    larger = Add(*(term for term in terms if not is_negative(term)))
    smaller = Add(*(-term for term in terms if is_negative(term)))

    def rank(side: Expr) -> tuple[bool, bool]:
        names = [symbol.name for symbol in side.free_symbols]
        return any(name.startswith(("k_", "m_")) for name in names), any(
            not name.startswith("eta") for name in names
        )

    if larger.is_number or (not smaller.is_number and rank(smaller) > rank(larger)):
        return Rel(smaller, larger, "<", evaluate=False)
    return Rel(larger, smaller, ">", evaluate=False)

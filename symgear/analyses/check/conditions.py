"""The conditions under which a formula may hold, and whether the gearbox meets them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from sympy import Expr, Symbol, diff, expand

from symgear.analyses.check.bench import ZERO, Bench
from symgear.analyses.check.claim import Claim
from symgear.analyses.check.scene import Pins
from symgear.analyses.check.tree import Number, constant, engine_formula
from symgear.analyses.check.vocabulary import (
    EFFICIENCY,
    EFFICIENCY_BACK,
    EFFICIENCY_DRAG,
    TORQUE_RATIO,
    backward,
    feeds,
    reaction,
)
from symgear.base.names import listing, quoted
from symgear.model.graph import support
from symgear.model.parts import HOUSING, PlanetarySet
from symgear.model.value_checks import is_internal, typed_negative, wheel_size
from symgear.notation.text import as_text

_LOSSLESS = {"eta": 1, "slip": 0, "torque": 0, "viscous": 0}


@dataclass(frozen=True, eq=False)
class Condition:
    text: str
    pins: Pins
    of_flow: bool = False
    is_assumed: bool = False
    """The gearbox leaves it open."""


@dataclass(frozen=True)
class _Fit:
    """Two lengths that are equal if the wheels are cut with one module and without profile shift."""

    title: str
    left: Expr
    right: Expr


class Conditions:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._words, self._symbols = bench, bench.words, bench.words.symbols

    def of_regime(self, regime: Pins) -> list[Condition]:
        words = self._words
        active = [r.w.name for r in self._bench.active] + [drag.w.name for drag in words.train.drags]
        found = []
        for when, key_of in (("", str), (" while the output drives", backward)):
            for w in active:
                if isinstance(way := regime.get(key_of(w)), Number):
                    text = f"{w} = {'+' * (way.value > 0)}{way.text}{when}"
                    found.append(Condition(text, {key_of(w): way}, of_flow=True))
        switches = {feeds(port): regime[feeds(port)] for port in words.system.ports if feeds(port) in regime}
        inputs = [port for port in words.system.ports if switches.get(feeds(port), ZERO) != ZERO]
        if switches:
            found.append(Condition(f"power enters at {listing(inputs) or 'no port'}", switches, of_flow=True))
        return found

    def met(self, claim: Claim) -> list[Condition]:
        """What the gearbox meets, or leaves open for want of a value."""
        return [*self._geometry[0], *self._losses(claim), *self._loads(claim)]

    @property
    def unmet(self) -> list[Condition]:
        return self._geometry[1]

    def unloaded_ports(self, claim: Claim) -> Pins:
        """A drive's further ports carry no torque. That needs saying only if the claim names theirs."""
        ports = self._bench.further_ports
        return {reaction(port): ZERO for port in ports if self._words.torque(port).name not in claim.keys}

    def _loads(self, claim: Claim) -> Iterator[Condition]:
        for port in self._bench.further_ports:
            if self._words.torque(port).name in claim.keys:
                yield Condition(f"{quoted(port)} carries no torque", {reaction(port): ZERO}, is_assumed=True)
        for element in self._bench.mechanism.redundant:
            yield Condition(
                f"{element} carries no torque, which statics leaves open",
                {element.load.name: ZERO},
                is_assumed=True,
            )

    @cached_property
    def without_drag(self) -> Pins:
        return {key: ZERO for key in self.losses if self._words.role(key) in ("torque", "viscous")}

    def _losses(self, claim: Claim) -> Iterator[Condition]:
        words = self._words
        names_drag = {
            *self.without_drag,
            *(drag.load.name for drag in words.train.drags),
            EFFICIENCY_DRAG,
        } & {*claim.keys}
        ignores_drag = words.state.kind == "drive" and {TORQUE_RATIO, EFFICIENCY} & {*claim.keys}
        if self.without_drag and ignores_drag and not names_drag and words.torque_names & {*claim.keys}:
            yield Condition(
                "that drag is left out, as it is in mu and eta", self.without_drag, is_assumed=True
            )
        about_efficiency = any(
            words.is_efficiency(k) or k in (EFFICIENCY, EFFICIENCY_BACK) for k in claim.keys
        )
        for key, ideal in self.losses.items():
            value = self._symbols.values[words.parameters[key]]
            if key not in claim.keys and value == ideal.value:
                yield Condition(f"{key} = {ideal.text}", {key: ideal})
            elif value is None and words.role(key) == "eta" and not about_efficiency:
                yield Condition(f"{key} = 1 (it has no value)", {key: ideal}, is_assumed=True)

    @cached_property
    def losses(self) -> dict[str, Number]:
        """Each parameter of a loss, with its value in an ideal gearbox."""
        roles = {key: self._words.role(key) for key in self._words.parameters}
        standing = {slot.name for slot in self._symbols.slots.values() if slot.is_Symbol}
        return {
            k: constant(_LOSSLESS[role]) for k, role in roles.items() if role in _LOSSLESS and k in standing
        }

    @cached_property
    def _geometry(self) -> tuple[list[Condition], list[Condition]]:
        """Those that are met, solved each for a symbol that no earlier one uses, and those that are not."""
        met, unmet = [], []
        taken: set[Symbol] = set()
        for fit in (*self._sets(), *self._meshes()):
            gap = self._in_plain_parameters(fit.left - fit.right)
            text = f"{fit.title}: {as_text(fit.left)} = {as_text(fit.right)}"
            if self._symbols.value(gap):
                values = " against ".join(str(self._symbols.value(side)) for side in (fit.left, fit.right))
                unmet += [
                    Condition(f"{text}, but here it is {values}", pins) for pins in self._solved(gap, set())
                ]
                continue
            lacking = [symbol.name for symbol in self._symbols.lacking(gap)]
            for pins in self._solved(gap, taken):
                met.append(
                    Condition(
                        text + f" (no value is given for {listing(lacking)})" * bool(lacking),
                        pins,
                        is_assumed=bool(lacking),
                    )
                )
                taken |= gap.free_symbols
        return met, unmet

    def _in_plain_parameters(self, expression: Expr) -> Expr:
        definitions = self._symbols.definitions
        while defined := {s: definitions[s] for s in expression.free_symbols if self._words.formula(s.name)}:
            expression = expression.xreplace(defined)
        return expression

    def _solved(self, gap: Expr, taken: set[Symbol]) -> list[Pins]:
        """For a symbol in which it is linear, and for one without a value if there is any."""
        missing = gap.free_symbols.intersection(self._symbols.missing)
        candidates = (missing or gap.free_symbols) - taken
        for symbol in sorted(candidates, key=lambda s: (self._words.role(s.name) != "z_planet", s.name)):
            slope = diff(gap, symbol)
            if slope != 0 and not slope.has(symbol):
                return [{symbol.name: engine_formula(expand(-gap.xreplace({symbol: 0}) / slope))}]
        return []

    def _size(self, teeth: Expr) -> Expr:
        return -teeth if typed_negative(self._symbols, teeth) else teeth

    def _sets(self) -> Iterator[_Fit]:
        for name, part in self._words.gearbox.sets.items():
            if isinstance(part, PlanetarySet) and part.kind == "simple":
                fields = ("z_sun", "z_ring", "z_planet")
                sun, ring, planet = (self._size(self._symbols.slots["sets", name, key]) for key in fields)
                yield _Fit(f"ring = sun + 2 planet in set {quoted(name)}", ring, sun + 2 * planet)

    def _meshes(self) -> Iterator[_Fit]:
        """A planet's meshes with central wheels span one centre distance. So may those of a lay shaft."""
        gearbox = self._words.gearbox
        spanning = defaultdict(list)
        for mesh in (r for r in self._words.train.relations if r.kind == "mesh"):
            riding = [shaft for shaft in (mesh.a, mesh.b) if support(gearbox.graph, shaft) == mesh.c]
            if gearbox.meshes[mesh.name].same_direction is None and (len(riding) == 1 or mesh.c == HOUSING):
                for shaft in riding:
                    spanning[shaft, mesh.c].append(mesh.name)
        for (_, carrier), meshes in spanning.items():
            for pair in combinations(meshes[:8], 2):
                one, other = map(self._centre_distance, pair)
                if carrier != HOUSING or self._symbols.value(one - other) == 0:
                    yield from self._fits(pair, one, other)

    def _fits(self, pair: tuple[str, str], one: Expr, other: Expr) -> Iterator[_Fit]:
        gearbox, slots = self._words.gearbox, self._symbols.slots
        is_one_wheel = set(gearbox.meshes[pair[0]].gears) & set(gearbox.meshes[pair[1]].gears)
        title = "ring = sun + 2 planet" if is_one_wheel else "equal modules"
        yield _Fit(f"{title} in meshes {listing(pair)}", one, other)
        modules = [slots.get(("meshes", name, "module")) for name in pair]
        if None not in modules:
            yield _Fit(
                f"equal centre distances in meshes {listing(pair)}", modules[0] * one, modules[1] * other
            )

    def _centre_distance(self, mesh: str) -> Expr:
        """In half modules."""
        gearbox = self._words.gearbox
        gears = sorted(gearbox.meshes[mesh].gears, key=lambda gear: is_internal(gearbox, self._symbols, gear))
        small, large = (self._size(wheel_size(self._symbols, gear)) for gear in gears)
        return large - small if is_internal(gearbox, self._symbols, gears[1]) else large + small

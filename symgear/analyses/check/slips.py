"""Gearboxes altered by the slips that people make. A claim that is true of one of them has made that slip."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import combinations
from typing import Any

from sympy import Expr

from symgear.analyses.check.bench import Bench
from symgear.analyses.check.scene import Mechanism, Pins, Scene, without_slip
from symgear.analyses.check.vocabulary import TEETH
from symgear.base.names import quoted
from symgear.derivation.motion import Constraint
from symgear.derivation.structure import named
from symgear.equations import Link, Number, Relation
from symgear.model.parts import HOUSING
from symgear.model.value_checks import is_internal


@dataclass(frozen=True, eq=False)
class Alteration:
    """Other equations, other conditions, or names that are given other values."""

    slip: str
    text: str
    mechanism: Mechanism | None = None
    pins: Pins = field(default_factory=dict)
    misreading: Callable[[Scene], Mapping[str, Any]] | None = None

    def twist(self, scene: Scene) -> Scene:
        return scene.misread(self.misreading(scene)) if self.misreading else scene


@dataclass(frozen=True, eq=False)
class _Absolute(Relation):
    """The Willis equation with the carrier's speed missing beside some shafts."""

    absolute: tuple[str, ...] = ()

    def row(self, ratio: Number, one: Number) -> dict[str, Number]:
        carrier = (one - one if self.b in self.absolute else ratio) - (
            one - one if self.a in self.absolute else one
        )
        return {self.a: one, self.b: -ratio, self.c: carrier}


class AlteredGearboxes:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._words = bench, bench.words
        self._true = replace(bench.mechanism, guide=None)
        self._relations = [e for e in self._true.elements if isinstance(e, Relation)]
        motion = self._words.workings.motion
        self._standing = {HOUSING, *(shaft for shaft in motion.shafts if not motion.mode(shaft))}
        groups: dict[object, list[Relation]] = defaultdict(list)
        for relation in self._relations:
            groups[relation.c if relation.kind == "mesh" and relation.c != HOUSING else relation].append(
                relation
            )
        self.stages = list(groups.values())
        """Each set, each mesh with fixed axes, and the meshes of each carrier."""

    def __iter__(self) -> Iterator[Alteration]:
        """The likelier slips first."""
        yield from self._carrier_forgotten()
        yield from self._ring_signs()
        yield from self._members_swapped()
        yield from self._stages_left_out()
        yield from self._flows_reversed()
        yield from self._basic_ratios_wrong()
        yield from self._other_states()
        yield from self._counts_swapped()

    def with_elements(self, changes: Mapping[Any, Constraint | None], *more: Constraint) -> Mechanism:
        kept = (changes.get(element, element) for element in self._true.elements)
        return replace(self._true, elements=(*filter(None, kept), *more))

    def _with_ratios(self, relations: Iterable[Relation], change: Callable[[Relation], Expr]) -> Mechanism:
        return self.with_elements(
            {relation: replace(relation, i0=change(relation)) for relation in relations}
        )

    def _central(self, stage: list[Relation]) -> list[str]:
        """The shafts of a stage other than its planets, with the carrier last."""
        shafts = (
            s for r in stage for s in (r.a, r.b) if r.kind == "set" or r.c == HOUSING or not self._rides(s, r)
        )
        return list(dict.fromkeys([*shafts, stage[0].c]))

    def _rides(self, shaft: str, relation: Relation) -> bool:
        planet = self._words.gearbox.planets.get(shaft)
        return planet is not None and planet.carrier == relation.c

    def _carrier_forgotten(self) -> Iterator[Alteration]:
        for stage in (stage for stage in self.stages if stage[0].c not in self._standing):
            central, carrier = self._central(stage)[:-1], quoted(stage[0].c)
            forgotten = f"The carrier's motion is forgotten in {named(stage)}: "
            forgotten += f"speeds must be taken relative to {carrier}."
            for shaft in (shaft for shaft in central if shaft not in self._standing):
                mechanism = self._absolute(stage, (shaft,))
                if self._standing.intersection(central):
                    yield Alteration("carrier_forgotten", forgotten, mechanism)
                else:
                    text = f"In {named(stage)}, the absolute speed of {quoted(shaft)} is taken for"
                    yield Alteration(
                        "absolute_for_relative", f"{text} that relative to {carrier}.", mechanism
                    )
            every = tuple(shaft for relation in stage for shaft in (relation.a, relation.b))
            yield Alteration("carrier_forgotten", forgotten, self._absolute(stage, every))

    def _absolute(self, stage: list[Relation], shafts: tuple[str, ...]) -> Mechanism:
        keys = [key.name for key in fields(Relation)]
        return self.with_elements(
            {r: _Absolute(**{k: getattr(r, k) for k in keys}, absolute=shafts) for r in stage}
        )

    def _ring_signs(self) -> Iterator[Alteration]:
        words, rings = self._words, defaultdict(list)
        for relation in self._relations:
            if f"{relation.name}.planet" in words.train.set_planets:
                rings[f"The ring of {relation}"].append(relation)
            for gear in words.gearbox.meshes[relation.name].gears if relation.kind == "mesh" else ():
                if is_internal(words.gearbox, words.symbols, gear):
                    rings[f"The ring {quoted(gear)}"].append(relation)
        if len(rings) > 1:
            rings["Every ring"] = [relation for relations in rings.values() for relation in relations]
        for ring, relations in rings.items():
            text = f"{ring} is counted with the other sign."
            yield Alteration("ring_sign", text, self._with_ratios(relations, lambda r: -r.i0))

    def _members_swapped(self) -> Iterator[Alteration]:
        sink = self._words.system.ports[1]
        geared = [stage for stage in self.stages if stage[0].kind == "set" or stage[0].c != HOUSING]
        for stage in geared:
            members = self._central(stage)
            for held in (shaft for shaft in members if shaft in self._standing):
                moving = [
                    shaft for shaft in members if shaft not in (*self._standing, *self._true.free_speeds)
                ]
                for other in moving:
                    role = "output member" if other == sink else f"member on {quoted(other)}"
                    text = f"The held member and the {role} are swapped in {named(stage)}."
                    yield Alteration("members_swapped", text, self._swapping(stage, held, other))

    def _swapping(self, stage: list[Relation], one: str, other: str) -> Mechanism:
        swap = {one: other, other: one}
        return self.with_elements(
            {r: replace(r, a=swap.get(r.a, r.a), b=swap.get(r.b, r.b), c=swap.get(r.c, r.c)) for r in stage}
        )

    def _stages_left_out(self) -> Iterator[Alteration]:
        for stage in self.stages if len(self.stages) > 1 else ():
            moving = [shaft for shaft in self._central(stage) if shaft not in self._standing]
            if len(moving) == 2:
                through = Link("clutch", stage[0].name, moving[0], moving[1], stage[0].load)
                mechanism = self.with_elements(dict.fromkeys(stage), through)
            else:
                mechanism = self.with_elements({r: Link("clutch", r.name, r.a, r.c, r.load) for r in stage})
            yield Alteration("stage_left_out", f"A stage is left out: {named(stage)}.", mechanism)

    def _flows_reversed(self) -> Iterator[Alteration]:
        active = self._bench.active
        groups = [[relation] for relation in active] + [stage for stage in self.stages if len(stage) > 1]
        groups += [
            list(ratio.path) for ratio in self._words.workings.forms.variables.values() if len(ratio.path) > 1
        ]
        for group in dict.fromkeys(tuple(r for r in active if r in group) for group in [*groups, active]):
            if group:
                mechanism = replace(self._true, reversed_flow=frozenset(r.name for r in group))
                yield Alteration("w_reversed", _reversed(group), mechanism)
        for relation in (r for r in self._relations if r.etas[0] != r.etas[1]):
            inverse = self.with_elements({relation: replace(relation, eta=1 / relation.eta)})
            yield Alteration("w_reversed", _reversed([relation]), inverse)
            other = (1 + relation.w) * relation.etas[1] / 2 + (1 - relation.w) * relation.etas[0] / 2
            text = f"The backward efficiency of {relation} is taken for its forward one."
            yield Alteration(
                "backward_efficiency", text, self.with_elements({relation: replace(relation, eta=other)})
            )

    def _basic_ratios_wrong(self) -> Iterator[Alteration]:
        for relation in self._relations:
            text = f"The basic ratio of {relation}"
            yield Alteration(
                "sign_dropped", f"{text} has the wrong sign.", self._with_ratios([relation], lambda r: -r.i0)
            )
            yield Alteration(
                "upside_down", f"{text} is upside down.", self._with_ratios([relation], lambda r: 1 / r.i0)
            )
        if any(relation.slip is not None for relation in self._relations):
            yield Alteration("losses_left_out", "The slip is left out.", without_slip(self._true))

    def _other_states(self) -> Iterator[Alteration]:
        words, true = self._words, self._true
        if words.state.kind == "differential":
            for port in (port for port in words.system.ports if len(true.free_speeds) == 2):
                hold = Link("hold", port, port, HOUSING, words.torque(port))
                free = tuple(other for other in words.system.ports if other != port)[:1]
                text = f"This holds with {quoted(port)} held, but here it turns. Add --hold {port}."
                yield Alteration("other_state", text, replace(self.with_elements({}, hold), free_speeds=free))
        for name, engaged in words.gearbox.states.items() if words.state.kind == "drive" else ():
            if name != words.state.name:
                mechanism = replace(true, elements=words.train.system(engaged).elements, redundant=())
                yield Alteration("other_state", f"This is right for state {quoted(name)}.", mechanism)

    def _counts_swapped(self) -> Iterator[Alteration]:
        used = {symbol for relation in self._relations for symbol in relation.i0_in_teeth.free_symbols}
        counts = [
            s
            for s in self._words.parameters.values()
            if s in used and self._words.role(s.name) in (*TEETH, "i0")
        ]
        for one, other in combinations(counts, 2):
            ratios = {r: r.i0_in_teeth.xreplace({one: other, other: one}) for r in self._relations}
            changed = [r for r in ratios if ratios[r] != r.i0_in_teeth]
            text = f"{one} and {other} are swapped."
            yield Alteration("counts_swapped", text, self._with_ratios(changed, ratios.__getitem__))


def _reversed(relations: Sequence[Relation]) -> str:
    directions = ", ".join(relation.w.name for relation in relations)
    return f"w is reversed ({directions}): the rolling power flows the other way in {named(relations)}."

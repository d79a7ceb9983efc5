"""Everything that is derived for one state. Each result is computed when it is first asked for."""

import operator
from collections.abc import Mapping
from functools import cached_property

from symgear.base.names import printable
from symgear.derivation.closed_forms import ClosedForms
from symgear.derivation.details import Details, PlanetSpeeds
from symgear.derivation.drive import Direction, settle_freewheels
from symgear.derivation.motion import Motion
from symgear.derivation.notes import notes
from symgear.derivation.quantity import Lazy, Quantity
from symgear.derivation.structure import Freedom, Kind, classify, reason
from symgear.derivation.writer import Context, Piece, Recipe, Writer
from symgear.equations import System
from symgear.model.parts import HOUSING, PlanetarySet
from symgear.notation.latex import aligned


class State:
    """One state of a gearbox. `ratio`, `torque_ratio` and the efficiencies are None unless it is a drive."""

    def __init__(self, context: Context, name: str, engaged: tuple[str, ...], system: System | None = None) -> None:
        self.name, self.engaged = name, engaged
        self._context, self._train = context, context.train
        self.equations = system or settle_freewheels(context, engaged)
        self._motion = Motion(self.equations, context.numbers[0].ratios)
        self._structure = classify(self._motion)
        self.kind: Kind = self._structure.kind
        self.dof: Freedom = self._structure.dof
        self.idle = self._structure.idle
        self.free_speeds = self._structure.free_speeds
        self.free_torques = self._structure.free_torques

    @cached_property
    def reason(self) -> str:
        """Why the state is of its kind."""
        return reason(self._motion, self._structure)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the formulas must know: idling shafts, redundancy, missing values."""
        directions = (self._forward, self._backward) if self.kind == "drive" else ()
        return tuple(notes(self._context, self._motion, self._structure, directions, self.coasting))

    @cached_property
    def _forms(self) -> ClosedForms:
        return ClosedForms(self._context.algebra, self._motion, self._structure)

    @cached_property
    def _forward(self) -> Direction:
        return Direction(self._context, self._forms, backwards=False)

    @cached_property
    def _backward(self) -> Direction:
        return Direction(self._context, self._forms, backwards=True)

    def _ratio_piece(self, direction: Direction, lossy: bool = False) -> Piece:
        return Piece(self._forms, self._forms.ratio, direction.w, lossy)

    @cached_property
    def ratio(self) -> Quantity | None:
        """i = n_in/n_out."""
        if self.kind != "drive":
            return None
        return Writer(self._context).quantity("i", Recipe([self._ratio_piece(self._forward)]))

    @cached_property
    def torque_ratio(self) -> Quantity | None:
        """μ = T_out/T_in while the input drives."""
        if self.kind != "drive":
            return None
        recipe = Recipe([self._ratio_piece(self._forward, lossy=True)], operator.neg, self._forward.certain)
        return Writer(self._context).quantity("mu", recipe)

    @cached_property
    def efficiency(self) -> Quantity | None:
        """η = -μ/i while the input drives, without drags."""
        if self.kind != "drive":
            return None
        pieces = [self._ratio_piece(self._forward, lossy) for lossy in (True, False)]
        return Writer(self._context).quantity("eta", Recipe(pieces, operator.truediv, self._forward.certain))

    @cached_property
    def efficiency_back(self) -> Quantity | None:
        """While the output drives. It has no value if that locks, and is None if a freewheel lets go."""
        if self.kind != "drive" or self.coasting:
            return None
        pieces = [self._ratio_piece(self._backward, lossy) for lossy in (False, True)]
        return Writer(self._context).quantity("eta_back", Recipe(pieces, operator.truediv, self._backward.certain))

    @cached_property
    def efficiency_with_drag(self) -> Quantity | None:
        """As a formula of the input's torque and speed. None without drags."""
        return self._details.efficiency_with_drag() if self.kind == "drive" and self._train.drags else None

    @property
    def self_locking(self) -> bool | None:
        """Whether the output cannot drive. None if that depends on missing values, or outside a drive."""
        if self.kind != "drive":
            return None
        return False if self.coasting else self._backward.locks

    @cached_property
    def coasting(self) -> "State | None":
        """What this state becomes when the output drives, if a freewheel then changes over."""
        if self.kind != "drive" or not self._train.freewheels:
            return None
        system = settle_freewheels(self._context, self.engaged, backwards=True)
        return None if system.links == self.equations.links else State(self._context, self.name, self.engaged, system)

    @cached_property
    def _details(self) -> Details:
        return Details(self._context, self._forms, self._forward if self.kind == "drive" else None)

    @cached_property
    def speeds(self) -> Mapping[str, Quantity | None]:
        """Of every shaft; None for one that idles."""
        names = self._train.symbols.speed
        return Lazy(self._motion.shafts, lambda shaft: self._details.speed(names[shaft].name, shaft))

    @cached_property
    def planet_speeds(self) -> Mapping[str, PlanetSpeeds]:
        """Of every planet shaft, and as "A.planet" of the planets of each set A that is given by teeth."""
        gearbox, names = self._train.gearbox, self._train.symbols.speed
        by_teeth = (r for r in self._train.relations if isinstance(gearbox.sets.get(r.name), PlanetarySet))
        sets = {f"{relation.name}.planet": relation for relation in by_teeth}

        def speeds(name: str) -> PlanetSpeeds:
            if name not in gearbox.planets:
                return self._details.set_planet(sets[name])
            label = self._train.label(f"{names[name]}_rel")
            return PlanetSpeeds(self.speeds[name], self._details.speed(label, name, gearbox.planets[name].carrier))

        return Lazy([*gearbox.planets, *sets], speeds)

    @cached_property
    def slip_speeds(self) -> Mapping[str, Quantity | None]:
        """n_a - n_b of every open clutch, brake and freewheel."""
        links = {link.name: link for link in self.equations.open_links}
        label = self._train.label
        return Lazy(links, lambda name: self._details.speed(label(f"dn_{name}"), links[name].a, links[name].b))

    @cached_property
    def torques(self) -> Mapping[str, Quantity | None]:
        """On every port and on the housing."""
        return Lazy((*self._train.gearbox.all_ports, HOUSING), lambda port: self._details.port_torque(port))

    @cached_property
    def gear_torques(self) -> Mapping[str, Mapping[str, Quantity | None]]:
        """For every set and mesh, what each of its shafts puts into it; None where statics cannot tell."""
        relations = {relation.name: relation for relation in self._train.relations}

        def members(name: str) -> Mapping[str, Quantity | None]:
            r = relations[name]
            return Lazy((r.a, r.b, r.c), lambda shaft: self._details.member_torque(r, shaft))

        return Lazy(relations, members)

    @cached_property
    def shift_torques(self) -> Mapping[str, Quantity | None]:
        """What every closed clutch, brake and freewheel passes from a to b; None where statics cannot tell."""
        links = {link.name: link for link in self.equations.links if link.kind != "hold"}
        return Lazy(links, lambda name: self._details.load(links[name]))

    def main_results(self) -> list[Quantity]:
        """Of a drive, its ratios and efficiencies. Of a differential, the ports' speeds and torques."""
        results = [self.ratio, self.torque_ratio, self.efficiency, self.efficiency_back, self.efficiency_with_drag]
        if self.kind == "differential":
            ports = self._train.gearbox.all_ports
            results = [self.speeds[port] for port in ports if port not in self.free_speeds]
            results += [self.torques[port] for port in (*ports, HOUSING) if port not in self.free_torques]
        return [result for result in results if result is not None]

    def __repr__(self) -> str:
        lines = [f"State {printable(self.name)}: {self.kind}. {self.reason}", *map(repr, self.main_results())]
        return "\n  ".join([*lines, *self.notes])

    def _repr_latex_(self) -> str | None:
        rows = [row for result in self.main_results() for row in result.latex_rows()]
        return aligned(dict.fromkeys(rows)) if rows else None

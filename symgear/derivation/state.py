"""Everything that is derived for one state. Each result is computed when it is first asked for."""

import operator
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from symgear.base.names import printable
from symgear.derivation.details import Details, PlanetSpeeds
from symgear.derivation.freewheels import settle_freewheels
from symgear.derivation.notes import notes
from symgear.derivation.quantity import Lazy, Quantity, latex_of
from symgear.derivation.structure import Freedom, Kind, reason
from symgear.derivation.workings import Workings
from symgear.derivation.writer import Context, Reading, Recipe, Writer
from symgear.equations import System
from symgear.model.parts import HOUSING


class State:
    """One state of a gearbox. `ratio`, `torque_ratio` and the efficiencies are None unless it is a drive."""

    def __init__(
        self, context: Context, name: str, engaged: tuple[str, ...], system: System | None = None
    ) -> None:
        self.name, self.engaged = name, engaged
        self.workings = Workings(context, system or settle_freewheels(context, engaged))
        """For symgear's own analyses; not part of the public API."""
        self._context, self._train = context, context.train
        self.equations = self.workings.system
        structure = self.workings.structure
        self.kind: Kind = structure.kind
        self.dof: Freedom = structure.dof
        self.idle = structure.idle
        self.free_speeds = structure.free_speeds
        self.free_torques = structure.free_torques

    @cached_property
    def reason(self) -> str:
        """Why the state is of its kind."""
        return reason(self.workings.motion, self.workings.structure)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the formulas must know: idling shafts, redundancy, missing values."""
        return tuple(notes(self.workings, self.coasting))

    def _of_drive(
        self, name: str, combine: Callable[..., Any], *readings: Reading, backwards: bool = False
    ) -> Quantity | None:
        if self.kind != "drive":
            return None
        direction = self.workings.backward if backwards else self.workings.forward
        pieces = [self.workings.ratio(reading, backwards) for reading in readings]
        certain = direction.freewheels_decided and (Reading.TORQUE not in readings or direction.certain)
        return Writer(self._context).quantity(name, Recipe(pieces, combine, certain))

    @cached_property
    def ratio(self) -> Quantity | None:
        """i = n_in/n_out."""
        return self._of_drive("i", operator.pos, Reading.SPEED)

    @cached_property
    def torque_ratio(self) -> Quantity | None:
        """μ = T_out/T_in while the input drives."""
        return self._of_drive("mu", operator.neg, Reading.TORQUE)

    @cached_property
    def efficiency(self) -> Quantity | None:
        """η = -μ/i while the input drives, without drags."""
        return self._of_drive("eta", operator.truediv, Reading.TORQUE, Reading.SPEED)

    @cached_property
    def efficiency_back(self) -> Quantity | None:
        """While the output drives. It has no value if that locks, and is None if a freewheel lets go."""
        if self.coasting:
            return None
        return self._of_drive("eta_back", operator.truediv, Reading.SPEED, Reading.TORQUE, backwards=True)

    @cached_property
    def total_slip(self) -> Quantity | None:
        """1 - i_without_slip/i while the input drives. None unless a mesh has slip."""
        if all(relation.slip is None for relation in self._train.relations):
            return None
        return self._of_drive("s_total", lambda ideal, true: 1 - ideal / true, Reading.IDEAL, Reading.SPEED)

    @cached_property
    def efficiency_with_drag(self) -> Quantity | None:
        """As a formula of the input's torque and speed. None without drags."""
        return self._details.efficiency_with_drag() if self.kind == "drive" and self._train.drags else None

    @property
    def self_locking(self) -> bool | None:
        """Whether the output cannot drive. None if that depends on missing values, or outside a drive."""
        if self.kind != "drive":
            return None
        return False if self.coasting else self.workings.backward.locks

    @cached_property
    def coasting(self) -> "State | None":
        """What this state becomes when the output drives, if a freewheel then changes over."""
        if self.kind != "drive" or not self._train.freewheels:
            return None
        system = settle_freewheels(self._context, self.engaged, backwards=True)
        return (
            None
            if system.links == self.equations.links
            else State(self._context, self.name, self.engaged, system)
        )

    @property
    def _details(self) -> Details:
        return self.workings.details

    @cached_property
    def speeds(self) -> Mapping[str, Quantity | None]:
        """Of every shaft; None for one that idles."""
        names = self._train.symbols.speed
        return Lazy(self._train.gearbox.shafts, lambda shaft: self._details.speed(names[shaft].name, shaft))

    @cached_property
    def planet_speeds(self) -> Mapping[str, PlanetSpeeds]:
        """Of every planet shaft, and as "A.planet" of the planets of each set A that is given by teeth."""
        gearbox, names = self._train.gearbox, self._train.symbols.speed
        sets = self._train.set_planets

        def speeds(name: str) -> PlanetSpeeds:
            if name not in gearbox.planets:
                return self._details.set_planet(*sets[name])
            label = self._train.label(f"{names[name]}_rel")
            return PlanetSpeeds(
                self.speeds[name], self._details.speed(label, name, gearbox.planets[name].carrier)
            )

        return Lazy([*gearbox.planets, *sets], speeds)

    @cached_property
    def slip_speeds(self) -> Mapping[str, Quantity | None]:
        """n_a - n_b of every open clutch, brake and freewheel."""
        links = {link.name: link for link in self.equations.open_links}
        label = self._train.label
        return Lazy(
            links, lambda name: self._details.speed(label(f"dn_{name}"), links[name].a, links[name].b)
        )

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
        """What every closed shift element passes from a to b; None where statics cannot tell."""
        links = {link.name: link for link in self.equations.links if link.kind != "hold"}
        return Lazy(links, lambda name: self._details.load(links[name]))

    def main_results(self) -> list[Quantity]:
        """Of a drive, its ratios and efficiencies. Of a differential, the ports' speeds and torques."""
        results = [self.ratio, self.total_slip, self.torque_ratio]
        results += [self.efficiency, self.efficiency_back, self.efficiency_with_drag]
        if self.kind == "differential":
            ports = self._train.gearbox.all_ports
            results = [self.speeds[port] for port in ports if port not in self.free_speeds]
            results += [self.torques[port] for port in (*ports, HOUSING) if port not in self.free_torques]
        return [result for result in results if result is not None]

    def compute(self, details: bool = False) -> None:
        """Works out now what would otherwise wait until it is asked for."""
        self.main_results()
        if details:
            tables = (self.speeds, self.planet_speeds, self.slip_speeds, self.torques, self.shift_torques)
            for table in (*tables, *self.gear_torques.values()):
                list(table.values())

    def __repr__(self) -> str:
        lines = [f"State {printable(self.name)}: {self.kind}. {self.reason}", *map(repr, self.main_results())]
        return "\n  ".join([*lines, *self.notes])

    def _repr_latex_(self) -> str | None:
        results = self.main_results()
        return latex_of(results) if results else None

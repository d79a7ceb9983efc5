"""Puts the plan together: the public functions with their arguments, results and comments."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from sympy import S, Symbol

from symgear.analyses.split.split import is_split, with_machine_shafts
from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.base.names import Namer, listing, quoted
from symgear.derivation.derive import derive
from symgear.derivation.workings import Workings
from symgear.model.gearbox import Gearbox
from symgear.model.parts import HOUSING
from symgear.render.code import comments, routines
from symgear.render.code.block import Block
from symgear.render.code.identifiers import distinct, plain_name
from symgear.render.code.inputs import (
    choose_known,
    choose_sensors,
    freewheel_modes,
    locked_freewheels,
    unseen_freewheels,
)
from symgear.render.code.options import Options
from symgear.render.code.parameters import Parameters
from symgear.render.code.plan import Entry, Field, Routine, pruned
from symgear.render.code.task import Task, UndefinedError
from symgear.solver.factored import TooLargeError

Body = Callable[[str, Task, Block], routines.Results]
"""Of a state's name, a task that holds its mode, and the block to fill."""


class Planner:
    def __init__(self, gearbox: Gearbox, options: Options) -> None:
        self.gearbox, self.options = gearbox, options
        self.states = derive(gearbox, states=options.states)
        self._train = next(iter(self.states.values())).workings.train
        self.parameters = Parameters(self._train, options.calibrate)
        self.modes = {name: freewheel_modes(state, self.parameters) for name, state in self.states.items()}
        self.state_names = distinct(self.states, lambda s: f"STATE_{plain_name(s).upper()}", ["STATE_COUNT"])
        self.speed_names = distinct(gearbox.shafts, lambda shaft: f"n_{plain_name(shaft)}")
        self.torque_names = distinct((HOUSING, *gearbox.shafts), lambda shaft: f"T_{plain_name(shaft)}")
        links = self._train.links
        self.slip_names = distinct(links, lambda name: f"slip_{plain_name(name)}")
        self.link_names = distinct(
            links, lambda name: f"T_{links[name].kind}_{plain_name(name)}", self.torque_names.values()
        )
        self.notes: list[str] = []
        self._routine_names = Namer()

    @cached_property
    def sensors(self) -> list[str]:
        sensors = choose_sensors(self.modes, self.options.sensors, self.options.wants("speeds"))
        for symbol, planets in self.parameters.idlers.items():
            if not planets.isdisjoint(sensors):
                raise SymgearError(
                    f"a sensor on {listing(sorted(planets.intersection(sensors)))} needs a value for "
                    f"{quoted(symbol.name)}. Give one with --set, or keep it open with --calibrate."
                )
        return sensors

    @cached_property
    def known(self) -> list[str]:
        return choose_known(self.modes, self.options.known)

    def _speed(self, shaft: str) -> Field:
        return Field(self.speed_names[shaft], f"speed of {quoted(shaft)}, rpm")

    def _torque(self, port: str) -> Field:
        return Field(self.torque_names[port], f"torque on {quoted(port)} from outside, N m")

    def _entry(
        self,
        name: str,
        arguments: Sequence[Field],
        results: Sequence[Field],
        modes: Mapping[str, Iterable[Workings]],
        body: Body,
    ) -> Entry:
        entry = Entry(name, comments.PURPOSES[name], arguments, results, {}, name in comments.OF_DRIVES)
        planned: dict[str, Sequence[Routine]] = {}
        remarks = []
        for state, each in modes.items():
            try:
                found = [self._routine(entry, state, mode, body) for mode in each]
            except UndefinedError as error:
                found = []
                remarks.append(f"Undefined in state {quoted(state)}: {error}.")
            planned[self.state_names[state]] = found
            if open_fields := {
                f for routine in found for f, value in routine.results.items() if value is None
            }:
                remarks.append(
                    f"In state {quoted(state)}, statics cannot tell {listing(sorted(open_fields))}."
                )
        self.notes += [f"{name}: {remark}" for remark in remarks]
        return replace(entry, comment=[*entry.comment, *remarks], routines=planned)

    def _routine(self, entry: Entry, state: str, mode: Workings, body: Body) -> Routine:
        block = Block(argument.name for argument in entry.arguments)
        try:
            results = body(state, Task(self.parameters, mode, {}, blend=bool(self.options.blend)), block)
        except TooLargeError:
            raise SymgearError(
                f"{entry.name} of state {quoted(state)} is too large for closed-form code: with calibration, "
                f"drag or several free speeds, the limits are {limits.CODE_RELATIONS} sets and meshes and "
                f"{limits.CODE_GUESSES} interlocked power directions. Calibrate less, or "
                "leave out the function."
            ) from None
        locked = [link.name for link in locked_freewheels(mode)]
        name = "_".join([entry.name, self.state_names[state].lower(), *(["locked"] if locked else [])])
        comment = comments.formulas(entry.name, self.states[state], mode, locked)
        fields = {field.name: results.get(field.name) for field in entry.results}
        return pruned(Routine(self._routine_names.fresh(name), comment, block.body, fields))

    def ratio(self) -> Entry:
        modes = {name: [s.workings] * (s.kind == "drive") for name, s in self.states.items()}
        result = Field("ratio", "")
        return self._entry("ratio", [], [result], modes, lambda _, task, block: routines.ratio(task, block))

    def drive(self, name: str) -> Entry:
        modes = {s: [m for m in each if m.structure.kind == "drive"] for s, each in self.modes.items()}
        arguments = self._speed(self.gearbox.input), self._torque(self.gearbox.input)
        speed, torque = (Symbol(argument.name) for argument in arguments)

        def body(_: str, task: Task, block: Block) -> routines.Results:
            return routines.drive(routines.drive_task(task, speed, torque), block, name)

        return self._entry(name, arguments, [Field(name, "")], modes, body)

    def _sensed(self, task: Task, known: Iterable[str]) -> Task:
        sensors = {shaft: Symbol(self.speed_names[shaft]) for shaft in self.sensors}
        return routines.sensed_task(task, sensors, {port: Symbol(self.torque_names[port]) for port in known})

    def speeds(self) -> Entry:
        unknown = {shaft for shafts in self.parameters.idlers.values() for shaft in shafts}
        if unknown:
            lacking = listing(symbol.name for symbol in self.parameters.idlers)
            self.notes.append(f"speeds: Leaves out {listing(sorted(unknown))}, for want of {lacking}.")
        shafts = [shaft for shaft in self.gearbox.shafts if shaft not in unknown]
        links = self._train.links.values()
        pairs = {self.speed_names[shaft]: (shaft, HOUSING) for shaft in shafts}
        pairs |= {self.slip_names[link.name]: (link.a, link.b) for link in links}
        results = [*map(self._speed, shafts)]
        results += [
            Field(self.slip_names[k.name], f"{k}: {quoted(k.a)} minus {quoted(k.b)}, rpm") for k in links
        ]
        modes = {state: each[:1] for state, each in self.modes.items()}
        slips = Task(self.parameters, next(iter(modes.values()))[0], {}).slipping
        known = self.known if slips else []

        def body(_: str, task: Task, block: Block) -> routines.Results:
            return routines.speeds(self._sensed(task, known), block, pairs)

        return self._entry(
            "speeds", [*map(self._speed, self.sensors), *map(self._torque, known)], results, modes, body
        )

    def torques(self) -> Entry:
        ports = {port: self.torque_names[port] for port in (*self.gearbox.all_ports, HOUSING)}
        results = [*map(self._torque, ports)]
        results += [
            Field(self.link_names[name], f"{link}: from {quoted(link.a)} to {quoted(link.b)}, N m")
            for name, link in self._train.links.items()
        ]

        def body(state: str, base: Task, block: Block) -> routines.Results:
            task = self._sensed(base, self.known)
            routines.require_freewheels(
                task, block, self._sensed(replace(base, workings=self.modes[state][0]), ())
            )
            return routines.torques(task, block, ports, self.link_names)

        arguments = [*map(self._speed, self.sensors), *map(self._torque, self.known)]
        modes = {state: self._seen(each)[::-1] for state, each in self.modes.items()}
        return self._entry("torques", arguments, results, modes, body)

    def _seen(self, modes: Sequence[Workings]) -> list[Workings]:
        """A freewheel that the sensors do not see carries nothing, so locking it changes no torque."""
        unseen = set(unseen_freewheels(modes[0].motion, self.sensors))
        return [mode for mode in modes if unseen.isdisjoint(locked_freewheels(mode))]

    def machines(self) -> Entry:
        """Planned on a gearbox in which both machines have shafts of their own."""
        shafts = self.gearbox.variator.machines if self.gearbox.variator else ()
        source, sink = self.gearbox.all_ports[:2]
        modes = {
            state: [mode for mode in each[:1] if shafts and is_split(mode, shafts)]
            for state, each in self.modes.items()
        }
        arguments = [self._speed(source), self._speed(sink), self._torque(sink)]
        n_in, n_out, t_out = (Symbol(argument.name) for argument in arguments)
        speeds, torques = [*map(self._speed, shafts)], [*map(self._torque, (*shafts, source))]

        def body(_: str, base: Task, block: Block) -> routines.Results:
            unloaded = [port for port in base.workings.system.ports[2:] if port not in shafts]
            known = {sink: t_out, **dict.fromkeys(unloaded, S.Zero)}
            task = replace(base, speeds={source: n_in, sink: n_out}, torques=known, machines=shafts)
            return routines.machines(task, block, [f.name for f in speeds], [f.name for f in torques])

        return self._entry("machines", arguments, [*speeds, *torques], modes, body)

    @cached_property
    def for_machines(self) -> "Planner":
        if self.gearbox.variator is None:
            return self
        gearbox, _ = with_machine_shafts(self.gearbox, self.gearbox.variator.machines)
        if gearbox is self.gearbox:
            return self
        other = Planner(gearbox, self.options)
        other.notes = self.notes
        return other

"""What each part of the circuit takes from each of its shafts at one operating point."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction

import networkx as nx

from symgear.analyses.operating.result import OperatingPoint
from symgear.analyses.operating.solve import solve
from symgear.analyses.split.split import with_machine_shafts
from symgear.base.errors import NoEquilibriumError, SymgearError
from symgear.base.numbers import sign
from symgear.base.units import watts
from symgear.derivation.numbers import ZERO
from symgear.derivation.state import State
from symgear.derivation.writer import Context
from symgear.equations import Train
from symgear.model.gearbox import Gearbox
from symgear.render.figures.drawing.placement import Part
from symgear.render.figures.schematic import circuit
from symgear.render.figures.subject import OmittedError, Subject
from symgear.render.figures.units import Unit, find_units

Powers = dict[tuple[int, Hashable], Fraction]
"""What each part takes from each of its nets."""


@dataclass(frozen=True)
class PowerFlow:
    """Powers are per the power put in."""

    state: State
    point: OperatingPoint
    given: tuple[dict[str, Fraction], dict[str, Fraction]]
    units: list[Unit]
    parts: tuple[Part, ...]
    powers: Powers
    supplied: float
    """In W."""

    def loops(self) -> list[set[Hashable]]:
        """The parts and nets among which power circulates."""
        graph = nx.DiGraph([ends[:: 1 if power < 0 else -1] for ends, power in self.powers.items() if power])
        return [group for group in nx.strongly_connected_components(graph) if len(group) > 1]


def power_flow(subject: Subject) -> PowerFlow:
    """Of a state in which power circulates, if there is one."""
    gearbox = subject.gearbox
    if gearbox.drags and not (subject.choices.speeds and subject.choices.torques):
        gearbox = replace(gearbox, drags={})

    context = subject.context if gearbox is subject.gearbox else Context(Train(gearbox))
    units = find_units(context, for_power=True)
    parts = circuit(context.train, [(u.name, (*u.central, u.carrier)) for u in units], context.train.drags)
    flows, reasons = [], []
    for state in sorted(subject.states, key=subject.interest, reverse=True):
        try:
            flows.append(_flow(subject, gearbox, state, units, parts))
        except OmittedError as reason:
            reasons.append(reason)
        if flows and flows[-1].point.circulating:
            return flows[-1]
    if not flows:
        raise reasons[0]
    return flows[0]


def _torques(subject: Subject, gearbox: Gearbox, state: State) -> dict[str, Fraction]:
    """The input drives. In a drive or a power split, further ports run without load."""
    machines = gearbox.variator.machines if gearbox.variator else ()
    way = Fraction(sign(subject.speeds(state).of(gearbox.input) or 0))
    if not way:
        raise subject.omit("no point", subject.during(state))
    if state.kind == "drive" or state.name in subject.splits:
        balanced = machines if state.kind != "drive" else ()
        unloaded = [port for port in gearbox.all_ports[2:] if port not in (*balanced, *gearbox.hold)]
        return {gearbox.input: way} | dict.fromkeys(unloaded, ZERO)
    return {port: way if port == gearbox.input else -way / 2 for port in state.free_torques}


def _flow(
    subject: Subject, gearbox: Gearbox, state: State, units: list[Unit], parts: tuple[Part, ...]
) -> PowerFlow:
    during, chosen = subject.during(state), subject.choices
    if state.kind not in ("drive", "differential") and not (chosen.speeds or chosen.torques):
        raise subject.omit("no flow", during)
    subject.require_ratios()
    machines: dict[str, str] = {}
    if gearbox.variator:
        shafts = gearbox.variator.machines
        gearbox, own = with_machine_shafts(gearbox, shafts)
        machines = dict(zip(shafts, own, strict=True))
    speeds = dict(chosen.speeds) or subject.example(state)
    torques = dict(chosen.torques) or _torques(subject, gearbox, state)
    try:
        point = solve(gearbox, state=state.name, speeds=speeds, torques=torques)
    except SymgearError as error:
        if chosen.torques:
            raise
        raise subject.omit(
            "no equilibrium" if isinstance(error, NoEquilibriumError) else "no point", during
        ) from None
    powers = _powers(point, parts, units, machines)
    if powers is None:
        raise subject.omit("indeterminate", during)
    outside = ["input", "output", "port", *([] if point.variator else ["variator"])]
    supplied = sum(-power for (k, _), power in powers.items() if parts[k].kind in outside and power < 0)
    if not supplied:
        raise subject.omit("no flow", during)
    shares = {key: power / supplied for key, power in powers.items()}
    return PowerFlow(state, point, (speeds, torques), units, parts, shares, watts(Fraction(supplied)))


def _powers(
    point: OperatingPoint, parts: tuple[Part, ...], units: list[Unit], machines: dict[str, str]
) -> Powers | None:
    """None if statics does not fix them all. A machine on a main shaft has its torque under another name."""
    powers: Powers = {}
    for index, part in enumerate(parts):
        for net in part.nets:
            speed = point.speeds.get(net, ZERO) if isinstance(net, str) else ZERO
            shaft = machines[str(net)] if part.kind == "variator" and speed != 0 else str(net)
            torque = ZERO if speed == 0 else _torque(point, part, shaft, units[index : index + 1])
            if torque is None or (torque and speed is None):
                return None
            powers[index, net] = torque * (speed or ZERO)
    return powers


def _torque(point: OperatingPoint, part: Part, shaft: str, units: list[Unit]) -> Fraction | None:
    """What a part takes from a turning shaft."""
    if part.kind == "gear":
        gears = {**point.sets, **point.meshes}
        torques = [gears[r.name].torques.get(shaft, ZERO) for r in units[0].relations]
        return None if None in torques else sum(filter(None, torques), ZERO)
    if part.kind in ("input", "output", "port", "variator"):
        torque = point.torques.get(shaft, ZERO)
        return torque and -torque
    if part.kind == "loose":
        return ZERO
    torque = (point.drags if part.kind == "drag" else point.shift_elements)[part.name].torque
    return torque if shaft == part.nets[0] else torque and -torque

"""The torques and power directions at one operating point, in exact numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symgear.base.errors import SymgearError
from symgear.base.numbers import sign
from symgear.derivation.motion import Constraint, Motion, Speeds
from symgear.derivation.numbers import ONE, ZERO, Numbers
from symgear.equations import Element, Link, Relation
from symgear.model.parts import HOUSING
from symgear.solver.equilibrium import Column, solutions

_VARIATOR_BALANCE = ""  # the name of this equation; no shaft has it
_SLIP_ROUNDS = 20


@dataclass(frozen=True)
class Demand:
    """What is known at an operating point."""

    speeds: Mapping[str, Fraction]
    torques: Mapping[str, Fraction]
    frictions: Mapping[Element, tuple[Fraction, Fraction]] = field(default_factory=dict)
    """The constant and viscous drag between each element's shafts a and b."""
    variator: tuple[tuple[str, Fraction], ...] = ()
    """Machines whose powers must balance, each with the efficiency of the power that it sends."""


@dataclass(frozen=True)
class Flow:
    speeds: Speeds
    rolling: dict[Relation, Fraction | None]
    """n_a - n_c."""
    torques: dict[str, Fraction]
    """On the ports and the housing."""
    loads: dict[Element, Fraction]
    """What each element takes from its shaft a. Of redundant paths, only one is loaded."""
    w: dict[Relation, int]
    equilibria: int
    """How many sign patterns agree with their torques. This is the one that loses least."""
    uncertain: frozenset[str | Element] = frozenset()
    """The ports and elements whose torque statics does not fix."""


def find_flow(motion: Motion, numbers: Numbers, demand: Demand) -> Flow | None:
    """None if no pattern of power directions agrees with the torques that it gives."""
    flow = _with_slip(motion, motion.independent, numbers, demand)
    if flow is None:
        return None
    uncertain: set[str | Element] = set(motion.indeterminate)
    if any(flow.rolling[r] is None and flow.loads[r] and numbers.etas[r] != (1, 1) for r in flow.w):
        uncertain |= {*flow.torques, *motion.system.elements} - demand.torques.keys()
    for extra, others in motion.loops.items():
        if any(isinstance(element, Relation) and flow.rolling[element] for element in (extra, *others)):
            for relieved in others:
                path = [extra if element is relieved else element for element in motion.independent]
                uncertain |= _differences(flow, _with_slip(motion, path, numbers, demand)) - demand.torques.keys()
    return replace(flow, uncertain=frozenset(uncertain))


def _differences(flow: Flow, other: Flow | None) -> set[str | Element]:
    changed: set[str | Element] = {p for p, t in flow.torques.items() if not other or other.torques[p] != t}
    return changed | {e for e, load in flow.loads.items() if not other or other.loads[e] != load}


def _with_slip(motion: Motion, path: Sequence[Constraint], numbers: Numbers, demand: Demand) -> Flow | None:
    """Slip depends on the directions and they on the speeds, so this repeats until both agree."""
    assumed = dict.fromkeys(numbers.slips, 0)
    slipping = motion
    for _ in range(_SLIP_ROUNDS):
        flow = _balance(slipping, path, numbers, demand)
        if flow is None or all(flow.w[relation] == w for relation, w in assumed.items()):
            return flow
        assumed = {relation: flow.w[relation] for relation in assumed}
        slipping = Motion(motion.system, numbers.speed_ratios(assumed), path)
    raise SymgearError(
        "the slip reverses the power direction that causes it, so there is no steady state. "
        "Reduce the slip, or move the ratios away from this point."
    )


def _balance(motion: Motion, path: Sequence[Constraint], numbers: Numbers, demand: Demand) -> Flow | None:
    system = motion.system
    speeds = Speeds(motion, demand.speeds)
    rolling = {relation: speeds.of(relation.a, relation.c) for relation in system.train.relations}
    columns: dict[str | Element, tuple[Column, Column]] = {}
    for element in path:
        if isinstance(element, Link):
            columns[element] = (element.row(ONE), element.row(ONE))
        else:
            w = sign(rolling[element] or 0)
            columns[element] = (
                element.row(numbers.torque_ratio(element, w), ONE),
                element.row(numbers.torque_ratio(element, -w), ONE),
            )
    loads = {_VARIATOR_BALANCE: ZERO, **demand.torques}
    for port in (*system.ports, HOUSING):
        if port not in demand.torques:
            columns[port] = ({port: -ONE}, {port: -ONE})
    for machine, eta in demand.variator:
        speed = speeds.of(machine) or ZERO
        # A machine that takes power from the gears (T n < 0) passes on only the share η.
        weights = (speed, speed * eta) if speed > 0 else (speed * eta, speed)
        if machine in demand.torques:
            loads[_VARIATOR_BALANCE] -= weights[demand.torques[machine] < 0] * demand.torques[machine]
        else:
            positive, negative = ({machine: -ONE, _VARIATOR_BALANCE: weight} for weight in weights)
            columns[machine] = (positive, negative)
    drags = _drag_torques(speeds, demand)
    for drag, torque in drags.items():
        loads[drag.a] = loads.get(drag.a, ZERO) - torque
        loads[drag.b] = loads.get(drag.b, ZERO) + torque

    found = solutions(columns, loads)
    if not found:
        return None
    machines = dict(demand.variator)
    weighted = {port: speeds.of(port) or ZERO for port in system.ports if port in columns and port not in machines}
    best = min(found, key=lambda values: sum(values[port] * speed for port, speed in weighted.items()))
    return Flow(
        speeds,
        rolling,
        {port: best[port] if port in best else demand.torques[port] for port in (*system.ports, HOUSING)},
        {**{element: best.get(element, ZERO) for element in system.elements}, **drags},
        {relation: sign(best.get(relation, ZERO) * (speed or 0)) for relation, speed in rolling.items()},
        len(found),
    )


def _drag_torques(speeds: Speeds, demand: Demand) -> dict[Element, Fraction]:
    torques = {}
    for drag, (constant, viscous) in demand.frictions.items():
        speed = speeds.of(drag.a, drag.b) or ZERO
        torques[drag] = sign(speed) * constant + viscous * speed
    return torques

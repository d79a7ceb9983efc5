"""The torques and power directions at one operating point, in exact numbers."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symgear.base.errors import NoEquilibriumError, SymgearError
from symgear.base.numbers import sign
from symgear.derivation.drags import DragTerms, Frictions
from symgear.derivation.motion import Constraint, Motion, Speeds
from symgear.derivation.numbers import ONE, ZERO, Numbers
from symgear.equations import Element, Link, Relation
from symgear.model.parts import HOUSING
from symgear.solver.equilibrium import Column, solutions

_VARIATOR_BALANCE = ("variator",)
_MOST_ROUNDS = 20
_SLIGHT = Fraction(1, 10**30)


@dataclass(frozen=True)
class Demand:
    """What is known at an operating point."""

    speeds: Mapping[str, Fraction]
    torques: Mapping[str, Fraction]
    frictions: Frictions = field(default_factory=dict)
    variator: Mapping[str, Fraction] = field(default_factory=dict)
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


def unit_flow(motion: Motion, numbers: Numbers, backwards: bool, drag: bool = False) -> Flow | None:
    """A drive whose input turns at 1, and whose loaded shaft takes power. None if that direction locks.

    With `drag`, the drags are as slight as can be, so that they only direct the meshes that have no load.
    """
    source, sink, *others = motion.system.ports
    speeds = Speeds(motion, {source: ONE})
    loaded = source if backwards else sink
    slight = {
        d: (constant * _SLIGHT, viscous * _SLIGHT)
        for d, (constant, viscous) in numbers.drags.items()
        if drag and speeds.of(d.a, d.b) is not None
    }
    # Slip can turn the output round, so then both signs of the load are tried.
    for way in (-1, 1) if numbers.slips else (-1,):
        torques = dict.fromkeys(others, ZERO) | {loaded: way / (speeds.of(loaded) or ONE)}
        with suppress(NoEquilibriumError):
            flow = find_flow(motion, numbers, Demand({source: ONE}, torques, slight))
            if flow is not None and torques[loaded] * (flow.speeds.of(loaded) or 0) < 0:
                return flow
    return None


def find_flow(motion: Motion, numbers: Numbers, demand: Demand) -> Flow | None:
    """None if no pattern of power directions agrees with the torques that it gives."""
    flow = _steady_flow(motion, motion.independent, numbers, demand)
    if flow is None:
        return None
    uncertain: set[str | Element] = set(motion.indeterminate)
    if any(flow.rolling[r] is None and flow.loads[r] and not numbers.lossless(r) for r in flow.w):
        uncertain |= {*flow.torques, *motion.system.elements}
    for extra, others in motion.loops.items():
        if any(isinstance(element, Relation) and flow.rolling[element] for element in (extra, *others)):
            for relieved in others:
                path = [extra if element is relieved else element for element in motion.independent]
                other = _steady_flow(motion, path, numbers, demand)
                if other is not None and numbers.slips:
                    _require_same_port_speeds(motion, flow, other, extra)
                uncertain |= _differences(flow, other)
    return replace(flow, uncertain=frozenset(uncertain - demand.torques.keys()))


def _require_same_port_speeds(motion: Motion, flow: Flow, other: Flow, redundant: Element) -> None:
    if any(flow.speeds.of(port) != other.speeds.of(port) for port in motion.system.ports):
        raise SymgearError(
            f"{redundant} lies on one of several parallel paths that slip differently, so the speeds depend "
            "on how they share the load. Describe one path only, or give all the same slip."
        )


def _differences(flow: Flow, other: Flow | None) -> set[str | Element]:
    changed: set[str | Element] = {p for p, t in flow.torques.items() if not other or other.torques[p] != t}
    return changed | {e for e, load in flow.loads.items() if not other or other.loads[e] != load}


def _steady_flow(motion: Motion, path: Sequence[Constraint], numbers: Numbers, demand: Demand) -> Flow | None:
    """Slip and drag on idling shafts make speeds depend on torques, so this repeats until both agree."""
    slips = dict.fromkeys(numbers.slips, 0)
    settled: dict[Relation, int] = {}
    for _ in range(_MOST_ROUNDS):
        speeds = Speeds(motion, demand.speeds)
        known = {relation: speeds.of(relation.a, relation.c) for relation in numbers.ratios}
        turning = {r: settled.get(r, 0) if speed is None else sign(speed) for r, speed in known.items()}
        flow = _balance(motion, _element_columns(path, numbers, turning), speeds, demand)
        if flow is None:
            return None
        settled = {relation: sign(speed or 0) for relation, speed in flow.rolling.items()}
        if settled == turning and all(flow.w[relation] == w for relation, w in slips.items()):
            return flow
        if slips:
            slips = {relation: flow.w[relation] for relation in slips}
            motion = Motion(motion.system, numbers.speed_ratios(slips), path)
    raise NoEquilibriumError(
        "there is no steady equilibrium: slip or drag keeps reversing a mesh that hardly turns or is hardly "
        "loaded. Move the operating point a little, or hold the idling shaft."
    )


def _element_columns(
    path: Sequence[Constraint], numbers: Numbers, turning: Mapping[Relation, int]
) -> dict[Hashable, tuple[Column, Column]]:
    """An element's torques on its shafts, for a positive and for a negative load."""
    columns: dict[Hashable, tuple[Column, Column]] = {}
    for element in path:
        if isinstance(element, Link):
            columns[element] = (element.row(ONE), element.row(ONE))
        else:
            positive, negative = (numbers.torque_ratio(element, way * turning[element]) for way in (1, -1))
            columns[element] = (element.row(positive, ONE), element.row(negative, ONE))
    return columns


def _balance(
    motion: Motion, columns: dict[Hashable, tuple[Column, Column]], speeds: Speeds, demand: Demand
) -> Flow | None:
    outside = (*motion.system.ports, HOUSING)
    drags = DragTerms(motion, demand.speeds, demand.frictions)
    loads = {_VARIATOR_BALANCE: ZERO, **drags.loads}
    for port in outside:
        if port in demand.torques:
            loads[port] = loads.get(port, ZERO) + demand.torques[port]
        else:
            columns[port] = ({port: -ONE}, {port: -ONE})
    for machine, eta in demand.variator.items():
        speed = speeds.of(machine) or ZERO
        # A machine that takes power from the gears (T n < 0) passes on only the share η.
        weights = (speed, speed * eta) if speed > 0 else (speed * eta, speed)
        if machine in demand.torques:
            loads[_VARIATOR_BALANCE] -= weights[demand.torques[machine] < 0] * demand.torques[machine]
        else:
            positive, negative = ({machine: -ONE, _VARIATOR_BALANCE: weight} for weight in weights)
            columns[machine] = (positive, negative)
    found = solutions(columns | drags.columns, loads)
    if not found:
        return None
    answering = {p: speeds.of(p) or ZERO for p in outside if p in columns and p not in demand.variator}
    best = min(found, key=lambda values: sum(values[port] * speed for port, speed in answering.items()))
    speeds, drag_torques = drags.outcome(best)
    rolling = {relation: speeds.of(relation.a, relation.c) for relation in motion.system.train.relations}
    element_loads: dict[Element, Fraction] = {e: best.get(e, ZERO) for e in motion.system.elements}
    element_loads.update(drag_torques.items())
    return Flow(
        speeds,
        rolling,
        {port: best[port] if port in best else demand.torques[port] for port in outside},
        element_loads,
        {relation: sign(element_loads[relation] * (speed or 0)) for relation, speed in rolling.items()},
        len(found),
    )

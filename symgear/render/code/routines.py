"""The body of each public function in one state."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from sympy import Add, Eq, Expr, Gt, Lt, S, Symbol

from symgear.derivation.closed_forms import Torque
from symgear.derivation.flow import Flow
from symgear.derivation.numbers import ONE, ZERO
from symgear.model.parts import HOUSING
from symgear.render.code import statics
from symgear.render.code.block import Block
from symgear.render.code.inputs import independent_torques, locked_freewheels, unseen_freewheels
from symgear.render.code.plan import MAGNITUDE, POSITIVE_PART, Choose, Status
from symgear.render.code.quadrants import Quadrants, is_proportional
from symgear.render.code.task import Task, UndefinedError, Wanted
from symgear.render.code.terms import Kinematics, Terms

Results = Mapping[str, Expr]
"""By field. One that statics cannot tell is left out."""
FREEWHEEL_BAND = S.One / 100
"""A freewheel is at rest while its slip is within this share of the sensors' speeds added up."""
_MOST_RELATIONS_FOR_HOUSING = 4
"""Beyond this, the closed form of the housing's torque is longer than adding up the ports."""


def kinematics(task: Task, block: Block) -> Kinematics:
    return Kinematics(Terms(task, block), {})


def drive_task(base: Task, speed: Expr, torque: Expr) -> Task:
    """The input's speed and torque are known, and further ports carry nothing."""
    source, _, *others = base.workings.system.ports
    values = {source: torque, **dict.fromkeys(others, S.Zero)}
    known, _ = independent_torques(base.workings, values)
    return replace(base, speeds={source: speed}, torques={port: values[port] for port in known})


def ideal_ratio(task: Task, block: Block) -> Expr:
    terms = Terms(task, block)
    (share,) = Kinematics(terms, {}).form(task.workings.system.ports[1], HOUSING).values()
    terms.require_no_pole(share)
    return terms.write(share**-1)


def ratio(base: Task, block: Block) -> Results:
    task = drive_task(replace(base, blend=False, with_drags=False), S.One, S.One)
    if not task.slipping:
        return {"ratio": ideal_ratio(task, block)}
    speed = _loaded(task, block, Wanted({"n_output": (task.workings.system.ports[1], HOUSING)}))["n_output"]
    block.reject(Eq(speed, 0), Status.SINGULAR)
    return {"ratio": 1 / speed}


def drive(task: Task, block: Block, name: str) -> Results:
    """The torque ratio or the efficiency."""
    source, sink = task.workings.system.ports[:2]
    n_in, t_in = task.speeds[source], task.torques[source]
    for link in task.workings.system.open_links:
        if link.kind == "freewheel" and task.follows_ports(link.a, link.b):
            slip = kinematics(task, block).speed(link.a, link.b)
            block.reject(Gt(slip, 0), Status.FREEWHEELING, f"{link} would lock")
    if is_proportional(task) and not locked_freewheels(task.workings):
        task.require_defined()
        read = _efficiency if name == "efficiency" else lambda flow: flow.torques[sink]
        return {name: Quadrants(task, block).constants(lambda flow: {"value": read(flow)})["value"]}
    ideal = ideal_ratio(task, block)
    found = _loaded(task, block, Wanted({"n_output": (sink, HOUSING)}, {"T_output": {sink: 1}}))
    if name == "torque_ratio":
        return {name: _quotient(block, found["T_output"], t_in, -ideal)}
    powers = block.let("power_in", n_in * t_in), block.let("power_out", found["n_output"] * found["T_output"])
    supplied = block.let("supplied", Add(*map(POSITIVE_PART, powers)))
    return {name: _quotient(block, Add(*(POSITIVE_PART(-power) for power in powers)), supplied, S.One)}


def _efficiency(flow: Flow) -> Fraction:
    powers = [torque * (flow.speeds.of(port) or ZERO) for port, torque in flow.torques.items()]
    supplied = sum(power for power in powers if power > 0)
    return 1 - sum(powers, ZERO) / supplied if supplied else ONE


def _quotient(block: Block, top: Expr, bottom: Expr, without: Expr) -> Expr:
    value = block.symbol("value")
    block.body.append(Choose([(Eq(bottom, 0), {value: without})], {value: top / bottom}))
    return value


def _loaded(task: Task, block: Block, wanted: Wanted) -> Results:
    """Solves for the torques that statics fixes, and checks that every locked freewheel is pressed shut."""
    task.require_defined()
    uncertain = task.uncertain
    locked = {f"holding_{link.name}": link for link in locked_freewheels(task.workings)}
    if not uncertain.isdisjoint(locked.values()):
        raise UndefinedError("statics does not fix the load on a freewheel")
    forms: dict[str, Mapping[Torque, int]] = {
        name: form for name, form in wanted.torques.items() if uncertain.isdisjoint(form)
    }
    forms |= {name: {link: 1} for name, link in locked.items()}
    found = statics.solve(task, block, Wanted(wanted.speeds, forms))
    for name, link in locked.items():
        block.reject(Lt(found[name], 0), Status.FREEWHEELING, f"{link} lets go")
    return found


def sensed_task(base: Task, sensors: Mapping[str, Symbol], known: Mapping[str, Expr]) -> Task:
    """Each state takes the first sensors and torques that do not follow from one another."""
    speeds = {shaft: sensors[shaft] for shaft in base.motion.span(sensors).labels}
    torques = {port: known[port] for port in independent_torques(base.workings, known)[0]}
    return replace(base, speeds=speeds, torques=torques)


def require_freewheels(task: Task, block: Block, unlocked: Task) -> None:
    """The sensors must show every locked freewheel at rest, and none overtaking. An unseen one idles."""
    unseen = unseen_freewheels(unlocked.motion, unlocked.speeds)
    turning = [link for link in task.workings.train.freewheels if unlocked.motion.mode(link.a, link.b)]
    if turning and task.slipping:
        raise UndefinedError("with slip, the sensors cannot tell whether a freewheel is at rest")
    for link in (link for link in turning if link not in unseen):
        band = block.let("rest_band", FREEWHEEL_BAND * Add(*map(MAGNITUDE, unlocked.speeds.values())))
        slip = kinematics(unlocked, block).speed(link.a, link.b)
        if link in task.workings.system.links:
            block.reject(Gt(MAGNITUDE(slip), band), Status.FREEWHEELING, f"{link} is not at rest")
        else:
            block.reject(Gt(slip, band), Status.FREEWHEELING, f"{link} cannot overtake")


def speeds(task: Task, block: Block, pairs: Mapping[str, tuple[str, str]]) -> Results:
    if task.slipping:
        if task.workings.train.freewheels:
            raise UndefinedError("with slip, the speeds depend on which freewheels carry load")
        return _loaded(task, block, Wanted(pairs))
    solved = kinematics(task, block)
    return {name: solved.speed(*pair) for name, pair in pairs.items()}


def torques(task: Task, block: Block, ports: Mapping[str, str], links: Mapping[str, str]) -> Results:
    """A held port's torque is that of its hold. The housing's makes all of them sum to zero."""
    system = task.workings.system
    outside: dict[str, dict[Torque, int]] = {
        name: {port: 1} if port in system.ports else {system.held_ports[port]: -1}
        for port, name in ports.items()
        if port != HOUSING
    }
    forms = dict(outside)
    for link in system.train.links.values():
        forms[links[link.name]] = {link: 1} if link in system.links else {}
    if is_proportional(task) or len(system.train.relations) <= _MOST_RELATIONS_FOR_HOUSING:
        forms[ports[HOUSING]] = {torque: -way for form in outside.values() for torque, way in form.items()}
        return _loaded(task, block, Wanted(torques=forms))
    found = dict(_loaded(task, block, Wanted(torques=forms)))
    if outside.keys() <= found.keys():
        found |= {name: block.let(f"port_{name}", found[name]) for name in outside}
        found[ports[HOUSING]] = -Add(*(found[name] for name in outside))
    return found


def machines(task: Task, block: Block, speed_names: Sequence[str], torque_names: Sequence[str]) -> Results:
    """The names are those of both machines, and for the torques then that of the input."""
    ports = (*task.machines, task.workings.system.ports[0])
    wanted = Wanted(
        {name: (machine, HOUSING) for name, machine in zip(speed_names, task.machines, strict=True)},
        {name: {port: 1} for name, port in zip(torque_names, ports, strict=True)},
    )
    require_freewheels(task, block, task)
    return _loaded(task, block, wanted)

"""Exact test vectors for the self-test. They come from the operating-point solver, not from the plan."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, product

from symgear.analyses.operating.result import OperatingPoint
from symgear.analyses.operating.solve import solve
from symgear.base.errors import NoEquilibriumError, SymgearError
from symgear.derivation.derive import derive
from symgear.derivation.motion import Speeds
from symgear.derivation.numbers import ONE, ZERO
from symgear.derivation.workings import Workings
from symgear.model.gearbox import Gearbox
from symgear.render.code.comments import OF_DRIVES
from symgear.render.code.inputs import independent_torques
from symgear.render.code.plan import Entry, Status, Vector
from symgear.render.code.planner import Planner

_SPEEDS = (1500, 430, 2710, 880, 1990, 615)
_TORQUES = (120, -35, 77, -160, 52, 18)


def exact_vectors(planner: Planner, entry: Entry, gearbox: Gearbox) -> Iterator[Vector]:
    """For each state, four quadrants of speed and torque. `gearbox` has the test calibration."""
    # The last sign sets speeds against each other, in case freewheels forbid the first points.
    signs = [(turning, loading, opposed) for opposed, loading, turning in product((1, -1), repeat=3)]
    if not _takes_torques(planner, entry):
        signs = [each for each in signs if each[1] > 0]
    for state, name in planner.state_names.items():
        if not entry.routines[name]:
            yield Vector(name, [ONE] * len(entry.arguments), Status.UNDEFINED, [])
        elif entry.name == "ratio":
            ratio = derive(gearbox)[state].ratio
            yield from [Vector(name, [], Status.OK, [ratio.exact])] if ratio and ratio.exact else []
        else:
            for mode in planner.modes[state]:
                found = (_vector(planner, entry, gearbox, state, mode, each) for each in signs)
                yield from islice(filter(None, found), len(signs) // 2)


def _takes_torques(planner: Planner, entry: Entry) -> bool:
    return any(argument.name in planner.torque_names.values() for argument in entry.arguments)


def _vector(
    planner: Planner, entry: Entry, gearbox: Gearbox, state: str, mode: Workings, signs: tuple[int, int, int]
) -> Vector | None:
    turning, loading, opposed = signs
    if entry.name in OF_DRIVES and mode.structure.kind != "drive":
        return None
    shafts, ports = _givens(planner, entry, mode)
    level = loading * max(planner.options.blend or ONE, ONE)  # far outside the blending band
    speeds = {
        shaft: Fraction(turning * opposed**n * _SPEEDS[n % len(_SPEEDS)]) for n, shaft in enumerate(shafts)
    }
    torques = {port: level * _TORQUES[n % len(_TORQUES)] * on for n, (port, on) in enumerate(ports.items())}
    name, routine = planner.state_names[state], entry.routines[planner.state_names[state]][0]
    values = {planner.torque_names[port]: torque for port, torque in torques.items()}
    nominal = Speeds(mode.motion, speeds)
    values |= {planner.speed_names[shaft]: nominal.of(shaft) or ZERO for shaft in planner.gearbox.shafts}
    arguments = [values.get(argument.name, ZERO) for argument in entry.arguments]
    try:
        point = solve(gearbox, state=state, speeds=speeds, torques=torques)
    except NoEquilibriumError:
        loaded = _takes_torques(planner, entry)
        return Vector(name, arguments, Status.SELF_LOCKED, []) if loaded and not mode.structure.idle else None
    except SymgearError:
        return None
    if any(
        link in mode.system.links and not point.shift_elements[link.name].closed
        for link in mode.train.freewheels
    ):
        return None
    found = _fields(planner, point)
    results = [ZERO if routine.results[f.name] is None else found.get(f.name) for f in entry.results]
    known = [result for result in results if result is not None]
    return Vector(name, arguments, routine.status, known) if len(known) == len(results) else None


def _givens(planner: Planner, entry: Entry, mode: Workings) -> tuple[Sequence[str], Mapping[str, bool]]:
    """The shafts that get a speed, and the ports that get a torque or, with False, zero."""
    source, sink, *others = mode.system.ports
    if entry.name == "machines":
        machines = planner.gearbox.variator.machines if planner.gearbox.variator else ()
        return [source, sink], {sink: True} | {port: False for port in others if port not in machines}
    if entry.name in OF_DRIVES:
        ports = independent_torques(mode, [source, *others])[0]
        return mode.structure.free_speeds, {port: port == source for port in ports}
    loaded = _takes_torques(planner, entry)
    ports = independent_torques(mode, planner.known if loaded else mode.system.ports)[0]
    return mode.motion.span(planner.sensors).labels, dict.fromkeys(ports, loaded)


def _fields(planner: Planner, point: OperatingPoint) -> dict[str, Fraction | None]:
    fields = {planner.speed_names[shaft]: speed for shaft, speed in point.speeds.items()}
    fields |= {planner.torque_names[port]: torque for port, torque in point.torques.items()}
    for name, element in point.shift_elements.items():
        fields |= {planner.slip_names[name]: element.slip, planner.link_names[name]: element.torque}
    t_in, t_out = (point.torques[port] for port in planner.gearbox.all_ports[:2])
    torque_ratio = t_out / t_in if t_in and t_out is not None else None
    return fields | {"efficiency": point.efficiency, "torque_ratio": torque_ratio}

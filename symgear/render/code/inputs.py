"""The states of the freewheels, and the sensors and known torques that generated functions take."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from symgear.analyses.operating.givens import torque_givens
from symgear.base.errors import SymgearError
from symgear.base.names import listing, quoted
from symgear.base.subsets import subsets
from symgear.derivation.motion import Motion, Speeds
from symgear.derivation.numbers import ZERO
from symgear.derivation.state import State
from symgear.derivation.workings import Workings
from symgear.equations import Link
from symgear.render.code.parameters import Parameters

Modes = Mapping[str, Sequence[Workings]]
"""For each state, the ways in which its freewheels can lock. The first has none locked."""
_MOST_ALTERNATIVES = 12


def freewheel_modes(state: State, parameters: Parameters) -> list[Workings]:
    """Leaves out the freewheels that could only lock in parallel with something, or stop every port."""
    context, train = state.workings.context, state.workings.train
    names = [link.name for link in train.freewheels]
    modes = [Workings(context, train.system(state.engaged)) if names else state.workings]
    for locked in subsets(names, least=1):
        mode = Workings(context, train.system((*state.engaged, *locked)))
        if mode.motion.freedom == modes[0].motion.freedom - len(locked) and mode.structure.free_speeds:
            modes.append(mode)
    for mode in modes:
        varied = Motion(mode.system, parameters.varied.ratios)
        if _outline(varied) != _outline(mode.motion):
            raise SymgearError(
                f"how state {quoted(state.name)} moves rests on a coincidence of its ratios, which another "
                "calibration would break. Give values for its teeth and ratios, and do not calibrate them."
            )
    return modes


def _outline(motion: Motion) -> object:
    ports = motion.system.ports
    return motion.freedom, motion.span((*ports, *motion.shafts)).labels, [not motion.mode(p) for p in ports]


def locked_freewheels(mode: Workings) -> list[Link]:
    return [link for link in mode.system.links if link.kind == "freewheel"]


def independent_torques(mode: Workings, ports: Iterable[str]) -> tuple[list[str], list[str]]:
    """The first of these ports whose torques can be chosen, and the ports that would add to them."""
    given = {port: ZERO for port in ports if port in mode.system.ports}
    givens = torque_givens(mode.motion, given, Speeds(mode.motion, {}))
    return list(givens.used), givens.lacking


def unseen_freewheels(motion: Motion, sensors: Iterable[str]) -> list[Link]:
    """Those whose slip does not follow from these speeds."""
    span, freewheels = motion.span(sensors), motion.system.train.freewheels
    return [link for link in freewheels if span.express(motion.mode(link.a, link.b)) is None]


def _unseen_but_loadable(motion: Motion, sensors: Sequence[str]) -> list[Link]:
    """Unseen freewheels carry nothing if each can slip alone while the sensors stand. Two in a row cannot."""
    span, unseen = motion.span(sensors), unseen_freewheels(motion, sensors)
    for link in unseen:
        slip = motion.mode(link.a, link.b)
        if span.express(slip) is not None:
            return unseen
        span.add(str(link), slip)
    return []


def _undetermined(motion: Motion, sensors: Sequence[str], all_shafts: bool) -> list[str]:
    span = motion.span(sensors)
    shafts = [*(motion.shafts if all_shafts else motion.system.ports)]
    shafts += [shaft for link in _unseen_but_loadable(motion, sensors) for shaft in (link.a, link.b)]
    return [shaft for shaft in shafts if span.express(motion.mode(shaft)) is None]


def choose_sensors(modes: Modes, named: Sequence[str] | None, all_shafts: bool) -> list[str]:
    """Without `all_shafts`, only the ports need to be determined, and the freewheels that can be loaded."""
    motions = {state: each[0].motion for state, each in modes.items()}
    gearbox = next(iter(motions.values())).system.train.gearbox

    def gaps(sensors: Sequence[str]) -> dict[str, list[str]]:
        return {state: _undetermined(motion, sensors, all_shafts) for state, motion in motions.items()}

    for shaft in named or ():
        gearbox.require_shaft(shaft)
    machines = gearbox.variator.machines if gearbox.variator else ()
    candidates = sorted(dict.fromkeys((*machines, *gearbox.shafts)), key=gearbox.planets.__contains__)
    serves_torques = not any(_undetermined(motion, named or (), False) for motion in motions.values())
    function = "torques" if serves_torques else "ratio"
    return _choose(named, candidates, gaps, "speed", "a sensor on", "--sensor", function)


def choose_known(modes: Modes, named: Sequence[str] | None) -> list[str]:
    system = next(iter(modes.values()))[0].system
    gearbox, (source, sink, *others) = system.train.gearbox, system.ports

    def gaps(known: Sequence[str]) -> dict[str, list[str]]:
        return {
            state: [port for mode in each for port in independent_torques(mode, known)[1]]
            for state, each in modes.items()
        }

    for port in named or ():
        if port not in system.ports:
            gearbox.require_shaft(port)
            raise SymgearError(
                f"{quoted(port)} takes no torque from outside. Name {listing(system.ports, 'or')} as known."
            )
    machines = [m for m in (gearbox.variator.machines if gearbox.variator else ()) if m in others]
    candidates = list(dict.fromkeys((*machines, source, *others, sink)))
    return _choose(named, candidates, gaps, "torque", "the torque of", "--known", "ratio")


def _choose(
    named: Sequence[str] | None,
    candidates: Sequence[str],
    gaps: Callable[[Sequence[str]], dict[str, list[str]]],
    what: str,
    addition: str,
    flag: str,
    function: str,
) -> list[str]:
    """`function` is one that can do with what was named."""

    def missing(chosen: Sequence[str]) -> int:
        return sum(map(len, gaps(chosen).values()))

    start = list(dict.fromkeys(named or ()))
    chosen, others = list(start), [each for each in candidates if each not in start]
    for candidate in others:
        if missing(chosen):
            chosen.append(candidate)
    for candidate in reversed(chosen[len(start) :]):
        if not missing([each for each in chosen if each != candidate]):
            chosen.remove(candidate)
    if named is None or chosen == start:
        return chosen
    state, open_shafts = next((state, shafts) for state, shafts in gaps(start).items() if shafts)
    singles = [each for each in others if not missing([*start, each])][:_MOST_ALTERNATIVES]
    fix = listing(singles, "or") if singles else listing(chosen[len(start) :])
    served = [name for name, shafts in gaps(start).items() if not shafts]
    fewer_states = f", or keep to {listing(served)} with --state" * bool(served)
    raise SymgearError(
        f"in state {quoted(state)}, the {what} of {listing(dict.fromkeys(open_shafts))} does not follow from "
        f"{listing(start) or 'nothing'}. Add {addition} {fix} with {flag}{fewer_states}, "
        f"or ask only for functions that do without, as with --function {function}."
    )

"""One planetary set with nothing held: the cases of Müller's worksheets."""

from itertools import permutations

from sympy import Expr, Symbol

from symgear.derivation.derive import Derivation, derive
from symgear.derivation.state import State


def is_lone_set(derivation: Derivation) -> bool:
    """Whether the gearbox is one set, given whole or mesh by mesh, whose three shafts are all ports."""
    gearbox, state = derivation.gearbox, next(iter(derivation.values()))
    train = state.workings.train
    carriers = {relation.c for relation in train.relations}
    shiftless = not (train.links or train.holds or gearbox.variator) and len(gearbox.states) == 1
    one_carrier = len(carriers) == 1 and carriers <= set(gearbox.all_ports) and len(gearbox.sets) <= 1
    return shiftless and one_carrier and len(gearbox.all_ports) == 3 and state.kind == "differential"


def two_shafts_running(derivation: Derivation) -> dict[tuple[str, str, str], State]:
    """By input, output and held shaft."""
    gearbox = derivation.gearbox
    return {
        (source, sink, held): next(
            iter(derive(gearbox.using(input=source, output=sink, hold=held), teeth=derivation.teeth).values())
        )
        for held, source, sink in permutations(gearbox.all_ports)
    }


def speed_ratios(state: State, k: Symbol) -> list[tuple[Expr, Expr]]:
    """The third shaft's speed over each free one, in k = n_input/n_output, the ratio of the two free ones."""
    first, second = (state.workings.train.symbols.speed[port] for port in state.free_speeds)
    third = state.speeds[state.equations.ports[2]]
    assert third is not None
    speed, name = third.expanded(), Symbol(third.name)
    return [
        (name / first, speed.xreplace({first: 1, second: 1 / k})),
        (name / second, speed.xreplace({first: k, second: 1})),
    ]

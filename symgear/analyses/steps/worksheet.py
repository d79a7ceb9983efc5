"""One planetary set with nothing held: the cases of Müller's worksheets."""

from itertools import permutations

from sympy import Expr, Symbol

from symgear.derivation.derive import Derivation, derive
from symgear.derivation.state import State
from symgear.model.gearbox import Gearbox
from symgear.model.parts import RatioSet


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


def ratio_conversions() -> dict[Symbol, dict[Symbol, Expr]]:
    """Each of the six ratios between the shafts 1, 2 and 3, in terms of each of them."""
    cases = list(permutations("123"))
    names = {case: Symbol(f"i_{case[0]}{case[1]}") for case in cases}
    any_set = RatioSet(shafts=("1", "2"), carrier="3", i0=names[cases[0]].name)
    gearbox = Gearbox(input="1", output="2", ports=["3"], sets={"A": any_set})
    states = two_shafts_running(derive(gearbox))
    table: dict[Symbol, dict[Symbol, Expr]] = {name: {} for name in names.values()}
    # The relation has the same form whichever shaft is called the carrier, so renaming gives each column.
    for known in cases:
        for wanted in cases:
            source, sink, held = (str(1 + known.index(shaft)) for shaft in wanted)
            ratio = states[source, sink, held].ratio
            assert ratio is not None
            table[names[wanted]][names[known]] = ratio.formula.xreplace({names[cases[0]]: names[known]})
    return table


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

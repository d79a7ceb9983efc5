"""What generated code says about itself: purposes, formulas, rules and operation counts."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from sympy import Expr

from symgear.base.names import counted, listing, quoted
from symgear.base.numbers import decimal_text, exact_text
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.derivation.workings import Workings
from symgear.notation.printer import fraction_parts
from symgear.notation.text import as_text
from symgear.render.code.plan import Choose, Loop, Routine, Statement, expressions

OF_DRIVES = ("ratio", "torque_ratio", "efficiency")
PURPOSES = {
    "ratio": ["Speed ratio i = n_input / n_output, without unit. Undefined in a state that is not a drive."],
    "torque_ratio": [
        "Torque ratio mu = T_output / T_input, without unit, for the direction in which power flows.",
        "It is -i at zero input torque. Undefined in a state that is not a drive.",
    ],
    "efficiency": [
        "Efficiency eta = power delivered / power supplied, from 0 to 1, whichever shaft drives.",
        "It is 1 where no power is supplied. Undefined in a state that is not a drive.",
    ],
    "speeds": [
        "Every shaft's speed and every shift element's slip, from n_a - n_c = i0 (n_b - n_c) for each gear.",
        "A state uses the first arguments that it needs, and computes the others.",
    ],
    "torques": [
        "Steady torques with losses, from T_a : T_b : T_c = 1 : -i0 eta^w : i0 eta^w - 1 for each gear.",
        "A state uses the first arguments that it needs, and computes the others. So a torque that was",
        "passed in comes back changed where the gearbox cannot take it, as in neutral.",
    ],
    "machines": [
        "Machine speeds and torques, and the input torque, for a demanded output. The machines' powers",
        "balance through the variator, eta^w P_a + P_b = 0. Undefined in a state that is not a power split.",
    ],
}
_MOST_RELATIONS_WRITTEN = 12


def rules(blend: Fraction | None, freewheels: bool) -> list[str]:
    lines = [
        "Speeds are in rpm and torques in N m. A torque acts on its shaft from outside, so power is positive "
        "going in, and a load on an output that turns forwards is negative.",
        "A gear's power direction w is the sign of its rolling power, with the torques with losses. "
        "Of several consistent sets of directions, the one that loses least counts.",
        "A gear that does not roll or carries no load has no loss, and a drag at rest has no torque. So "
        "standstill gives the torques without losses.",
    ]
    if blend:
        lines.append(
            f"Losses fade in smoothly over the first {decimal_text(blend)} W of known torque times speed. "
            "Beyond that the results are exact."
        )
    if freewheels:
        lines += [
            "speeds does not judge freewheels, so that noise cannot make it fail. A freewheel's slip is "
            "negative while it overruns. One clearly above zero means a fault or the wrong state.",
            "In torques, a freewheel holds if its load presses it shut and its slip is within 1 % of the "
            "sensors' speeds added up. A positive slip beyond that gives FREEWHEELING. Else it overruns, "
            "which is a success: the results are those of the open gearbox, and a torque that was passed in "
            "but finds no support comes back as 0, or as what the drags take.",
            "torque_ratio and efficiency take the state as driving, and give FREEWHEELING for a speed or "
            "torque with which it cannot.",
        ]
    return lines


def folded(values: Mapping[str, Fraction]) -> list[str]:
    def text(value: Fraction) -> str:
        return decimal_text(value, 12) if (value * 10**6).denominator == 1 else exact_text(value)

    listed = ", ".join(f"{name}={text(value)}" for name, value in values.items())
    return [f"Folded into the constants: {listed}."] if values else []


def state_summary(state: State) -> str:
    closed = f" with {listing(state.engaged)} closed" if state.engaged else ""
    return f"{quoted(state.name)}: {state.kind.replace('_', ' ')}{closed}"


def formulas(function: str, state: State, mode: Workings, locked: Sequence[str]) -> list[str]:
    """The heading of a routine, with the closed forms as `symgear derive` gives them."""
    heading = f"State {quoted(state.name)}" + (f", with {listing(locked)} locked." if locked else ".")
    if len(mode.train.relations) > _MOST_RELATIONS_WRITTEN:
        return [heading]
    own = state if mode is state.workings else State(mode.context, state.name, state.engaged, mode.system)
    ports = mode.system.ports
    quantities: Iterable[Quantity | None] = ()
    if function in OF_DRIVES:
        quantities = [getattr(own, function)]
    elif function in ("speeds", "machines"):
        quantities = [own.speeds[port] for port in ports if port not in own.free_speeds]
    elif function == "torques":
        quantities = [own.torques[port] for port in ports if port not in own.free_torques]
    return [heading, *(line for quantity in quantities if quantity for line in _with_terms(quantity))]


def _with_terms(quantity: Quantity) -> list[str]:
    terms = [f"  where {symbol} = {as_text(term)}" for symbol, term in quantity.where]
    return [f"{quantity.name} = {as_text(quantity.formula)}", *terms]


def operations(routines: Iterable[Sequence[Routine]]) -> str:
    """Of the costliest of these chains of routines, if every loop runs to its end."""
    costs = [sum(map(_routine_cost, chain), Counter[str]()) for chain in routines]
    worst = max(costs, key=lambda cost: cost.total(), default=Counter[str]())
    parts = [counted(worst[kind], kind) for kind in ("multiplication", "division", "addition") if worst[kind]]
    return f"At most {', '.join(parts)}." if parts else "No arithmetic."


def _routine_cost(routine: Routine) -> Counter[str]:
    return _body_cost(routine.body) + _total(value for value in routine.results.values() if value is not None)


def _body_cost(body: Iterable[Statement]) -> Counter[str]:
    cost: Counter[str] = Counter()
    for statement in body:
        if isinstance(statement, Loop):
            cost.update({kind: n * statement.count for kind, n in _body_cost(statement.body).items()})
        elif isinstance(statement, Choose):
            branches = [statement.otherwise, *(values for _, values in statement.cases)]
            cost += max((_total(values.values()) for values in branches), key=lambda each: each.total())
        else:
            cost += _total(expressions([statement]))
    return cost


def _total(parts: Iterable[Expr]) -> Counter[str]:
    return sum(map(_cost, parts), Counter[str]())


def _cost(expression: Expr) -> Counter[str]:
    if expression.is_Add:
        return _total(expression.args) + Counter(addition=len(expression.args) - 1)
    if not (expression.is_Mul or expression.is_Pow):
        return _total(expression.args)
    scale, rest = expression.as_coeff_Mul()
    above, below = fraction_parts(rest)
    top, bottom = (sum(int(exponent) for _, exponent in side) for side in (above, below))
    products = max(top + (abs(scale) != 1) - 1, 0) + max(bottom - 1, 0)
    own = Counter(multiplication=products, division=int(bottom > 0))
    return own + _total(base for base, exponent in (*above, *below) for _ in range(int(exponent)))

"""The sign of each rolling power and why, and the values for which those signs hold."""

import operator
from dataclasses import dataclass, replace
from fractions import Fraction

from sympy import Expr, Symbol

from symgear.analyses.regimes.regimes import Conditions, Regime, Regimes, regimes
from symgear.base.arithmetic import evaluate
from symgear.base.errors import SymgearError
from symgear.base.numbers import sign
from symgear.derivation.details import Details
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.derivation.writer import Reading, Recipe, Writer
from symgear.equations import Relation
from symgear.model.symbols import Symbols

_MOST_RELATIONS_FOR_REGIMES = 6


@dataclass(frozen=True)
class RollingPower:
    """At shaft a of a set or mesh, while the input turns at 1 with a torque of 1, or of -1 backwards."""

    relation: Relation
    speed: Fraction | None
    """n_a - n_c. None where it rests on a missing value or is undetermined; the torque likewise."""
    torque: Fraction | None
    speed_sign: int | None
    """None for an idling shaft."""
    torque_sign: int
    w: int

    @property
    def power(self) -> Fraction | None:
        if self.w == 0:
            return Fraction(0)
        return None if self.speed is None or self.torque is None else self.speed * self.torque


def rolling_powers(state: State, backwards: bool) -> list[RollingPower]:
    """Of a drive, without drag. None at all where that direction locks or the numbers do not decide it."""
    workings = state.workings
    direction = workings.backward if backwards else workings.forward
    flow = direction.flow
    if flow is None or not direction.decided or (backwards and state.coasting):
        return []
    details = Details(workings.context, workings.forms, direction)
    source, symbols = workings.system.ports[0], workings.train.symbols
    powers = []
    for relation, rolling in flow.rolling.items():
        speed = _share(details.speed("n", relation.a, relation.c), symbols.speed[source])
        torque = _share(details.load(relation), symbols.torque[source])
        signs = None if rolling is None else sign(rolling), sign(flow.loads[relation])
        torque = -torque if torque and backwards else torque
        powers.append(RollingPower(relation, speed, torque, *signs, flow.w[relation]))
    return powers


def _share(quantity: Quantity | None, free: Symbol) -> Fraction | None:
    if quantity is None:
        return None
    return quantity.per[free.name].exact if free.name in quantity.per else Fraction(0)


def rolling_speed(state: State, relation: Relation) -> Quantity | None:
    """n_a - n_c in the free speeds."""
    return state.workings.details.speed("n", relation.a, relation.c)


def backward_torque_ratio(state: State) -> Quantity:
    """T_out/T_in while the output drives: the formula of μ, with the directions of that flow."""
    workings = state.workings
    recipe = Recipe([workings.ratio(Reading.TORQUE, backwards=True)], operator.neg, workings.backward.certain)
    return Writer(workings.context).quantity("mu_back", recipe)


def reversed_efficiency(state: State) -> Quantity | None:
    """Of a self-locking drive: η_back with every rolling power reversed, if that shows the lock by η ≤ 0."""
    back, forward = state.efficiency_back, state.efficiency
    if back is None or forward is None or not state.self_locking:
        return None
    trial = replace(back, w={symbol: -(forward.w.get(symbol) or 0) for symbol in back.w})
    value = state.workings.train.symbols.value(trial.expanded(resolved=True))
    return replace(trial, exact=value) if value is not None and value <= 0 else None


def listed_regimes(state: State) -> Regimes | None:
    """None where the train is too large for the list to come quickly."""
    workings = state.workings
    if state.kind == "drive" and len(workings.forms.ratio.variables) > _MOST_RELATIONS_FOR_REGIMES:
        return None
    try:
        return regimes(state)
    except SymgearError:
        return None


def holding_regime(found: Regimes, loaded: str, quantity: Quantity) -> Regime | None:
    """The regime of the given numbers in which `loaded` takes power, with this quantity's directions."""
    alike = [r for r in found if r.outputs == (loaded,) and all(r.w[s] == w for s, w in quantity.w.items())]
    possible = [regime for regime in alike if regime.applies is not False]
    return min(possible, key=lambda regime: (not regime.applies, len(regime.conditions)), default=None)


def open_conditions(conditions: Conditions, found: Regimes, symbols: Symbols) -> Conditions | None:
    """Those that the given numbers leave open. None if the numbers break one."""
    values = {symbol: value for symbol, value in symbols.values.items() if value is not None}
    remaining = []
    for condition in conditions:
        margin: Expr = (condition.gts - condition.lts).xreplace(dict(found.where))
        if not margin.free_symbols <= values.keys():
            remaining.append(condition)
        elif evaluate(margin, values) <= 0:
            return None
    return tuple(remaining)

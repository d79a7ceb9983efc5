"""The public entry to operating points: reads the givens, fills in what is missing, iterates losses."""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from typing import Any

from sympy import Dummy, S

from symgear.analyses.operating.problem import Problem
from symgear.analyses.operating.result import OperatingPoint
from symgear.base.errors import SymgearError
from symgear.base.names import listing, quoted, suggestion
from symgear.base.units import RAD_PER_S_IN_RPM, read_speed, read_torque
from symgear.derivation.numbers import ONE, ZERO
from symgear.equations import Friction, Train
from symgear.files.reader import Source, as_gearbox
from symgear.model.gearbox import Gearbox
from symgear.model.parts import HOUSING, Value
from symgear.model.symbols import Point

LossFunction = Callable[[float, float], float]
"""From a load in N·m and a speed in rpm, both without sign, to a loss in W."""
_MOST_ITERATIONS = 200


def solve(
    gearbox: Source,
    *,
    speeds: Mapping[str, Value] | None = None,
    torques: Mapping[str, Value] | None = None,
    state: str | None = None,
    losses: Mapping[str, LossFunction] | None = None,
    tolerance: float = 1e-9,
) -> OperatingPoint:
    """All speeds, torques and powers, from enough speeds (rpm) and torques (N·m).

    `losses` adds a loss function to a set, mesh or drag. They are iterated until no loss torque changes by
    more than `tolerance` times the largest torque.
    """
    loaded = as_gearbox(gearbox)
    name = loaded.require_state(state)
    given_speeds = _read(speeds or {}, "speed", read_speed)
    for shaft in given_speeds:
        loaded.require_shaft(shaft)
    loaded, given_speeds = _hold_ports_by_speed(loaded, given_speeds)
    given_torques = _read(torques or {}, "torque", read_torque)
    for shaft in given_torques:
        _require_port(loaded, shaft)
    problem = Problem(Train(loaded), name, given_speeds, given_torques)
    return _despite_missing_values(loaded, lambda point: _iterate(problem, point, losses or {}, tolerance))


def _read(given: Mapping[str, Value], what: str, read: Callable[[object], Fraction]) -> dict[str, Fraction]:
    values = {}
    for shaft, value in given.items():
        try:
            values[str(shaft)] = read(value)
        except SymgearError as error:
            raise SymgearError(f"the {what} of {quoted(str(shaft))}: {error}") from None
    return values


def _require_port(gearbox: Gearbox, shaft: str) -> None:
    if shaft not in (*gearbox.all_ports, HOUSING):
        gearbox.require_shaft(shaft)
        raise SymgearError(
            f"{quoted(shaft)} takes no torque from outside. Give a torque for "
            f"{listing(gearbox.all_ports, 'or')}, or add the shaft to ports in the file."
        )


def _hold_ports_by_speed(
    gearbox: Gearbox, speeds: dict[str, Fraction]
) -> tuple[Gearbox, dict[str, Fraction]]:
    """A held port is one at speed zero, and keeps its own torque."""
    held = [shaft for shaft in gearbox.hold if shaft in gearbox.all_ports]
    if turning := [shaft for shaft in held if speeds.get(shaft)]:
        raise SymgearError(f"{listing(turning)} is both held and given a speed. Leave one of them out.")
    if not held:
        return gearbox, speeds
    released = replace(gearbox, hold=[shaft for shaft in gearbox.hold if shaft not in held])
    return released, dict.fromkeys(held, ZERO) | speeds


def _despite_missing_values(gearbox: Gearbox, compute: Callable[[Point], OperatingPoint]) -> OperatingPoint:
    """Solves with two sets of stand-ins. What differs between them rests on a missing value."""
    symbols = gearbox.symbols
    ideal = {"eta": ONE, "slip": ZERO}
    assumed = {
        symbol: ideal[symbols.roles[symbol]]
        for symbol in symbols.missing
        if symbols.roles.get(symbol) in ideal
    }
    needed = [
        s.name for s in symbols.missing if symbols.roles.get(s) not in (*ideal, "z_planet", "module", None)
    ]
    # A drag can stick and a freewheel overrun for both stand-ins, which would hide what they depend on.
    if drags := [s.name for s in symbols.missing if symbols.roles.get(s) in ("torque", "viscous")]:
        raise _needs(drags)
    outcomes: list[OperatingPoint | SymgearError] = []
    for point in symbols.assuming(assumed)[: 1 + (len(assumed) < len(symbols.missing))]:
        try:
            outcomes.append(compute(point))
        except SymgearError as error:
            outcomes.append(error)
    first, last = outcomes[0], outcomes[-1]
    if isinstance(first, SymgearError) and str(first) == str(last):
        raise first
    if (
        isinstance(first, SymgearError)
        or isinstance(last, SymgearError)
        or _essentials(gearbox, first) != _essentials(gearbox, last)
    ):
        raise _needs(needed)
    result: OperatingPoint = _agreed(first, last)
    notes = [
        f"No value for {listing(symbol.name for symbol in missing)}: counted as {value}."
        for value in ideal.values()
        if (missing := [symbol for symbol in assumed if assumed[symbol] == value])
    ]
    circulating = first.circulating if first.circulating == last.circulating else ()
    return replace(result, circulating=circulating, notes=(*notes, *first.notes))


def _needs(names: list[str]) -> SymgearError:
    return SymgearError(
        f"this point needs a value for {listing(names)}. Add it under [parameters], or use --set."
    )


def _essentials(gearbox: Gearbox, point: OperatingPoint) -> list[object]:
    couplings = [*(point.shift_elements[name] for name in gearbox.freewheels), *point.drags.values()]
    return [point.torques, [point.speeds[port] for port in point.powers], [each.slip for each in couplings]]


def _agreed(one: Any, other: Any) -> Any:
    """The same structure with None wherever the two differ."""
    if one == other:
        return one
    if is_dataclass(one) and not isinstance(one, type) and other is not None:
        return replace(
            one, **{f.name: _agreed(getattr(one, f.name), getattr(other, f.name)) for f in fields(one)}
        )
    if isinstance(one, Mapping):
        return {key: _agreed(entry, other[key]) for key, entry in one.items()}
    return tuple(map(_agreed, one, other)) if isinstance(one, tuple) else None


def _iterate(
    problem: Problem, point: Point, losses: Mapping[str, LossFunction], tolerance: float
) -> OperatingPoint:
    """Each loss function acts as a virtual brake, whose torque is updated from the last solution."""
    brakes = {name: _virtual_brake(problem.train, name) for name in losses}
    sizes = dict.fromkeys(brakes, 0.0)
    for iteration in range(1, _MOST_ITERATIONS + 1):
        result = problem.solve(point, {brakes[name]: (Fraction(size), ZERO) for name, size in sizes.items()})
        if not losses:
            return result
        updated = {name: _brake_torque(name, losses[name], brakes[name], result) for name in brakes}
        change = max(abs(updated[name] - sizes[name]) for name in brakes)
        if change <= tolerance * max(abs(float(torque or 0)) for torque in result.torques.values()):
            note = f"The loss functions converged to {tolerance:g} in {iteration} iterations."
            return replace(result, notes=(*result.notes, note))
        sizes = updated
        if change > 1e100:
            break
    raise SymgearError(
        f"the loss functions do not converge to {tolerance:g}: after {iteration} iterations a loss torque "
        f"still changes by {change:.3g} N·m. A loss that outgrows its load has no equilibrium; "
        "check its size."
    )


def _virtual_brake(train: Train, name: str) -> Friction:
    places = {drag.name: (drag.a, drag.b) for drag in train.drags} | {
        r.name: (r.a, r.c) for r in train.relations
    }
    if name not in places:
        raise SymgearError(f"there is no set, mesh or drag {quoted(name)}. {suggestion(name, places)}")
    return Friction("drag", f"{name}.loss", *places[name], Dummy(), S.Zero, S.Zero, Dummy())


def _brake_torque(name: str, loss: LossFunction, brake: Friction, result: OperatingPoint) -> float:
    gear = {**result.sets, **result.meshes}.get(name)
    load = gear.torques[brake.a] if gear else next(iter(result.torques.values()))
    speed = result.drags[brake.name].slip
    if load is None:
        raise SymgearError(
            f"statics does not fix the load of {quoted(name)}, so it can have no loss function."
        )
    if not speed:
        return 0.0
    power = float(loss(float(abs(load)), float(abs(speed))))
    if not (math.isfinite(power) and power >= 0):
        raise SymgearError(
            f"the loss function of {quoted(name)} returned {power}. It must return watts, 0 or more."
        )
    return power * float(RAD_PER_S_IN_RPM / abs(speed))

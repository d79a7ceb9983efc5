"""Checks that the numbers of a gearbox are physically possible."""

from collections.abc import Iterator
from fractions import Fraction

from sympy import Expr

from symgear.base.arithmetic import evaluate
from symgear.base.errors import Problem
from symgear.base.names import quoted
from symgear.base.numbers import decimal_text
from symgear.model.parts import Description, PlanetarySet
from symgear.model.symbols import Symbols, field_of


def value_problems(description: Description, symbols: Symbols) -> Iterator[Problem]:
    for key, expression in symbols.slots.items():
        number = symbols.value(expression)
        if number is not None:
            if not _follows_from_teeth(description, key) and (fault := _range_fault(field_of(key), number)):
                # Point to the parameter, so that one wrong value is reported once.
                yield Problem(symbols.origins.get(expression, key)[:3], fault)
        elif _divides_by_zero(expression, symbols):
            yield Problem(key[:3], "this divides by zero. Check the values in it.")
    yield from _gear_problems(description, symbols)
    yield from _mesh_problems(description, symbols)
    for name, part in description.sets.items():
        if isinstance(part, PlanetarySet):
            sun, ring = (symbols.value(symbols.slots["sets", name, key]) for key in ("z_sun", "z_ring"))
            if sun and ring and abs(ring) < sun:
                message = f"the ring has fewer teeth ({abs(ring)}) than the sun ({sun}). Are they swapped?"
                yield Problem(("sets", name, "z_ring"), message)
    for name, drag in description.drags.items():
        if drag.torque is None and drag.viscous is None:
            yield Problem(("drags", name), "the drag has no size. Add torque = … or viscous = ….")
    yield from _mistyped_parameters(symbols)


def wheel_size(symbols: Symbols, gear: str) -> Expr:
    """A gear's teeth or diameter, with the sign that was typed. None only for a faulty gear."""
    return symbols.slots.get(("gears", gear, "z"), symbols.slots.get(("gears", gear, "d")))


def typed_negative(symbols: Symbols, size: Expr) -> bool:
    return (symbols.value(size) or 0) < 0


def is_internal(description: Description, symbols: Symbols, gear: str) -> bool:
    return bool(description.gears[gear].internal) or typed_negative(symbols, wheel_size(symbols, gear))


def _follows_from_teeth(description: Description, key: tuple[str, ...]) -> bool:
    return key[-1] == "i0" and isinstance(description.sets[key[1]], PlanetarySet)


def _divides_by_zero(expression: Expr, symbols: Symbols) -> bool:
    try:
        evaluate(expression, symbols.samples[0])
    except ZeroDivisionError:
        return True
    except KeyError:  # a symbol in it is at fault, and is reported itself
        pass
    return False


def _range_fault(field: str, number: Fraction) -> str | None:
    shown = decimal_text(number)
    as_share = f"Write {decimal_text(number / 100)} for {shown} %."
    if field == "eta" and not 0 < number <= 1:
        fix = as_share if 1 < number <= 100 else "Write one such as 0.98."
        return f"an efficiency must be above 0 and at most 1, not {shown}. {fix}"
    if field == "slip" and not 0 <= number < 1:
        fix = as_share if 1 <= number < 100 else "Write one such as 0.01."
        return f"slip must be at least 0 and below 1, not {shown}. {fix}"
    if field.startswith("z"):
        if number == 0:
            return "a gear cannot have zero teeth. Give its tooth count, or a name to keep it a symbol."
        if number.denominator != 1:
            return f"a tooth count must be a whole number, not {shown}. Round it, or use a diameter or i0."
        if number < 0 and field in ("z_sun", "z_planet"):
            return f"only a ring's teeth can count negative. Write {decimal_text(-number)}."
    if field in ("i0", "d") and number == 0:
        return f"{field} cannot be zero. Give its value, or a name to keep it a symbol."
    if field in ("torque", "viscous") and number < 0:
        return f"a drag always acts against the motion. Write its size, {decimal_text(-number)}."
    if field == "module" and number <= 0:
        return f"a module must be above 0, not {shown}. Write it in mm."
    return None


def _gear_problems(description: Description, symbols: Symbols) -> Iterator[Problem]:
    for name, gear in description.gears.items():
        if gear.z is None and gear.d is None:
            message = 'this key is missing. Add z = a number, or a name such as "z_1" to keep it a symbol.'
            yield Problem(("gears", name, "z"), message)
        elif gear.z is not None and gear.d is not None:
            yield Problem(("gears", name, "d"), "a gear has teeth z or a diameter d. Remove one.")
        elif gear.internal is False and is_internal(description, symbols, name):
            message = "a negative size means an internal gear. Remove internal = false, or the minus sign."
            yield Problem(("gears", name, "internal"), message)


def _mesh_problems(description: Description, symbols: Symbols) -> Iterator[Problem]:
    for name, mesh in description.meshes.items():
        key = ("meshes", name, "gears")
        if any(wheel_size(symbols, gear) is None for gear in mesh.gears):
            continue
        a, b = mesh.gears
        internal = [gear for gear in mesh.gears if is_internal(description, symbols, gear)]
        sizes = {gear: symbols.value(wheel_size(symbols, gear)) for gear in mesh.gears}
        if len(internal) == 2:
            message = f"{quoted(a)} and {quoted(b)} are both internal and cannot mesh. Make one external."
            yield Problem(key, message)
        elif (description.gears[a].z is None) != (description.gears[b].z is None):
            yield Problem(key, "one wheel has teeth and the other a diameter. Give both z, or both d.")
        elif internal and (ring := sizes[internal[0]]) and abs(ring) < max(s or 0 for s in sizes.values()):
            message = (
                f"the internal gear {quoted(internal[0])} is smaller than the gear inside it. "
                "Check which one is internal."
            )
            yield Problem(key, message)


def _mistyped_parameters(symbols: Symbols) -> Iterator[Problem]:
    def letters(name: str) -> str:
        return name.casefold().replace("_", "")

    unused = {letters(symbol.name): symbol for symbol in symbols.origins if symbol not in symbols.roles}
    for key, expression in symbols.slots.items():
        for symbol in sorted(expression.free_symbols, key=str):
            meant = unused.get(letters(symbol.name))
            if meant is not None and symbols.definitions[symbol] is None and symbol not in symbols.origins:
                message = f"{quoted(symbol.name)} has no value. Did you mean {quoted(meant.name)}?"
                yield Problem(key[:3], message)

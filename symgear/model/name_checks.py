"""Checks that the names of a gearbox refer to something, and that no shaft is mistyped."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher

from symgear.base.errors import Key, Problem
from symgear.base.names import quoted, suggestion
from symgear.model.parts import HOUSING, Description, PlanetarySet

_MEANS_HOUSING = {HOUSING, "ground", "gnd", "fixed", "gehäuse", "gehaeuse", "gestell"}
_MAY_MEAN_HOUSING = {"frame", "case", "casing", "chassis", "base"}


def reference_problems(description: Description, dropped: set[Key]) -> Iterator[Problem]:
    """`dropped` holds entries that are already reported, so that references to them are not."""

    def reported(name: str, *tables: str) -> bool:
        return any((table, name) in dropped or (table,) in dropped for table in tables)

    for name, mesh in description.meshes.items():
        for gear in mesh.gears:
            if gear not in description.gears and not reported(gear, "gears"):
                message = f"there is no gear {quoted(gear)}. {suggestion(gear, description.gears)}"
                yield Problem(("meshes", name, "gears"), message)
    shiftable = [*description.clutches, *description.brakes]
    for state, engaged in description.states.items():
        for name in engaged:
            if name in description.freewheels:
                message = f"the freewheel {quoted(name)} locks by itself. Remove it from the state."
                yield Problem(("states", state), message)
            elif name not in shiftable and not reported(name, "clutches", "brakes"):
                message = f"there is no clutch or brake {quoted(name)}. {suggestion(name, shiftable)}"
                yield Problem(("states", state), message)
    for namespace in (("sets", "meshes"), ("clutches", "brakes", "freewheels")):
        seen: dict[str, str] = {}
        for table in namespace:
            for name in getattr(description, table):
                if seen.setdefault(name, table) != table:
                    yield Problem((table, name), f"[{seen[name]}] has this name too. Rename one.")
    yield from _misplaced_shafts(description)


def _misplaced_shafts(description: Description) -> Iterator[Problem]:
    for name, part in description.sets.items():
        members = [*part.shafts, part.carrier]
        if len(set(members)) < 3:
            twice = quoted(max(members, key=members.count))
            yield Problem(
                ("sets", name), f"{twice} is two members of this set. Give it three different shafts."
            )
    if description.input and description.input == description.output:
        yield Problem(("output",), "input and output are the same shaft. Choose two different ones.")
    for key, shaft in _mentions(description):
        if shaft == HOUSING and (
            key[0] in ("input", "output", "ports", "variator", "brakes") or _planet(key)
        ):
            yield Problem(key, "the housing stands still and cannot be used here. Name a shaft that turns.")


def _planet(key: Key) -> bool:
    return key[0] == "planets" and len(key) == 2


def _mentions(description: Description) -> Iterator[tuple[Key, str]]:
    for name, part in description.sets.items():
        keys = ("sun", "ring") if isinstance(part, PlanetarySet) else ("shafts", "shafts")
        for key, shaft in zip((*keys, "carrier"), (*part.shafts, part.carrier), strict=True):
            yield ("sets", name, key), shaft
    for name, gear in description.gears.items():
        yield ("gears", name, "shaft"), gear.shaft
    for name, planet in description.planets.items():
        yield ("planets", name), name
        yield ("planets", name, "carrier"), planet.carrier
    for name, mesh in description.meshes.items():
        if mesh.carrier:
            yield ("meshes", name, "carrier"), mesh.carrier
    lists: dict[Key, tuple[str, ...]] = {
        **{("clutches", name): pair for name, pair in description.clutches.items()},
        **{("freewheels", name): pair for name, pair in description.freewheels.items()},
        **{("brakes", name): (shaft,) for name, shaft in description.brakes.items()},
        **{("drags", name, "shafts"): drag.shafts for name, drag in description.drags.items()},
        ("variator", "machines"): description.variator.machines if description.variator else (),
        ("input",): (description.input,),
        ("output",): (description.output,),
        ("ports",): tuple(description.ports),
        ("hold",): tuple(description.hold),
    }
    yield from ((key, shaft) for key, shafts in lists.items() for shaft in shafts if shaft)


class ShaftCheck:
    """Shafts exist by being named, so a slip of the finger makes a new one. This finds those."""

    def __init__(self, description: Description, contacts: dict[str, int]) -> None:
        """`contacts` counts the sets, meshes, clutches and freewheels that act on each shaft."""
        self._description = description
        self._contacts = contacts
        self._mentions: dict[str, list[Key]] = defaultdict(list)
        for key, shaft in _mentions(description):
            self._mentions[shaft].append(key)

    def misspellings(self) -> Iterator[Problem]:
        first_spelling: dict[str, str] = {}
        for shaft in sorted(self._mentions, key=lambda shaft: -len(self._mentions[shaft])):
            key, folded = self._mentions[shaft][0], shaft.casefold()
            if shaft == HOUSING:
                continue
            if folded == HOUSING or (folded in _MEANS_HOUSING and shaft not in self._description.all_ports):
                yield Problem(
                    key, f'{quoted(shaft)} would be a turning shaft. Write "{HOUSING}" for the frame.'
                )
            elif first_spelling.setdefault(folded, shaft) != shaft:
                other = quoted(first_spelling[folded])
                yield Problem(key, f"{quoted(shaft)} and {other} differ only in case. Use one spelling.")

    def loose_ends(self, spared: set[str]) -> tuple[list[Problem], list[Problem]]:
        """Errors, then warnings. A member that hangs loose is legal, unless its name looks like a slip."""
        errors, warnings = [], []
        touched = [shaft for shaft in self._mentions if self._contacts.get(shaft)]
        for shaft, keys in self._mentions.items():
            if shaft == HOUSING or shaft in spared:
                continue
            if not self._contacts.get(shaft):
                hint = suggestion(shaft, dict.fromkeys([*touched, HOUSING]))
                message = f"the shaft {quoted(shaft)} touches no set, mesh or clutch. {hint}"
                errors.append(Problem(keys[0], message))
            elif self._contacts[shaft] == 1 and len(keys) == 1:
                loose = f"the shaft {quoted(shaft)} is named only here, so it can carry no torque."
                if meant := _meant(shaft, [*self._mentions, HOUSING]):
                    fix = f"Did you mean {quoted(meant)}? If not, give it a more distinct name."
                    errors.append(Problem(keys[0], f"{loose} {fix}"))
                else:
                    warnings.append(Problem(keys[0], f"{loose} Check its name, or connect or hold it."))
            elif self._contacts[shaft] == 1 and {key[0] for key in keys} == {"clutches", "brakes"}:
                message = f"the shaft {quoted(shaft)} acts on no gear. If it is a carrier, add [planets]."
                warnings.append(Problem(keys[0], message))
        meshed = {gear for mesh in self._description.meshes.values() for gear in mesh.gears}
        for gear in self._description.gears:
            if gear not in meshed:
                warnings.append(Problem(("gears", gear), "this gear is in no mesh. Add one under [meshes]."))
        return errors, warnings


def forgotten_planets(description: Description, carriers: dict[str, str]) -> Iterator[Problem]:
    """A lone wheel that meshes both with a planet and on a fixed axis. `carriers` is by mesh."""
    uses = Counter(shaft for _, shaft in _mentions(description))
    seen: dict[str, set[str]] = defaultdict(set)
    for name, mesh in description.meshes.items():
        for gear in mesh.gears:
            seen[gear].add(carriers[name])
    for gear, bodies in seen.items():
        shaft = description.gears[gear].shaft
        if len(bodies) > 1 and HOUSING in bodies and uses[shaft] == 1:
            message = (
                f"this gear is taken to turn about the axis of {quoted(min(bodies - {HOUSING}))}. "
                f"If {quoted(shaft)} is a planet, add it under [planets]."
            )
            yield Problem(("gears", gear), message)


def _meant(shaft: str, others: list[str]) -> str | None:
    if shaft.casefold() in _MAY_MEAN_HOUSING:
        return HOUSING
    return next((other for other in others if other != shaft and _is_slip(shaft, other)), None)


def _is_slip(typed: str, other: str) -> bool:
    """True for 'carier' beside 'carrier'; false for names of a series, such as 'ring_a' and 'ring_b'."""
    if min(len(typed), len(other)) < 4 or re.findall(r"\d+", typed) != re.findall(r"\d+", other):
        return False
    if abs(len(typed) - len(other)) > 1 or typed[:-1] in (other, other[:-1]) or typed == other[:-1]:
        return False
    return typed[0] == other[0] and SequenceMatcher(None, typed, other).ratio() >= 0.82

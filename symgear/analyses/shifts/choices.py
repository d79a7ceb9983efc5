"""Every choice of input, output and held members of a train without shift elements."""

from dataclasses import dataclass, field, fields, replace
from itertools import combinations, permutations
from math import comb
from typing import Any

from symgear.base.errors import SymgearError
from symgear.derivation.derive import derive
from symgear.derivation.motion import Motion
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.derivation.structure import Kind
from symgear.derivation.writer import Context
from symgear.equations import Train
from symgear.model.gearbox import Gearbox
from symgear.model.graph import support
from symgear.model.parts import HOUSING, PlanetarySet

MOST_CHOICES = 1000
_LONGEST_NAME = 40


@dataclass(frozen=True)
class Choice:
    input: str
    output: str
    held: tuple[str, ...]
    kind: Kind
    given: bool
    """Whether this is how the gearbox is described."""
    state: State = field(repr=False, compare=False)
    """All that `derive` would give for it."""

    @property
    def ratio(self) -> Quantity | None:
        return self.state.ratio


def every_choice(gearbox: Gearbox, teeth: bool) -> tuple[Choice, ...]:
    """As many members are held as leave one degree of freedom."""
    loose = _released(gearbox)
    members = [s for s in loose.shafts if support(loose.graph, s) == HOUSING or s in gearbox.all_ports]
    context = Context(Train(loose))
    freedom = len(Motion(context.train.system(()), context.numbers[0].ratios).span(members).labels)
    size = min(max(freedom - 1, 0), len(members) - 2)
    if len(members) * (len(members) - 1) * comb(len(members) - 2, size) > MOST_CHOICES:
        raise SymgearError(
            f"{len(members)} members give more than {MOST_CHOICES} choices. Describe a part of the train, "
            "or try single ones with derive --input, --output and --hold."
        )
    given = (gearbox.input, gearbox.output, ({*loose.shafts} - {*gearbox.shafts}) | {*gearbox.hold})
    choices = []
    for source, sink in permutations(members, 2):
        others = [member for member in members if member not in (source, sink)]
        for held in combinations(others, size):
            variant = replace(loose, input=source, output=sink, ports=others, hold=held)
            state = next(iter(derive(variant, teeth=teeth).values()))
            choices.append(Choice(source, sink, held, state.kind, (source, sink, {*held}) == given, state))
    return tuple(choices)


def _released(gearbox: Gearbox) -> Gearbox:
    """With nothing held, and with what is fixed to the housing on one shaft. Fixed axes stay fixed."""
    fixed = _fixed_members(gearbox)
    keys: dict[str, Any] = {entry.name: getattr(gearbox, entry.name) for entry in fields(gearbox)}
    keys |= {"hold": (), "states": {}, "drags": {}, "ports": [*gearbox.ports, *gearbox.hold]}
    keys["ports"] = [port for port in dict.fromkeys(keys["ports"]) if port not in gearbox.all_ports[:2]]
    if fixed:
        shaft = _shaft_name(list(fixed.values()), gearbox)
        keys["ports"].append(shaft)
        for table, name, key in fixed:
            part = keys[table][name]
            new = tuple(shaft if s == HOUSING else s for s in part.shafts) if key == "shafts" else shaft
            keys[table] = {**keys[table], name: replace(part, **{key: new})}
    return Gearbox(**keys)


def _fixed_members(gearbox: Gearbox) -> dict[tuple[str, str, str], str]:
    """The keys at which the housing stands for a member of a planetary train, each with a name for it."""
    fixed = {
        ("gears", name, "shaft"): f"gear {name}" for name, g in gearbox.gears.items() if g.shaft == HOUSING
    }
    for name, part in gearbox.sets.items():
        if isinstance(part, PlanetarySet):
            keys = [key for key in ("sun", "ring", "carrier") if getattr(part, key) == HOUSING]
            fixed |= {("sets", name, key): f"{name}.{key}" for key in keys}
        elif HOUSING in part.shafts:
            fixed["sets", name, "shafts"] = f"{name}.{'ab'[part.shafts.index(HOUSING)]}"
    stars = [name for name, planet in gearbox.planets.items() if planet.carrier == HOUSING]
    fixed |= {("planets", name, "carrier"): "carrier" for name in stars}
    for name, mesh in gearbox.meshes.items():
        if mesh.carrier == HOUSING and any(gearbox.gears[gear].shaft in stars for gear in mesh.gears):
            fixed["meshes", name, "carrier"] = "carrier"
    return fixed


def _shaft_name(members: list[str], gearbox: Gearbox) -> str:
    name = "+".join(dict.fromkeys(members))
    name = name if len(name) <= _LONGEST_NAME else "fixed members"
    while name.casefold() in map(str.casefold, gearbox.shafts):
        name += "'"
    return name

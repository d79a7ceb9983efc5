"""Finds the one change to a description that would make a group's centre distances fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from symgear.analyses.assembly.concentricity import USUAL_MISMATCH
from symgear.analyses.assembly.groups import Group, Layout
from symgear.analyses.assembly.rules import MOST_MISMATCH
from symgear.analyses.assembly.stages import Stage, read_stages
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.model.gearbox import Gearbox
from symgear.model.parts import HOUSING, Planet


def questions(gearbox: Gearbox, stage: Stage) -> Iterator[str]:
    miss = _miss(stage)
    if stage.group.is_set or not stage.group.parallel or miss is None or miss <= USUAL_MISMATCH:
        return
    allowed = MOST_MISMATCH if miss > 2 * MOST_MISMATCH else USUAL_MISMATCH
    for question, keys in _changes(gearbox, stage.group):
        try:
            stages = read_stages(Layout(replace(gearbox, **keys)), None, None)
            changed = [each for each in stages if stage.group.planets.keys() & each.group.planets.keys()]
        except SymgearError:
            continue
        if changed and all(_fits(each, allowed) for each in changed):
            yield f"{question} the centre distances fit."


def _miss(stage: Stage) -> float | None:
    """The most teeth by which a centre distance is missed. None if a value is lacking."""
    rules = stage.rules
    terms = [way * rule.teeth for rule in rules.mismatches for way in (1, -1)]
    values = [stage.values.of(term) for term in (*terms, *(-rule.teeth for rule in rules.reaches))]
    known = [float(value) for value in values if value is not None]
    return max(known, default=0) if len(known) == len(values) else None


def _fits(stage: Stage, allowed: int) -> bool:
    """A planet without a central gear has no centre distance to miss, which proves nothing."""
    group, miss = stage.group, _miss(stage)
    placed = {contact.b.shaft for contact in group.centrals} == group.planets.keys()
    return placed and not group.jammed and miss is not None and miss <= allowed


def _changes(gearbox: Gearbox, group: Group) -> Iterator[tuple[str, dict[str, Any]]]:
    for wheel in dict.fromkeys(wheel for contact in group.contacts for wheel in (contact.a, contact.b)):
        gear, name = gearbox.gears[wheel.name], quoted(wheel.name)
        gears = {**gearbox.gears, wheel.name: replace(gear, internal=not wheel.internal)}
        if not wheel.internal:
            yield f"Is the gear {name} a ring? With internal = true", {"gears": gears}
        elif gear.internal:
            yield f"Is the gear {name} external? Without internal = true", {"gears": gears}
    for shaft in dict.fromkeys(contact.a.shaft for contact in group.centrals):
        if _bears_only_gears(gearbox, shaft):
            yield (
                f"Is the shaft {quoted(shaft)} a planet? Under [planets], on {quoted(group.carrier)},",
                {"planets": {**gearbox.planets, shaft: Planet(carrier=group.carrier)}},
            )


def _bears_only_gears(gearbox: Gearbox, shaft: str) -> bool:
    used = {HOUSING, *gearbox.all_ports, *gearbox.hold, *gearbox.brakes.values(), *gearbox.planets}
    used.update(*gearbox.clutches.values(), *gearbox.freewheels.values())
    used.update(*((*part.shafts, part.carrier) for part in gearbox.sets.values()))
    return shaft not in used | {planet.carrier for planet in gearbox.planets.values()}

"""The kind of a state and its degrees of freedom, with the reason in the user's names."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from symgear.base.names import counted, listing, quoted
from symgear.base.subsets import subsets
from symgear.derivation.motion import Constraint, Motion
from symgear.derivation.numbers import ONE
from symgear.equations import Element

Kind = Literal["drive", "differential", "neutral", "output_held", "locked"]
_MOST_LINKS_SEARCHED = 10


class Freedom(NamedTuple):
    kinematic: int
    """How many speeds can be chosen, those of idling shafts included."""
    static: int
    """How many port torques can be chosen."""


@dataclass(frozen=True)
class Structure:
    kind: Kind
    dof: Freedom
    free_speeds: tuple[str, ...]
    """The ports in whose speeds the formulas are written."""
    free_torques: tuple[str, ...]
    reacting: tuple[str, ...]
    """The ports whose torques follow from the free ones. Any others are taken as unloaded."""
    idle: tuple[str, ...]


def classify(motion: Motion) -> Structure:
    ports = motion.system.ports
    source, sink, *others = ports
    free = motion.span(ports).labels
    kind: Kind
    if not motion.mode(source):
        kind = "locked"
    elif not motion.mode(sink):
        kind = "output_held"
    elif sink not in free:
        kind = "drive"
    elif sink not in motion.span([source, *others, sink]).labels:
        kind = "differential"
    else:
        kind = "neutral"
    dof = Freedom(motion.freedom, len(ports) - len(free))
    if kind == "drive":
        free, loaded, reacting = [source], [source], [sink]
    else:
        reacting = motion.span(reversed(ports)).labels
        loaded = [port for port in ports if port not in reacting]
    span = motion.span(free)
    idle = tuple(shaft for shaft in motion.shafts if span.express(motion.mode(shaft)) is None)
    return Structure(kind, dof, tuple(free), tuple(loaded), tuple(reacting), idle)


def reason(motion: Motion, structure: Structure) -> str:
    source, sink = motion.system.ports[:2]
    if structure.kind == "drive":
        return f"The speed of {quoted(source)} fixes the speed of {quoted(sink)}."
    if structure.kind == "differential":
        return (
            f"The speeds of {listing(structure.free_speeds)} are free, and the ports carry torque: "
            f"{counted(structure.dof.static, 'torque')} can be chosen."
        )
    if structure.kind == "neutral":
        return f"{quoted(sink)} is free: it turns at any speed, whatever {quoted(source)} does."
    if structure.kind == "output_held":
        return f"{quoted(source)} turns, but {quoted(sink)} is held by {named(holding(motion, sink))}."
    return f"{quoted(source)} cannot turn: it is tied up by {named(holding(motion, source))}."


def named(elements: Iterable[Element]) -> str:
    *others, last = map(str, elements)
    return f"{', '.join(others)} and {last}" if others else last


def holding(motion: Motion, shaft: str) -> list[Constraint]:
    """The fewest shift elements that stop a shaft, then the gears that they need for it."""
    system = motion.system

    def stops(elements: list[Constraint]) -> bool:
        return not Motion(system, motion.ratios, elements).mode(shaft)

    relations: list[Constraint] = [*system.train.relations]
    links = list(system.links)
    if len(links) <= _MOST_LINKS_SEARCHED:
        links = list(next(subset for subset in subsets(links) if stops([*subset, *relations])))
    return Motion(system, motion.ratios, [*links, *relations]).causes({shaft: ONE})

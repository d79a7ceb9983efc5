"""When the planets meet the teeth of each central gear, and what the mesh harmonics then add up to."""

import cmath
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr, Rational, frac

from symgear.analyses.assembly.answer import Answer, as_number
from symgear.analyses.assembly.groups import Contact
from symgear.analyses.assembly.positions import Positions
from symgear.analyses.assembly.stages import Stage

HARMONICS = 6
MOST_HARMONICS = 100


@dataclass(frozen=True)
class Harmonic:
    order: int
    excites: str | None
    """torsion, translation, both or nothing."""
    step: Answer | None
    """At equal spacing, its phase from planet to planet: 0 gives torsion and ±1/N translation."""
    torsion: float | None
    """The peak of the summed torque, as a share of that with all planets in phase."""
    translation: float | None
    """The peak of the summed force, as a share of that with all planets pushing one way."""


@dataclass(frozen=True)
class MeshPhasing:
    phases: tuple[Answer, ...]
    """Each planet's lag behind the first, in mesh cycles."""
    sequence: str | None
    """symmetric, half-symmetric, sequential, star or asymmetric."""
    harmonics: tuple[Harmonic, ...]


@dataclass(frozen=True)
class Phasing:
    angles: tuple[float, ...]
    """Where the planets stand, in degrees."""
    meshes: Mapping[str, MeshPhasing]
    """For each mesh with a central gear."""
    notes: tuple[str, ...]


def phasing(stage: Stage, harmonics: int = HARMONICS) -> Phasing | None:
    """None without a planet count, and for a group that has no teeth or cannot turn."""
    if not stage.count or not stage.group.toothed or stage.group.jammed:
        return None
    turns, notes = _standing(stage)
    meshes = {contact.name: _mesh(stage, contact, turns, harmonics) for contact in stage.group.centrals}
    return Phasing(tuple(as_number(360 * turn) for turn in turns), meshes, notes)


def _standing(stage: Stage) -> tuple[Sequence[Fraction], tuple[str, ...]]:
    positions = Positions(stage)
    if positions.fits is not False:
        return positions.timed or stage.turns, ()
    if positions.timed:
        return positions.timed, ("The phases are those of stepped planets that are each timed on their own.",)
    if positions.nearest and not stage.given:
        return positions.nearest, ("Equal spacing does not assemble: the phases are for the nearest angles.",)
    return stage.turns, ("The planets do not go into mesh at these angles.",)


def _mesh(stage: Stage, contact: Contact, turns: Sequence[Fraction], harmonics: int) -> MeshPhasing:
    count, symbol, advance = len(turns), stage.rules.count_symbol, stage.group.advance(contact)
    apart = [(turn - turns[0]) % 1 for turn in turns]
    equal = sorted(apart) == [Fraction(index, count) for index in range(count)]

    def lag(name: str, cycles: Expr) -> Answer:
        return stage.values.answer(name, frac(cycles, evaluate=cycles.is_Rational))

    places = [Rational(turn * count) / symbol if equal else Rational(turn) for turn in apart]
    phases = tuple(lag(f"phi_{index}", advance * place) for index, place in enumerate(places, 1))
    teeth = stage.values.of(advance)
    lags = None if teeth is None else {turn: Fraction(teeth) * turn % 1 for turn in sorted(apart)}
    orders = range(1, harmonics + 1)
    steps = {order: lag(f"p_{order}", order * advance / symbol) if equal else None for order in orders}
    return MeshPhasing(
        phases,
        None if lags is None else _sequence(list(lags.values()), equal),
        tuple(_harmonic(order, steps[order], lags) for order in orders),
    )


def _sequence(lags: list[Fraction], equal: bool) -> str:
    """The classes of Rüschhoff, from the lags in their order around the carrier."""
    count = len(lags)
    if not any(lags):
        return "symmetric"
    if not equal:
        return "asymmetric"
    step = lags[1] * count
    if step in (1, count - 1):
        return "sequential"
    if count % 2 == 0 and (step % 2 == 0 or 2 * step == count):
        return "half-symmetric"
    return "star" if 2 * step in (count - 1, count + 1) else "asymmetric"


def _harmonic(order: int, step: Answer | None, lags: Mapping[Fraction, Fraction] | None) -> Harmonic:
    if lags is None:
        return Harmonic(order, None, step, None, None)
    torsion = _mean(order * lag for lag in lags.values())
    # Each pulsing force is two halves that whirl opposite ways.
    translation = sum(_mean(order * lag + way * turn for turn, lag in lags.items()) for way in (1, -1)) / 2
    excites = ("nothing", "translation", "torsion", "both")[2 * (torsion > 0) + (translation > 0)]
    return Harmonic(order, excites, step, torsion, translation)


def _mean(turns: Iterable[Fraction]) -> float:
    arrows = [cmath.exp(2j * cmath.pi * float(turn % 1)) for turn in turns]
    return round(abs(sum(arrows)) / len(arrows), 12)

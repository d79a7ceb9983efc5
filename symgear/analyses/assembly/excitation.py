"""Mesh and planet-pass frequencies for every state, with the phasing of the planets."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from sympy import Abs, Expr, Rational, S, Symbol

from symgear.analyses.assembly.answer import Answer, Values, as_number, latex_of
from symgear.analyses.assembly.groups import Contact, Layout
from symgear.analyses.assembly.phasing import HARMONICS, MOST_HARMONICS, Phasing, phasing
from symgear.analyses.assembly.stages import Angles, Counts, Stage, read_count, read_stages
from symgear.base.errors import SymgearError
from symgear.base.names import identifier, listing, printable, quoted
from symgear.base.numbers import decimal_text
from symgear.base.units import read_speed
from symgear.derivation.derive import derive
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.files.reader import Source, as_gearbox
from symgear.model.gearbox import Gearbox
from symgear.model.graph import support
from symgear.model.parts import RatioSet, Value
from symgear.solver.elimination import Span

_AGREEMENT = Fraction(1, 10**9)


@dataclass(frozen=True)
class Frequency:
    hertz: Answer
    """Its formula is in the state's free speeds, in rpm."""
    order: float | None
    """Cycles for each turn of the input, where that alone fixes it."""


@dataclass(frozen=True)
class StateExcitation:
    """None stands for a frequency that is open because its shafts idle."""

    kind: str
    symbols: Mapping[Symbol, float | None]
    """The free speeds."""
    meshes: Mapping[str, Frequency | None]
    planet_pass: Mapping[str, Mapping[str, Frequency | None]]
    """For each group: how often a planet passes one spot on each central shaft, and on the housing."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class GroupExcitation:
    planets: int | None
    symbols: Mapping[Symbol, int | None]
    """The planet count, as the formulas name it."""
    phasing: Phasing | None


@dataclass(frozen=True, repr=False)
class Excitation:
    name: str
    groups: Mapping[str, GroupExcitation]
    states: Mapping[str, StateExcitation]
    notes: tuple[str, ...]

    def _lines(self) -> Iterator[str | Answer]:
        yield printable(self.name)
        for name, state in self.states.items():
            yield f"State {printable(name)}"
            yield from (frequency.hertz for frequency in state.meshes.values() if frequency)
            yield from state.notes
        for group in self.groups.values():
            for name, mesh in group.phasing.meshes.items() if group.phasing else ():
                yield f"Mesh {quoted(name)}: {mesh.sequence or 'its teeth are missing'}"
                yield from mesh.phases[1:]
        yield from self.notes

    def __repr__(self) -> str:
        return "\n".join(map(str, self._lines()))

    def _repr_latex_(self) -> str:
        return latex_of(self._lines())


def excitation(
    gearbox: Source,
    *,
    speeds: Mapping[str, Value] | None = None,
    states: Iterable[str] | None = None,
    planets: Counts = None,
    angles: Angles = None,
    harmonics: int = HARMONICS,
) -> Excitation:
    """Frequencies as formulas and orders, and in Hz where `speeds` (rpm) fix them.

    `planets` and `angles` are those of `assemble`. The first `harmonics` of each mesh are classified.
    """
    layout = Layout(loaded := as_gearbox(gearbox))
    stages, orders = read_stages(layout, planets, angles), read_count(harmonics, "harmonics", MOST_HARMONICS)
    given = _read_speeds(loaded, speeds or {})
    running = {
        name: _Running(layout, s, given) for name, s in derive(loaded, teeth=True, states=states).items()
    }
    if running and all(state.conflict for state in running.values()):
        raise SymgearError(f"{next(iter(running.values())).conflict} Leave a speed out, or change it.")
    groups = {
        stage.group.name: GroupExcitation(stage.count, {layout.count: stage.count}, phasing(stage, orders))
        for stage in stages
    }
    frequencies = {name: state.frequencies(stages) for name, state in running.items()}
    return Excitation(loaded.name, groups, frequencies, tuple(_notes(layout, stages)))


def _read_speeds(gearbox: Gearbox, speeds: Mapping[str, Value]) -> dict[str, Fraction]:
    given = {}
    for shaft, speed in speeds.items():
        gearbox.require_shaft(str(shaft))
        try:
            given[str(shaft)] = read_speed(speed)
        except SymgearError as error:
            raise SymgearError(f"the speed of {quoted(str(shaft))}: {error}") from None
    return given


def _notes(layout: Layout, stages: list[Stage]) -> Iterator[str]:
    gearbox = layout.gearbox
    toothless = [name for name, part in gearbox.sets.items() if isinstance(part, RatioSet)]
    toothless += [name for name, mesh in gearbox.meshes.items() if gearbox.gears[mesh.gears[0]].z is None]
    if toothless:
        yield f"Without teeth there is no mesh frequency: {listing(toothless)}."
    if uncounted := [stage.group.name for stage in stages if stage.count is None]:
        yield f"Phases and planet passes need a planet count for {listing(uncounted)}. Use --planets."


def _shares(speed: Quantity | None) -> dict[str, Fraction] | None:
    """A speed's coefficient for each free speed, if all are known."""
    if speed is None:
        return None
    shares = {free: share.exact for free, share in speed.per.items() if share.exact is not None}
    return {free: share for free, share in shares.items() if share} if len(shares) == len(speed.per) else None


class _Running:
    """One state at the given speeds."""

    def __init__(self, layout: Layout, state: State, given: Mapping[str, Fraction]) -> None:
        self._layout, self._state, self._given = layout, state, given
        self._span: Span[str] = Span()
        self._unused: list[str] = []
        self._relative: dict[tuple[str, str], Quantity | None] = {}
        self.conflict = ""
        for shaft, speed in given.items():
            shares = _shares(state.speeds[shaft])
            if shares is None:
                self._unused.append(shaft)
            elif self._span.add(shaft, shares) is not None:
                found = self._speed(shares) or 0
                if abs(found - speed) > _AGREEMENT * abs(speed):
                    self.conflict = (
                        f"In state {quoted(state.name)} the speed of {quoted(shaft)} comes to "
                        f"{decimal_text(found, 10)}, but is given as {decimal_text(speed, 10)}."
                    )

    def _speed(self, shares: Mapping[str, Fraction] | None) -> Fraction | None:
        parts = None if shares is None or self.conflict else self._span.express(shares)
        return (
            None if parts is None else sum((self._given[k] * part for k, part in parts.items()), Fraction(0))
        )

    def frequencies(self, stages: list[Stage]) -> StateExcitation:
        layout, gearbox = self._layout, self._layout.gearbox
        paced = [(c, group.anchors(c.b) or [c]) for group in layout.groups for c in group.contacts]
        paced += [(contact, [contact]) for contact in layout.loose]
        meshes = {contact.name: self._mesh(contact, paces) for contact, paces in paced if contact.a.toothed}
        passes = {stage.group.name: self._passes(stage) for stage in stages}
        free = {
            symbol: self._speed({symbol.name: Fraction(1)})
            for symbol in (gearbox.symbols.speed[shaft] for shaft in self._state.free_speeds)
        }
        speeds = {symbol: None if speed is None else as_number(speed) for symbol, speed in free.items()}
        return StateExcitation(self._state.kind, speeds, meshes, passes, tuple(self._notes(speeds)))

    def _notes(self, speeds: Mapping[Symbol, float | None]) -> Iterator[str]:
        if self.conflict:
            yield self.conflict
            return
        if self._unused:
            yield f"The speed of {listing(self._unused)} is not used: it idles, or rests on a missing value."
        lacking = [
            shaft for shaft, v in zip(self._state.free_speeds, speeds.values(), strict=True) if v is None
        ]
        if lacking and self._given:
            yield f"Some frequencies also need a speed for {listing(lacking, 'or')}."

    def _mesh(self, contact: Contact, paces: list[Contact]) -> Frequency | None:
        """Meshes that share gears pass teeth at one rate, so the plainest that has a value speaks for all."""
        values = Values(self._layout.gearbox.symbols.values)
        found = (self._frequency(f"f_{contact.name}", c.a.size, c.a.shaft, c.carrier, values) for c in paces)
        return min(
            filter(None, found),
            key=lambda f: (f.hertz.value is None, f.order is None, f.hertz.formula.count_ops()),
            default=None,
        )

    def _passes(self, stage: Stage) -> dict[str, Frequency | None]:
        group = stage.group
        shafts = [
            *(contact.a.shaft for contact in group.centrals),
            support(self._layout.gearbox.graph, group.carrier),
        ]
        return {
            shaft: self._frequency(
                f"fp_{group.name}_{shaft}", stage.rules.count_symbol, shaft, group.carrier, stage.values
            )
            for shaft in dict.fromkeys(shafts)
            if shaft != group.carrier
        }

    def _frequency(
        self, name: str, events: Expr, shaft: str, carrier: str, values: Values
    ) -> Frequency | None:
        """Of something that happens `events` times in each turn of a shaft against a carrier."""
        if (shaft, carrier) not in self._relative:
            self._relative[shaft, carrier] = self._state.workings.details.speed(name, shaft, carrier)
        speed = self._relative[shaft, carrier]
        if speed is None:
            return None
        shares, times = _shares(speed), values.of(events)
        if shares == {}:
            times = Fraction(0)
        turning = -speed.resolved if speed.resolved.could_extract_minus_sign() else speed.resolved
        formula = S.Zero if turning == 0 else events * Abs(turning, evaluate=False) / 60
        rpm, per_input = self._speed(shares), self._per_input(shares)
        hertz = None if rpm is None or times is None else as_number(times * abs(rpm) / 60)
        order = None if per_input is None or times is None else as_number(times * abs(per_input))
        where = speed.resolved_where
        if events == self._layout.count and times:
            where = (*where, (events, Rational(times)))
        return Frequency(Answer(identifier(name), formula, hertz, "Hz", where), order)

    def _per_input(self, shares: Mapping[str, Fraction] | None) -> Fraction | None:
        gearbox = self._layout.gearbox
        name = gearbox.symbols.speed[gearbox.input].name
        if shares is None or gearbox.input not in self._state.free_speeds or shares.keys() - {name}:
            return None
        return shares.get(name, Fraction(0))

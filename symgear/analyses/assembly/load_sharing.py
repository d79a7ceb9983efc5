"""How the planets of one group share the load when their pins are out of position."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx
from sympy import Add, Expr, Rational, S, Symbol

from symgear.analyses.assembly.answer import Answer, Real, as_number, latex_of
from symgear.analyses.assembly.groups import Group, Layout
from symgear.analyses.assembly.positions import Positions
from symgear.analyses.assembly.springs import Model, loaded_planets
from symgear.analyses.assembly.stages import Stage, find_group, read_count, read_real, read_stages
from symgear.base.errors import SymgearError
from symgear.base.names import listing, printable, quoted, suggestion
from symgear.base.numbers import decimal_text
from symgear.base.units import read_torque
from symgear.derivation.quantity import used_terms
from symgear.files.reader import Source, as_gearbox
from symgear.model.parts import Value

_LARGEST_ERROR = 10**6
"""In units of the mean deflection F/k."""


@dataclass(frozen=True, repr=False)
class LoadSharing:
    name: str
    group: str
    sun: str
    """fixed, sprung or floating."""
    symbols: Mapping[Symbol, float]
    """Those in the formulas that are not the gearbox's."""
    angles: tuple[float, ...]
    mean_force: Answer
    forces: tuple[Answer, ...]
    """Along the pin circle, on each planet's pin."""
    k_gamma: Answer
    """The largest force over the mean."""
    lifted: tuple[int, ...]
    """The planets that carry nothing, counted from 1. The formulas hold as long as these stay the same."""
    notes: tuple[str, ...]

    def _lines(self) -> Iterator[str | Answer]:
        yield f"{printable(self.name)}, planets {quoted(self.group)}, {self.sun} sun"
        yield from (self.k_gamma, self.mean_force, *self.forces)
        yield from self.notes

    def __repr__(self) -> str:
        return "\n".join(map(str, self._lines()))

    def _repr_latex_(self) -> str:
        return latex_of(self._lines())


def load_sharing(
    gearbox: Source,
    *,
    stiffness: Value,
    torque: Value | Mapping[str, Value] | None = None,
    force: Value | None = None,
    errors: Mapping[int, Value] | Mapping[str, Value] | None = None,
    sun: Value = "fixed",
    group: str | None = None,
    planets: int | None = None,
    angles: Sequence[Value] | None = None,
    module: Value | None = None,
) -> LoadSharing:
    """Each planet's force and K_γ, from a planar spring model.

    `stiffness` (N/µm) is that of one planet's branch at its pin, and `errors` (µm, by planet from 1) move the
    pins along their circle, positive into the load. The load is the mean `force` on a pin (N), or the
    `torque` (N·m) on the sun or, as {shaft: torque}, on another member, which needs a module (mm). `sun` is
    "fixed", "floating" or the stiffness of its support (N/µm, referred to the pins).
    """
    layout = Layout(as_gearbox(gearbox))
    stage = _stage(layout, group, planets, angles)
    inputs = _Inputs(layout, stage)
    mean, k = inputs.mean_force(torque, force, module), inputs.positive("k", stiffness, "the stiffness")
    kind, support = inputs.support(sun)
    pins = inputs.errors(errors or {})
    model = Model(stage.turns, pins, layout.count, Symbol(mean.name), k, support, layout.fresh)
    loaded = _loaded(model, inputs.known)
    formulas, values = model.forces(loaded), stage.values.including(inputs.known)

    def answer(name: str, formula: Expr, unit: str = "") -> Answer:
        return values.answer(layout.fresh(name).name, formula, unit, used_terms(formula, model.where))

    forces = tuple(answer(f"F_{index}", formula, "N") for index, formula in enumerate(formulas, 1))
    largest = max(forces, key=lambda own: round((own.value or 0) / (mean.value or 1), 12))
    k_gamma = answer("K_gamma", Add(*(term / model.mean for term in Add.make_args(largest.formula))))
    return LoadSharing(
        layout.gearbox.name,
        stage.group.name,
        kind,
        {symbol: as_number(value) for symbol, value in inputs.known.items()},
        tuple(as_number(360 * turn) for turn in stage.turns),
        mean,
        forces,
        k_gamma,
        tuple(index + 1 for index in range(len(forces)) if index not in loaded),
        ("Identical planets do not go into mesh at these angles.",) * (Positions(stage).fits is False),
    )


def _stage(layout: Layout, name: str | None, planets: int | None, angles: Sequence[Value] | None) -> Stage:
    if not layout.groups:
        raise SymgearError("this gearbox has no set by teeth and no planet, so nothing shares a load.")
    if name is None and len(layout.groups) > 1:
        choices = suggestion("", [group.name for group in layout.groups])
        raise SymgearError(f"this gearbox has several planet groups; name one with --group. {choices}")
    group = layout.groups[0] if name is None else find_group(layout, str(name))
    if len(group.centrals) != 2 or len(group.pairs) != len(group.planets) - 1:
        raise SymgearError(
            f"the spring model needs one load path from one central gear to another, but "
            f"{quoted(group.name)} has the meshes {listing(contact.name for contact in group.contacts)}. "
            "Describe the loaded path alone as a gearbox."
        )
    counts = None if planets is None else {group.name: planets}
    stage = read_stages(layout, counts, None if angles is None else {group.name: angles})[
        layout.groups.index(group)
    ]
    if stage.count is None:
        raise SymgearError(f"{quoted(group.name)} has no planet count. Give one with --planets.")
    return stage


def _loaded(model: Model, known: Mapping[Symbol, Real]) -> list[int]:
    k, ordered = known[model.stiffness], sorted(model.turns)
    widest = max(b - a for a, b in zip(ordered, [*ordered[1:], ordered[0] + 1], strict=True))
    if model.support == 0 and widest > Fraction(1, 2):
        raise SymgearError("planets on one side cannot hold a floating sun. Support it, or add planets.")
    errors = [float(k * known.get(error, 0) / known[model.mean]) for error in model.errors]
    if max(map(abs, errors)) > _LARGEST_ERROR:
        raise SymgearError("an error is over a million times F/k. Check the units, µm and N/µm.")
    support = None if model.support is None else float(known.get(model.support, 0) / k)
    return loaded_planets(model.turns, errors, support)


class _Inputs:
    """Reads what the user gave, and gives each number a symbol."""

    def __init__(self, layout: Layout, stage: Stage) -> None:
        self._layout, self._stage = layout, stage
        self.known: dict[Symbol, Real] = {layout.count: Fraction(stage.count or 0)}

    def _symbol(self, name: str, value: Real) -> Symbol:
        self.known[symbol := self._layout.fresh(name)] = value
        return symbol

    def positive(self, name: str, given: Value, what: str) -> Symbol:
        value = read_real(given, what)
        if value <= 0:
            raise SymgearError(f"{what} must be above 0, not {decimal_text(value)}.")
        return self._symbol(name, value)

    def support(self, sun: Value) -> tuple[str, Expr | None]:
        word = str(sun).strip().casefold()
        if word in ("fixed", "floating"):
            return word, None if word == "fixed" else S.Zero
        if word.isalpha():
            raise SymgearError(f"the sun is fixed, floating or a stiffness in N/µm, not {quoted(str(sun))}.")
        if read_real(sun, "the sun's stiffness") == 0:
            return "floating", S.Zero
        return "sprung", self.positive("k_s", sun, "the sun's stiffness")

    def errors(self, given: Mapping[int, Value] | Mapping[str, Value]) -> list[Expr]:
        if not isinstance(given, Mapping):
            raise SymgearError("errors map a planet's number to its error in µm, such as {1: 10}.")
        pins: list[Expr] = [S.Zero] * len(self._stage.turns)
        for key, error in given.items():
            number = read_count(key, "a planet's number", len(pins))
            if pins[number - 1] != 0:
                raise SymgearError(f"planet {number} is given two errors. Leave one out.")
            pins[number - 1] = self._symbol(f"e_{number}", read_real(error, f"the error of planet {number}"))
        return pins

    def mean_force(
        self, torque: Value | Mapping[str, Value] | None, force: Value | None, module: Value | None
    ) -> Answer:
        if (torque is None) == (force is None):
            raise SymgearError("give the load once: --torque on a member, or the mean --force on a pin.")
        if force is not None:
            symbol = self.positive("F", force, "the force")
            return Answer(symbol.name, Rational(self.known[symbol]), as_number(self.known[symbol]), "N")
        group = self._stage.group
        first = group.centrals[0]
        size = (
            first.b.module
            if module is None or not group.toothed
            else self.positive("m", module, "the module")
        )
        if size is None:
            raise SymgearError("a force from a torque needs the module. Add module = …, or use --module.")
        radius = size * first.span / 2000
        formula = (self._carrier_torque(torque) / (self._layout.count * radius)).factor()
        values = self._stage.values.including(self.known)
        value = values.of(formula)
        if value is None and values.lacking(formula):
            raise SymgearError(f"the force needs a value for {listing(values.lacking(formula))}. Use --set.")
        if not value or not group.parallel:
            raise SymgearError("the torque fixes no force on the pins here. Give the mean --force.")
        symbol = self._symbol("F", value if value > 0 else -value)
        return values.answer(symbol.name, formula if value > 0 else -formula, "N")

    def _carrier_torque(self, torque: Value | Mapping[str, Value] | None) -> Expr:
        """Without losses, and in size only."""
        group = self._stage.group
        i0 = _basic_ratio(group)
        first, second = (contact.a.shaft for contact in group.centrals)
        factors = {second: (i0 - 1) / i0, first: 1 - i0, group.carrier: S.One}
        given = torque if isinstance(torque, Mapping) else {first: torque}
        if len(given) != 1:
            raise SymgearError("one torque fixes the others. Give that of one member.")
        ((shaft, size),) = given.items()
        if str(shaft) not in factors:
            choices = suggestion(str(shaft), factors)
            raise SymgearError(f"{quoted(str(shaft))} is no member of {quoted(group.name)}. {choices}")
        if not (value := abs(read_torque(size))):
            raise SymgearError("without a torque there is no load to share. Give one other than 0.")
        return self._symbol("T", value) * factors[str(shaft)]


def _basic_ratio(group: Group) -> Expr:
    """From the first central gear to the second, along the planets."""
    first, second = group.centrals
    meshing = nx.Graph((pair.a.shaft, pair.b.shaft, {"pair": pair}) for pair in group.pairs)
    path = nx.shortest_path(meshing, first.b.shaft, second.b.shaft) if meshing else []
    ratio = first.b.size / group.advance(first) * group.advance(second) / second.b.size
    for driving, driven in nx.utils.pairwise(path):
        pair = meshing.edges[driving, driven]["pair"]
        ratio *= (pair.b.size / pair.a.size) ** (1 if pair.a.shaft == driving else -1)
    return ratio

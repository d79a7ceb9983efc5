"""The equations of a gearbox, read from its graph. Every element gives one row."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from sympy import Add, Eq, Expr, Mul, S, Symbol

from symgear.base.arithmetic import evaluate
from symgear.base.names import Namer, quoted
from symgear.model.gearbox import Gearbox
from symgear.model.parts import HOUSING
from symgear.model.symbols import Point
from symgear.model.value_checks import is_internal, typed_negative, wheel_size
from symgear.notation.latex import aligned, as_latex
from symgear.notation.text import as_text

Number = TypeVar("Number", bound=Any)


@dataclass(frozen=True, eq=False)
class Element:
    """Something that acts between the shafts a and b. `load` is the torque that it takes from a."""

    kind: str
    name: str
    a: str
    b: str
    load: Symbol

    def __str__(self) -> str:
        return f"{'the hold on' if self.kind == 'hold' else self.kind} {quoted(self.name)}"


@dataclass(frozen=True, eq=False)
class Link(Element):
    """A clutch, brake, freewheel or hold. Closed, it makes n_a = n_b."""

    def row(self, one: Number) -> dict[str, Number]:
        return {self.a: one, self.b: -one}


@dataclass(frozen=True, eq=False)
class Relation(Element):
    """A set or a mesh: (n_a - n_c) = i0 (n_b - n_c)."""

    c: str
    i0: Expr
    i0_in_teeth: Expr
    etas: tuple[Expr, Expr]
    """For rolling power from a to b, and from b to a."""
    eta: Expr
    """The η0 of η0^w: where `etas` differ, a symbol that stands for the one that applies."""
    w: Symbol
    slip: Expr | None = None

    def row(self, ratio: Number, one: Number) -> dict[str, Number]:
        """With i0: the coefficients of the speed equation. With i0 η0^w: the torques T_a : T_b : T_c."""
        return {self.a: one, self.b: -ratio, self.c: ratio - one}

    @property
    def loss_factor(self) -> Expr:
        return self.eta**self.w

    @property
    def slip_factor(self) -> Expr:
        """What slip does to i0: the driven wheel lags."""
        return S.One if self.slip is None else (1 - self.slip) ** -self.w

    @property
    def eta_definition(self) -> Expr:
        return directed_efficiency(self.etas, self.w)


def directed_efficiency(etas: tuple[Expr, Expr], w: Symbol) -> Expr:
    """η_ab for w = 1 and η_ba for w = -1, in plain arithmetic."""
    return ((1 + w) * etas[0] + (1 - w) * etas[1]) / 2


@dataclass(frozen=True, eq=False)
class Friction(Element):
    """A drag. `w` is the sign of n_a - n_b."""

    torque: Expr
    viscous: Expr
    w: Symbol


@dataclass(frozen=True)
class Equation:
    """An equation and where it comes from: `kind` is set, mesh, clutch, brake, freewheel, hold or shaft."""

    kind: str
    name: str
    formula: Eq

    def __str__(self) -> str:
        return f"{self.kind} {quoted(self.name)}: {as_text(self.formula)}"


class Train:
    """All elements of a gearbox, whether engaged or not."""

    def __init__(self, gearbox: Gearbox) -> None:
        self.gearbox = gearbox
        self.symbols = gearbox.symbols
        self.namer = Namer(self.symbols.namer.taken)
        edges = {key: edge for *_, key, edge in gearbox.graph.edges(keys=True, data=True)}
        self.relations = [self._set(edges["set", name]) for name in gearbox.sets]
        self.relations += [self._mesh(edges["mesh", name]) for name in gearbox.meshes]
        tables = {"clutch": gearbox.clutches, "brake": gearbox.brakes, "freewheel": gearbox.freewheels}
        self.links = {name: self._link(edges[kind, name]) for kind, table in tables.items() for name in table}
        self.freewheels = [self.links[name] for name in gearbox.freewheels]
        self.holds = [
            Link("hold", shaft, shaft, HOUSING, self.fresh(f"Tk_{shaft}")) for shaft in gearbox.hold
        ]
        self.drags = [self._drag(name) for name in gearbox.drags]

    def fresh(self, name: str) -> Symbol:
        return Symbol(self.namer.fresh(name))

    @cached_property
    def set_planets(self) -> dict[str, tuple[Relation, Expr]]:
        """For each set by teeth, as "A.planet": its planet's speed over its sun's, seen from the carrier."""
        slots = self.symbols.slots
        return {
            f"{r.name}.planet": (r, -slots["sets", r.name, "z_sun"] / slots["sets", r.name, "z_planet"])
            for r in self.relations
            if ("sets", r.name, "z_sun") in slots
        }

    def machine_efficiencies(self, point: Point) -> dict[str, Fraction]:
        """For each machine of the variator, the efficiency of the power that it sends to the other."""
        # On the input or output, a machine's torque cannot be told from that of the load.
        if self.gearbox.variator is None or {*self.gearbox.variator.machines} & {*self.gearbox.all_ports[:2]}:
            return {}
        etas = (evaluate(eta, point) for eta in self.symbols.efficiencies(("variator",)))
        return dict(zip(self.gearbox.variator.machines, etas, strict=True))

    def label(self, name: str) -> str:
        """A name for a result, distinct from every symbol."""
        return Namer(self.namer.taken).fresh(name)

    def system(self, engaged: Iterable[str]) -> "System":
        """The equations with these clutches, brakes and freewheels closed."""
        names = set(engaged)
        return System(self, (*(link for name, link in self.links.items() if name in names), *self.holds))

    def _link(self, edge: dict[str, Any]) -> Link:
        a, b = edge["shafts"]
        return Link(edge["kind"], edge["name"], a, b, self.fresh(f"Tk_{edge['name']}"))

    def _relation(self, table: str, edge: dict[str, Any], i0: Expr, i0_in_teeth: Expr) -> Relation:
        name, (a, b) = edge["name"], edge["shafts"]
        etas = self.symbols.efficiencies((table, name))
        return Relation(
            edge["kind"],
            name,
            a,
            b,
            load=self.fresh(f"Ta_{name}"),
            c=edge["carrier"],
            i0=i0,
            i0_in_teeth=i0_in_teeth,
            etas=etas,
            eta=etas[0] if etas[0] == etas[1] else self.fresh(f"eta_{name}"),
            w=self.symbols.w[name],
            slip=self.symbols.slots.get((table, name, "slip")),
        )

    def _set(self, edge: dict[str, Any]) -> Relation:
        i0 = self.symbols.slots["sets", edge["name"], "i0"]
        definition = self.symbols.definitions[i0]
        return self._relation(
            "sets", edge, i0, i0 if definition is None or definition.is_Rational else definition
        )

    def _mesh(self, edge: dict[str, Any]) -> Relation:
        mesh = self.gearbox.meshes[edge["name"]]
        a, b = (wheel_size(self.symbols, gear) for gear in mesh.gears)
        same_direction = mesh.same_direction
        if same_direction is None:
            same_direction = any(is_internal(self.gearbox, self.symbols, gear) for gear in mesh.gears)
        typed_opposite = typed_negative(self.symbols, a) != typed_negative(self.symbols, b)
        i0 = (1 if same_direction != typed_opposite else -1) * b / a
        return self._relation("meshes", edge, i0, i0)

    def _drag(self, name: str) -> Friction:
        torque, viscous = (
            self.symbols.slots.get(("drags", name, key), S.Zero) for key in ("torque", "viscous")
        )
        shafts = self.gearbox.drags[name].shafts
        return Friction(
            "drag", name, *shafts, self.fresh(f"D_{name}"), torque, viscous, self.fresh(f"w_{name}")
        )


@dataclass(frozen=True, eq=False)
class System:
    """The unsolved equations of one state. Printing it lists them with their elements."""

    train: Train = field(repr=False)
    links: tuple[Link, ...]

    @cached_property
    def elements(self) -> tuple[Relation | Link, ...]:
        return (*self.train.relations, *self.links)

    @cached_property
    def ports(self) -> tuple[str, ...]:
        """The ports whose torque comes from outside and not from a hold."""
        gearbox = self.train.gearbox
        return (*gearbox.all_ports[:2], *(port for port in gearbox.all_ports[2:] if port not in gearbox.hold))

    @property
    def held_ports(self) -> dict[str, Link]:
        """A further port that is held keeps its own torque, which is not counted for the housing."""
        return {hold.a: hold for hold in self.train.holds if hold.a in self.train.gearbox.all_ports[2:]}

    @property
    def open_links(self) -> list[Link]:
        return [link for link in self.train.links.values() if link not in self.links]

    def speed_equations(self, teeth: bool = False) -> list[Equation]:
        n = {**self.train.symbols.speed, HOUSING: S.Zero}
        equations = []
        for element in self.elements:
            left, right = n[element.a], n[element.b]
            if isinstance(element, Relation):
                ratio = (element.i0_in_teeth if teeth else element.i0) * element.slip_factor
                left, right = left - n[element.c], ratio * (right - n[element.c])
            equations.append(Equation(element.kind, element.name, Eq(left, right, evaluate=False)))
        return equations

    def torque_equations(self, teeth: bool = False) -> list[Equation]:
        """For each shaft: the torque from outside equals what its elements take."""
        taken: dict[str, list[Expr]] = {shaft: [] for shaft in (*self.train.gearbox.shafts, HOUSING)}
        held = self.held_ports
        for element in (*self.elements, *self.train.drags):
            if element in held.values():
                continue
            if isinstance(element, Relation):
                ratio = (element.i0_in_teeth if teeth else element.i0) * element.loss_factor
                row = element.row(ratio, S.One)
            else:
                row = {element.a: S.One, element.b: S.NegativeOne}
            for shaft, share in row.items():
                # Written so that 1 - i0 stays together.
                taken[shaft].append(Mul(-1, -share, element.load))
        outside = {shaft: self.train.symbols.torque[shaft] for shaft in (*self.ports, *held, HOUSING)}
        return [
            Equation("shaft", shaft, Eq(outside.get(shaft, S.Zero), Add(*terms), evaluate=False))
            for shaft, terms in taken.items()
            if terms or shaft in outside
        ]

    def __str__(self) -> str:
        lines = ["Speeds", *(f"  {equation}" for equation in self.speed_equations())]
        return "\n".join([*lines, "Torques", *(f"  {equation}" for equation in self.torque_equations())])

    def _repr_latex_(self) -> str:
        formulas = (equation.formula for equation in (*self.speed_equations(), *self.torque_equations()))
        return aligned(f"{as_latex(formula.lhs)} &= {as_latex(formula.rhs)}" for formula in formulas)


def rows(
    elements: Iterable[Relation | Link], ratios: dict[Relation, Number], one: Number
) -> list[dict[str, Number]]:
    """The speed matrix, one sparse row for each element."""
    return [e.row(ratios[e], one) if isinstance(e, Relation) else e.row(one) for e in elements]

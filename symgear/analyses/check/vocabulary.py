"""Every name that a claim about one state may use, and what it stands for."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property

from sympy import Add, Expr, S, Symbol

from symgear.analyses.check.tree import Name, Node, engine_formula, names_in
from symgear.derivation.state import State
from symgear.equations import Element, Relation
from symgear.model.parts import HOUSING

# Keys that hold "=" cannot be mistaken for a symbol of the gearbox, which may well have one named eta.
RATIO, TORQUE_RATIO, EFFICIENCY, EFFICIENCY_BACK = "=i", "=mu", "=eta", "=eta_back"
EFFICIENCY_DRAG, IDEAL_RATIO, PI = "=eta_drag", "=ideal", "=pi"
TEETH = ("z", "d", "z_sun", "z_ring", "z_planet")


def backward(w: str) -> str:
    """The key of a power direction while the output drives."""
    return f"{w}=back"


def feeds(port: str) -> str:
    """The key of a switch that is 1 where this port puts power in, and otherwise 0."""
    return f"{port}=feeds"


def reaction(port: str) -> str:
    """The key of the torque from outside, as the balances have it."""
    return f"{port}=torque"


class Vocabulary:
    """A key is a parameter, a direction, a speed, a torque, or a formula of other keys."""

    def __init__(self, state: State) -> None:
        self.state, self.workings = state, state.workings
        self.train, self.system = state.workings.train, state.equations
        self.symbols, self.gearbox = self.train.symbols, self.train.gearbox
        self.parameters = {symbol.name: symbol for symbol in self.symbols.definitions}
        self.directions = [r.w.name for r in self.train.relations] + [
            drag.w.name for drag in self.train.drags
        ]
        self.speeds = {self.speed(shaft).name: shaft for shaft in self.gearbox.shafts}
        self.torques: dict[str, str | Element] = {e.load.name: e for e in self.system.elements}
        self.torques |= {reaction(port): port for port in (*self.system.ports, HOUSING)}
        self.definitions: dict[str, Node] = {}
        """The user's own names."""
        self._formulas: dict[str, Callable[[], Expr]] = {}
        self._nodes: dict[str, Node] = {}
        self.planets: dict[str, str] = {}
        """For each planet's speed, the key of that relative to its carrier."""
        self._add_parameters()
        self._add_speeds()
        others = set(self._formulas)
        self._add_torques()
        self.torque_names = {*self.torques, *self._formulas} - others
        self._add_results()

    def speed(self, shaft: str) -> Expr:
        return S.Zero if shaft == HOUSING else self.symbols.speed[shaft]

    def torque(self, shaft: str) -> Symbol:
        return self.symbols.torque[shaft]

    def formula(self, key: str) -> Node | None:
        if key in self._formulas and key not in self._nodes:
            self._nodes[key] = engine_formula(self._formulas[key]())
        return self.definitions.get(key) or self._nodes.get(key)

    def definitions_under(self, *nodes: Node) -> list[str]:
        """The user's names on which these formulas rest, each after those that it uses."""
        found: set[str] = set()
        pending = list(nodes)
        while pending:
            new = {name.key for name in names_in(pending.pop()) if name.key in self.definitions} - found
            found |= new
            pending += [self.definitions[key] for key in new]
        return [key for key in self.definitions if key in found] if found else []

    def behind(self, node: Node) -> Node:
        """What a name of the user's is merely another name for."""
        while isinstance(node, Name) and isinstance(self.definitions.get(node.key), Name):
            node = self.definitions[node.key]
        return node

    @cached_property
    def given_sizes(self) -> set[Fraction]:
        return {abs(value) for value in self.symbols.values.values() if value is not None}

    def is_efficiency(self, key: str) -> bool:
        return self.role(key) == "eta" or any(key == str(relation.eta) for relation in self.train.relations)

    def role(self, key: str) -> str:
        """The field of the gearbox file in which a parameter is used, such as z or eta."""
        symbol = self.parameters.get(key)
        is_basic_ratio = self.symbols.origins.get(symbol, ())[::2] == ("sets", "i0")
        return "i0" if is_basic_ratio else self.symbols.roles.get(symbol, "")

    def _define(self, name: str, formula: Callable[..., Expr], *arguments: object) -> None:
        self._formulas.setdefault(name, lambda: formula(*arguments))

    def _add_parameters(self) -> None:
        for symbol, definition in self.symbols.definitions.items():
            if definition is not None and not definition.is_Rational:
                self._define(symbol.name, self.symbols.definitions.__getitem__, symbol)
        self.terms: list[str] = []
        """The basic ratios of chains of meshes, and the efficiencies that depend on a direction."""
        for relation in self.train.relations:
            if relation.etas[0] != relation.etas[1]:
                self.terms.append(relation.eta.name)
                self._define(relation.eta.name, lambda r: r.eta_definition, relation)
        for ratio in self.workings.forms.variables.values():
            if len(ratio.path) > 1:
                self.terms.append(self.train.label("i0_{}_{}".format(*ratio.ends)))
                self._define(self.terms[-1], lambda chain: chain.formula, ratio)

    def _relative(self, shaft: str, other: str) -> Expr:
        return self.speed(shaft) - self.speed(other)

    def _add_speeds(self) -> None:
        label = self.train.label
        self._define(self.symbols.speed[HOUSING].name, self.speed, HOUSING)
        for shaft, planet in self.gearbox.planets.items():
            relative = self.planets[self.speed(shaft).name] = label(f"{self.speed(shaft)}_rel")
            self._define(relative, self._relative, shaft, planet.carrier)
        for relation, mesh in self.train.set_planets.values():
            name = label(f"n_planet_{relation.name}")
            relative = self.planets[name] = f"{name}_rel"
            self._define(relative, lambda r, ratio: ratio * self._relative(r.a, r.c), relation, mesh)
            self._define(name, lambda r, key: self.speed(r.c) + Symbol(key), relation, relative)
        for link in self.train.links.values():
            self._define(label(f"dn_{link.name}"), self._relative, link.a, link.b)

    def _add_torques(self) -> None:
        for shaft in (*self.gearbox.shafts, HOUSING):
            self._define(self.torque(shaft).name, self._from_outside, shaft)
        for link in self.system.open_links:
            self._define(link.load.name, lambda: S.Zero)
        for drag in self.train.drags:
            self._define(
                drag.load.name, lambda d: d.w * d.torque + d.viscous * self._relative(d.a, d.b), drag
            )
        for relation in self.train.relations:
            for shaft in (relation.a, relation.b, relation.c):
                self._define(self.train.label(f"T_{relation.name}_{shaft}"), _member_torque, relation, shaft)

    def _from_outside(self, shaft: str) -> Expr:
        """A braked or held shaft takes its torque from there. A held port is no part of the housing."""
        if shaft == HOUSING:
            ports = self.gearbox.all_ports[2:]
            return Add(
                Symbol(reaction(HOUSING)), *(hold.load for hold in self.train.holds if hold.a in ports)
            )
        if shaft in self.system.ports:
            return Symbol(reaction(shaft))
        to_housing = [link for link in self.system.links if {link.a, link.b} == {shaft, HOUSING}]
        return Add(*(link.load * (-1 if link.a == shaft else 1) for link in to_housing))

    def _add_results(self) -> None:
        source, sink = self.system.ports[:2]
        i, mu = Symbol(RATIO), Symbol(TORQUE_RATIO)
        self._define(RATIO, lambda: self.speed(source) / self.speed(sink))
        only_two = len(self.system.ports) == 2 and not self.train.drags
        if only_two or self.state.kind != "drive":
            self._define(TORQUE_RATIO, lambda: self.torque(sink) / self.torque(source))
        self._define(
            EFFICIENCY, (lambda: -mu / i) if self.state.kind == "drive" else self._efficiency_of_ports
        )
        self.results = {"i": RATIO, "mu": TORQUE_RATIO, "eta": EFFICIENCY, "eta_back": EFFICIENCY_BACK}
        if self.train.drags:
            self.results["eta_drag"] = EFFICIENCY_DRAG
            self._define(EFFICIENCY_DRAG, lambda: -self.torque(sink) / self.torque(source) / i)
        if any(relation.slip is not None for relation in self.train.relations):
            self.results["s_total"] = "=s_total"
            self._define("=s_total", lambda: 1 - Symbol(IDEAL_RATIO) / i)

    def _efficiency_of_ports(self) -> Expr:
        powers = {Symbol(feeds(port)): self.torque(port) * self.speed(port) for port in self.system.ports}
        return Add(*((s - 1) * p for s, p in powers.items())) / Add(*(s * p for s, p in powers.items()))

    def names(self) -> dict[str, Name]:
        """Those that symgear prints."""
        keys = (*self.parameters, *self.directions, *self.speeds, *self.torques, *self._formulas)
        results = {name: Name(key, name) for name, key in self.results.items()}
        return results | {key: Name(key, key) for key in keys if "=" not in key}

    @cached_property
    def synonyms(self) -> dict[str, Name]:
        """Customary names, which count only where the gearbox and the user have no other use for them."""
        found = {"pi": Name(PI, "pi")}
        turning = {gear: part.shaft for gear, part in self.gearbox.gears.items()}
        turning |= {shaft: shaft for shaft in self.symbols.speed}
        speeds = {name: self.symbols.speed[shaft].name for name, shaft in turning.items()}
        for name, key in (speeds | {key[2:]: key for pair in self.planets.items() for key in pair}).items():
            found[f"n_{name}"] = Name(key, key)
            found[f"omega_{name}"] = Name(f"{key}=omega", f"omega{key[1:]}")
            self._define(f"{key}=omega", lambda speed: Symbol(speed) * Symbol(PI) / 30, key)
        found |= {f"M_{shaft}": Name(t.name, t.name) for shaft, t in self.symbols.torque.items()}
        return found | {
            name: Name(term.name, term.name) for name, term in self._of_the_only_set() if term.is_Symbol
        }

    def _of_the_only_set(self) -> Iterator[tuple[str, Expr]]:
        if len(self.train.relations) != 1:
            return
        (relation,) = self.train.relations
        yield from {"i0": relation.i0, "eta_0": relation.eta, "w": relation.w}.items()
        if self.train.set_planets:
            for name, field in {"zs": "z_sun", "zr": "z_ring", "zp": "z_planet"}.items():
                yield name, self.symbols.slots["sets", relation.name, field]
            yield "n_planet", Symbol(self.train.label(f"n_planet_{relation.name}"))


def _member_torque(relation: Relation, shaft: str) -> Expr:
    return relation.row(relation.i0 * relation.loss_factor, S.One)[shaft] * relation.load

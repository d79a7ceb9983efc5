"""The closed forms of a power split, in the overall ratio i = n_in/n_out.

Each machine's speed is linear in those of the input and output: n_a = α1 n_in + α2 n_out, and n_b likewise
with β. By virtual work the same four coefficients give the machines' torques.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sympy import Abs, Expr, S, Symbol, sqrt

from symgear.derivation.quantity import Quantity
from symgear.derivation.workings import Workings
from symgear.derivation.writer import Piece, Reading, Recipe, Writer
from symgear.equations import directed_efficiency
from symgear.solver.factored import Product, TooLargeError

SplitKind = Literal["input split", "output split", "compound split", "series"]


@dataclass(frozen=True)
class Peak:
    """The largest variator power between two mechanical points."""

    ratio_formula: Quantity
    power_formula: Quantity
    ratio: float | None
    power: float | None
    """As a share of the input power, without sign."""


class SplitFormulas:
    def __init__(self, workings: Workings, machines: tuple[str, str]) -> None:
        self._workings, self.machines = workings, machines
        self.ratio = Symbol(workings.train.label("i"))
        main, zero = workings.system.ports[:2], workings.forms.ring.number(0)
        span = workings.motion.span(main)
        self._shares: dict[str, list[Product]] = {}
        for machine in machines:
            present, shares = span.express(workings.motion.mode(machine)) or {}, workings.forms.speed(machine)
            self._shares[machine] = [shares[port] if port in present else zero for port in main]

    @cached_property
    def kind(self) -> SplitKind:
        follows_output, follows_input = (
            not all(shares[k] for shares in self._shares.values()) for k in (0, 1)
        )
        if follows_output:
            return "series" if follows_input else "input split"
        return "output split" if follows_input else "compound split"

    @cached_property
    def _determinant(self) -> Product:
        (a1, a2), (b1, b2) = self._shares.values()
        try:
            return a1 * b2 - a2 * b1
        except TooLargeError:
            return (a1 * b2).add_compactly(-a2 * b1)

    def _recipe(self, product: Product, reading: Reading = Reading.IDEAL) -> Recipe:
        return Recipe([Piece(self._workings.forms, product, self._workings.details.w, reading)])

    def _write(self, writer: Writer, product: Product, reading: Reading = Reading.IDEAL) -> Expr:
        return writer.formula(self._recipe(product, reading))

    def _new_writer(self) -> Writer:
        return Writer(self._workings.context)

    @cached_property
    def _points(self) -> dict[str, Product]:
        return {machine: -out / into for machine, (into, out) in self._shares.items() if into and out}

    def _point(self, writer: Writer, machine: str) -> Expr:
        formula = self._write(writer, self._points[machine])
        return formula if formula.is_Atom else writer.name(formula, f"i_{machine}")

    def mechanical_points(self) -> dict[str, Quantity]:
        """The ratio at which each machine stands still, so that the variator carries no power."""
        label = self._workings.train.label
        return {
            m: self._new_writer().quantity(label(f"i_{m}"), self._recipe(p)) for m, p in self._points.items()
        }

    def _speed(self, writer: Writer, machine: str, reading: Reading = Reading.IDEAL) -> Expr:
        into, out = (self._write(writer, share, reading) for share in self._shares[machine])
        if reading is Reading.IDEAL and machine in self._points:
            return into * (1 - self._point(writer, machine) / self.ratio)
        return into + out / self.ratio

    def speed(self, machine: str) -> Quantity:
        """n_machine/n_in."""
        writer = self._new_writer()
        names = self._workings.train.symbols.speed
        return writer.finish(
            names[machine].name, names[self._workings.system.ports[0]] * self._speed(writer, machine)
        )

    def torque(self, machine: str) -> Quantity:
        """Without losses, where T_out = -i T_in. It is zero where the other machine stands still."""
        writer, names = self._new_writer(), self._workings.train.symbols.torque
        first = machine == self.machines[0]
        other = self.machines[first]
        into, out = (
            share / (self._determinant if first else -self._determinant) for share in self._shares[other]
        )
        if other in self._points:
            formula = self._write(writer, into) * (self._point(writer, other) - self.ratio)
        else:
            formula = self._write(writer, -out) - self._write(writer, into) * self.ratio
        return writer.finish(names[machine].name, names[self._workings.system.ports[0]] * formula)

    def variator_power(self) -> Quantity:
        """What the first machine takes from the gears, as a share of the input power, without losses."""
        writer, i = self._new_writer(), self.ratio
        points = [self._point(writer, machine) for machine in self._points]
        way = 1 if self.machines[0] in self._points else -1
        if self.kind == "compound split":
            formula = (i - points[0]) * (i - points[1]) / (i * (points[0] - points[1]))
        elif self.kind == "input split":
            formula = way * (1 - points[0] / i)
        elif self.kind == "output split":
            formula = way * (i / points[0] - 1)
        else:
            formula = S.One if self._shares[self.machines[0]][0] else S.NegativeOne
        return writer.finish("p", formula)

    def peak(self) -> Peak | None:
        """At the geometric mean of the mechanical points. None unless there are two of one sign."""
        values = [point.value for point in self.mechanical_points().values()]
        known = [value for value in values if value is not None]
        if len(values) < 2 or (len(known) == 2 and known[0] * known[1] < 0):
            return None
        writer = self._new_writer()
        near, far = (self._point(writer, machine) for machine in self.machines)
        way, ratio, power = 1, None, None
        if len(known) == 2:
            near, far = (near, far) if abs(known[0]) < abs(known[1]) else (far, near)
            way, root = (1 if known[0] > 0 else -1), (known[1] / known[0]) ** 0.5
            ratio, power = known[0] * root, abs(root - 1) / (root + 1)
        excess = sqrt(far / near) - 1
        power_formula = (Abs(excess) if power is None else excess) / (sqrt(far / near) + 1)
        return Peak(
            writer.finish("i_peak", way * sqrt(near * far)),
            writer.finish("p_peak", power_formula),
            ratio,
            power,
        )

    def efficiency(self) -> Quantity:
        """With all losses, while the input drives. w_variator is 1 if the first machine generates."""
        writer, train = self._new_writer(), self._workings.train
        w, etas = Symbol(train.label("w_variator")), train.symbols.efficiencies(("variator",))
        eta = etas[0] if etas[0] == etas[1] else writer.name(directed_efficiency(etas, w), "eta_variator")
        writer.w[w] = None
        k_a, k_b = (writer.name(self._speed(writer, m, Reading.SPEED), f"k_{m}") for m in self.machines)
        (a1, a2), (b1, b2) = (
            [self._write(writer, s, Reading.TORQUE) for s in self._shares[m]] for m in self.machines
        )
        return writer.finish(
            "eta", (k_b * a2 - eta**w * k_a * b2) / (self.ratio * (eta**w * k_a * b1 - k_b * a1))
        )

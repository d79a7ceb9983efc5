"""The speed of every shaft and the torque on every part of one state, as formulas of the free ones."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from sympy import Add, Expr, Symbol

from symgear.base.numbers import sign
from symgear.derivation.closed_forms import ClosedForms, Torque
from symgear.derivation.domain import Domain
from symgear.derivation.drive import Direction
from symgear.derivation.flow import Flow, unit_flow
from symgear.derivation.quantity import Quantity
from symgear.derivation.writer import Context, Piece, Reading, Recipe, Writer
from symgear.equations import Element, Friction, Number, Relation
from symgear.model.parts import HOUSING
from symgear.solver.factored import Product, TooLargeError


class PlanetSpeeds(NamedTuple):
    absolute: Quantity | None
    relative: Quantity | None
    """To its carrier, as its bearing sees it."""


class Details:
    """Each method gives None for a speed or torque that the state does not determine."""

    def __init__(self, context: Context, forms: ClosedForms, forward: Direction | None) -> None:
        self._context, self._forms, self._forward = context, forms, forward
        self._motion = forms.motion
        self._symbols = context.train.symbols
        self._free = self._motion.span(forms.structure.free_speeds)

    def w(self, relation: Relation) -> int | None:
        """In a drive, for the input driving. Elsewhere it depends on the operating point."""
        if self._forward is None:
            return None if self._motion.mode(relation.a, relation.c) else 0
        w = self._forward.w(relation)
        return self._w_under_drag(relation) if w == 0 and self._context.train.drags else w

    def _w_under_drag(self, relation: Relation) -> int | None:
        """Of a relation that the main load leaves alone. None if it depends on speed or on missing values."""
        if not self._motion.mode(relation.a, relation.c):
            return 0
        loading = [
            source
            for source in self._forms.torque({relation: self._forms.ring.one})
            if isinstance(source, Friction)
        ]
        if not loading and relation not in self._motion.indeterminate and not self._forms.structure.idle:
            return 0
        sizes_known = (
            all(self._symbols.value(d.torque + d.viscous) is not None for d in loading) or len(loading) == 1
        )
        if not sizes_known or not self._context.ratios_known:
            return None
        if any(self._speed_pieces(drag.a, drag.b) is None for drag in self._context.train.drags):
            return None
        directions = {flow.w[relation] if flow else None for flow in self._dragged}
        return directions.pop() if len(directions) == 1 else None

    @cached_property
    def _dragged(self) -> list[Flow | None]:
        """With the constant parts of the drags prevailing, as at low speed, and with the viscous ones."""
        numbers = self._context.numbers[0]
        flows = []
        for speed in (Fraction(1, 10**9), Fraction(10**9)):
            drags = {drag: (constant, viscous * speed) for drag, (constant, viscous) in numbers.drags.items()}
            flows.append(unit_flow(self._motion, replace(numbers, drags=drags), backwards=False, drag=True))
        return flows

    def _speed_pieces(self, shaft: str, relative_to: str = HOUSING) -> dict[Symbol, Piece] | None:
        if self._free.express(self._motion.mode(shaft, relative_to)) is None:
            return None
        shares = self._forms.speed(shaft, relative_to)
        return {
            self._symbols.speed[port]: Piece(self._forms, share, self.w) for port, share in shares.items()
        }

    def speed(self, name: str, shaft: str, relative_to: str = HOUSING) -> Quantity | None:
        pieces = self._speed_pieces(shaft, relative_to)
        if pieces is None:
            return None
        return Writer(self._context).linear(name, {free: Recipe([piece]) for free, piece in pieces.items()})

    def set_planet(self, relation: Relation, mesh: Expr) -> PlanetSpeeds:
        """The planet that meshes with the sun."""
        rolling, carrier = self._speed_pieces(relation.a, relation.c), self._speed_pieces(relation.c)
        if rolling is None:
            return PlanetSpeeds(None, None)
        name = self._context.train.label(f"n_planet_{relation.name}")
        turning = {
            free: Recipe([mesh, piece], lambda mesh, sun: mesh * sun) for free, piece in rolling.items()
        }
        relative = Writer(self._context).linear(f"{name}_rel", turning)
        if carrier is None:
            return PlanetSpeeds(None, relative)
        for free, piece in carrier.items():
            both = free in rolling
            turning[free] = Recipe([piece, mesh, rolling[free]], _carried) if both else Recipe([piece])
        return PlanetSpeeds(Writer(self._context).linear(name, turning), relative)

    def port_torque(self, port: str) -> Quantity | None:
        held, one = self._motion.system.held_ports, self._forms.ring.one
        structure = self._forms.structure
        form: dict[Torque, Product] = {}
        if port == HOUSING:
            form = {HOUSING: one, **dict.fromkeys(held.values(), one)}
        elif port in held:
            form = {held[port]: -one}
        elif port in (*structure.free_torques, *structure.reacting):
            form = {port: one}
        return self._torque(self._symbols.torque[port].name, form)

    def load(self, element: Element) -> Quantity | None:
        return self._torque(element.load.name, {element: self._forms.ring.one})

    def member_torque(self, relation: Relation, shaft: str) -> Quantity | None:
        share = relation.row(self._forms.ratios[relation], self._forms.ring.one)[shaft]
        return self._torque(self._context.train.label(f"T_{relation.name}_{shaft}"), {relation: share})

    def _torque(self, name: str, form: Mapping[Torque, Product]) -> Quantity | None:
        if any(source in self._motion.indeterminate for source in form):
            return None
        flow = self._forward.flow if self._forward else None
        certain = flow is None or flow.uncertain.isdisjoint(form) or not self._forms.torque(form)
        writer = Writer(self._context)
        return writer.linear(name, self._torque_terms(writer, form, certain))

    def _torque_terms(
        self, writer: Writer, form: Mapping[Torque, Product], certain: bool
    ) -> dict[Symbol, Recipe]:
        terms = {}
        for source, share in self._forms.torque(form).items():
            if isinstance(source, Friction):
                self._define_drag(writer, source)
            symbol = self._symbols.torque[source] if isinstance(source, str) else source.load
            terms[symbol] = Recipe([Piece(self._forms, share, self.w, Reading.TORQUE)], certain=certain)
        return terms

    def _define_drag(self, writer: Writer, drag: Friction) -> None:
        """Across an idling shaft the drag stays a free torque."""
        pieces = self._speed_pieces(drag.a, drag.b)
        if pieces is not None:
            speed = Add(*(free * writer.formula(Recipe([piece])) for free, piece in pieces.items()))
            writer.where[drag.w * drag.torque + drag.viscous * speed] = drag.load
            writer.w[drag.w] = self._turning(*pieces.values()) if self._forward else None

    def _turning(self, share: Piece | None = None) -> int | None:
        """The sign of a speed in a drive whose input turns forwards, if the given values decide it."""
        if share is None:
            return 0
        with suppress(TooLargeError, ZeroDivisionError):
            domain = Domain(self._forms, self._symbols.value)
            return domain.sign(domain.speed(share.product, {r: w or 0 for r, w in share.w.items()}))
        value = Writer(self._context).quantity("", Recipe([share])).exact
        return None if value is None else sign(value)

    def efficiency_with_drag(self) -> Quantity:
        source, sink = self._motion.system.ports[:2]
        writer = Writer(self._context)
        terms = self._torque_terms(writer, {sink: self._forms.ring.one}, certain=True)
        ratio = writer.formula(Recipe([Piece(self._forms, self._forms.ratio, self.w)]))
        driving = self._symbols.torque[source]
        shares = (-writer.formula(recipe) / ratio * free / driving for free, recipe in terms.items())
        return writer.finish("eta_drag", Add(*shares))


def _carried(carrier: Number, mesh: Number, sun: Number) -> Number:
    return carrier + mesh * sun  # type: ignore[no-any-return]

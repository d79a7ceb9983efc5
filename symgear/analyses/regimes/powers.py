"""The rolling powers and port powers of a state as formulas, for any pattern of directions."""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from operator import add
from typing import Any

from sympy import Symbol

from symgear.base.errors import SymgearError
from symgear.derivation.closed_forms import Torque
from symgear.derivation.domain import Domain, Range
from symgear.derivation.motion import difference
from symgear.derivation.workings import Workings
from symgear.equations import Relation
from symgear.solver.factored import Product

Pattern = dict[Relation, int]
_MOST_STEPS = 3000


class Powers:
    """Powers are given per unit of power into the first port that has a free torque."""

    def __init__(self, workings: Workings) -> None:
        self._workings, forms = workings, workings.forms
        speeds, torques = workings.structure.free_speeds, workings.structure.free_torques
        self.domain = Domain(forms, lambda _: None, extra=len(speeds) + len(torques))
        self.free_ratios: dict[Symbol, tuple[Symbol, Symbol]] = {}
        """Each free speed or torque ratio, with its numerator and denominator."""
        symbols = workings.train.symbols
        self._free_speeds = self._ratios("k", symbols.speed, speeds, speeds[:2][-1])
        self._free_torques = self._ratios("m", symbols.torque, torques, torques[0])
        self.reference = torques[0]
        one = forms.ring.one
        relations = [element for element in workings.motion.independent if isinstance(element, Relation)]
        ports = (*torques, *workings.structure.reacting)
        self._speeds = {port: forms.speeds.canonical({port: one}) for port in ports}
        self._rolling = {r: forms.speeds.canonical(difference(r.a, r.c, one)) for r in relations}
        loaded: tuple[Torque, ...] = (*relations, *ports)
        self._torques = {
            key: {
                free: share for free, share in forms.torques.canonical({key: one}).items() if free in torques
            }
            for key in loaded
        }
        self.relations = [r for r in relations if self._rolling[r] and self._torques[r]]
        self.ports = [
            port for port in workings.system.ports if self._speeds.get(port) and self._torques[port]
        ]

    def _ratios(
        self, letter: str, symbols: Mapping[str, Symbol], free: tuple[str, ...], reference: str
    ) -> dict[str, Product]:
        ratios = {reference: self.domain.ring.one}
        for port in free:
            if port != reference:
                symbol = Symbol(self._workings.train.label(f"{letter}_{port}_{reference}"))
                self.free_ratios[symbol] = (symbols[port], symbols[reference])
                ratios[port] = self.domain.variable(symbol, Range())
        return ratios

    def _sum(
        self,
        shares: Mapping[Any, Product],
        free: Mapping[str, Product],
        image: Callable[[Product, Pattern], Product],
        w: Pattern,
    ) -> Product:
        terms = (image(share, w) * free[port] for port, share in shares.items() if port in free)
        return reduce(add, terms, self.domain.ring.number(0))

    def power(self, key: Relation | str, w: Pattern) -> Product:
        """A relation's rolling power at a, or the power into a port."""
        shares = self._rolling[key] if isinstance(key, Relation) else self._speeds[key]
        speed, reference = (
            self._sum(each, self._free_speeds, self.domain.speed, w)
            for each in (shares, self._speeds[self.reference])
        )
        return self._sum(self._torques[key], self._free_torques, self.domain.torque, w) * speed / reference

    def _needs(self, relation: Relation) -> set[Relation]:
        """The relations whose direction enters this one's rolling power."""
        variables = self._workings.forms.variables

        def within(shares: Mapping[Any, Product]) -> set[Relation]:
            return {
                r for share in shares.values() for index in share.variables for r in variables[index].path
            }

        turning = within(self._rolling[relation]) | within(self._speeds[self.reference])
        needed = within(self._torques[relation]) | {r for r in turning if r.slip is not None}
        return needed.intersection(self.relations) | {relation}

    def patterns(self, way: int) -> Iterator[Pattern]:
        """The patterns that no fixed sign contradicts, with power in (1) or out (-1) at the reference."""
        needs = {relation: self._needs(relation) for relation in self.relations}
        order: list[Relation] = []
        for relation in sorted(needs, key=lambda relation: len(needs[relation])):
            order += [other for other in needs if other in needs[relation] and other not in order]
        checks = [
            [r for r in order if max(map(order.index, needs[r])) == depth] for depth in range(len(order))
        ]
        pending: list[Pattern] = [{}]
        for _ in range(_MOST_STEPS):
            if not pending:
                return
            w = pending.pop()
            if w and any(self.domain.sign(self.power(r, w)) == -way * w[r] for r in checks[len(w) - 1]):
                continue
            if len(w) == len(order):
                yield w
            else:
                pending += [{**w, order[len(w)]: direction} for direction in (-1, 1)]
        raise SymgearError(
            "this state has too many power-flow patterns to list. Ask for a part of the train."
        )

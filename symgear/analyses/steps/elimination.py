"""The speeds and the torques of one state, eliminated in steps."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from networkx.utils import UnionFind
from sympy import Add, Expr, Mul, S, Symbol

from symgear.analyses.steps.substitution import Form, Move, add, substitute
from symgear.derivation.expressions import to_sympy
from symgear.derivation.numbers import ONE
from symgear.derivation.quantity import Where
from symgear.derivation.subtrains import BasicRatio
from symgear.derivation.workings import Workings
from symgear.derivation.writer import Piece, Recipe, Writer
from symgear.equations import Link, Relation, Train
from symgear.model.parts import HOUSING
from symgear.notation.printer import is_negative
from symgear.solver.elimination import accumulate
from symgear.solver.factored import Product

Sides = tuple[Expr, Expr]


@dataclass(frozen=True)
class Subtrain:
    """A set, a mesh, or a chain of meshes on one carrier with the planets or lay shafts between them gone."""

    relations: tuple[Relation, ...]
    ratio: Expr
    equation: Sides


@dataclass(frozen=True)
class Step:
    source: Subtrain | tuple[str, ...] | None
    """A subtrain's speed equation, the balance of some joined shafts, or None for an earlier step."""
    given: Sides | None
    """That equation, with the closed elements put in."""
    uses: tuple[int, ...]
    """The earlier steps whose results are put in."""
    collected: Sides | None
    """Where a loop closes: the equation with the unknown's terms gathered on the left."""
    unknown: Symbol
    rearranged: Expr | None
    """The unknown before earlier results are put in."""
    result: Expr


@dataclass(frozen=True)
class Steps:
    steps: tuple[Step, ...]
    where: Where


def joined_shafts(workings: Workings) -> dict[str, str]:
    """For each shaft, the one that stands for all that closed elements join it to."""
    order = [HOUSING, *workings.structure.free_speeds, *workings.motion.shafts]
    groups = UnionFind(order)
    for element in workings.motion.independent:
        if isinstance(element, Link):
            groups.union(element.a, element.b)
    leaders: dict[str, str] = {}
    return {shaft: leaders.setdefault(groups[shaft], shaft) for shaft in order}


def lossy_ratios(train: Train, teeth: bool) -> dict[Relation, tuple[Symbol, Expr]]:
    """The abbreviation j = i0 η0^w of each set and mesh."""
    return {
        r: (Symbol(train.label(f"j{r.w.name[1:]}")), (r.i0_in_teeth if teeth else r.i0) * r.loss_factor)
        for r in train.relations
    }


def speed_steps(workings: Workings) -> Steps:
    """From the speed equations to the speed of every port that is not free."""
    forms, writer, one = workings.forms, Writer(workings.context), workings.forms.ring.one
    leader = joined_shafts(workings)
    n = {**workings.train.symbols.speed, HOUSING: S.Zero}
    joined = {shaft: n[leader[shaft]] for shaft in leader}
    sources, given, rows = [], [], []
    for index, variable in forms.variables.items():
        if next(iter(variable.path)) in workings.motion.independent:
            shafts, ratio = _shafts(variable), writer.basic_ratio(variable)
            slipping = Mul(ratio, *(r.slip_factor**power for r, power in variable.path.items()))
            sources.append(Subtrain(tuple(variable.path), ratio, _willis(slipping, map(n.get, shafts))))
            given.append(_willis(slipping, map(joined.get, shafts)))
            i0 = forms.ring.variable(index)
            rows.append(_form(zip(map(joined.get, shafts), (one, -i0, i0 - one), strict=True)))
    values = {
        index: prod((workings.motion.ratios[r] ** power for r, power in variable.path.items()), start=ONE)
        for index, variable in forms.variables.items()
    }
    free = [n[port] for port in workings.structure.free_speeds]
    ports = workings.system.ports[: 2 if workings.structure.kind == "drive" else None]
    # A locked input is the result itself; in any other state it is free.
    wanted = [joined[port] for port in ports if joined[port] != 0 and joined[port] not in free]

    def write(share: Product) -> Expr:
        return writer.formula(Recipe([Piece(forms, share, lambda _: None)]))

    moves = substitute(rows, free, wanted, _nonzero_at(values))
    return _Pen(forms.algebra.tidy, write, writer).steps(moves, sources, given, rows)


def torque_steps(workings: Workings) -> Steps:
    """From the balance of each group of joined shafts to the torque on every set, mesh and port."""
    train, structure, algebra = workings.train, workings.structure, workings.context.algebra
    writer, one, leader = Writer(workings.context), algebra.ring.one, joined_shafts(workings)
    j = [symbol for symbol, _ in lossy_ratios(train, workings.context.teeth).values()]
    taken: dict[str, list[tuple[Symbol, Product]]] = {shaft: [] for shaft in leader.values()}
    loaded = {index: r for index, r in enumerate(train.relations) if r in workings.motion.independent}
    for index, relation in loaded.items():
        for shaft, share in relation.row(algebra.ring.variable(index), one).items():
            taken[leader[shaft]].append((relation.load, share))
    for drag in train.drags:
        taken[leader[drag.a]].append((drag.load, one))
        taken[leader[drag.b]].append((drag.load, -one))
    del taken[HOUSING]
    torque = train.symbols.torque
    pen = _Pen(algebra.tidy, lambda share: to_sympy(algebra.tidy(share), j.__getitem__, writer.name), writer)
    sources, given, rows = [], [], []
    for first, terms in taken.items():
        outside = [torque[p] for p in (*structure.free_torques, *structure.reacting) if leader[p] == first]
        sources.append(tuple(shaft for shaft in leader if leader[shaft] == first))
        total = pen.sum(_form(terms))
        turned = not outside and all(map(is_negative, Add.make_args(total)))
        given.append((Add(*outside), -total if turned else total))
        rows.append(_form([*terms, *((symbol, -one) for symbol in outside)]))
    free = [*(torque[port] for port in structure.free_torques), *(drag.load for drag in train.drags)]
    wanted = [*(relation.load for relation in loaded.values()), *(torque[p] for p in structure.reacting)]
    values = {index: workings.motion.ratios[relation] for index, relation in loaded.items()}
    return pen.steps(substitute(rows, free, wanted, _nonzero_at(values)), sources, given, rows)


def _shafts(ratio: BasicRatio) -> tuple[str, str, str]:
    path = list(ratio.path.items())
    (first, first_way), (last, last_way) = path[0], path[-1]
    return first.a if first_way > 0 else first.b, last.b if last_way > 0 else last.a, first.c


def _willis(ratio: Expr, speeds: Iterable[Expr]) -> Sides:
    a, b, c = speeds
    return a - c, ratio * (b - c)


def _form(terms: Iterable[tuple[Expr, Product]]) -> Form:
    total: Form = {}
    for symbol, share in terms:
        if symbol != 0:
            accumulate(total, {symbol: share}, share.ring.one, add)
    return total


def _without_fractions(form: Form) -> Form:
    for symbol in form:
        form = {other: share * form[symbol].denominator() for other, share in form.items()}
    return form


def _nonzero_at(values: Mapping[int, Fraction]) -> Callable[[Product], bool]:
    return lambda share: share.evaluate(values) != 0


@dataclass(frozen=True)
class _Pen:
    """Writes moves as formulas."""

    tidy: Callable[[Product], Product]
    write: Callable[[Product], Expr]
    writer: Writer

    def sum(self, form: Form) -> Expr:
        # The sign stays outside, so that 1 - i0 stays together.
        return Add(
            *(
                Mul(-1, symbol, self.write(-share)) if self._negative(share) else symbol * self.write(share)
                for symbol, share in form.items()
            )
        )

    def _negative(self, share: Product) -> bool:
        return self.tidy(share).scale < 0

    def _apart(self, row: Form, unknown: Symbol) -> tuple[Expr, Expr]:
        """The unknown's coefficient, and the other terms moved to the right."""
        flipped = {s: -share for s, share in row.items()}
        left, right = (flipped, row) if self._negative(row[unknown]) else (row, flipped)
        return self.write(left[unknown]), self.sum({s: share for s, share in right.items() if s != unknown})

    def steps(
        self,
        moves: list[Move],
        sources: Sequence[Subtrain | tuple[str, ...]],
        given: Sequence[Sides],
        rows: Sequence[Form],
    ) -> Steps:
        steps = []
        for move in moves:
            collected = rearranged = None
            if move.collected is not None:
                factor, rest = self._apart(_without_fractions(move.collected), move.unknown)
                collected = (factor * move.unknown, rest) if factor != 1 and rest != 0 else None
            elif move.row is not None and move.uses and move.result:
                factor, rest = self._apart(rows[move.row], move.unknown)
                rearranged = rest / factor
            source, start = (None, None) if move.row is None else (sources[move.row], given[move.row])
            uses = tuple(map(moves.index, move.uses))
            steps.append(
                Step(source, start, uses, collected, move.unknown, rearranged, self.sum(move.result))
            )
        return Steps(tuple(steps), tuple((symbol, term) for term, symbol in self.writer.where.items()))

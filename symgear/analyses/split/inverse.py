"""Basic ratios for wanted mechanical points."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr, Rational, Symbol, factor, solve

from symgear.analyses.split.split import split
from symgear.base.arithmetic import evaluate
from symgear.base.errors import SymgearError
from symgear.base.names import counted, listing, quoted, suggestion
from symgear.base.units import read_ratio
from symgear.files.reader import Source, as_gearbox
from symgear.model.gearbox import Gearbox
from symgear.model.parts import PlanetarySet, Value
from symgear.solver.elimination import Span

_CLOSE_ENOUGH = 2e-3  # wanted points are typed to three or four digits
_MOST_UNKNOWNS = 5


@dataclass(frozen=True)
class SplitDesign:
    """One solution. Its formulas are in U_1, U_2, … for the wanted points, and the ratios that were kept."""

    formulas: Mapping[Symbol, Expr]
    values: Mapping[Symbol, float]
    points: tuple[float, ...]
    """The mechanical points that result."""
    met: bool
    """False if a point that follows from the others misses its wanted value by more than 0.2 %."""
    notes: tuple[str, ...] = ()


def ratios_for_points(
    gearbox: Source, points: Sequence[Value], *, unknowns: Iterable[str] | None = None
) -> list[SplitDesign]:
    """The basic ratios that move the mechanical points, taken in rising order, to these values.

    Where more ratios are free than points, the first sets keep theirs, unless `unknowns` names which to find.
    """
    loaded = as_gearbox(gearbox)
    groups, wanted = _mechanical_points(loaded), [read_ratio(point) for point in points]
    if len(wanted) != len(groups):
        raise SymgearError(
            f"this gearbox has {counted(len(groups), 'mechanical point')}. Give as many values."
        )
    if len(set(wanted)) < len(wanted):
        raise SymgearError("two mechanical points cannot coincide. Give different values.")
    targets = [Symbol(f"U_{number}") for number in range(1, len(groups) + 1)]
    equations = [
        (formula, target) for group, target in zip(groups, targets, strict=True) for formula in group
    ]
    equations, sought = _independent(loaded, equations, _candidates(loaded, equations, unknowns))
    known = {
        s: Rational(value)
        for s, value in loaded.symbols.values.items()
        if value is not None and s not in sought
    }
    known |= dict(zip(targets, map(Rational, wanted), strict=True))
    designs = []
    for solution in solve([formula - target for formula, target in equations], sought, dict=True):
        formulas = {symbol: factor(solution[symbol]) for symbol in sought if symbol in solution}
        values = {symbol: formula.xreplace(known) for symbol, formula in formulas.items()}
        if lacking := sorted(symbol.name for value in values.values() for symbol in value.free_symbols):
            raise SymgearError(
                f"this needs a value for {listing(dict.fromkeys(lacking))}. Give one with --set."
            )
        reached = [group[0].xreplace(known | values) for group in groups]
        if all(value.is_real and value != 0 for value in (*values.values(), *reached)):
            met = all(
                abs(float(value / target) - 1) <= _CLOSE_ENOUGH
                for value, target in zip(reached, wanted, strict=True)
            )
            numbers = {symbol: float(value) for symbol, value in values.items()}
            notes = tuple(_out_of_reach(loaded, values))
            designs.append(SplitDesign(formulas, numbers, tuple(map(float, reached)), met, notes))
    return designs


def _out_of_reach(gearbox: Gearbox, values: Mapping[Symbol, Expr]) -> Iterator[str]:
    for name, part in gearbox.sets.items():
        value = values.get(gearbox.symbols.slots["sets", name, "i0"])
        if (
            isinstance(part, PlanetarySet)
            and value is not None
            and value * (1 if part.kind == "double" else -1) <= 1
        ):
            yield f"No {part.kind} set has the ratio found for {quoted(name)}. Connect it another way."


def _mechanical_points(gearbox: Gearbox) -> list[list[Expr]]:
    """The distinct points in rising order, each with the formulas that give it."""
    groups: dict[object, list[Expr]] = {}
    for state in split(gearbox).values():
        for point in state.mechanical_points.values():
            groups.setdefault(point.expanded() if point.exact is None else point.exact, []).append(
                point.expanded()
            )
    order = sorted(groups, key=lambda key: key if isinstance(key, Fraction) else float("inf"))
    return [groups[key] for key in order]


def _candidates(
    gearbox: Gearbox, equations: list[tuple[Expr, Symbol]], names: Iterable[str] | None
) -> list[Symbol]:
    used = {s.name: s for s in gearbox.symbols.definitions if any(formula.has(s) for formula, _ in equations)}
    if names is None:
        # Those without a value come first, since they cannot be kept.
        return sorted(used.values(), key=lambda symbol: gearbox.symbols.values[symbol] is None)[::-1]
    for name in (names := list(names)):
        if name not in used:
            raise SymgearError(f"{quoted(name)} moves no mechanical point. {suggestion(name, used)}")
    return [used[name] for name in names]


def _independent(
    gearbox: Gearbox, equations: list[tuple[Expr, Symbol]], candidates: list[Symbol]
) -> tuple[list[tuple[Expr, Symbol]], list[Symbol]]:
    """As many equations and unknowns as the Jacobian's rank."""
    point = gearbox.symbols.general
    slopes = [
        {symbol: evaluate(formula.diff(symbol), point) for symbol in candidates} for formula, _ in equations
    ]
    rows: Span[int] = Span()
    columns: Span[Symbol] = Span()
    for index, row in enumerate(slopes):
        rows.add(index, row)
    for symbol in candidates:
        columns.add(symbol, {index: slopes[index][symbol] for index in rows.labels})
    if len(columns.labels) > _MOST_UNKNOWNS:
        raise SymgearError(f"at most {_MOST_UNKNOWNS} ratios can be found at once. Name fewer with --for.")
    return [equations[index] for index in rows.labels], sorted(columns.labels, key=str)

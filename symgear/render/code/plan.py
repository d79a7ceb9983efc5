"""The language-neutral plan of generated code. Every symbol in it bears a sanitised identifier."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction

from sympy import Expr, Function, Symbol

SIGN, MAGNITUDE, POSITIVE_PART = Function("sign"), Function("magnitude"), Function("positive_part")
BLEND = Function("blend")
"""Of a torque times a speed: 0 at zero, and rising smoothly to 1 at the edge of the blending band."""
SMOOTH_STEP = Symbol("x") ** 2 * (3 - 2 * Symbol("x"))
DIRECTED = Function("directed")
"""Of a sign and two values: the first for +1, the second for -1, and 1 for 0."""
GUESS = Function("guess")
"""Of a loop's index and the number of a bit in it: -1 if the bit is set, else +1."""
ROUNDING = Symbol("ROUNDING")
"""A few units in the last place of the number type."""
CALIBRATION = "cal."
"""Starts the name of a field of the calibration."""

Values = Mapping[Symbol, Expr]


class Status(Enum):
    OK = "success"
    PARTIAL = "success, but statics cannot split the torque among some closed elements"
    UNKNOWN_STATE = "not a state of this gearbox"
    NULL_POINTER = "a pointer argument is null"
    NOT_FINITE = "an input is NaN, infinite or beyond 1e12, or a result overflows"
    BAD_CALIBRATION = "a calibration value is outside its range"
    SINGULAR = "these parameters or speeds leave the equations without a unique solution"
    SELF_LOCKED = "no steady equilibrium: the gearbox locks against this load"
    FREEWHEELING = "a freewheel is overtaken, or the drive asked for lets go; never from speeds"
    UNDEFINED = "this state has no such quantity"


@dataclass(frozen=True)
class Let:
    name: Symbol
    value: Expr
    comment: str = ""
    changes: bool = False
    """Whether an Update assigns it again."""


@dataclass(frozen=True)
class Choose:
    """Defines names by the first case whose condition holds."""

    cases: Sequence[tuple[Expr, Values]]
    otherwise: Values


@dataclass(frozen=True)
class Update:
    condition: Expr | None
    values: Values


@dataclass(frozen=True)
class Reject:
    """Ends the routine with a status, or without one goes on to the next round of the loop."""

    condition: Expr
    status: Status | None
    comment: str = ""


@dataclass(frozen=True)
class Loop:
    index: Symbol
    count: int
    body: Sequence["Statement"]
    comment: str = ""


Statement = Let | Choose | Update | Reject | Loop


@dataclass(frozen=True)
class Routine:
    """One function in one state, with one set of freewheels locked."""

    name: str
    comment: Sequence[str]
    body: Sequence[Statement]
    results: Mapping[str, Expr | None]
    """By field. None where statics cannot tell."""

    @property
    def symbols(self) -> set[Symbol]:
        return _symbols(self.expressions)

    @property
    def expressions(self) -> list[Expr]:
        return [*expressions(self.body), *(value for value in self.results.values() if value is not None)]

    @property
    def calibrated(self) -> bool:
        return any(symbol.name.startswith(CALIBRATION) for symbol in self.symbols)

    @property
    def status(self) -> Status:
        return Status.PARTIAL if None in self.results.values() else Status.OK


@dataclass(frozen=True)
class Field:
    """An argument, a result or a calibration value."""

    name: str
    comment: str
    default: Fraction | None = None


@dataclass(frozen=True)
class Vector:
    """A call and its exact outcome."""

    state: str
    arguments: Sequence[Fraction]
    status: Status
    results: Sequence[Fraction]


@dataclass(frozen=True)
class Entry:
    """A public function."""

    name: str
    comment: Sequence[str]
    arguments: Sequence[Field]
    results: Sequence[Field]
    routines: Mapping[str, Sequence[Routine]]
    """By state. The next one is tried if one ends with FREEWHEELING; with none, the result is UNDEFINED."""
    scalar: bool = False
    """Whether the only result is a plain number."""
    vectors: Sequence[Vector] = ()

    @property
    def all_routines(self) -> list[Routine]:
        return [routine for routines in self.routines.values() for routine in routines]

    @property
    def calibrated(self) -> bool:
        return any(routine.calibrated for routine in self.all_routines)


@dataclass(frozen=True)
class Plan:
    prefix: str
    title: str
    states: Sequence[Field]
    exact_ratios: Mapping[str, Fraction]
    calibration: Sequence[Field]
    ranges: Sequence[Expr]
    """The conditions that a calibration must meet."""
    entries: Sequence[Entry]
    rules: Sequence[str]
    folded: Sequence[str]
    """The values behind the constants, as text."""
    blend: Fraction | None
    """The edge of the blending band, in N·m times rpm."""
    test_calibration: Sequence[Fraction]
    input_limit: Fraction = Fraction(10**12)
    """Keeps products of speeds and torques within the range of float."""

    @property
    def helpers(self) -> set[str]:
        """The names of the small functions and constants that the routines use."""
        used = [each for entry in self.entries for r in entry.all_routines for each in r.expressions]
        names = {call.func.__name__ for each in used for call in each.atoms(Function)}
        return names | ({ROUNDING.name} if ROUNDING in _symbols(used) else set())


def expressions(body: Iterable[Statement]) -> Iterator[Expr]:
    for statement in body:
        match statement:
            case Let():
                yield statement.value
            case Choose():
                for condition, values in statement.cases:
                    yield from (condition, *values.values())
                yield from statement.otherwise.values()
            case Update():
                yield from () if statement.condition is None else (statement.condition,)
                yield from statement.values.values()
            case Reject():
                yield statement.condition
            case Loop():
                yield from expressions(statement.body)


def _symbols(used: Iterable[Expr]) -> set[Symbol]:
    return {symbol for expression in used for symbol in expression.free_symbols}


def pruned(routine: Routine) -> Routine:
    """Without the assignments on which neither a result nor a status depends."""
    needed: set[Symbol] = set()
    while True:
        kept = replace(routine, body=list(_defining(routine.body, needed)))
        if kept.symbols == needed:
            return kept
        needed = kept.symbols


def _defining(body: Iterable[Statement], needed: set[Symbol]) -> Iterator[Statement]:
    def only(values: Values) -> Values:
        return {name: value for name, value in values.items() if name in needed}

    for statement in body:
        match statement:
            case Choose() if only(statement.otherwise):
                cases = [(condition, only(values)) for condition, values in statement.cases]
                yield replace(statement, cases=cases, otherwise=only(statement.otherwise))
            case Update() if only(statement.values):
                yield replace(statement, values=only(statement.values))
            case Loop():
                yield replace(statement, body=list(_defining(statement.body, needed)))
            case Let() if statement.name in needed:
                yield statement
            case Reject():
                yield statement

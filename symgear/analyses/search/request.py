"""Reads what a search is asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, get_args

from symgear.base.errors import SymgearError
from symgear.base.names import quoted, suggestion
from symgear.base.numbers import decimal_text, given_number, read_number
from symgear.base.units import read_ratio
from symgear.model.gearbox import Gearbox
from symgear.model.parts import Value

Rank = Literal["error", "efficiency", "size"]
Span = int | str | range | tuple[int, int]
"""One number, "12:120", or both ends."""

MOST_TEETH = 10_000
MOST_MATCHES = 100_000


@dataclass(frozen=True)
class Target:
    """A wanted ratio, and the ratios that count as a match."""

    ratio: Fraction
    low: Fraction
    high: Fraction


@dataclass(frozen=True)
class Demands:
    """What is asked of the losses, in every state that has a target."""

    min_efficiency: Fraction | None
    back_drivable: bool
    self_locking: bool

    def __bool__(self) -> bool:
        return self.min_efficiency is not None or self.back_drivable or self.self_locking


def read_targets(gearbox: Gearbox, ratio: Value | Mapping[str, Value], tolerance: Value) -> dict[str, Target]:
    if not isinstance(ratio, Mapping) and len(gearbox.states) > 1:
        raise SymgearError(
            "this gearbox has several states. Give each ratio with its state, such as "
            f"--ratio {quoted(f'{next(iter(gearbox.states))}={ratio}')}."
        )
    wanted = ratio if isinstance(ratio, Mapping) else {gearbox.require_state(None): ratio}
    if not wanted:
        raise SymgearError("there is no ratio to search for. Give one, such as --ratio 100.")
    margin = given_number(tolerance)
    if margin is None or margin < 0:
        raise SymgearError(
            f"{quoted(str(tolerance))} is not a tolerance. Write a share (0.5%) or a distance (0.01)."
        )
    targets = {}
    for state, given in wanted.items():
        value = _read_target(given)
        reach = margin * abs(value) if "%" in str(tolerance) else margin
        if reach >= abs(value):
            raise SymgearError(
                f"the tolerance {tolerance} is not smaller than the ratio {decimal_text(value)}. Narrow it."
            )
        targets[gearbox.require_state(state)] = Target(value, value - reach, value + reach)
    return targets


def _read_target(given: Value) -> Fraction:
    """Also 81:1 and 1:4. Any other pair could be meant as a range."""
    if not isinstance(given, str) or given.count(":") != 1:
        return read_ratio(given)
    turns_in, turns_out = map(read_number, given.split(":"))
    if not turns_in or not turns_out or 1 not in (abs(turns_in), abs(turns_out)):
        raise SymgearError(
            f"{quoted(given)} is not a ratio. Write 81, 81:1, 1:4 or 7/2; for a range, add --tolerance."
        )
    return turns_in / turns_out


def read_demands(min_efficiency: Value | None, back_drivable: bool, self_locking: bool) -> Demands:
    if back_drivable and self_locking:
        raise SymgearError("a gearbox cannot be both back-drivable and self-locking. Ask for one.")
    least = None if min_efficiency is None else given_number(min_efficiency)
    if min_efficiency is not None and (least is None or not 0 < least <= 1):
        raise SymgearError(f"{quoted(str(min_efficiency))} is not an efficiency. Write 0.9 or 90%.")
    return Demands(least, back_drivable, self_locking)


def read_rank(rank: str) -> Rank:
    known: tuple[Rank, ...] = get_args(Rank)
    for name in known:
        if name == rank:
            return name
    raise SymgearError(f"cannot rank by {quoted(str(rank))}. {suggestion(str(rank), known)}")


def read_whole(given: object, what: str, least: int, most: int) -> int:
    number = given_number(given)
    if number is None or number.denominator != 1 or not least <= number <= most:
        raise SymgearError(
            f"{what} cannot be {quoted(str(given))}. Give a whole number from {least} to {most}."
        )
    return int(number)


def read_span(given: Span) -> tuple[int, int]:
    """Both ends, the lower one first."""
    ends: list[object] = [given]
    if isinstance(given, str):
        ends = [*given.replace("..", ":").split(":")]
    elif isinstance(given, range):
        ends = [given[0], given[-1]] if given and abs(given.step) == 1 else []
    elif isinstance(given, tuple | list):
        ends = [*given]
    if len(ends) not in (1, 2) or any(given_number(end) is None for end in ends):
        raise SymgearError(f"cannot read the range {quoted(str(given))}. Give its two ends, such as 12:120.")
    numbers = [read_whole(end, "the end of a range", -MOST_TEETH, MOST_TEETH) for end in ends]
    return min(numbers), max(numbers)

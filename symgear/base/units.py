"""Speeds and torques with their units."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction

from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.base.numbers import exact, given_number, read_number

RAD_PER_S_IN_RPM = 30 / Fraction(math.pi)
_POUND_FORCE_INCH = Fraction("0.45359237") * Fraction("9.80665") * Fraction("0.0254")
_ONE = Fraction(1)
_SPEED_UNITS = {
    **dict.fromkeys(("rpm", "1/min", "/min", "u/min", "r/min", "min^-1", "min⁻¹"), _ONE),
    **dict.fromkeys(("rev/s", "rps", "hz"), 60 * _ONE),
    **dict.fromkeys(("deg/s", "°/s"), _ONE / 6),
    "rad/s": RAD_PER_S_IN_RPM,
}
_TORQUE_UNITS = {
    "nm": _ONE,
    "knm": 1000 * _ONE,
    "ncm": _ONE / 100,
    "nmm": _ONE / 1000,
    **dict.fromkeys(("lbfft", "lbft", "ftlbf", "ftlb"), 12 * _POUND_FORCE_INCH),
    **dict.fromkeys(("lbfin", "lbin", "inlbf", "inlb"), _POUND_FORCE_INCH),
}
_NUMBER_AND_UNIT = re.compile(r"(.*?[0-9.])\s*((?:(?<=\s)1/|/|°|[^\W\d])\D*1?)")


def read_speed(given: object) -> Fraction:
    """In rpm."""
    return _read(given, _SPEED_UNITS, "rpm, rad/s, rev/s or deg/s")


def read_torque(given: object) -> Fraction:
    """In N·m."""
    return _read(given, _TORQUE_UNITS, "Nm, kNm, Ncm, Nmm, lbf ft or lbf in")


def read_ratio(given: object) -> Fraction:
    number = given_number(given)
    if not number:
        raise SymgearError(f"{quoted(str(given))} is not a ratio. Write a number other than zero.")
    return number


def _read(given: object, units: Mapping[str, Fraction], offer: str) -> Fraction:
    if not isinstance(given, str):
        return exact(given)
    text = given.strip()[:200]
    number, factor = read_number(text), _ONE
    if number is None and (match := _NUMBER_AND_UNIT.fullmatch(text)):
        unit = re.sub(r"[\s·⋅*.]|-(?!1)", "", match[2]).casefold()
        if unit not in units:
            raise SymgearError(f"unknown unit {quoted(match[2])}. Use {offer}.")
        number, factor = read_number(match[1]), units[unit]
    if number is None or "%" in text:
        raise SymgearError(f"{quoted(text)} is not a number. Write one, with or without a unit ({offer}).")
    return number * factor


def watts(torque_times_rpm: Fraction) -> float:
    return float(torque_times_rpm / RAD_PER_S_IN_RPM)

"""Exact numbers from what people type, and back to text."""

import re
from decimal import Decimal, localcontext
from fractions import Fraction
from numbers import Rational

from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.base.names import quoted

MINUS_SIGNS = str.maketrans("−–‒—", "----")
_NUMBER = re.compile(r"([+-]?)\s*([0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?\s*(%?)")
_QUOTIENT = re.compile(r"([+-]?[0-9]{1,99})\s*/\s*([1-9][0-9]{0,98})")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_LARGEST = 10**limits.NUMBER_DIGITS
_TOO_LONG = f"a number may have at most {limits.NUMBER_DIGITS} digits. Write a shorter one."


def sign(number: Fraction | int) -> int:
    return (number > 0) - (number < 0)


def within_limit(number: Fraction) -> Fraction:
    if abs(number.numerator) > _LARGEST or number.denominator > _LARGEST:
        raise SymgearError(_TOO_LONG)
    return number


def exact(number: object) -> Fraction:
    """The number as it was written: 0.98 is 49/50, not the nearest binary fraction."""
    if isinstance(number, Rational) and not isinstance(number, bool):
        return within_limit(Fraction(int(number.numerator), int(number.denominator)))
    if not isinstance(number, float | Decimal):
        raise SymgearError(f"{number!r} is not a number. Write one such as 48 or 0.98.")
    decimal = Decimal(str(number))
    if not decimal.is_finite():
        raise SymgearError(f"{number} is not a finite number. Write one such as 48 or 0.98.")
    if abs(decimal.adjusted()) > limits.NUMBER_DIGITS:
        raise SymgearError(_TOO_LONG)
    return within_limit(Fraction(decimal))


def read_number(text: str) -> Fraction | None:
    """Reads "48", "0,98", "98 %", "2/3" or "−1.5e3"; None if the text is anything else."""
    plain = text.translate(MINUS_SIGNS).strip()
    if quotient := _QUOTIENT.fullmatch(plain):
        return within_limit(Fraction(int(quotient[1]), int(quotient[2])))
    match = _NUMBER.fullmatch(plain)
    if not match:
        return None
    minus, digits, exponent, percent = match.groups("")
    if _THOUSANDS_OR_DECIMALS.fullmatch(digits) and not percent:
        raise SymgearError(
            f"{quoted(text)} is ambiguous. Write {digits.replace(',', '.')} or {digits.replace(',', '')}."
        )
    if len(exponent) > 6:
        raise SymgearError(_TOO_LONG)
    number = exact(Decimal(minus + digits.replace(",", ".") + exponent))
    return number / 100 if percent else number


def given_number(given: object) -> Fraction | None:
    """A number passed as such or as text; None for any other text."""
    return read_number(given) if isinstance(given, str) else exact(given)


def decimal_text(number: Fraction | float, digits: int = 6) -> str:
    """Rounded to significant digits, also where the number is too large for a float."""
    fraction = Fraction(number)
    with localcontext(prec=digits):
        rounded = (Decimal(fraction.numerator) / Decimal(fraction.denominator)).normalize()
    return f"{rounded:f}" if -5 < rounded.adjusted() < 10 else f"{rounded:e}"


def exact_text(number: Fraction) -> str:
    """Such as "108/23". Decimal prints integers of any length, which str() refuses."""
    top = str(Decimal(number.numerator))
    return top if number.denominator == 1 else f"{top}/{Decimal(number.denominator)}"


def as_float(number: Fraction | None) -> float | None:
    """None also for a number beyond the range of floats."""
    try:
        return None if number is None else float(number)
    except OverflowError:
        return None

"""TOML as people type it: mends harmless slips, explains the rest, and finds the line of a key."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from symgear.base import limits
from symgear.base.errors import GearboxError, Key, Problem
from symgear.base.numbers import MINUS_SIGNS

_TOKEN = re.compile(
    r"""(?P<text>\"\"\"[\s\S]*?\"\"\"|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\#[^\n]*)
      | [„“”](?P<curly>[^„“”"\\\n]*)[“”]
      | (?P<space>[^\S\n\t ]|[\ufeff\u200b]|^```\w*$)
      | (?P<word>[\w−–‒—-]+)""",
    re.VERBOSE | re.MULTILINE,
)
_KEY = r"""(?:"(?:[^"\\]|\\.)*"|'[^']*'|[\w-]+)"""
_DOTTED = rf"{_KEY}(?:\s*\.\s*{_KEY})*"
_HINTS = (
    (r"\{[^}]*$", "A table in braces must open and close on one line."),
    (r"=\s*-?\d+,\d", "Write decimals with a point, such as 0.98."),
    (r"=\s*[\d.]+\s*%", 'Put a percentage in quotes, such as "98 %".'),
    (r"=\s*-?\.\d", "Write a zero before the point, such as 0.98."),
    (
        r"""[=\[,]\s*(?!true\b|false\b)[^\W\d]\w*\s*(?:[,\]}*/+-]|$)""",
        'Put names and arithmetic in quotes: "sun".',
    ),
    (r"^\s*\w+(?: +\w+)+\s*=", 'Put a name with spaces in quotes: "sun gear" = ….'),
)


def mend(text: str) -> str:
    """Valid TOML stays as it is; line numbers never change."""
    return _TOKEN.sub(_mend_token, text)


def _mend_token(match: re.Match[str]) -> str:
    if match["curly"] is not None:
        return f'"{match["curly"]}"'
    if match["space"]:
        return " "
    word = match["word"]
    if word is None:
        return match[0]
    is_key = re.compile(r"[^\S\n]*=").match(match.string, match.end())
    if word.casefold() in ("true", "false") and not is_key and match.string[match.end() :][:1] != "]":
        return word.casefold()
    plain = word.translate(MINUS_SIGNS)
    return plain if plain.isascii() else f'"{word}"'


def parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise GearboxError([_syntax_problem(text, str(error))]) from None
    except RecursionError:
        raise GearboxError([Problem((), "brackets are nested too deeply. Is this a gearbox file?")]) from None
    except (ValueError, ArithmeticError):
        message = f"a number may have at most {limits.NUMBER_DIGITS} digits. Write a shorter one."
        raise GearboxError([Problem((), message)]) from None


def _syntax_problem(text: str, error: str) -> Problem:
    lines = text.rstrip().split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", error)
    number = min(int(place[1]), len(lines)) if place and place[1] else len(lines)
    line = lines[number - 1].strip()[:200]
    cause = error[: place.start()] if place else error
    if "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
        hint = "A name or table is given twice; rename or remove one."
    else:
        hints = (hint for pattern, hint in _HINTS if re.search(pattern, line))
        hint = next(hints, "Check the quotes, commas and brackets here and in the line before.")
    return Problem((), f"not valid TOML ({cause}): {line!r}. {hint}", number)


def key_lines(text: str) -> dict[Key, int]:
    """The line on which each table and key starts."""
    lines: dict[Key, int] = {}
    table: Key = ()
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(rf"\s*\[+\s*({_DOTTED})\s*\]", line):
            key = table = _pieces(header[1])
        elif entry := re.match(rf"\s*({_DOTTED})\s*=", line):
            key = (*table, *_pieces(entry[1]))
        else:
            continue
        for length in range(1, min(len(key), 3) + 1):
            lines.setdefault(_folded(key[:length]), number)
    return lines


def line_of(key: Key, lines: dict[Key, int]) -> int | None:
    prefixes = (_folded(key[:length]) for length in range(len(key), 0, -1))
    return next((lines[prefix] for prefix in prefixes if prefix in lines), None)


def _pieces(dotted: str) -> Key:
    return tuple(piece.strip("\"'").strip() for piece in re.findall(_KEY, dotted))


def _folded(key: Key) -> Key:
    """The second piece is the user's own name, in which case matters."""
    return tuple(piece if index == 1 else piece.casefold() for index, piece in enumerate(key))

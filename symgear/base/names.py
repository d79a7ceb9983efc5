"""Users' names: as identifiers, in messages and as suggestions."""

import difflib
import keyword
import re
import unicodedata
from collections.abc import Iterable

_MOST_LISTED = 12


def identifier(text: str) -> str:
    """The nearest valid Python identifier to any text."""
    # Python itself normalises identifiers, so "η₀" and "η0" must not be told apart here.
    normal = unicodedata.normalize("NFKC", text)
    name = "".join(letter if f"a{letter}".isidentifier() else "_" for letter in normal)
    if not name.isidentifier():
        name = f"x{name}"
    return f"{name}_" if keyword.iskeyword(name) else name


class Namer:
    """Hands out identifiers, never the same one twice."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)

    def fresh(self, wanted: str) -> str:
        name = stem = identifier(wanted)
        number = 1
        while name in self.taken:
            number += 1
            name = f"{stem}_{number}"
        self.taken.add(name)
        return name


def natural_order(text: str) -> tuple[str | int, ...]:
    """Sort key that puts z_2 before z_10."""
    pieces = re.split(r"([0-9]+)", text)
    return (*(int(piece) if index % 2 else piece for index, piece in enumerate(pieces)),)


def printable(text: str) -> str:
    """Text with line breaks and terminal control codes made visible."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def quoted(name: str) -> str:
    return f"'{printable(name)}'"


def listing(names: Iterable[str], last: str = "and") -> str:
    """'a', 'b' and 'c'."""
    items = [quoted(name) for name in names]
    if len(items) > _MOST_LISTED:
        items[_MOST_LISTED - 1 :] = [f"{len(items) - _MOST_LISTED + 1} more"]
    return f" {last} ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else all of them."""
    names = list(known)
    if not names:
        return "None is defined."
    by_folded = {name.casefold(): name for name in reversed(names)}
    close = difflib.get_close_matches(wrong.casefold(), by_folded, n=1)
    if close:
        return f"Did you mean {quoted(by_folded[close[0]])}?"
    return f"Choose from {listing(names, 'or')}."

"""Tells which name is meant, however it is spelled: i0_A, i_{0,\\mathrm{A}} and i₀A are one."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache

from symgear.analyses.check.grammar import ReadingError
from symgear.base import limits
from symgear.base.names import listing, quoted
from symgear.notation.latex import symbol_name

_FONTS = re.compile(r"\\(math(rm|it|sf)|text(rm|it|normal)?|operatorname|rm)(?![a-zA-Z])|\\[,;:!]|[{}$\\\s]")


@lru_cache(maxsize=4096)
def plain(typed: str) -> str:
    """Without LaTeX, with Greek letters spelled out, indices after underscores and primes at the end."""
    text = unicodedata.normalize("NFKC", re.sub(r"(?<![_₀-₉ₐ-ₜ])(?=[₀-₉ₐ-ₜ])", "_", typed))
    text = "".join(map(_spelled_out, _FONTS.sub("", text).replace(",", "_")))
    letters = re.sub("['′’]", "", text)
    return letters + "'" * (len(text) - len(letters))


def _spelled_out(letter: str) -> str:
    words = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split()
    if len(words) != 4 or words[0] != "GREEK":
        return letter
    return words[3].lower() if words[1] == "SMALL" else words[3].capitalize()


def loose(typed: str) -> str:
    return plain(typed).replace("_", "")


def _printed(name: str) -> str:
    return symbol_name(name).replace(" ", "")


class Spelling:
    """A set of names. The most exact reading of what was typed wins."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = dict.fromkeys(names)

    @cached_property
    def _tables(self) -> list[dict[str, list[str]]]:
        tables: list[dict[str, list[str]]] = [{}, {}, {}]
        for name in self.names:
            self._enter(tables, name)
        return tables

    @staticmethod
    def _enter(tables: list[dict[str, list[str]]], name: str) -> None:
        for table, form in zip(tables, (_printed(name), plain(name), loose(name)), strict=True):
            table.setdefault(form, []).append(name)

    def add(self, name: str) -> None:
        if name not in self.names:
            self._enter(self._tables, name)
            self.names[name] = None

    def find(self, typed: str, column: int | None = None) -> str | None:
        if typed in self.names:
            return typed
        for table, form in zip(
            self._tables, (typed.replace(" ", ""), plain(typed), loose(typed)), strict=True
        ):
            found = table.get(form, [])
            if len(found) > 1:
                message = f"{quoted(typed)} could mean {listing(found, 'or')}. Type the name in that form."
                raise ReadingError(message, column)
            if found:
                return found[0]
        return None


def run_together(typed: str, is_known: Callable[[str], bool]) -> list[str]:
    """The names in a product such as z_1z_2. Empty unless there is just one way to read it."""
    text = plain(typed)
    if len(text) > limits.NAME_LENGTH:
        return []
    ways: dict[int, list[list[str]]] = {0: [[]]}
    for end in range(1, len(text) + 1):
        if end == len(text) or (text[end].isalpha() and text[end - 1] != "_"):
            starts = [start for start in ways if ways[start] and is_known(text[start:end])]
            ways[end] = [[*way, text[start:end]] for start in starts for way in ways[start]][:2]
    found = ways[len(text)]
    # Nobody writes a square as "ii", and a stray i or w at the end of a name is a typing error.
    sound = len(found) == 1 and len(set(found[0])) == len(found[0]) and found[0][-1:] not in (["i"], ["w"])
    return found[0] if sound else []


def nearest(typed: str, names: Iterable[str]) -> list[str]:
    by_form: dict[str, list[str]] = {}
    for name in names:
        by_form.setdefault(loose(name).casefold(), []).append(name)
    close = difflib.get_close_matches(loose(typed).casefold()[: limits.NAME_LENGTH], by_form, cutoff=0.5)
    return [name for form in close for name in by_form[form]][:3]

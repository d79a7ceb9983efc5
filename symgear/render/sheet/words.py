"""The phrases of a sheet in its language."""

import re
from collections.abc import Iterable
from typing import Any

from sympy import Symbol

from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.equations import Element, Train
from symgear.model.parts import HOUSING
from symgear.render.sheet import phrases, phrases_analyses, phrases_steps
from symgear.render.sheet.document import Name, Text, joined, text

LANGUAGES = ("en", "de")
PHRASES = phrases.PHRASES | phrases_steps.PHRASES | phrases_analyses.PHRASES
_SLOTS = re.compile(r"(\{\w+\}|\$\w+\$)")
_NAMES_A_STATE = re.compile(r"gang\b|\bgang|zustand\b|\b(gear|state)(\b|[\d_])", re.IGNORECASE)


class Words:
    """In a phrase, {slot} takes an argument and $name$ is a symbol."""

    def __init__(self, language: str, train: Train) -> None:
        if language not in LANGUAGES:
            raise SymgearError(f"there is no language {quoted(str(language))}. Choose 'en' or 'de'.")
        self.language = language
        self._train = train
        self.decimal_mark = "," if language == "de" else "."

    def plain(self, key: str) -> str:
        return PHRASES[key][LANGUAGES.index(self.language)]

    def __call__(self, key: str, /, **slots: Any) -> Text:
        pieces: list[Any] = _SLOTS.split(self.plain(key))
        pieces[1::2] = [
            slots[slot[1:-1]] if slot[0] == "{" else self.symbol(slot[1:-1]) for slot in pieces[1::2]
        ]
        return text(*pieces)

    def symbol(self, name: str) -> Symbol:
        """That of a result. It makes way for a parameter that the user gave the same name."""
        if name in ("i", "mu", "eta", "p") and name in self._train.namer.taken:
            return Symbol(self._train.label(f"{name}_{self.plain('total')}"))
        if name in ("eta_back", "mu_back"):
            return Symbol(self._train.label(name.replace("back", self.plain("back"))))
        if name == "eta_drag":
            return Symbol(self._train.label(f"eta_{self.plain('drag_index')}"))
        return Symbol(f"T_{self.plain('housing')}" if name == "T_housing" else name)

    def state(self, name: str) -> Text:
        """Its title. A name such as "1st gear" or "Neutral" needs no word before it."""
        alone = _NAMES_A_STATE.search(name) or self.is_called(name, "neutral")
        return text(Name(name)) if alone else self("state_named", name=Name(name))

    def is_called(self, name: str, key: str) -> bool:
        return name.casefold() == self.plain(key).casefold()

    def listing(self, pieces: Iterable[Any], last: str = "and") -> Text:
        """a, b and c."""
        items = list(pieces)
        return (
            joined([joined(items[:-1]), items[-1]], f" {self.plain(last)} ")
            if len(items) > 1
            else text(*items)
        )

    def names(self, names: Iterable[str]) -> Text:
        return self.listing(map(self.shaft, names))

    def shaft(self, name: str) -> Text:
        return self("housing") if name == HOUSING else text(Name(name))

    def element(self, element: Element) -> Text:
        return self(element.kind, name=Name(element.name))

    def elements(self, elements: Iterable[Element]) -> Text:
        return self.listing(map(self.element, elements))

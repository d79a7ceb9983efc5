"""Estimates of printed widths, in em, by which formulas and tables are broken alike in every format."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from symgear.notation.latex import escape
from symgear.render.sheet.document import Math, Name, Text, Token
from symgear.render.sheet.markup import Latex

LINE = 48.0
_TOKENS = re.compile(r"\\[A-Za-z]+|\\.|\S")
_SIZES = {
    **dict.fromkeys("+-", 1.22),
    **dict.fromkeys("=<>", 1.34),
    **dict.fromkeys("()", 0.39),
    **dict.fromkeys(".,il", 0.29),
    **dict.fromkeys(("w", "m", r"\cdot"), 0.72),
    **dict.fromkeys((r"\left", r"\right"), 0.4),
    r"\,": 0.17,
    r"\;": 0.28,
    **dict.fromkeys((r"\mathrm", r"\text"), 0.0),
    r"\quad": 1.0,
    r"\qquad": 2.0,
    r"\Rightarrow": 1.56,
    r"\sqrt": 1.0,
}
_SCRIPT = 0.8
_LATEX = Latex()


def math_width(*tokens: Token) -> float:
    return _width(_LATEX.math(Math(*tokens)))


@lru_cache(maxsize=4096)
def _width(latex: str) -> float:
    return _group(iter(_TOKENS.findall(latex)))


def _group(tokens: Iterator[str]) -> float:
    width = index = 0.0
    before = "("
    for token in tokens:
        if token == "}":
            break
        if token in ("_", "^"):
            # An exponent stands above the index.
            script = _SCRIPT * _item(next(tokens), tokens) + 0.05
            width += max(script - index, 0)
            index = script
            continue
        width += 0.78 if token == "-" and before in "(=" else _item(token, tokens)
        before, index = token, 0.0
    return width


def _item(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group(tokens)
    if token == r"\frac":
        return max(_item(next(tokens), tokens), _item(next(tokens), tokens)) + 0.25
    return _SIZES.get(token, 0.72 if token.isupper() else 0.5)


def _words_width(words: str) -> float:
    return sum(map(_letter_width, words))


@cache
def _letter_width(letter: str) -> float:
    if letter in " .,;:'il()":
        return 0.31
    if escape(letter).startswith("(U+"):
        return 5.0
    return (
        1.0
        if letter in "MW"
        else 0.52
        if letter.isalnum() and not letter.isupper() and letter not in "mw"
        else 0.78
    )


def _spelled(piece: str | Name) -> str:
    return piece.text if isinstance(piece, Name) else piece


def text_width(text: Text) -> float:
    return sum(_width(_LATEX.running(p)) if isinstance(p, Math) else _words_width(_spelled(p)) for p in text)


def unbreakable_width(text: Text) -> float:
    """Of the widest word or formula."""
    return max(
        (
            _width(_LATEX.running(piece))
            if isinstance(piece, Math)
            else max(map(_words_width, _spelled(piece).split(" ")))
            for piece in text
        ),
        default=0.0,
    )

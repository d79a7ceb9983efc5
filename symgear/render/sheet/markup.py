"""Spells text and mathematics in LaTeX, HTML and Markdown."""

import html
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from copy import copy
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar

from sympy import Expr, Integer, Symbol

from symgear.base.names import printable
from symgear.base.numbers import decimal_text
from symgear.notation.latex import LatexPrinter, escape, math_text, symbol_name
from symgear.notation.mathml import MathMLPrinter, row
from symgear.notation.printer import Printer
from symgear.render.sheet.document import Filled, Math, Name, Number, Text, Token

_LONGEST_WORD = 16
_LARGEST_WITH_PLACES = 10**7


class Markup(Printer, ABC):
    """A printer for whole passages, which can also put numbers in for symbols."""

    _numbers: Mapping[Symbol, Number] = {}

    def __init__(self, decimal_mark: str = ".") -> None:
        self.decimal_mark = decimal_mark

    def text(self, text: Text) -> str:
        return "".join(
            self.inline(piece)
            if isinstance(piece, Math)
            else self.name(printable(piece.text))
            if isinstance(piece, Name)
            else self.words(piece)
            for piece in text
        )

    def note(self, text: Text) -> str:
        """Text beside a displayed equation."""
        return self.text(text)

    def math(self, math: Math) -> str:
        return " ".join(map(self._token, math.tokens))

    def _token(self, token: Token) -> str:
        if isinstance(token, str):
            return self.operator(token)
        if isinstance(token, Number):
            return self.number(token)
        if isinstance(token, Filled):
            filling = copy(self)
            filling._numbers = token.numbers
            return filling(token.formula)
        return self(token)

    def number(self, number: Number) -> str:
        size = abs(Fraction(number.value))
        digits = decimal_text(size, number.digits)
        if number.places is not None and (not size or 10**-number.places <= size < _LARGEST_WITH_PLACES):
            digits = f"{Decimal(size.numerator) / Decimal(size.denominator):.{number.places}f}"
        mantissa, _, exponent = digits.partition("e")
        sign = "−" if number.value < 0 else "+" * (number.signed and number.value > 0)
        return self.digits(sign, mantissa, int(exponent or 0))

    def symbol(self, symbol: Symbol) -> str:
        number = self._numbers.get(symbol)
        if number is None:
            return self.letter(symbol)
        plain = number.value >= 0 and "e" not in decimal_text(number.value, number.digits)
        return self.number(number) if plain else self.bracket(self.number(number))

    def factor(self, base: Expr, exponent: Expr) -> str:
        if exponent.is_Symbol and exponent in self._numbers:
            exponent = Integer(self._numbers[exponent].value)
        return super().factor(base, exponent)

    def product(self, factors: list[str]) -> str:
        return self.operator("·").join(factors) if self._numbers else super().product(factors)  # type: ignore[safe-super]

    @abstractmethod
    def letter(self, symbol: Symbol) -> str: ...

    @abstractmethod
    def digits(self, sign: str, mantissa: str, exponent: int) -> str: ...

    @abstractmethod
    def operator(self, sign: str) -> str: ...

    @abstractmethod
    def inline(self, math: Math) -> str: ...

    @abstractmethod
    def words(self, words: str) -> str: ...

    @abstractmethod
    def name(self, name: str) -> str: ...


class Latex(Markup, LatexPrinter):
    _OPERATORS: ClassVar = {
        "·": r" \cdot ",
        "−": "-",
        ",": r",\;",
        ";": r",\qquad",
        "⇒": r"\quad\Rightarrow\quad",
        "⟹": r"\Rightarrow\;",
        "⋯": r"\quad{}",
        " ": r"\,",
        "→": r"\to",
        "≤": r"\le",
        "≥": r"\ge",
        "≠": r"\ne",
        "∈": r"\in",
        "ℤ": r"\mathbf{Z}",
        "Σ": r"\textstyle\sum",
        "•": r"\bullet",
        "°": r"{}^\circ",
        "sign": r"\operatorname{sgn}",
    }

    def letter(self, symbol: Symbol) -> str:
        return symbol_name(symbol.name)

    def digits(self, sign: str, mantissa: str, exponent: int) -> str:
        mark = "{,}" if self.decimal_mark == "," else "."
        return (
            sign.replace("−", "-")
            + mantissa.replace(".", mark)
            + rf" \cdot 10^{{{exponent}}}" * bool(exponent)
        )

    def operator(self, sign: str) -> str:
        return self._OPERATORS.get(sign, sign)

    def bracket(self, text: str) -> str:
        return super().bracket(text) if r"\frac" in text else f"({text})"

    def inline(self, math: Math) -> str:
        return rf"\symgearmath{{{self.math(math)}}}"

    def words(self, words: str) -> str:
        """A very long word may break anywhere, so that it cannot stick out of the page."""
        return "".join(
            r"\allowbreak{}".join(map(escape, word)) if len(word) > 2 * _LONGEST_WORD else escape(word)
            for word in re.split("( )", words)
        ).replace("\n", " ")

    def name(self, name: str) -> str:
        return rf"\symgearname{{{self.words(name)}}}"


class Markdown(Latex):
    def letter(self, symbol: Symbol) -> str:
        return symbol_name(symbol.name, math_text)

    def relation(self, operator: str) -> str:
        return self.operator(super().relation(operator))

    def operator(self, sign: str) -> str:
        # GitHub would take < and > for the start of a tag.
        return {"<": r"\lt", ">": r"\gt", "sign": r"\mathrm{sgn}"}.get(sign) or super().operator(sign)

    def inline(self, math: Math) -> str:
        return f"$`{self.math(math)}`$"

    def words(self, words: str) -> str:
        # A backslash does not keep GitHub from pairing dollar signs.
        return re.sub(r"([\\`*_\[\]<>|#~&@])", r"\\\1", words).replace("$", "<span>$</span>")

    def name(self, name: str) -> str:
        return f"<em>{self.words(name)}</em>"

    def note(self, text: Text) -> str:
        spelled = (piece.text if isinstance(piece, Name) else piece for piece in text)
        return "".join(
            self.math(piece) if isinstance(piece, Math) else r"\ ".join(map(math_text, piece.split(" ")))
            for piece in spelled
        )


class Html(Markup, MathMLPrinter):
    _OPERATORS: ClassVar = {
        ";": '<mo rspace="2em">,</mo>',
        ",": '<mo rspace="0.45em">,</mo>',
        "⇒": '<mo lspace="1em" rspace="1em">⇒</mo>',
        ":": '<mo lspace="0.28em" rspace="0.28em">:</mo>',
        "⟹": '<mo lspace="0" rspace="0.6em">⇒</mo>',
        "⋯": '<mspace width="1em"></mspace>',
        "(": '<mo stretchy="false">(</mo>',
        ")": '<mo stretchy="false">)</mo>',
        "/": '<mo lspace="0" rspace="0">/</mo>',
        "·": '<mo lspace="0.2em" rspace="0.2em">·</mo>',
        "Σ": '<mo largeop="false">∑</mo>',
        "ℤ": "<mi>ℤ</mi>",
        " ": '<mspace width="0.17em"></mspace>',
        "°": "<mtext>°</mtext>",
        "sign": '<mo lspace="0" rspace="0.17em">sgn</mo>',
    }

    def letter(self, symbol: Symbol) -> str:
        return MathMLPrinter.symbol(self, symbol)

    def digits(self, sign: str, mantissa: str, exponent: int) -> str:
        size = f"<mn>{mantissa.replace('.', self.decimal_mark)}</mn>"
        if exponent:
            size += f"<mo>·</mo><msup><mn>10</mn><mn>{str(exponent).replace('-', '−')}</mn></msup>"
        return row(f'<mo form="prefix">{sign}</mo>' * bool(sign) + size)

    def operator(self, sign: str) -> str:
        return self._OPERATORS.get(sign) or f'<mo form="infix">{html.escape(sign)}</mo>'

    def inline(self, math: Math) -> str:
        return f"<math>{self.math(math)}</math>"

    def words(self, words: str) -> str:
        return html.escape(words)

    def name(self, name: str) -> str:
        return f'<span class="name">{html.escape(name)}</span>'

"""Spells text and mathematics in LaTeX, HTML and Markdown."""

import html
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from copy import copy
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar, Self

from sympy import Expr, Function, Integer, S, Symbol

from symgear.base.names import printable
from symgear.base.numbers import decimal_text
from symgear.notation.latex import LatexPrinter, escape, math_text, symbol_name
from symgear.notation.mathml import MathMLPrinter, row
from symgear.notation.printer import Power, Printer, fraction_parts
from symgear.render.sheet.document import Filled, Math, Name, Number, Text, Token

_PLACEHOLDER = "\ue000"
_LONGEST_WORD = 28
_LARGEST_IN_FULL = 10**10


def _is_variable(base: Expr) -> bool:
    """Whether it is made of speeds or torques."""
    return any(symbol.name.startswith(("n_", "T_", "Ta_", "D_")) for symbol in base.free_symbols)


class Markup(Printer, ABC):
    """A printer for whole passages, which can also put numbers in for symbols."""

    _numbers: Mapping[Symbol, Number] = {}
    _slashes = False

    def __init__(self, decimal_mark: str = ".", typed: Mapping[str, str] = {}) -> None:
        """`typed` holds users' names by the form that they take within symbols."""
        self.decimal_mark, self._typed = decimal_mark, typed

    def text(self, text: Text) -> str:
        return "".join(
            self.inline(self.running(piece))
            if isinstance(piece, Math)
            else self.name(printable(piece.text))
            if isinstance(piece, Name)
            else self.words(piece)
            for piece in text
        )

    def note(self, text: Text) -> str:
        """Text beside a displayed equation."""
        return self.text(text)

    def running(self, math: Math) -> str:
        """Mathematics within a text."""
        return (self if math.stacked else self._with_slashes()).math(math)

    def _with_slashes(self) -> Self:
        flat = copy(self)
        flat._slashes = True
        return flat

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
            return filling._formula(token.formula)
        return self._formula(token)

    def _formula(self, formula: Expr) -> str:
        """-(1 - i0) keeps its bracket, but ⌊x⌋ - 1 needs none."""
        return self.sum(formula) if formula.is_Add and formula.has(Function) else self(formula)

    def number(self, number: Number) -> str:
        size = abs(Fraction(number.value))
        # Digits before the point are never rounded away.
        whole = len(str(int(size))) if size < _LARGEST_IN_FULL else 0
        digits = decimal_text(size, max(number.digits, whole))
        if number.places is not None and (not size or 10**-number.places <= size < _LARGEST_IN_FULL):
            digits = f"{Decimal(size.numerator) / Decimal(size.denominator):.{number.places}f}"
        mantissa, _, exponent = digits.partition("e")
        sign = "−" if number.value < 0 else "+" * (number.signed and number.value > 0)
        return self.digits(sign, mantissa, int(exponent or 0))

    def symbol(self, symbol: Symbol) -> str:
        number = self._numbers.get(symbol)
        if number is None:
            return self.letter(*self._with_typed_name(symbol.name))
        plain = number.value >= 0 and "e" not in decimal_text(number.value, number.digits)
        return self.number(number) if plain else self.bracket(self.number(number))

    def _with_typed_name(self, name: str) -> tuple[str, str]:
        """The symbol with a placeholder for an index such as "a&b", and that index."""
        for form in self._typed:
            if found := re.fullmatch(rf"([A-Za-z0-9]+(?:_planet)?)_{re.escape(form)}(_ab|_ba|_rel)?", name):
                return f"{found[1]}_{_PLACEHOLDER}{found[2] or ''}", self._typed[form]
        return name, ""

    def unsigned(self, term: Expr) -> str:
        """η^-w needs no fraction, and a speed or torque stands behind its coefficient."""
        above, below = fraction_parts(term)
        if not any(exponent.is_number for _, exponent in below):
            above, below = [*above, *((base, -exponent) for base, exponent in below)], []
        last = [power for power in above if _is_variable(power[0])]
        first = [power for power in above if power not in last]
        if not below:
            return self.factors(first + last)
        if self._slashes or not first or not last or any(_is_variable(base) for base, _ in below):
            return self.fraction(first + last, below)
        return self.product([self.fraction(first, below), self.factors(last)])

    def fraction(self, above: list[Power], below: list[Power]) -> str:
        """A fraction within a fraction has a slash, so that no type gets tiny."""
        if not self._slashes:
            flat = self._with_slashes()
            return self.stacked(flat._alone(above), flat._alone(below))
        bottom = self.factors(below)
        return self.factors(above) + self.operator("/") + (self.bracket(bottom) if len(below) > 1 else bottom)

    def _alone(self, powers: list[Power]) -> str:
        """The fraction bar is bracket enough for a sum or a negative number."""
        if len(powers) == 1 and powers[0][1] is S.One:
            base = powers[0][0]
            return self.number(self._numbers[base]) if base in self._numbers else self.sum(base)
        return self.factors(powers)

    def factor(self, base: Expr, exponent: Expr) -> str:
        if known := exponent.free_symbols & self._numbers.keys():
            exponent = exponent.xreplace({w: Integer(self._numbers[w].value) for w in known})
        return super().factor(base, exponent)

    def product(self, factors: list[str]) -> str:
        return self.operator("·").join(factors) if self._numbers else super().product(factors)  # type: ignore[safe-super]

    @abstractmethod
    def letter(self, name: str, typed: str) -> str: ...

    @abstractmethod
    def digits(self, sign: str, mantissa: str, exponent: int) -> str: ...

    @abstractmethod
    def operator(self, sign: str) -> str: ...

    @abstractmethod
    def stacked(self, top: str, bottom: str) -> str: ...

    @abstractmethod
    def inline(self, math: str) -> str: ...

    @abstractmethod
    def words(self, words: str) -> str: ...

    @abstractmethod
    def name(self, name: str) -> str: ...


class Latex(Markup, LatexPrinter):
    _OPERATORS: ClassVar = {
        "·": r" \cdot ",
        "−": "-",
        ";": r",\qquad",
        "⇒": r"\quad\Rightarrow\quad",
        "⟹": r"\Rightarrow\;",
        "⋯": r"\quad{}",
        " ": r"\,",
        "→": r"\to",
        "•": r"\bullet",
        "°": r"{}^\circ",
    }

    def letter(self, name: str, typed: str) -> str:
        return symbol_name(name, lambda word: self._in_math(word.replace(_PLACEHOLDER, typed)))

    def _in_math(self, words: str) -> str:
        return rf"\text{{{escape(words)}}}"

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

    def stacked(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def inline(self, math: str) -> str:
        return rf"\symgearmath{{{math}}}"

    def words(self, words: str) -> str:
        """A very long word may break anywhere, so that it cannot stick out of the page."""
        return " ".join(
            r"\symgearbreak{}".join(map(escape, word)) if len(word) > _LONGEST_WORD else escape(word)
            for word in words.split(" ")
        )

    def name(self, name: str) -> str:
        """Word by word, so that each can shrink into a narrow column."""
        return " ".join(
            rf"\textsf{{{self.words(word)}}}"
            if len(word) > _LONGEST_WORD
            else rf"\symgearname{{{escape(word)}}}"
            for word in name.split(" ")
        )


class Markdown(Latex):
    def _in_math(self, words: str) -> str:
        return math_text(words)

    def relation(self, operator: str) -> str:
        return self.operator(super().relation(operator))

    def operator(self, sign: str) -> str:
        # GitHub would take < and > for the start of a tag.
        return {"<": r"\lt", ">": r"\gt"}.get(sign) or super().operator(sign)

    def inline(self, math: str) -> str:
        number = math.replace("{,}", ",").replace("-", "−")
        return number if re.fullmatch("[−+]?[0-9.,]+", number) else f"$`{math}`$"

    def words(self, words: str) -> str:
        # A backslash does not keep GitHub from pairing dollar signs.
        return re.sub(r"([\\`*_\[\]<>|#~&@])", r"\\\1", words).replace("$", "<span>$</span>")

    def name(self, name: str) -> str:
        return f"<em>{self.words(name)}</em>"

    def note(self, text: Text) -> str:
        spelled = (piece.text if isinstance(piece, Name) else piece for piece in text)
        return "".join(
            self.running(piece)
            if isinstance(piece, Math)
            else r"\ ".join(map(self._in_math, piece.split(" ")))
            for piece in spelled
        )


class Html(Markup, MathMLPrinter):
    _OPERATORS: ClassVar = {
        ";": '<mo rspace="2em">,</mo>',
        "⇒": '<mo lspace="1em" rspace="1em">⇒</mo>',
        ":": '<mo lspace="0.28em" rspace="0.28em">:</mo>',
        "⟹": '<mo lspace="0" rspace="0.6em">⇒</mo>',
        "⋯": '<mspace width="1em"></mspace>',
        "(": '<mo stretchy="false">(</mo>',
        ")": '<mo stretchy="false">)</mo>',
        "/": '<mo lspace="0" rspace="0">/</mo>',
        "·": '<mo lspace="0.2em" rspace="0.2em">·</mo>',
        "−": "<mo>−</mo>",
        " ": '<mspace width="0.17em"></mspace>',
        "°": "<mtext>°</mtext>",
    }

    def letter(self, name: str, typed: str) -> str:
        return MathMLPrinter.symbol(self, Symbol(name)).replace(_PLACEHOLDER, html.escape(typed))

    def digits(self, sign: str, mantissa: str, exponent: int) -> str:
        size = f"<mn>{mantissa.replace('.', self.decimal_mark)}</mn>"
        if exponent:
            size += f"<mo>·</mo><msup><mn>10</mn><mn>{str(exponent).replace('-', '−')}</mn></msup>"
        return row(f'<mo form="prefix">{sign}</mo>' * bool(sign) + size)

    def operator(self, sign: str) -> str:
        return self._OPERATORS.get(sign) or f'<mo form="infix">{html.escape(sign)}</mo>'

    def stacked(self, top: str, bottom: str) -> str:
        return f"<mfrac>{row(top)}{row(bottom)}</mfrac>"

    def inline(self, math: str) -> str:
        # A space of the text comes before a leading sign.
        return "<math>" + re.sub("^<mo form", '<mo lspace="0" form', math) + "</math>"

    def words(self, words: str) -> str:
        return html.escape(words)

    def name(self, name: str) -> str:
        return f'<span class="name">{html.escape(name)}</span>'

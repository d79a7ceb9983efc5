"""Formulas as MathML Core, which browsers show without any script."""

from html import escape

from sympy import Expr, S, Symbol

from symgear.notation.latex import function_word, greek_letter, symbol_parts
from symgear.notation.printer import Power, Printer, is_negative, ordered_terms

_MINUS = '<mo form="prefix">−</mo>'
_FENCES = {"abs": "||", "floor": "⌊⌋"}


def _word(word: str, upright: bool) -> str:
    if word.isdecimal():
        return f"<mn>{word}</mn>"
    letters = greek_letter(word)
    variant = ' mathvariant="normal"' if upright and len(letters) == 1 else ""
    return f"<mi{variant}>{escape(letters)}</mi>"


def row(markup: str) -> str:
    return f"<mrow>{markup}</mrow>"


class MathMLPrinter(Printer):
    def __call__(self, expression: Expr) -> str:
        # The base class joins these parts with plain signs.
        if expression.is_Relational:
            sign = f"<mo>{escape(self.relation(expression.rel_op))}</mo>"
            return self.sum(expression.lhs) + sign + self.sum(expression.rhs)
        markup = super().__call__(expression)
        return row(_MINUS + markup[1:]) if markup.startswith("-") else markup

    def sum(self, expression: Expr) -> str:
        first, *others = ordered_terms(expression)
        rest = (f"<mo>{'−' if is_negative(term) else '+'}</mo>{self.unsigned(term)}" for term in others)
        return row(_MINUS * is_negative(first) + self.unsigned(first) + "".join(rest))

    def integer(self, number: int) -> str:
        return f"<mn>{number}</mn>"

    def symbol(self, symbol: Symbol) -> str:
        parts = symbol_parts(symbol.name)
        if parts is None:
            return f"<mtext>{escape(symbol.name)}</mtext>"
        stem = _word(parts[0], upright=False)
        index = '<mo rspace="0">,</mo>'.join(_word(word, upright=True) for word in parts[1])
        return f"<msub>{stem}{row(index)}</msub>" if index else stem

    def bracket(self, text: str) -> str:
        size = "" if "<mfrac>" in text else ' stretchy="false"'
        return row(f"<mo{size}>(</mo>{text}<mo{size}>)</mo>")

    def product(self, factors: list[str]) -> str:
        first, *others = factors
        gap = '<mspace width="0.17em"></mspace>'
        return first + "".join(("<mo>·</mo>" if text.startswith("<mn>") else gap) + text for text in others)

    def pi(self) -> str:
        return "<mi>π</mi>"

    def function(self, name: str, arguments: list[str]) -> str:
        inside = "<mo>,</mo>".join(arguments)
        if name in _FENCES:
            return row(f"<mo>{_FENCES[name][0]}</mo>{inside}<mo>{_FENCES[name][1]}</mo>")
        return row(f"<mi>{function_word(name)}</mi>{self.bracket(inside)}")

    def power(self, base: str, exponent: Expr) -> str:
        if base.startswith("<msub>"):
            inner = base.removeprefix("<msub>").removesuffix("</msub>")
            return f"<msubsup>{inner}{self.sum(exponent)}</msubsup>"
        return f"<msup>{base}{self.sum(exponent)}</msup>"

    def factor(self, base: Expr, exponent: Expr) -> str:
        return f"<msqrt>{self.sum(base)}</msqrt>" if exponent is S.Half else super().factor(base, exponent)

    def fraction(self, above: list[Power], below: list[Power]) -> str:
        return f"<mfrac>{self.side(above)}{self.side(below)}</mfrac>"

    def side(self, powers: list[Power]) -> str:
        """The fraction bar is bracket enough for a sum that stands alone."""
        alone = len(powers) == 1 and powers[0][1] is S.One and powers[0][0].is_Add
        return self.sum(powers[0][0]) if alone else row(self.factors(powers))

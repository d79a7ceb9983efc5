"""Formulas and users' text as LaTeX that both pdflatex and MathJax take."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from fractions import Fraction

from sympy import Expr, S, Symbol

from symgear.base.numbers import decimal_text
from symgear.notation.printer import Power, Printer

_SPECIAL = {
    **{letter: f"\\{letter}" for letter in "&%#$_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "-": "-{}",
    "’": "'{}",
    "‘": "`{}",
    "“": "``{}",
    "”": "''{}",
    "„": r"\quotedblbase{}",
    "€": r"\texteuro{}",
    "\u00a0": "~",
    "–": "--{}",
    "—": "---{}",
    "−": "$-$",
    "→": r"$\to$",
    "·": r"$\cdot$",
    "…": r"\dots{}",
}
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK_LETTERS = {
    name: unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}"
    )
    for name in _GREEK_NAMES.split()
}
_GREEK = {letter: f"\\{name}" for name, letter in _GREEK_LETTERS.items()} | dict(
    zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧοςµ", [*"ABEZHIKMNOPTXo", r"\varsigma", r"\mu"], strict=True)
)
_ACCENTS = {"\u0301": "acute", "\u0308": "ddot"}
_STEMS = {
    "i0": ("i", "0"),
    "zs": ("z", "s"),
    "zr": ("z", "r"),
    "zp": ("z", "p"),
    "Td": ("T", "d"),
    "kd": ("k", "d"),
    "Ta": ("T", "a"),
    "Tk": ("T", "k"),
}
_FENCES = {"abs": "vert", "floor": "floor"}
_OPERATORS = ("sin", "cos", "tan", "arcsin", "arccos", "arctan", "gcd", "min", "max")
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"


def escape(text: str) -> str:
    """Any text as LaTeX text. A character that pdflatex has no glyph for appears as its code point."""
    return re.sub(",(?=,)", ",{}", "".join(map(_escaped, text)))


def _escaped(letter: str) -> str:
    if letter in _SPECIAL:
        return _SPECIAL[letter]
    if letter in _GREEK:
        return f"${_GREEK[letter]}$"
    if letter.isspace():
        return " "
    if letter.isprintable() and ord(letter) < 0x180 and letter not in _NOT_IN_T1:
        return letter
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base in _GREEK and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"$\{_ACCENTS[marks[0]]}{{{_GREEK[base]}}}$"
    plain = unicodedata.normalize("NFKC", letter)
    return escape(plain) if plain != letter else f"(U+{ord(letter):04X})"


def math_text(text: str) -> str:
    """Any text inside mathematics for MathJax, which knows few text commands."""
    signs = {
        **{letter: f"\\{letter}" for letter in "&%#$_{}"},
        "\\": r"\backslash ",
        "<": r"\lt ",
        ">": r"\gt ",
        "^": r"\hat{\ }",
        "~": r"{\sim}",
        "|": r"\vert ",  # in Markdown, a bar would end a table's cell
        "`": r"\grave{\ }",
    }
    pieces = re.split(r"([&%#$_{}\\<>^~|`])", " ".join(text.split()))
    return "".join(signs.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)


def greek_letter(word: str) -> str:
    """η for "eta". Any other word stays as it is."""
    return _GREEK_LETTERS.get(word, word)


def function_word(name: str) -> str:
    """As it is printed: arcsin for asin."""
    return f"arc{name[1:]}" if name in ("asin", "acos", "atan") else name


def symbol_parts(name: str) -> tuple[str, list[str]] | None:
    """The stem and the indices of a symbol, or None if it is not made like that."""
    stem, *indices = name.split("_")
    if not stem or "" in indices:
        return None
    if stem in _STEMS:
        stem, first = _STEMS[stem]
        indices.insert(0, first)
    elif not indices and (numbered := re.fullmatch(r"(\D+)([0-9]+)", stem)):
        stem, *indices = numbered.groups()
    return stem, indices


def _text(word: str) -> str:
    return rf"\text{{{escape(word)}}}"


def _word(word: str, upright: bool, text: Callable[[str], str]) -> str:
    if greek_letter(word) in _GREEK:
        return _GREEK[greek_letter(word)]
    if not word.isascii():
        return text(word)
    return rf"\mathrm{{{word}}}" if not word.isdigit() and (upright or len(word) > 1) else word


def symbol_name(name: str, text: Callable[[str], str] = _text) -> str:
    """z_3 as z₃, i0_A as i with the index 0,A, eta_0 as η₀. `text` spells what is not plain ASCII."""
    parts = symbol_parts(name)
    if parts is None:
        return text(name)
    index = ",".join(_word(word, True, text) for word in parts[1])
    return _word(parts[0], False, text) + (f"_{{{index}}}" if index else "")


def latex_number(number: Fraction | float, digits: int = 6) -> str:
    mantissa, _, exponent = decimal_text(number, digits).partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def aligned(rows: Iterable[str]) -> str:
    """Display mathematics for a notebook."""
    return r"$$\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$$"


class LatexPrinter(Printer):
    def symbol(self, symbol: Symbol) -> str:
        return symbol_name(symbol.name)

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)"

    def product(self, factors: list[str]) -> str:
        first, *others = factors
        return first + "".join((r" \cdot " if text[0].isdigit() else r"\,") + text for text in others)

    def pi(self) -> str:
        return r"\pi"

    def function(self, name: str, arguments: list[str]) -> str:
        inside = ", ".join(arguments)
        if name in _FENCES:
            return rf"\left\l{_FENCES[name]} {inside}\right\r{_FENCES[name]} "
        word = function_word(name)
        return (f"\\{word}" if word in _OPERATORS else rf"\mathrm{{{word}}}") + self.bracket(inside)

    def power(self, base: str, exponent: Expr) -> str:
        return f"{base}^{{{self.sum(exponent)}}}"

    def factor(self, base: Expr, exponent: Expr) -> str:
        return rf"\sqrt{{{self.sum(base)}}}" if exponent is S.Half else super().factor(base, exponent)

    def fraction(self, above: list[Power], below: list[Power]) -> str:
        return rf"\frac{{{self.side(above)}}}{{{self.side(below)}}}"

    def side(self, powers: list[Power]) -> str:
        """The fraction bar is bracket enough for a sum that stands alone."""
        alone = len(powers) == 1 and powers[0][1] is S.One and powers[0][0].is_Add
        return self.sum(powers[0][0]) if alone else self.factors(powers)


as_latex = LatexPrinter()

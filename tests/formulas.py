"""Reads formulas as a user would: texts as Python arithmetic, expressions through SymPy."""

import re
from fractions import Fraction

import sympy


def run_text(text, names):
    """Integers become fractions, so that the result is exact."""
    return eval(re.sub(r"(?<!\w)(\d+)", r"F(\1)", text), {"F": Fraction, "__builtins__": {}}, names)


def json_value(data, quantity, key="formula", **free):
    names = {name: Fraction(text) for name, text in data["exact_parameters"].items() if text} | free
    if key == "formula":
        names |= {name: Fraction(w) for name, w in quantity["w"].items() if w is not None}
    for name, text in quantity.get("where" if key == "formula" else "resolved_where", ()):
        names[name] = run_text(text, names)
    return run_text(quantity[key], names)


def value_of(quantity, derivation, **free):
    """The float value of a quantity's formula, with the gearbox's numbers and the quantity's directions."""
    known = {
        symbol: sympy.Rational(value) for symbol, value in derivation.parameters.items() if value is not None
    }
    known |= {symbol: sympy.Integer(w) for symbol, w in quantity.w.items() if w is not None}
    known |= {sympy.Symbol(name): sympy.Rational(value) for name, value in free.items()}
    for symbol, term in quantity.where:
        known[symbol] = term.xreplace(known)
    return float(quantity.formula.xreplace(known))


def same(one, other):
    return sympy.cancel(sympy.together(one - other)) == 0

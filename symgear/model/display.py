"""A gearbox as a table of its parts, for notebooks."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from html import escape

from symgear.base.numbers import decimal_text
from symgear.model.parts import DEFAULT_STATE, Description


def as_html(description: Description) -> str:
    cell = '<td style="text-align: left">{}</td>'
    rows = "".join(
        f"<tr>{''.join(cell.format(escape(text)) for text in row)}</tr>" for row in _rows(description)
    )
    # MathJax must not take a dollar sign in a name for mathematics.
    table = '<table class="tex2jax_ignore mathjax_ignore">'
    return f"{table}<caption>{escape(description.name)}</caption>{rows}</table>"


def _rows(description: Description) -> Iterator[tuple[str, str, str]]:
    for field in fields(description):
        entry = getattr(description, field.name)
        if field.name == "name" or not entry or entry == {DEFAULT_STATE: ()}:
            continue
        named = entry.items() if isinstance(entry, Mapping) else [("", entry)]
        for index, (name, part) in enumerate(named):
            yield "" if index else field.name, name, _text(part)


def _text(item: object) -> str:
    if is_dataclass(item):
        given = (field.name for field in fields(item) if getattr(item, field.name) != field.default)
        return "; ".join(f"{name} = {_text(getattr(item, name))}" for name in given)
    if isinstance(item, tuple):
        return ", ".join(map(_text, item))
    return decimal_text(item) if isinstance(item, Fraction) else str(item)

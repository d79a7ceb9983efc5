"""Saves a gearbox as a file that reads back equal."""

import os
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import tomli_w

from symgear.base.numbers import exact_text
from symgear.base.storage import write_files
from symgear.files.reader import FORMAT
from symgear.model.gearbox import Gearbox
from symgear.model.parts import DEFAULT_STATE


def dumps(gearbox: Gearbox) -> str:
    """The text of the gearbox's file, with one line for each part."""
    keys = {"format": FORMAT, "name": gearbox.name} | _plain(gearbox)
    if keys["states"] == {DEFAULT_STATE: []}:
        del keys["states"]
    head = {key: entry for key, entry in keys.items() if entry and not isinstance(entry, dict)}
    blocks = [_lines(head)]
    blocks += [f"[{key}]\n{_lines(table)}" for key, table in keys.items() if table and key not in head]
    return "\n".join(blocks)


def save(gearbox: Gearbox, path: str | os.PathLike[str]) -> None:
    """Writes the gearbox as a file, replacing any that is there."""
    write_files({Path(path): dumps(gearbox)})


def _plain(item: Any) -> Any:
    if is_dataclass(item):
        given = [field for field in fields(item) if getattr(item, field.name) != field.default]
        return {field.name: _plain(getattr(item, field.name)) for field in given}
    if isinstance(item, Mapping):
        return {name: _plain(entry) for name, entry in item.items()}
    if isinstance(item, tuple):
        return [_plain(entry) for entry in item]
    if isinstance(item, Fraction):
        if item.denominator == 1:
            return int(item)
        return float(item) if Fraction(str(float(item))) == item else exact_text(item)
    return item


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{_entry(name, item)}\n" for name, item in table.items())


def _entry(name: str, item: Any) -> str:
    return tomli_w.dumps({name: 0}).removesuffix("0\n") + _inline(item)


def _inline(item: Any) -> str:
    """tomli_w spreads tables and lists over many lines, so only names and values are left to it."""
    if isinstance(item, dict):
        return "{ " + ", ".join(_entry(name, entry) for name, entry in item.items()) + " }"
    if isinstance(item, list):
        return "[" + ", ".join(map(_inline, item)) + "]"
    return tomli_w.dumps({"x": item}).removeprefix("x = ").removesuffix("\n")

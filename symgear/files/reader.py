"""Reads a gearbox file."""

import os
from dataclasses import replace
from pathlib import Path

from symgear.base.errors import GearboxError, Problem, SymgearError
from symgear.base.names import printable, quoted, suggestion
from symgear.base.numbers import read_number
from symgear.base.storage import read_text
from symgear.files import toml_text
from symgear.files.catalogue import builtin_paths
from symgear.model.gearbox import Gearbox

FORMAT = 1
Source = Gearbox | str | os.PathLike[str]
"""A gearbox, the path of its file, or the name of a built-in one."""


def as_gearbox(source: Source) -> Gearbox:
    return source if isinstance(source, Gearbox) else load(source)


def load(source: str | os.PathLike[str]) -> Gearbox:
    """The gearbox in a file, or the built-in one of that name. A file comes first."""
    name = os.fspath(source)
    known = builtin_paths()
    for candidate in (name, f"{name}.toml" if name not in known else name):
        if os.path.exists(candidate) and not os.path.isdir(candidate):
            return _read(read_text(Path(candidate)), printable(candidate), Path(candidate).stem)
    if name in known:
        return _read(read_text(known[name]), name, name)
    hint = suggestion(Path(name).stem, known)
    hint = hint if hint.endswith("?") else "Check the path; `symgear list` shows the built-in ones."
    raise SymgearError(f"there is no file or built-in gearbox {quoted(name)}. {hint}")


def loads(text: str) -> Gearbox:
    """The gearbox that this text of a gearbox file describes."""
    return _read(text, "<text>", "Gearbox")


def _read(text: str, source: str, default_name: str) -> Gearbox:
    text = toml_text.mend(text)
    try:
        keys = toml_text.parse(text)
        folded = {key.strip().casefold(): key for key in keys}
        if "format" in folded:
            _check_format(keys.pop(folded["format"]))
        if "name" not in folded:
            keys["name"] = default_name
        return Gearbox(**keys)
    except GearboxError as error:
        lines = toml_text.key_lines(text)
        placed = [replace(p, line=p.line or toml_text.line_of(p.key, lines)) for p in error.problems]
        raise GearboxError(sorted(placed, key=lambda problem: problem.line or 0), source) from None


def _check_format(raw: object) -> None:
    try:
        number = read_number(str(raw))
    except SymgearError:
        number = None
    if number is not None and number > FORMAT:
        message = f"this file has format {raw}, and this symgear reads format {FORMAT}. Upgrade symgear."
    elif number != FORMAT:
        message = f"unknown format. Write format = {FORMAT}, or leave it out."
    else:
        return
    raise GearboxError([Problem(("format",), message)])

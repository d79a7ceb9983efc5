"""The built-in gearboxes. Listing and copying them needs no SymPy."""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from symgear.base.errors import SymgearError
from symgear.base.names import natural_order, quoted, suggestion
from symgear.base.storage import write_files

_FOLDER = Path(__file__).parent.parent / "gearboxes"
_STARTER = _FOLDER / "_starter.toml"
_KEY_GUIDE = """\
# Started from the built-in gearbox {name}. Try: symgear derive THIS-FILE
# Shafts exist by being named, and "housing" stands still. eta is an efficiency with the carrier held.
# Any number may be a name or arithmetic in quotes; a name without a value stays a symbol.

"""


@dataclass(frozen=True)
class Builtin:
    name: str
    title: str
    description: str
    """What the gearbox shows and where its numbers come from."""


def builtin_paths() -> dict[str, Path]:
    paths = sorted(_FOLDER.glob("[!_]*.toml"), key=lambda path: natural_order(path.stem))
    return {path.stem: path for path in paths}


def builtins() -> list[Builtin]:
    """The gearboxes that `load` knows by name."""
    entries = []
    for name, path in builtin_paths().items():
        text = path.read_text(encoding="utf-8")
        comment = [line[2:] for line in text[: text.index("\nname =")].splitlines() if line.startswith("# ")]
        entries.append(Builtin(name, tomllib.loads(text)["name"], " ".join(comment)))
    return entries


def schema() -> str:
    """The JSON Schema of gearbox files, for editors."""
    return Path(__file__).with_name("gearbox.schema.json").read_text(encoding="utf-8")


def new(path: str | Path, builtin: str | None = None) -> Path:
    """Writes a commented file to start from, and never over an existing one."""
    target = Path(path)
    if not target.name:
        raise SymgearError("the new file needs a name. Give one such as my-gearbox.")
    if target.suffix.casefold() != ".toml":
        target = target.with_name(f"{target.name}.toml")
    known = builtin_paths()
    if builtin is None:
        text = _STARTER.read_text(encoding="utf-8")
    elif builtin in known:
        text = _KEY_GUIDE.format(name=builtin) + known[builtin].read_text(encoding="utf-8")
    else:
        raise SymgearError(f"there is no built-in gearbox {quoted(builtin)}. {suggestion(builtin, known)}")
    if os.path.lexists(target):
        raise SymgearError(f"{target} exists already. Choose another name, or remove it first.")
    write_files({target: text})
    return target

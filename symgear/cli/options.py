"""The arguments and options that commands share."""

import json
import sys
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.files.catalogue import builtin_paths

if TYPE_CHECKING:
    from symgear.model.gearbox import Gearbox


def _complete_gearbox(incomplete: str) -> list[str]:
    from glob import escape, glob

    return [
        *(name for name in builtin_paths() if name.startswith(incomplete)),
        *glob(f"{escape(incomplete)}*.toml"),
    ]


File = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="A gearbox file, or the name of a built-in one.",
        autocompletion=_complete_gearbox,
    ),
]
OneState = Annotated[str | None, Option("--state", metavar="S", help="The state, if there are several.")]
States = Annotated[list[str] | None, Option("--state", metavar="S", help="Only this state. Repeatable.")]
Input = Annotated[str | None, Option("--input", metavar="SHAFT", help="Another input shaft.")]
Output = Annotated[str | None, Option("--output", metavar="SHAFT", help="Another output shaft.")]
Hold = Annotated[list[str] | None, Option("--hold", metavar="SHAFT", help="Hold a shaft still. Repeatable.")]
Set = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="Give a symbol a value. Repeatable.")
]
Teeth = Annotated[bool, Option("--teeth", help="Write formulas in tooth counts, not basic ratios.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]


def assignments(texts: list[str] | None, flag: str, example: str) -> dict[str, str]:
    """The NAME=VALUE pairs of a repeated option."""
    pairs: dict[str, str] = {}
    for text in texts or ():
        name, _, value = (piece.strip() for piece in text.rpartition("="))
        if not name or not value:
            raise SymgearError(f"cannot read {flag} {quoted(text)}. Write it as {flag} {example}.")
        if pairs.setdefault(name, value) != value:
            raise SymgearError(f"{flag} gives {quoted(name)} two values. Leave one out.")
    return pairs


def open_gearbox(
    file: str, source: str | None, sink: str | None, hold: list[str] | None, values: list[str] | None
) -> "Gearbox":
    """The gearbox with the shared options applied. Its warnings go to stderr."""
    from symgear.base.errors import GearboxError
    from symgear.files.reader import load

    gearbox = load(file)
    if source is not None or sink is not None or hold or values:
        try:
            changes = assignments(values, "--set", "eta_A=0.98")
            gearbox = gearbox.using(input=source, output=sink, hold=hold or (), values=changes)
        except GearboxError as error:
            raise GearboxError(error.problems, f"{file}, with these options") from None
    for warning in gearbox.warnings:
        tell(f"warning: {file}: {warning}")
    return gearbox


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2))

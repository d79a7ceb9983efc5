"""symgear assemble."""

import re
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import symgear
from symgear.base.errors import SymgearError
from symgear.cli.options import File, Hold, Input, Json, Output, Set, assignments, open_gearbox, print_json
from symgear.cli.progress import progress

if TYPE_CHECKING:
    from symgear.model.gearbox import Gearbox

Planets = Annotated[
    list[str] | None,
    Option("--planets", metavar="[GROUP=]N", help="The number of planets, of all groups or one. Repeatable."),
]
Angles = Annotated[
    list[str] | None,
    Option("--angles", metavar="[GROUP=]A,B,...", help="The planets' angles in degrees. Repeatable."),
]


def all_or_named(texts: list[str] | None, flag: str, example: str) -> Any:
    """A repeated option that is either one bare value or NAME=VALUE pairs."""
    if not texts:
        return None
    if all("=" in text for text in texts):
        return assignments(texts, flag, example)
    if len(texts) > 1:
        raise SymgearError(f"give {flag} once without a name, or each time with one, as in {flag} {example}.")
    return texts[0]


def read_angles(texts: list[str] | None) -> Any:
    def split(text: str) -> list[str]:
        return re.findall(r"[^\s,;°]+", text)

    given = all_or_named(texts, "--angles", "A=0,118,240")
    if isinstance(given, dict):
        return {name: split(text) for name, text in given.items()}
    return None if given is None else split(given)


def print_result(gearbox: "Gearbox", result: object) -> None:
    from symgear.render.data import gearbox_data, plain

    print_json(gearbox_data(gearbox) | plain(result))


def assemble(
    file: File,
    planets: Planets = None,
    angles: Angles = None,
    pressure_angle: Annotated[
        str, Option("--pressure-angle", metavar="DEG", help="For the profile shift.")
    ] = "20",
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Judge whether the train can be built: concentricity, spacing, clearance, nesting, phasing.

    Exits with 1 if it cannot be assembled as it is given. A needed profile shift is no refusal.

    \b
    Examples:
      symgear assemble wolfrom
      symgear assemble zf-8hp70 --planets 1=4 --planets 2=4 --planets 3=5 --planets 4=3
      symgear assemble minus --angles 0,84,180,264
    """
    gearbox = open_gearbox(file, source, sink, hold, values)
    counts, places = all_or_named(planets, "--planets", "A=3"), read_angles(angles)
    with progress("Assembling"):
        result = symgear.assemble(gearbox, planets=counts, angles=places, pressure_angle=pressure_angle)
    if as_json:
        print_result(gearbox, result)
    else:
        from symgear.render.terminal.assembly import print_assembly
        from symgear.render.terminal.report import Report

        print_assembly(Report(), gearbox, result)
    if result.assembles is False:
        raise Exit(1)

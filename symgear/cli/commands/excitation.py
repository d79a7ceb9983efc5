"""symgear excitation."""

from typing import Annotated

from typer import Option

import symgear
from symgear.cli.commands.assemble import Angles, Planets, all_or_named, print_result, read_angles
from symgear.cli.options import File, Hold, Input, Json, Output, Set, States, assignments, open_gearbox
from symgear.cli.progress import progress


def excitation(
    file: File,
    speeds: Annotated[
        list[str] | None,
        Option("--speed", metavar="SHAFT=RPM", help="A known speed; may have a unit. Repeatable."),
    ] = None,
    states: States = None,
    planets: Planets = None,
    angles: Angles = None,
    harmonics: Annotated[int, Option("--harmonics", metavar="N", help="How many to classify.")] = 6,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Mesh and planet-pass frequencies, the planets' phases, and what each harmonic excites.

    \b
    Examples:
      symgear excitation wolfrom --speed in=3000
      symgear excitation zf-8hp70 --state 3 --speed in=2000 --planets 4
    """
    gearbox = open_gearbox(file, source, sink, hold, values)
    known = assignments(speeds, "--speed", "in=1500")
    counts, places = all_or_named(planets, "--planets", "A=3"), read_angles(angles)
    with progress("Deriving frequencies"):
        result = symgear.excitation(
            gearbox, speeds=known, states=states or None, planets=counts, angles=places, harmonics=harmonics
        )
    if as_json:
        print_result(gearbox, result)
        return
    from symgear.render.terminal.excitation import print_excitation
    from symgear.render.terminal.report import Report

    print_excitation(Report(), gearbox, result)

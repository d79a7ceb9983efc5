"""symgear load-sharing."""

from typing import Annotated

from typer import Option

import symgear
from symgear.cli.commands.assemble import all_or_named, print_result, read_angles
from symgear.cli.options import File, Json, Set, assignments, open_gearbox


def load_sharing(
    file: File,
    stiffness: Annotated[
        str, Option("--stiffness", metavar="K", help="Of one planet's branch at its pin, in N/um.")
    ],
    torque: Annotated[
        list[str] | None,
        Option("--torque", metavar="[SHAFT=]NM", help="On the group's sun, or on another of its members."),
    ] = None,
    force: Annotated[
        str | None, Option("--force", metavar="F", help="The mean force on a pin in N, in place of a torque.")
    ] = None,
    errors: Annotated[
        list[str] | None,
        Option(
            "--error", metavar="PLANET=UM", help="A pin's error along its circle, from planet 1. Repeatable."
        ),
    ] = None,
    sun: Annotated[
        str,
        Option("--sun", metavar="fixed|floating|K", help="K is its support in N/um, referred to the pins."),
    ] = "fixed",
    group: Annotated[
        str | None, Option("--group", metavar="NAME", help="The set or planet, if there are several.")
    ] = None,
    planets: Annotated[int | None, Option("--planets", metavar="N", help="The number of planets.")] = None,
    angles: Annotated[
        str | None, Option("--angles", metavar="A,B,...", help="The planets' angles in degrees.")
    ] = None,
    module: Annotated[
        str | None, Option("--module", metavar="MM", help="The sun's module, in place of the file's.")
    ] = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Each planet's force and the load sharing factor K_gamma, from pin position errors.

    A planar spring model: shaft bending and load across the face width are outside it.

    \b
    Examples:
      symgear load-sharing minus --planets 4 --torque sun=200 --module 2 --stiffness 300 --error 1=10
      symgear load-sharing minus --planets 5 --force 4000 --stiffness 300 --error 1=-30 --sun floating
    """
    gearbox = open_gearbox(file, None, None, None, values)
    result = symgear.load_sharing(
        gearbox,
        stiffness=stiffness,
        torque=all_or_named(torque, "--torque", "sun=200"),
        force=force,
        errors=assignments(errors, "--error", "1=10"),
        sun=sun,
        group=group,
        planets=planets,
        angles=None if angles is None else read_angles([angles]),
        module=module,
    )
    if as_json:
        print_result(gearbox, result)
        return
    from symgear.render.terminal.load_sharing import print_load_sharing
    from symgear.render.terminal.report import Report

    print_load_sharing(Report(), result)

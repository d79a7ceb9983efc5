"""symgear solve."""

from typing import Annotated

from typer import Option

import symgear
from symgear.cli.options import (
    File,
    Hold,
    Input,
    Json,
    OneState,
    Output,
    Set,
    assignments,
    open_gearbox,
    print_json,
    tell,
)
from symgear.cli.progress import progress


def solve(
    file: File,
    speeds: Annotated[
        list[str] | None,
        Option("--speed", metavar="SHAFT=RPM", help="A known speed; may have a unit. Repeatable."),
    ] = None,
    torques: Annotated[
        list[str] | None,
        Option("--torque", metavar="SHAFT=NM", help="A known torque from outside. Repeatable."),
    ] = None,
    state: OneState = None,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Solve one operating point: all speeds, torques, powers and losses.

    \b
    Examples:
      symgear solve zf-8hp70 --state 3 --speed in=2000 --torque in=400
      symgear solve minus --speed "sun=100 rad/s" --speed ring=0 --torque "carrier=-20 lbf ft"
    """
    gearbox = open_gearbox(file, source, sink, hold, values)
    known_speeds, known_torques = (
        assignments(speeds, "--speed", "in=1500"),
        assignments(torques, "--torque", "in=100"),
    )
    with progress("Solving"):
        point = symgear.solve(gearbox, state=state, speeds=known_speeds, torques=known_torques)
    if as_json:
        from symgear.render.data import point_data

        print_json(point_data(point))
        for note in point.notes:
            tell(f"note: {note}")
        return
    from symgear.render.terminal.point import print_point
    from symgear.render.terminal.report import Report

    print_point(Report(), gearbox.name, point)

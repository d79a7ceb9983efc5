"""symgear shifts."""

from typing import Annotated

from typer import Option

import symgear
from symgear.cli.options import File, Hold, Input, Json, Output, Set, Teeth, open_gearbox, print_json
from symgear.cli.progress import progress


def shifts(
    file: File,
    engaged: Annotated[
        int | None, Option("--engaged", metavar="N", help="Only the combinations of N elements.")
    ] = None,
    in_full: Annotated[bool, Option("--all", help="Do not shorten long lists of combinations.")] = False,
    teeth: Teeth = False,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """List every gear that the shift elements give, as a shift table.

    Without shift elements, list every choice of input, output and held member.

    \b
    Examples:
      symgear shifts zf-8hp70
      symgear shifts wolfrom --teeth
    """
    from symgear.render.shifts_data import shifts_data
    from symgear.render.terminal.report import Report
    from symgear.render.terminal.shifts import print_shifts

    gearbox = open_gearbox(file, source, sink, hold, values)
    with progress("Trying every combination"):
        found = symgear.shifts(gearbox, teeth=teeth, engaged=engaged)
    if as_json:
        print_json(shifts_data(found))
    else:
        print_shifts(Report(), found, in_full)

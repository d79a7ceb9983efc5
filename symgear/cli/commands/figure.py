"""symgear figure."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

import symgear
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.base.storage import write_files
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

_KINDS = "wolf, graph, lever, kutzbach, power, brandenberger, efficiency or variator"


def figure(
    file: File,
    out: Annotated[
        Path,
        Option(
            "-o",
            "--out",
            metavar="OUT.svg",
            help="Ends in .svg, .pdf, .png or .tex. Unless one --kind is given, each figure is OUT-KIND.svg.",
        ),
    ],
    kinds: Annotated[
        list[str] | None, Option("--kind", metavar="KIND", help=f"{_KINDS}. Repeatable.")
    ] = None,
    state: OneState = None,
    parameter: Annotated[
        str | None, Option("--parameter", metavar="SYMBOL", help="Draw the efficiency against this.")
    ] = None,
    sweep: Annotated[str | None, Option("--sweep", metavar="FROM:TO", help="The parameter's range.")] = None,
    speeds: Annotated[
        list[str] | None, Option("--speed", metavar="SHAFT=RPM", help="Of the operating point. Repeatable.")
    ] = None,
    torques: Annotated[
        list[str] | None, Option("--torque", metavar="SHAFT=NM", help="Of the operating point. Repeatable.")
    ] = None,
    language: Annotated[
        str, Option("--language", metavar="en|de", help="The language of the labels.")
    ] = "en",
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Draw figures: Wolf symbols, lever diagram, power flow and more.

    \b
    Examples:
      symgear figure zf-8hp70 -o 8hp.svg
      symgear figure wolfrom --kind efficiency --parameter z_5 -o locking.pdf
    """
    from symgear.render.figures.canvas import encoded, figure_format

    form = figure_format(out)
    first, colon, last = (sweep or "").partition(":")
    if sweep is not None and not colon:
        raise SymgearError(f"cannot read --sweep {quoted(sweep)}. Write it as --sweep 0.9:1.")
    gearbox = open_gearbox(file, source, sink, hold, values)
    with progress("Drawing"):
        drawn = symgear.figures(
            gearbox,
            kinds=kinds or None,
            state=state,
            parameter=parameter,
            sweep=(first, last) if colon else None,
            speeds=assignments(speeds, "--speed", "in=1500"),
            torques=assignments(torques, "--torque", "in=100"),
            language=language,
        )
        single = len(set(kinds or ())) == 1
        paths = {kind: out if single else out.with_name(f"{out.stem}-{kind}{out.suffix}") for kind in drawn}
        write_files({path: encoded(drawn[kind], form) for kind, path in paths.items()})
    if as_json:
        written = {
            kind: {"path": str(path), "caption": drawn[kind].caption, "size": drawn[kind].size}
            for kind, path in paths.items()
        }
        print_json({"figures": written, "omitted": drawn.omitted})
    else:
        for kind, path in paths.items():
            print(f"{path}: {drawn[kind].caption}")
    for kind, reason in drawn.omitted.items():
        tell(f"Left out {kind}: {reason}")
    if not drawn or (kinds and drawn.omitted):
        raise Exit(1)

"""symgear check."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import symgear
from symgear.cli.options import File, Hold, Input, Json, OneState, Output, Set, open_gearbox, print_json
from symgear.cli.progress import progress


def check(
    file: File,
    claims: Annotated[
        list[str],
        Argument(metavar="CLAIM...", help="An equation, or a text, Markdown or LaTeX file of them."),
    ],
    let: Annotated[
        list[str] | None, Option("--let", metavar="NAME=FORMULA", help="Your own notation. Repeatable.")
    ] = None,
    state: OneState = None,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Judge formulas that were derived by hand, and say where they went wrong.

    Exits with 1 if a claim is wrong or true only by coincidence.

    \b
    Examples:
      symgear check minus --hold ring "i = 1 + zr_A/zs_A"
      symgear check minus --hold ring --let S=zs_A --let R=zr_A "i = R/S"
      symgear check wolfrom derivation.tex
    """
    gearbox = open_gearbox(file, source, sink, hold, values)
    given = [Path(claim) if os.path.exists(claim) else claim for claim in claims]
    with progress("Checking"):
        findings = symgear.check(gearbox, given, state=state, let=let)
    if as_json:
        from symgear.render.check_data import findings_data

        print_json(findings_data(findings))
    else:
        from symgear.render.terminal.check import print_findings
        from symgear.render.terminal.report import Report

        print_findings(Report(), findings)
    raise Exit(0 if findings.ok else 1)

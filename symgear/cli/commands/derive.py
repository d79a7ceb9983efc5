"""symgear derive."""

from typing import Annotated

from typer import Option

import symgear
from symgear.cli.options import (
    File,
    Hold,
    Input,
    Json,
    Output,
    Set,
    States,
    Teeth,
    open_gearbox,
    print_json,
    tell,
)
from symgear.cli.progress import progress


def derive(
    file: File,
    states: States = None,
    teeth: Teeth = False,
    details: Annotated[
        bool, Option("--all", help="Add every shaft's speed, every slip and every torque.")
    ] = False,
    equations: Annotated[bool, Option("--equations", help="Add the unsolved equations.")] = False,
    regimes: Annotated[
        bool, Option("--regimes", help="Add every power-flow regime and its conditions.")
    ] = False,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Derive the ratio, torque ratio and efficiency of every state.

    \b
    Examples:
      symgear derive zf-8hp70
      symgear derive minus --hold ring --teeth --all
    """
    derivation = symgear.derive(
        open_gearbox(file, source, sink, hold, values), teeth=teeth, states=states or None
    )
    gearbox = derivation.gearbox
    if (gearbox.clutches or gearbox.brakes) and not any(gearbox.states.values()):
        tell("note: no state closes a clutch or brake. Add [states], or let `symgear shifts` find the gears.")
    found = {}
    with progress("Deriving") as show:
        for number, name in enumerate(derivation, 1):
            show(f"Deriving state {name} ({number} of {len(derivation)})")
            derivation[name].compute(details)
            if regimes:
                found[name] = symgear.regimes(derivation[name])
    if as_json:
        from symgear.render.data import derivation_data, regimes_data

        data = derivation_data(derivation, details, equations)
        for name, listed in found.items():
            data["states"][name] |= regimes_data(listed)
        print_json(data)
        return
    from symgear.render.terminal import derivation as view
    from symgear.render.terminal.report import Report

    report = Report()
    view.print_summary(report, derivation)
    for name, state in derivation.items():
        view.print_state(report, state, details)
        if equations:
            view.print_equations(report, state, teeth)
        if regimes:
            view.print_regimes(report, found[name])
    if not details:
        report.gap()
        report.note(
            "i = n_in/n_out, mu = T_out/T_in, w = sign of the rolling power. --all adds speeds and torques.",
            0,
        )

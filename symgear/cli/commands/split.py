"""symgear split."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

import symgear
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.base.storage import write_files
from symgear.base.units import read_ratio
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

if TYPE_CHECKING:
    from symgear.analyses.split.split import SplitPoint
    from symgear.model.gearbox import Gearbox

_MOST_STEPS = 2000


def split(
    file: File,
    states: States = None,
    teeth: Teeth = False,
    sweep: Annotated[
        str | None,
        Option(
            "--sweep", metavar="FROM:TO[:STEPS]", help="The ratios to sweep; by default those of interest."
        ),
    ] = None,
    csv: Annotated[
        Path | None, Option("--csv", metavar="OUT.csv", help="Write the sweep as CSV; - for stdout.")
    ] = None,
    plot: Annotated[
        Path | None, Option("--plot", metavar="OUT.svg", help="Plot the sweep (.svg, .pdf, .png).")
    ] = None,
    points: Annotated[
        list[str] | None,
        Option(
            "--point", metavar="RATIO", help="Find basic ratios for wanted mechanical points. Once for each."
        ),
    ] = None,
    unknowns: Annotated[
        list[str] | None, Option("--for", metavar="SYMBOL", help="With --point: a ratio to find. Repeatable.")
    ] = None,
    source: Input = None,
    sink: Output = None,
    hold: Hold = None,
    values: Set = None,
    as_json: Json = False,
) -> None:
    """Analyse a power split: variator power, mechanical points and efficiency.

    \b
    Examples:
      symgear split prius
      symgear split compound-split --sweep 3:7 --csv sweep.csv --plot sweep.svg
      symgear split compound-split --point 3 --point 5
    """
    gearbox = open_gearbox(file, source, sink, hold, values)
    if points or unknowns:
        if sweep or csv or plot or states:
            raise SymgearError(
                "--point covers all states and makes no sweep. Run it by itself, then use --set."
            )
        _find_ratios(gearbox, points or [], unknowns, as_json)
        return
    from symgear.render.data import gearbox_data, plain, split_data
    from symgear.render.terminal import split as view
    from symgear.render.terminal.derivation import print_symbols
    from symgear.render.terminal.report import Report

    splits = symgear.split(gearbox, teeth=teeth, states=states or None)
    with progress("Sweeping"):
        sweeps = {name: each.sweep(_ratios(sweep)) for name, each in splits.items() if sweep or csv or plot}
    table = view.sweep_csv(next(iter(splits.values())).machines, sweeps)
    to_stdout = str(csv) == "-" or (sweep is not None and not (csv or plot))
    _write(sweeps, plot, {csv: table} if csv and not to_stdout else {})
    if as_json:
        data = {name: split_data(each) | {"sweep": plain(sweeps.get(name))} for name, each in splits.items()}
        print_json(gearbox_data(gearbox) | {"states": data})
    elif to_stdout:
        print(table, end="")
    else:
        report = Report()
        report.heading(gearbox.name)
        report.line("i = n_in/n_out is the overall ratio.", indent=0)
        print_symbols(report, gearbox)
        for each in splits.values():
            view.print_split(report, each)
        if others := [name for name in states or gearbox.states if name not in splits]:
            report.gap()
            report.note(
                f"No power split in {', '.join(map(quoted, others))}; derive shows these states.", indent=0
            )


def _ratios(sweep: str | None) -> list[float] | None:
    from symgear.analyses.split.split import ratio_steps

    if sweep is None:
        return None
    first, last, steps, *_ = (*sweep.split(":"), "61", "")
    if sweep.count(":") not in (1, 2) or not (
        steps.isdecimal() and len(steps) < 9 and 0 < int(steps) <= _MOST_STEPS
    ):
        raise SymgearError(
            f"cannot read --sweep {quoted(sweep)}. Write 2:8 or 2:8:100, with up to {_MOST_STEPS} steps."
        )
    return ratio_steps(float(read_ratio(first)), float(read_ratio(last)), int(steps))


def _write(
    sweeps: Mapping[str, "list[SplitPoint]"], plot: Path | None, files: dict[Path, str | bytes]
) -> None:
    if plot:
        from symgear.render.figures.canvas import encoded, figure_format
        from symgear.render.figures.variator import variator_figure

        files[plot] = encoded(variator_figure(sweeps), figure_format(plot))
    write_files(files)
    for path in files:
        tell(f"Wrote {path}.")


def _find_ratios(gearbox: "Gearbox", points: list[str], unknowns: list[str] | None, as_json: bool) -> None:
    from symgear.render.data import plain
    from symgear.render.terminal.report import Report
    from symgear.render.terminal.split import print_designs

    with progress("Solving"):
        designs = symgear.ratios_for_points(gearbox, points, unknowns=unknowns or None)
    if as_json:
        print_json({"designs": plain(designs)})
    else:
        print_designs(Report(), designs)
    if not any(design.met for design in designs):
        raise Exit(1)

"""What `split` prints, and its sweep as a table."""

from collections.abc import Mapping, Sequence

from symgear.analyses.split.inverse import SplitDesign
from symgear.analyses.split.split import Interval, Split, SplitPoint
from symgear.base.names import listing, quoted
from symgear.notation.text import as_text
from symgear.render.csv_text import csv_text
from symgear.render.terminal.derivation import print_quantities
from symgear.render.terminal.report import Report, number


def print_split(report: Report, split: Split) -> None:
    report.heading(f"State {split.name}: {split.kind}")
    if split.locked_freewheels:
        report.line(f"While the load keeps {listing(split.locked_freewheels)} locked.")
    sections = {
        f"Machines {listing(split.machines)}, without losses": [
            *split.speeds.values(),
            *split.torques.values(),
        ],
        f"Power that {quoted(split.machines[0])} takes, over the input power": [split.variator_power],
        "Mechanical points": list(split.mechanical_points.values()),
        "Peak between them": [split.peak.ratio_formula, split.peak.power_formula] if split.peak else [],
        "Efficiency with gear and variator losses": [split.efficiency],
    }
    for title, quantities in sections.items():
        if quantities:
            report.line(title, style="underline")
            print_quantities(report, quantities, indent=4)
    if split.peak and split.peak.power is not None:
        report.line(
            f"The variator carries at most {100 * split.peak.power:.1f} % between the points, "
            f"at i = {number(split.peak.ratio, 4)}."
        )
    if split.circulating is not None:
        report.line(
            f"Power circulates for {' and for '.join(map(_interval, split.circulating)) or 'no ratio'}."
        )


def _interval(interval: Interval) -> str:
    low, high = interval
    if low is None:
        return "every ratio" if high is None else f"i < {number(high, 4)}"
    return f"i > {number(low, 4)}"


def print_designs(report: Report, designs: Sequence[SplitDesign]) -> None:
    for design in designs:
        report.heading("Basic ratios for the mechanical points U_1, U_2, ... in rising order")
        for symbol, formula in design.formulas.items():
            report.line(f"{symbol} = {as_text(formula)} = {number(design.values[symbol])}")
        report.line(f"They give the points {', '.join(map(number, design.points))}.")
        for note in design.notes:
            report.line(note)
        if not design.met:
            report.line("The points depend on each other, so the wanted ones cannot all be met.")
    if not designs:
        report.line("No basic ratios give these mechanical points.", indent=0)


def sweep_csv(machines: tuple[str, str], sweeps: Mapping[str, Sequence[SplitPoint]]) -> str:
    header = [
        "state",
        "ratio",
        *(f"{what}_{machine}" for what in ("speed", "torque") for machine in machines),
    ]
    header += ["ideal_variator_power", "variator_power", "efficiency", "circulating"]
    rows = (
        [name, p.ratio, *p.speeds, *p.torques, p.ideal_power, p.power, p.efficiency, int(p.circulating)]
        for name, points in sweeps.items()
        for p in points
    )
    return csv_text(header, rows)

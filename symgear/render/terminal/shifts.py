"""What `shifts` prints."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from symgear.analyses.shifts.combinations import Combination
from symgear.analyses.shifts.shifts import Shifts
from symgear.analyses.shifts.table import ShiftRow
from symgear.derivation.state import State
from symgear.render.terminal.derivation import print_quantities, print_symbols
from symgear.render.terminal.report import Report, fraction, number

_OTHER_KINDS = ("differential", "neutral", "output_held", "locked")
_MOST_LISTED = 12


def print_shifts(report: Report, shifts: Shifts, in_full: bool = False) -> None:
    most = None if in_full else _MOST_LISTED
    report.heading(shifts.gearbox.name)
    if shifts.choices:
        _print_choices(report, shifts)
    else:
        _print_table(report, shifts, most)
        _print_others(report, shifts, most)
    print_symbols(report, shifts.gearbox)


def _values(state: State) -> list[str]:
    if state.ratio is None or state.efficiency is None:
        return ["", "", ""]
    efficiency = "self-locking" if state.workings.forward.locks else number(state.efficiency.exact, 4)
    return [number(state.ratio.exact), fraction(state.ratio.exact), efficiency]


def _print_choices(report: Report, shifts: Shifts) -> None:
    rows = [
        [f"{place}{'*' * c.given}", c.input, c.output, ", ".join(c.held), c.kind, *_values(c.state)]
        for place, c in enumerate(shifts.choices, 1)
    ]
    report.table(["", "Input", "Output", "Held", "Kind", "Ratio i", "exact", "eta"], rows, left=5)
    if any(choice.given for choice in shifts.choices):
        report.note("* as the gearbox is described", indent=0)
    report.heading("Ratios")
    print_quantities(
        report,
        (replace(c.ratio, name=f"i_{place}") for place, c in enumerate(shifts.choices, 1) if c.ratio),
    )


def _print_table(report: Report, shifts: Shifts, most: int | None) -> None:
    if not shifts.table:
        report.line("No combination fixes the ratio.", indent=0)
        return
    elements = (*shifts.elements, *shifts.gearbox.freewheels)
    renamed = any(row.combination.named != (row.name,) for row in shifts.table)
    report.table(
        ["Gear", "State", *elements, "Swap", "One swap to", "Ratio i", "exact", "eta", "Step"],
        [
            [
                row.name,
                " ".join(row.combination.named) * renamed,
                *_cells(row, elements, row is shifts.table[0]),
            ]
            for row in shifts.table
        ],
        left=len(elements) + 4,
    )
    legend = "x engaged" + ", o locks by itself" * bool(shifts.gearbox.freewheels)
    report.note(f"{legend}. Swap: from the row above, one element opens > one closes; - if it takes more.", 0)
    if shifts.table[-1].name.startswith("?"):
        report.note("The gears marked ? are in no order, since their ratios lack values. Use --set.", 0)
    if any(row.via for row in shifts.table):
        report.heading("* With preselection: only elements without load change before and after the swap")
    for above, row in pairwise(shifts.table):
        if row.via:
            report.line(f"{above.name} to {row.name}: {row.via[0]} > {row.via[1]}")
    report.heading("Ratios")
    print_quantities(report, (replace(row.ratio, name=f"i_{row.name}") for row in shifts.table))
    if merged := [row for row in shifts.table if row.duplicates]:
        report.heading("Duplicates")
        for row in merged:
            report.line(f"gear {row.name} also by {', '.join(map(str, row.duplicates[:most]))}")
            _print_rest(report, row.duplicates, most)


def _print_rest(report: Report, combinations: Sequence[Combination], most: int | None) -> None:
    if most is not None and len(combinations) > most:
        report.note(f"and {len(combinations) - most} more; --all lists them")


def _cells(row: ShiftRow, elements: tuple[str, ...], first: bool) -> list[str]:
    marks = dict.fromkeys(row.combination.engaged, "x") | dict.fromkeys(row.combination.freewheels, "o")
    return [
        *(marks.get(element, ".") for element in elements),
        " > ".join(row.swap) + " *" * bool(row.via) if row.swap else "" if first else "-",
        " ".join(row.reaches),
        *_values(row.combination.state),
        number(row.step.exact, 4) if row.step else "",
    ]


def _print_others(report: Report, shifts: Shifts, most: int | None) -> None:
    for kind in _OTHER_KINDS:
        listed = [combination for combination in shifts.combinations if combination.kind == kind]
        if listed:
            report.heading(f"{kind} ({len(listed)} of {len(shifts.combinations)} combinations)")
        for _, group in groupby(listed[:most], key=lambda combination: len(combination.engaged)):
            report.line(", ".join(map(str, group)))
        _print_rest(report, listed, most)
        if listed and kind == "locked":
            report.note(f"{listed[0]}: {listed[0].state.reason}")

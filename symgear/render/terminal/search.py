"""What `search` prints, as text and as CSV."""

from dataclasses import replace
from itertools import groupby

from symgear.analyses.search.result import Match, Matches
from symgear.base.names import quoted
from symgear.render.csv_text import csv_text
from symgear.render.terminal.derivation import print_quantities
from symgear.render.terminal.report import Report, fraction, number


def print_matches(report: Report, matches: Matches) -> None:
    report.heading(matches.gearbox.name)
    report.line(matches.summary, indent=0)
    if matches:
        rows = [_cells(match) for match in matches]
        report.table(["", *(label for label, _ in rows[0])], _numbered(rows), left=0)
    for note in matches.notes:
        report.note(note, indent=0)
    if not matches:
        report.note(
            "Check the sign of the ratio, widen --tolerance or --range, or allow a --mismatch.", indent=0
        )
    _print_question(report, matches)


def _numbered(rows: list[list[tuple[str, str]]]) -> list[list[str]]:
    return [[str(place), *(cell for _, cell in row)] for place, row in enumerate(rows, 1)]


def _cells(match: Match) -> list[tuple[str, str]]:
    """With several targets, the basic ratios say more than all the ratios would."""
    cells = [(name, str(count)) for name, count in match.teeth.items()]
    if len(match.ratios) == 1:
        (ratio,) = match.ratios.values()
        cells += [("Ratio i", number(ratio)), ("exact", fraction(ratio))]
    else:
        cells += [(name, number(ratio, 5)) for name, ratio in match.basic_ratios.items()]
        cells += [(f"i_{state}", number(i, 5)) for state, i in match.ratios.items() if len(match.ratios) <= 4]
    cells.append(("Error %", number(100 * match.error, 2)))
    for label, efficiencies in (("eta", match.efficiency), ("eta_back", match.efficiency_back)):
        known = [efficiency for efficiency in efficiencies.values() if efficiency is not None]
        text = "" if len(known) < len(efficiencies) else f"{min(known):.4f}" if min(known) else "locks"
        cells.append((label if len(efficiencies) == 1 else f"least {label}", text))
    return cells


def _print_question(report: Report, matches: Matches) -> None:
    report.heading("Searched")
    several = len(matches.gearbox.states) > 1
    names = {state: f"i_{state}" if several else "i" for state in matches.targets}
    print_quantities(report, (replace(formula, name=names[s]) for s, formula in matches.formulas.items()))
    report.line(
        ", ".join(
            f"{names[state]} from {number(target.low, 9)} to {number(target.high, 9)}"
            for state, target in matches.targets.items()
        )
    )
    for (low, high), group in groupby(
        sorted(matches.ranges, key=matches.ranges.__getitem__), matches.ranges.__getitem__
    ):
        report.line(", ".join(group) + (f" = {low}" if low == high else f" from {low} to {high}"))
    if counted := [f"{count} for {quoted(name)}" for name, count in matches.planets.items() if count]:
        report.line(f"planets: {', '.join(counted)}")


def matches_csv(matches: Matches) -> str:
    several = len(matches.targets) > 1
    results = ("ratio", "efficiency", "efficiency_back")
    header = [*matches[0].teeth, *matches[0].basic_ratios] if matches else [*matches.ranges]
    header += [f"{result}_{state}" if several else result for result in results for state in matches.targets]
    rows = (
        [
            *match.teeth.values(),
            *map(float, (*match.basic_ratios.values(), *match.ratios.values())),
            *(*match.efficiency.values(), *match.efficiency_back.values()),
            *(float(match.error), match.size),
        ]
        for match in matches
    )
    return csv_text([*header, "error", "size"], rows)
